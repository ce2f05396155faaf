import { jacobian, tetrahedronCount } from "../mesh.ts";
import { buildTopology, CrowdedFace, type Topology } from "../topology.ts";
import type { Cells } from "./cells.ts";
import type { Contents } from "./contents.ts";
import { GMSH_EDGES } from "./element_types.ts";
import type { Nodes } from "./nodes.ts";
import { findUnsharedFaces } from "./unshared_faces.ts";

/** Height over size below which the volume is rounding noise. */
const FLAT = 1e-12;
/** An edge's bulge over its length above which it is curved, and not just rounded in print. */
const CURVED = 1e-4;

export function refuseFlatCells({ scanner }: Contents, { mesh, offsets }: Cells): void {
  const { points, tetrahedra } = mesh;
  const j = new Float64Array(9);
  for (let cell = 0; cell < tetrahedronCount(mesh); cell++) {
    const determinant = jacobian(points, tetrahedra, cell, j);
    const origin = 3 * tetrahedra[4 * cell];
    let size = 0;
    let distance = 0;
    for (let i = 0; i < 9; i++) size = Math.max(size, Math.abs(j[i]));
    for (let i = 0; i < 3; i++) distance = Math.max(distance, Math.abs(points[origin + i]));
    const leastHeight = FLAT * size + 8 * Number.EPSILON * distance;
    if (Math.abs(determinant) > leastHeight * size * size && Number.isFinite(determinant)) continue;
    scanner.fail(
      `tetrahedron ${mesh.elementTags[cell]} is flat: its four corners lie in one plane. ` +
        "Mesh again with Mesh.Optimize = 1, and look there for a sliver in the geometry.",
      offsets[cell],
    );
  }
}

/** The topology, with the place in the file added to its refusal. */
export function locatedTopology({ scanner }: Contents, { mesh, offsets }: Cells): Topology {
  try {
    return buildTopology(mesh);
  } catch (error) {
    if (!(error instanceof CrowdedFace)) throw error;
    return scanner.fail(error.message, offsets[error.cells[0]]);
  }
}

/** The distance of node m from the line through a and b, over the distance from a to b. */
function bulge(points: Float64Array, a: number, b: number, m: number): number {
  let length = 0;
  let area = 0;
  for (let axis = 0; axis < 3; axis++) {
    const next = (axis + 1) % 3;
    const u = points[3 * a + axis];
    const v = points[3 * a + next];
    const du = points[3 * b + axis] - u;
    const dv = points[3 * b + next] - v;
    length += du * du;
    area += (du * (points[3 * m + next] - v) - dv * (points[3 * m + axis] - u)) ** 2;
  }
  return Math.sqrt(area) / length;
}

export function warnOfCurvedCells(contents: Contents, nodes: Nodes, cells: Cells): void {
  const listed = contents.tetrahedra;
  const corners = listed.corners.values;
  const records = contents.edgeNodes.values;
  const curved = new Uint8Array(cells.offsets.length);
  let largest = 0;
  for (let at = 0; at < records.length;) {
    const element = records[at++];
    const order = records[at++];
    const rank = (tag: number) => nodes.rankIn(listed, element, tag);
    for (const [from, to] of GMSH_EDGES) {
      const a = rank(corners[4 * element + from]);
      const b = rank(corners[4 * element + to]);
      for (let node = 1; node < order; node++) {
        const amount = bulge(nodes.points, a, b, rank(records[at++]));
        if (amount > CURVED) curved[cells.cellOf[element]] = 1;
        largest = Math.max(largest, amount);
      }
    }
  }
  const count = curved.reduce((sum, flag) => sum + flag, 0);
  if (count === 0) return;
  contents.warnings.push(
    `${contents.scanner.fileName}: ${count} of ${curved.length} tetrahedra are curved (edges ` +
      `bulge by up to ${(100 * largest).toPrecision(2)} % of their length), but only their ` +
      "corners are used. Refine the mesh on curved surfaces to follow them more closely.",
  );
}

export function warnOfUnsharedFaces(contents: Contents, cells: Cells, topology: Topology): void {
  const found = findUnsharedFaces(cells.mesh, topology);
  if (!found) return;
  const [first, second] = found.cells.map((cell) => cells.mesh.elementTags[cell]);
  const near = found.point.map((value) => Number(value.toPrecision(4))).join(", ");
  contents.warnings.push(
    `${contents.scanner.place(cells.offsets[found.cells[0]])}: volumes touch or overlap without ` +
      `sharing nodes, as tetrahedra ${first} and ${second} do near (${near}). The faces there ` +
      `(${found.count} found) act as outer boundaries, and no field crosses them. Join the ` +
      "volumes with BooleanFragments or Coherence, and mesh again.",
  );
}
