/**
 * Sets up the preconditioner of `apply.ts`. It takes every cell as straight: in the reference basis a
 * safely curved cell's matrices are within a modest factor of those, which only costs iterations.
 */
import { jacobian, straightVolume } from "../../mesh/mesh.ts";
import { accumulate } from "../../mesh/topology.ts";
import { buildMultigrid } from "../../linalg/multigrid.ts";
import { invertPacked, packedIndex, packedLength } from "../../linalg/packed.ts";
import { buildSparse, placesByKey, type SparseMatrix } from "../../linalg/sparse.ts";
import { FIRST_BUBBLE, FIRST_FACE_FUNCTION, LOCAL_FUNCTIONS } from "../element.ts";
import { localEntry, localMatrixTable } from "../local_matrix.ts";
import { marksWithHalo } from "../parts/whole.ts";
import { EXACT_RULE } from "../quadrature.ts";
import { cellMetrics, type System } from "../system.ts";
import { isotropic, meanValue, TENSOR_INDEX } from "../tensor.ts";
import type { AuxiliarySpace } from "./apply.ts";

/** The inverses of the diagonal blocks of M + K that belong to the edges, faces and bubbles. */
function jacobiBlocks({ domain: { topology, periodic }, element, space, metrics }: System) {
  const count = element.shapes.length;
  const { order } = space.patches;
  const mass = localMatrixTable(element, "mass", EXACT_RULE);
  const stiffness = localMatrixTable(element, "stiffness", EXACT_RULE);
  const inverses = (
    blocks: number,
    { first, size, perCell }: { first: number; size: number; perCell: number },
    blockOf: (position: number, k: number) => number,
  ) => {
    const length = packedLength(size);
    const entries = new Float64Array(length * blocks);
    for (let position = 0; position < order.length; position++) {
      const cell = order[position];
      for (let k = 0, local = first; k < perCell; k++, local += size) {
        if (space.fixed[space.slots[LOCAL_FUNCTIONS * cell + local]]) continue;
        const block = length * blockOf(position, k);
        for (let i = 0; i < size; i++) {
          for (let j = 0; j <= i; j++) {
            const entry = (local + i) * count + local + j;
            entries[block + packedIndex(i, j)] += localEntry(mass, entry, metrics.mass, cell) +
              localEntry(stiffness, entry, metrics.stiffness, cell);
          }
        }
      }
    }
    for (let at = 0; at < entries.length; at += length) invertPacked(entries, at, size);
    return entries;
  };
  const faceRank = ranks(space.faceBlock, space.blockStart.length);
  const faceSlots = new Uint32Array(countRanks(faceRank));
  faceRank.forEach((rank, face) => {
    faceSlots[rank] = space.blockStart[space.faceBlock[face]];
  });
  const withBubbles = count > FIRST_BUBBLE ? order.length : 0;
  return {
    edges: inverses(
      topology.edges.length / 2,
      { first: 0, size: 2, perCell: 6 },
      (position, k) => {
        const edge = topology.cellEdges[6 * order[position] + k];
        return periodic?.edgeClass[edge] ?? edge;
      },
    ),
    faceSlots,
    faceInverse: inverses(
      faceSlots.length,
      { first: FIRST_FACE_FUNCTION, size: 2, perCell: 4 },
      (position, k) => faceRank[topology.cellFaces[4 * order[position] + k]],
    ),
    bubbleSlots: new Uint32Array(4 * withBubbles).map((_, i) =>
      space.slots[LOCAL_FUNCTIONS * order[Math.floor(i / 4)] + FIRST_BUBBLE + i % 4]
    ),
    bubbleInverse: inverses(withBubbles, { first: FIRST_BUBBLE, size: 4, perCell: 1 }, (p) => p),
  };
}

/** The place of each of some blocks in the ascending order of the distinct ones. */
function ranks(blocks: Uint32Array, range: number): Uint32Array {
  const below = new Uint32Array(range + 1);
  for (const block of blocks) below[block + 1] = 1;
  accumulate(below);
  return blocks.map((block) => below[block]);
}

function countRanks(ranked: Uint32Array): number {
  return ranked.reduce((count, rank) => Math.max(count, rank + 1), 0);
}

/** The P1 matrix of (A ∇φ, ∇ψ) + (c φ, ψ), given A's metric and c's lumped share of each corner. */
function p1Matrix(
  corners: Uint32Array,
  grounded: Uint8Array,
  metrics: Float64Array,
  cornerMass: (cell: number) => number,
): SparseMatrix {
  const { start, places } = placesByKey(corners, grounded.length);
  return buildSparse(grounded.length, grounded.length, (node, add) => {
    if (grounded[node]) return add(node, 1);
    for (let at = start[node]; at < start[node + 1]; at++) {
      const cell = Math.floor(places[at] / 4);
      const i = places[at] % 4;
      const m = 6 * cell;
      // ∇λ0 is minus the sum of the other three.
      let sum = 0;
      for (let j = 0; j < 3; j++) {
        const [a, b, c] = TENSOR_INDEX[j];
        const entry = i > 0
          ? metrics[m + TENSOR_INDEX[j][i - 1]]
          : -(metrics[m + a] + metrics[m + b] + metrics[m + c]);
        sum += entry;
        if (!grounded[corners[4 * cell + j + 1]]) add(corners[4 * cell + j + 1], entry / 6);
      }
      if (!grounded[corners[4 * cell]]) add(corners[4 * cell], -sum / 6);
      add(node, cornerMass(cell));
    }
  });
}

function p1Multigrids({ domain, metrics }: System, nodeOf: Uint32Array, grounded: Uint8Array) {
  const { mesh, materials, materialOf } = domain;
  const corners = mesh.tetrahedra.map((vertex) => nodeOf[vertex]);
  const epsilon = materials.map((material) => meanValue(material.epsilon));
  const j = new Float64Array(9);
  const masses = Float64Array.from(materialOf).map((material, cell) =>
    epsilon[material] * Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j)) / 24
  );
  // Constants have no gradient, so a shift far below the lowest eigenvalue removes them harmlessly.
  const shift = 1e-4 / straightVolume(mesh) ** (2 / 3);
  const diffusion = cellMetrics(domain, "mass", ({ mu }) => isotropic(1 / meanValue(mu)));
  return {
    gradient: buildMultigrid(p1Matrix(corners, grounded, metrics.mass, (c) => shift * masses[c])),
    vector: buildMultigrid(p1Matrix(corners, grounded, diffusion, (cell) => masses[cell])),
  };
}

/** The system's element must be a hierarchical one. */
export function buildAuxiliarySpace(system: System): AuxiliarySpace {
  const { domain: { mesh, topology: { edges }, periodic }, space } = system;
  const { vertexBlock, blockStart, edgeSlots, fixed } = space;
  const nodeOf = ranks(vertexBlock, blockStart.length);
  const nodes = countRanks(nodeOf);
  const points = new Float64Array(3 * nodes);
  const firstSlot = new Uint32Array(nodes);
  nodeOf.forEach((node, vertex) => {
    points.set(mesh.points.subarray(3 * vertex, 3 * vertex + 3), 3 * node);
    firstSlot[node] = blockStart[vertexBlock[vertex]];
  });
  const edgeStart = new Uint32Array(nodes + 1);
  const grounded = new Uint8Array(nodes);
  // Periodic twins count once.
  const ends = edges.map((_, end) => end)
    .filter((end) => !periodic || periodic.edgeClass[Math.floor(end / 2)] === Math.floor(end / 2));
  for (const end of ends) edgeStart[nodeOf[edges[end]] + 1]++;
  accumulate(edgeStart);

  // A block may reach into a part's halo.
  const unmasked = { ...space, fixed: marksWithHalo(system, fixed) };
  const { edges: edgeBlocks, ...blocks } = jacobiBlocks({ ...system, space: unmasked });
  const farNode = new Uint32Array(ends.length);
  const farSlot = new Uint32Array(ends.length);
  const edgeInverse = new Float64Array(2 * ends.length);
  const farPoint = periodic && new Uint32Array(ends.length);
  const images: number[] = [];
  for (const end of ends) {
    const node = nodeOf[edges[end]];
    const at = edgeStart[node] + edgeSlots[end] - firstSlot[node];
    if (fixed[edgeSlots[end]]) grounded[node] = 1;
    const isFirstEnd = end % 2 === 0;
    const farEnd = isFirstEnd ? end + 1 : end - 1;
    const block = packedLength(2) * Math.floor(end / 2);
    farNode[at] = nodeOf[edges[farEnd]];
    farSlot[at] = edgeSlots[farEnd];
    edgeInverse[2 * at] = edgeBlocks[isFirstEnd ? block : block + 2];
    edgeInverse[2 * at + 1] = edgeBlocks[block + 1];
    if (!farPoint) continue;
    const image = [0, 1, 2].map((axis) =>
      mesh.points[3 * edges[farEnd] + axis] +
      (points[3 * node + axis] - mesh.points[3 * edges[end] + axis])
    );
    const isAtNode = image.every((x, axis) => x === points[3 * farNode[at] + axis]);
    farPoint[at] = isAtNode ? farNode[at] : nodes + images.length / 3;
    if (!isAtNode) images.push(...image);
  }
  return {
    points: farPoint ? Float64Array.from([...points, ...images]) : points,
    ...farPoint && { farPoint },
    grounded,
    firstSlot,
    edgeStart,
    farNode,
    farSlot,
    edgeInverse,
    ...blocks,
    ...p1Multigrids(system, nodeOf, grounded),
  };
}
