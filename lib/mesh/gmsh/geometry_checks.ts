import { boundingBox, formatPoint } from "../extent.ts";
import { jacobian, tetrahedronCount } from "../mesh.ts";
import { CrowdedFace, type Topology, topologyOf } from "../topology.ts";
import type { Cells } from "./cells.ts";
import type { Contents } from "./contents.ts";
import { findUnsharedFaces } from "./unshared_faces.ts";

/** Height over size below which the volume is rounding noise. */
const FLAT = 1e-12;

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
    return topologyOf(mesh);
  } catch (error) {
    if (!(error instanceof CrowdedFace)) throw error;
    return scanner.fail(error.message, offsets[error.cells[0]]);
  }
}

export function warnOfUnsharedFaces(contents: Contents, cells: Cells, topology: Topology): void {
  const found = findUnsharedFaces(cells.mesh, topology);
  if (!found) return;
  const [first, second] = found.cells.map((cell) => cells.mesh.elementTags[cell]);
  const near = formatPoint(boundingBox(cells.mesh.points), found.point);
  contents.warnings.push(
    `${contents.scanner.place(cells.offsets[found.cells[0]])}: volumes touch or overlap without ` +
      `sharing nodes, as tetrahedra ${first} and ${second} do near ${near}. The faces there ` +
      `(${found.count} found) act as outer boundaries, and no field crosses them. Join the ` +
      "volumes with BooleanFragments or Coherence, and mesh again.",
  );
}
