/** Block diagonal matrices: one packed triangle for each block, placed by `space.entryStart`. */
import { remembered } from "../base/remembered.ts";
import { invertPacked, multiplyPacked, packedIndex, packedLength } from "../linalg/packed.ts";
import { isCurved } from "../mesh/mesh.ts";
import { LOCAL_FACES, onFace } from "../mesh/topology.ts";
import { curvedIntegrator } from "./curved_matrix.ts";
import type { Material, WeightedEdges } from "./domain.ts";
import { functionsAtHome, LOCAL_FUNCTIONS } from "./element.ts";
import { type FaceView, viewFace } from "./face.ts";
import { integrandOf, localEntry, localMatrixTable } from "./local_matrix.ts";
import { EXACT_RULE, FACE_LUMPING_RULE, LUMPING_RULE, SYMMETRIC_RULE } from "./quadrature.ts";
import { blockAt, cellMetrics, type System } from "./system.ts";
import { isotropic, type Tensor, writeGram } from "./tensor.ts";

/** Adds tetrahedra's entries to the blocks, and leaves the rows of fixed slots zero. */
class BlockAssembler {
  readonly blocks: Float64Array;
  readonly #system: System;
  readonly #atHome: number[][];
  /** [pairs × 2] The local functions i ≥ j that have the same home, point by point. */
  readonly #pairs: Uint8Array;
  /** [pairs] One tetrahedron's entries. */
  readonly #entries: Float64Array;
  /** [3] The places of one point's functions in their block, or −1 for a fixed one. */
  readonly #places = new Int32Array(3);

  constructor(system: System) {
    const { entryStart } = system.space;
    this.blocks = new Float64Array(entryStart[entryStart.length - 1]);
    this.#system = system;
    this.#atHome = functionsAtHome(system.element);
    const pairsOf = (own: number[]) =>
      own.flatMap((i, a) => own.slice(0, a + 1).flatMap((j) => [i, j]));
    this.#pairs = Uint8Array.from(this.#atHome.flatMap(pairsOf));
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
    const { slots, fixed, blockStart, entryStart } = this.#system.space;
    const { blocks } = this;
    const entries = this.#entries;
    const places = this.#places;
    let pair = 0;
    for (let point = 0; point < this.#atHome.length; point++) {
      const functions = this.#atHome[point];
      const block = blockAt(this.#system, cell, point);
      const firstEntry = entryStart[block];
      for (let a = 0; a < functions.length; a++) {
        const slot = slots[LOCAL_FUNCTIONS * cell + functions[a]];
        const row = fixed[slot] ? -1 : slot - blockStart[block];
        places[a] = row;
        for (let b = 0; b <= a; b++, pair++) {
          if (row >= 0 && places[b] >= 0) {
            blocks[firstEntry + packedIndex(row, places[b])] += entries[pair];
          }
        }
      }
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

/** The entries of K that lie in the mass's blocks. A curved cell counts as its straight chords. */
export function stiffnessBlocks(system: System): Float64Array {
  const assembler = new BlockAssembler(system);
  const table = localMatrixTable(system.element, "stiffness", SYMMETRIC_RULE);
  for (const cell of system.space.patches.order) {
    assembler.addByMetric(cell, table, system.metrics.stiffness, cell);
  }
  return assembler.blocks;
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

/** Σ weight · length · ∫ u v dl along some edges, lumped at their ends. */
export function wireBlocks({ domain, space }: System, { edges, weights }: WeightedEdges) {
  const { edgeSlots, fixed, vertexBlock, blockStart, entryStart } = space;
  const blocks = new Float64Array(entryStart[entryStart.length - 1]);
  edges.forEach((edge, k) => {
    for (const end of [2 * edge, 2 * edge + 1]) {
      if (fixed[edgeSlots[end]]) continue;
      const block = vertexBlock[domain.topology.edges[end]];
      const place = edgeSlots[end] - blockStart[block];
      blocks[entryStart[block] + packedIndex(place, place)] += weights[k] / 2;
    }
  });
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

const inverseMasses = new WeakMap<System, Float64Array>();

/**
 * The inverse of `massBlocks`, which λmax, the survey for local steps and the step all begin with.
 * It is shared until `forgetInverseMass`, and must not be changed.
 */
export function inverseMass(system: System): Float64Array {
  return remembered(inverseMasses, system, () => invertBlocks(system, massBlocks(system)));
}

export function forgetInverseMass(system: System): void {
  inverseMasses.delete(system);
}

export function applyBlocks(
  { space }: System,
  blocks: Float64Array,
  x: Float64Array,
): Float64Array {
  const { blockStart, entryStart } = space;
  const result = new Float64Array(x.length);
  for (let block = 0; block + 1 < blockStart.length; block++) {
    const first = blockStart[block];
    const size = blockStart[block + 1] - first;
    multiplyPacked(blocks, entryStart[block], size, x.subarray(first), result.subarray(first));
  }
  return result;
}
