/** Block diagonal matrices: one packed triangle for each block, placed by `space.entryStart`. */
import { invertPacked, packedIndex, packedLength } from "../linalg/packed.ts";
import { isCurved } from "../mesh/mesh.ts";
import { LOCAL_FACES } from "../mesh/topology.ts";
import { curvedIntegrator } from "./curved_matrix.ts";
import type { Material } from "./domain.ts";
import { type Element, HOME_POINT, LOCAL_FUNCTIONS } from "./element.ts";
import { type FaceView, onFace, viewFace } from "./face.ts";
import { integrandOf, localEntry, localMatrixTable } from "./local_matrix.ts";
import { EXACT_RULE, FACE_LUMPING_RULE, LUMPING_RULE } from "./quadrature.ts";
import { cellMetrics, type System } from "./system.ts";
import { isotropic, type Tensor, writeGram } from "./tensor.ts";

/** [pairs × 2] The pairs of local functions i ≥ j that have the same home point. */
function blockPairs({ shapes }: Element): Uint8Array {
  const pairs: number[] = [];
  for (let i = 0; i < shapes.length; i++) {
    for (let j = 0; j <= i; j++) if (HOME_POINT[i] === HOME_POINT[j]) pairs.push(i, j);
  }
  return Uint8Array.from(pairs);
}

/** Adds tetrahedra's entries to the blocks, and leaves the rows of fixed slots zero. */
class BlockAssembler {
  readonly blocks: Float64Array;
  readonly #system: System;
  readonly #pairs: Uint8Array;
  /** [pairs] One tetrahedron's entries. */
  readonly #entries: Float64Array;
  /** [8] Its block at each point of the lumping rule. */
  readonly #blockAt = new Uint32Array(LUMPING_RULE.points.length);

  constructor(system: System) {
    const { entryStart } = system.space;
    this.blocks = new Float64Array(entryStart[entryStart.length - 1]);
    this.#system = system;
    this.#pairs = blockPairs(system.element);
    this.#entries = new Float64Array(this.#pairs.length / 2);
  }

  /** Adds the matrix that a `localMatrixTable` gives for metric number `index`. */
  addByMetric(cell: number, table: Float64Array, metrics: Float64Array, index: number): void {
    const pairs = this.#pairs;
    const entries = this.#entries;
    const count = this.#system.element.shapes.length;
    for (let k = 0; k < entries.length; k++) {
      entries[k] = localEntry(table, pairs[2 * k] * count + pairs[2 * k + 1], metrics, index);
    }
    this.#scatter(cell);
  }

  addPacked(cell: number, matrix: Float64Array): void {
    const pairs = this.#pairs;
    const entries = this.#entries;
    for (let k = 0; k < entries.length; k++) {
      entries[k] = matrix[packedIndex(pairs[2 * k], pairs[2 * k + 1])];
    }
    this.#scatter(cell);
  }

  #scatter(cell: number): void {
    const { domain, space } = this.#system;
    const { slots, fixed, blockStart, entryStart } = space;
    const pairs = this.#pairs;
    const entries = this.#entries;
    const blockAt = this.#blockAt;
    for (let i = 0; i < 4; i++) {
      blockAt[i] = space.vertexBlock[domain.mesh.tetrahedra[4 * cell + i]];
      blockAt[4 + i] = space.faceBlock[domain.topology.cellFaces[4 * cell + i]];
    }
    for (let k = 0; k < entries.length; k++) {
      const row = slots[LOCAL_FUNCTIONS * cell + pairs[2 * k]];
      const column = slots[LOCAL_FUNCTIONS * cell + pairs[2 * k + 1]];
      if (fixed[row] || fixed[column]) continue;
      const block = blockAt[HOME_POINT[pairs[2 * k]]];
      const first = blockStart[block];
      this.blocks[entryStart[block] + packedIndex(row - first, column - first)] += entries[k];
    }
  }
}

/** The lumped mass matrix. For N1 it is the blocks of the exact one, which precondition it. */
export function massBlocks(system: System, metrics = system.metrics.mass): Float64Array {
  const { domain: { mesh }, element } = system;
  const assembler = new BlockAssembler(system);
  const table = localMatrixTable(element, "mass", element.lumped ? LUMPING_RULE : EXACT_RULE);
  const integrateCurved = mesh.curvature &&
    curvedIntegrator(mesh, integrandOf(element, element.lumped ? "lumped" : "mass", metrics));
  const matrix = new Float64Array(packedLength(LOCAL_FUNCTIONS));
  const { order } = system.space.patches;
  for (let i = 0; i < order.length; i++) {
    const cell = order[i];
    if (integrateCurved && isCurved(mesh, cell)) {
      integrateCurved(cell, matrix, 0);
      assembler.addPacked(cell, matrix);
    } else {
      assembler.addByMetric(cell, table, metrics, cell);
    }
  }
  return assembler.blocks;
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
  const { domain, element } = system;
  const { points, weights } = FACE_LUMPING_RULE;
  const assembler = new BlockAssembler(system);
  const tables = LOCAL_FACES.map((_, local) => {
    const inCell = points.map((point) => onFace(local, point));
    return {
      whole: localMatrixTable(element, "mass", { points: inCell, weights }),
      byPoint: inCell.map((point, q) =>
        localMatrixTable(element, "mass", { points: [point], weights: [weights[q]] })
      ),
    };
  });
  const metric = new Float64Array(6);
  const add = ({ cell, area, tangents }: FaceView, table: Float64Array) => {
    const coefficient = isotropic(weight(domain.materials[domain.materialOf[cell]]));
    // A metric carries six times the measure, since the reference volume is 1/6.
    writeGram(coefficient, tangents, 6 * area, metric, 0);
    assembler.addByMetric(cell, table, metric, 0);
  };
  for (const face of faces) {
    const view = viewFace(domain, face);
    const { whole, byPoint } = tables[view.local];
    if (view.isCurved) points.forEach((point, q) => add(viewFace(domain, face, point), byPoint[q]));
    else add(view, whole);
  }
  return assembler.blocks;
}

/** Inverts each block in place, on the slots that are not fixed. */
export function invertBlocks({ space }: System, blocks: Float64Array): Float64Array {
  const { blockStart, entryStart } = space;
  for (let block = 0; block + 1 < blockStart.length; block++) {
    invertPacked(blocks, entryStart[block], blockStart[block + 1] - blockStart[block]);
  }
  return blocks;
}
