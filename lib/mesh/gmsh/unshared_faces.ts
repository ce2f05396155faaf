import { barycentricGradients, jacobian, type Mesh, tetrahedronCount } from "../mesh.ts";
import { boxAround, buildPointTree, visitLeaves } from "../point_tree.ts";
import { boundaryFaces, LOCAL_FACES, ownerOf, type Topology } from "../topology.ts";

/** How far a probe lies outside its face, in heights of its cell. Wider gaps are meant. */
const OUTSIDE = 1e-6;
/**
 * A face's probes, in its barycentric coordinates. Two meshes of one curved surface leave gaps at
 * the centroids of the coarser one, but its corners poke into the other.
 */
const PROBES = [[1 / 3, 1 / 3, 1 / 3], [.998, .001, .001], [.001, .998, .001], [.001, .001, .998]];
const ROUNDING = 1e-12;

export interface UnsharedFaces {
  count: number;
  /** One pair of tetrahedra that touch, and where. */
  cells: number[];
  point: number[];
}

/** [faces × 4 × 3] */
function probesOutside({ points, tetrahedra }: Mesh, topology: Topology, faces: Uint32Array) {
  const probes = new Float64Array(3 * PROBES.length * faces.length);
  let at = 0;
  for (const face of faces) {
    const { cell, local: opposite } = ownerOf(topology, face);
    const first = 4 * cell;
    const [a, b, c] = LOCAL_FACES[opposite].map((corner) => 3 * tetrahedra[first + corner]);
    const apex = 3 * tetrahedra[first + opposite];
    for (const [u, v, w] of PROBES) {
      for (let axis = 0; axis < 3; axis++) {
        const onFace = u * points[a + axis] + v * points[b + axis] + w * points[c + axis];
        probes[at + axis] = onFace + OUTSIDE * (onFace - points[apex + axis]);
      }
      at += 3;
    }
  }
  return probes;
}

/**
 * Finds boundary faces with mesh on their outer side. Just outside a sound mesh there is nothing,
 * so this needs no coinciding nodes, and finds overlapping volumes too.
 */
export function findUnsharedFaces(mesh: Mesh, topology: Topology): UnsharedFaces | undefined {
  const { points, tetrahedra } = mesh;
  const faces = boundaryFaces(topology);
  const probes = probesOutside(mesh, topology, faces);
  const tree = buildPointTree(probes);
  const covered = new Uint8Array(faces.length);
  const j = new Float64Array(9);
  const gradients = new Float64Array(9);
  const box = [0, 0, 0, 0, 0, 0];
  let found: UnsharedFaces | undefined;
  let cell = 0;
  let preparedCell = -1;

  const contains = (probe: number) => {
    if (preparedCell !== cell) {
      barycentricGradients(j, jacobian(points, tetrahedra, cell, j), gradients);
      preparedCell = cell;
    }
    const origin = 3 * tetrahedra[4 * cell];
    let sum = 0;
    for (let row = 0; row < 9; row += 3) {
      let lambda = 0;
      for (let axis = 0; axis < 3; axis++) {
        lambda += gradients[row + axis] * (probes[3 * probe + axis] - points[origin + axis]);
      }
      if (lambda < -ROUNDING) return false;
      sum += lambda;
    }
    return sum <= 1 + ROUNDING;
  };
  const test = (leaf: Uint32Array) => {
    for (let i = 0; i < leaf.length; i++) {
      const probe = leaf[i];
      const face = Math.floor(probe / PROBES.length);
      if (covered[face] || !contains(probe)) continue;
      const owner = topology.faceCells[2 * faces[face]];
      if (owner === cell) continue;
      covered[face] = 1;
      found ??= {
        count: 0,
        cells: [owner, cell],
        point: [...probes.slice(3 * probe, 3 * probe + 3)],
      };
      found.count++;
    }
  };
  for (; cell < tetrahedronCount(mesh); cell++) {
    visitLeaves(tree, boxAround(points, tetrahedra, 4 * cell, 4 * cell + 4, box), test);
  }
  return found;
}
