/**
 * The additive auxiliary-space preconditioner for M + K in the hierarchical basis: block Jacobi on
 * edges, faces and bubbles, one scalar P1 problem for the gradients, and three for vector P1 fields.
 * It runs as three passes, each in chunks that threads can share.
 */
import { type Multigrid, multigridCycle } from "../../linalg/multigrid.ts";

/** Plain data. Nodes are the vertices in the order of their blocks. */
export interface AuxiliarySpace {
  /** [nodes and images × 3] An image is where a node lies when seen across periodic faces. */
  points: Float64Array;
  /** [nodes] Set on a conductor, where the P1 functions vanish. */
  grounded: Uint8Array;
  /** [nodes] The slots of a node's edges run on from here. */
  firstSlot: Uint32Array;
  /** [nodes + 1] Where a node's edges start among the ends of all edges. */
  edgeStart: Uint32Array;
  /** [ends] The node and the slot at the edge's other end. */
  farNode: Uint32Array;
  farSlot: Uint32Array;
  /** [ends] The other end's place in `points`, if that is not always its node. */
  farPoint?: Uint32Array;
  /** [ends × 2] This end's row of the edge's inverse block: its own entry, then the far end's. */
  edgeInverse: Float64Array;
  /** [faces] The first slot of each. */
  faceSlots: Uint32Array;
  /** [faces × 3] Packed 2×2 inverses. */
  faceInverse: Float64Array;
  /** [tetrahedra × 4] */
  bubbleSlots: Uint32Array;
  /** [tetrahedra × 10] Packed 4×4 inverses. */
  bubbleInverse: Float64Array;
  gradient: Multigrid;
  vector: Multigrid;
}

export interface Passes {
  auxiliary: AuxiliarySpace;
  residual: Float64Array;
  correction: Float64Array;
  /** Right-hand sides and solutions of the P1 problems: the potential, then x, y and z. */
  sources: Float64Array[];
  solutions: Float64Array[];
}

const NODES_PER_CHUNK = 1024;
const BLOCKS_PER_CHUNK = 8192;
const P1_PROBLEMS = 4;

export function chunkCounts({ grounded, faceSlots }: AuxiliarySpace) {
  return {
    nodes: Math.ceil(grounded.length / NODES_PER_CHUNK),
    solves: P1_PROBLEMS + Math.ceil(faceSlots.length / BLOCKS_PER_CHUNK),
  };
}

/** The transpose of the P1 parts of `prolong`. */
export function restrict({ auxiliary, residual, sources }: Passes): (chunk: number) => void {
  const { points, grounded, firstSlot, edgeStart, farNode, farSlot } = auxiliary;
  const { farPoint = farNode } = auxiliary;
  const [potential, alongX, alongY, alongZ] = sources;
  return (chunk) => {
    const end = Math.min(grounded.length, (chunk + 1) * NODES_PER_CHUNK);
    for (let node = chunk * NODES_PER_CHUNK; node < end; node++) {
      if (grounded[node]) continue;
      const px = points[3 * node];
      const py = points[3 * node + 1];
      const pz = points[3 * node + 2];
      let flux = 0;
      let x = 0;
      let y = 0;
      let z = 0;
      for (let e = edgeStart[node], slot = firstSlot[node]; e < edgeStart[node + 1]; e++, slot++) {
        const r = residual[slot];
        const far = 3 * farPoint[e];
        flux += residual[farSlot[e]] - r;
        x += r * (points[far] - px);
        y += r * (points[far + 1] - py);
        z += r * (points[far + 2] - pz);
      }
      potential[node] = flux;
      alongX[node] = x;
      alongY[node] = y;
      alongZ[node] = z;
    }
  };
}

function solveFaces({ auxiliary, residual, correction }: Passes, from: number, to: number): void {
  const { faceSlots, faceInverse: m } = auxiliary;
  for (let face = from; face < Math.min(to, faceSlots.length); face++) {
    const slot = faceSlots[face];
    const a = residual[slot];
    const b = residual[slot + 1];
    const k = 3 * face;
    correction[slot] = m[k] * a + m[k + 1] * b;
    correction[slot + 1] = m[k + 1] * a + m[k + 2] * b;
  }
}

function solveBubbles({ auxiliary, residual, correction }: Passes, from: number, to: number): void {
  const { bubbleSlots: slots, bubbleInverse: m } = auxiliary;
  for (let cell = from; cell < Math.min(to, slots.length / 4); cell++) {
    const s = 4 * cell;
    const k = 10 * cell;
    const a = residual[slots[s]];
    const b = residual[slots[s + 1]];
    const c = residual[slots[s + 2]];
    const d = residual[slots[s + 3]];
    correction[slots[s]] = m[k] * a + m[k + 1] * b + m[k + 3] * c + m[k + 6] * d;
    correction[slots[s + 1]] = m[k + 1] * a + m[k + 2] * b + m[k + 4] * c + m[k + 7] * d;
    correction[slots[s + 2]] = m[k + 3] * a + m[k + 4] * b + m[k + 5] * c + m[k + 8] * d;
    correction[slots[s + 3]] = m[k + 6] * a + m[k + 7] * b + m[k + 8] * c + m[k + 9] * d;
  }
}

/** The P1 problems come first, so that the small chunks of faces and bubbles fill the gaps. */
export function auxiliarySolve(passes: Passes): (chunk: number) => void {
  const { auxiliary, sources, solutions } = passes;
  const gradient = multigridCycle(auxiliary.gradient);
  const vector = multigridCycle(auxiliary.vector);
  return (chunk) => {
    if (chunk < P1_PROBLEMS) {
      return (chunk === 0 ? gradient : vector)(solutions[chunk], sources[chunk]);
    }
    const from = (chunk - P1_PROBLEMS) * BLOCKS_PER_CHUNK;
    solveFaces(passes, from, from + BLOCKS_PER_CHUNK);
    // There are at least twice as many faces as tetrahedra, so these stay beside their faces.
    solveBubbles(passes, from / 2, (from + BLOCKS_PER_CHUNK) / 2);
  };
}

/** In λa ∇λb, a gradient ∇φ has the coefficient φb − φa, and a P1 field U has U(a) · (b − a). */
export function prolong(
  { auxiliary, residual, correction, solutions }: Passes,
): (chunk: number) => void {
  const { points, grounded, firstSlot, edgeStart, farNode, farSlot, edgeInverse } = auxiliary;
  const { farPoint = farNode } = auxiliary;
  const [potential, alongX, alongY, alongZ] = solutions;
  return (chunk) => {
    const end = Math.min(grounded.length, (chunk + 1) * NODES_PER_CHUNK);
    for (let node = chunk * NODES_PER_CHUNK; node < end; node++) {
      const px = points[3 * node];
      const py = points[3 * node + 1];
      const pz = points[3 * node + 2];
      const phi = potential[node];
      const x = alongX[node];
      const y = alongY[node];
      const z = alongZ[node];
      for (let e = edgeStart[node], slot = firstSlot[node]; e < edgeStart[node + 1]; e++, slot++) {
        const far = farPoint[e];
        correction[slot] = edgeInverse[2 * e] * residual[slot] +
          edgeInverse[2 * e + 1] * residual[farSlot[e]] + (potential[farNode[e]] - phi) +
          x * (points[3 * far] - px) + y * (points[3 * far + 1] - py) +
          z * (points[3 * far + 2] - pz);
      }
    }
  };
}
