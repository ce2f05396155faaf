import { boundingBox, formatPoint } from "../extent.ts";
import { findFlatCell } from "../flat_cells.ts";
import { CrowdedFace, type Topology, topologyOf } from "../topology.ts";
import type { Cells } from "./cells.ts";
import type { Contents } from "./contents.ts";
import { findUnsharedFaces } from "./unshared_faces.ts";

export function refuseFlatCells({ scanner }: Contents, { mesh, offsets }: Cells): void {
  const cell = findFlatCell(mesh);
  if (cell === undefined) return;
  scanner.fail(
    `tetrahedron ${mesh.elementTags[cell]} is flat: its four corners lie in one plane. ` +
      "Mesh again with Mesh.Optimize = 1, and look there for a sliver in the geometry.",
    offsets[cell],
  );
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
