/** Block diagonal matrices: one packed triangle for each block, placed by `space.entryStart`. */
import { LOCAL_FACES } from "../mesh/topology.ts";
import { invertPacked, packedIndex } from "../linalg/packed.ts";
import type { Material } from "./domain.ts";
import { HOME_POINT, LOCAL_FUNCTIONS } from "./element.ts";
import { admittance, onFace, viewFace } from "./face.ts";
import { localEntry, localMatrixTable } from "./local_matrix.ts";
import { EXACT_RULE, FACE_LUMPING_WEIGHTS, LUMPING_RULE, type Rule } from "./quadrature.ts";
import { cellMetrics, type System } from "./system.ts";
import { isotropic, type Tensor, writeGram } from "./tensor.ts";

/** Returns a function that adds one tetrahedron's entries, leaving fixed slots' rows zero. */
function blockAdder({ domain, element, space }: System, rule: Rule, blocks: Float64Array) {
  const { tetrahedra } = domain.mesh;
  const { cellFaces } = domain.topology;
  const { slots, fixed, blockStart, entryStart, vertexBlock, faceBlock } = space;
  const count = element.shapes.length;
  const table = localMatrixTable(element, "mass", rule);
  const atHome = LUMPING_RULE.points.map((_, point) =>
    HOME_POINT.slice(0, count).flatMap((home, i) => home === point ? [i] : [])
  );
  return (cell: number, metrics: Float64Array, metricIndex: number) => {
    for (let point = 0; point < 8; point++) {
      const block = point < 4
        ? vertexBlock[tetrahedra[4 * cell + point]]
        : faceBlock[cellFaces[4 * cell + point - 4]];
      const functions = atHome[point];
      const first = blockStart[block];
      const entries = entryStart[block];
      for (let a = 0; a < functions.length; a++) {
        const row = slots[LOCAL_FUNCTIONS * cell + functions[a]];
        for (let b = 0; b <= a; b++) {
          const column = slots[LOCAL_FUNCTIONS * cell + functions[b]];
          if (fixed[row] || fixed[column]) continue;
          blocks[entries + packedIndex(row - first, column - first)] += localEntry(
            table,
            functions[a] * count + functions[b],
            metrics,
            metricIndex,
          );
        }
      }
    }
  };
}

function emptyBlocks({ space: { entryStart } }: System): Float64Array {
  return new Float64Array(entryStart[entryStart.length - 1]);
}

/** The lumped mass matrix. For N1 it is the blocks of the exact one, which precondition it. */
export function massBlocks(system: System, metrics = system.metrics.mass): Float64Array {
  const blocks = emptyBlocks(system);
  const add = blockAdder(system, system.element.lumped ? LUMPING_RULE : EXACT_RULE, blocks);
  const { order } = system.space.patches;
  for (let i = 0; i < order.length; i++) add(order[i], metrics, order[i]);
  return blocks;
}

/** The same matrix with another coefficient in place of ε. `index` is the material's. */
export function volumeBlocks(
  system: System,
  coefficient: (material: Material, index: number) => Tensor,
): Float64Array {
  return massBlocks(system, cellMetrics(system.domain, "mass", coefficient));
}

/** ⟨w n×u, n×v⟩ on some faces, lumped. The weight w is that of each face's first material. */
export function sheetBlocks(
  system: System,
  faces: Uint32Array,
  weight: (material: Material) => number,
): Float64Array {
  const { domain } = system;
  const blocks = emptyBlocks(system);
  const { vertex, centroid } = FACE_LUMPING_WEIGHTS;
  const triangle = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1 / 3, 1 / 3, 1 / 3]];
  const adders = LOCAL_FACES.map((_, local) =>
    blockAdder(system, {
      points: triangle.map((point) => onFace(local, point)),
      weights: [vertex, vertex, vertex, centroid],
    }, blocks)
  );
  const metric = new Float64Array(6);
  for (const face of faces) {
    const { cell, local, area, tangents } = viewFace(domain, face);
    const coefficient = isotropic(weight(domain.materials[domain.materialOf[cell]]));
    // A metric carries six times the measure, since the reference volume is 1/6.
    writeGram(coefficient, tangents, 6 * area, metric, 0);
    adders[local](cell, metric, 0);
  }
  return blocks;
}

/** Inverts each block in place, on the slots that are not fixed. */
export function invertBlocks({ space }: System, blocks: Float64Array): Float64Array {
  const { blockStart, entryStart } = space;
  for (let block = 0; block + 1 < blockStart.length; block++) {
    invertPacked(blocks, entryStart[block], blockStart[block + 1] - blockStart[block]);
  }
  return blocks;
}

/** The matrices of the step v += τ (M + τS/2)⁻¹ (f − K u − S v), u += τ v. */
export interface StepMatrices {
  /** (M + τS/2)⁻¹. For N1 it is a preconditioner for that matrix. */
  inverse: Float64Array;
  /** The part of S that is block diagonal, if there is any. */
  damping?: Float64Array;
  /** N1 only: the rest of S, which is the exact mass operator with this metric. */
  conductionMetric?: Float64Array;
}

export function stepMatrices(system: System, step: number): StepMatrices {
  const { domain, element } = system;
  const conductionMetric = domain.materials.some(({ sigma }) => sigma > 0)
    ? cellMetrics(domain, "mass", ({ sigma }) => isotropic(sigma))
    : undefined;
  const conduction = conductionMetric && massBlocks(system, conductionMetric);
  const absorbing = domain.absorbingFaces.length > 0
    ? sheetBlocks(system, domain.absorbingFaces, admittance)
    : undefined;
  const damping = conduction && absorbing
    ? conduction.map((value, i) => value + absorbing[i])
    : conduction ?? absorbing;
  const sum = massBlocks(system);
  if (damping) { for (let i = 0; i < sum.length; i++) sum[i] += step / 2 * damping[i]; }
  const inverse = invertBlocks(system, sum);
  return element.lumped ? { inverse, damping } : { inverse, damping: absorbing, conductionMetric };
}
