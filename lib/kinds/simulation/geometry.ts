/** The mesh of a simulation, the points in it, and how fast a wave crosses its cells. */
import { readCaseMesh } from "../../case/mesh_file.ts";
import { joinPairs } from "../../case/periodic.ts";
import { at, type CaseSource, type KeyPath } from "../../case/source.ts";
import type { Domain } from "../../fem/domain.ts";
import { withBoxSides } from "../../mesh/box.ts";
import { cubeMesh } from "../../mesh/cube.ts";
import { formatExtent, meshBox } from "../../mesh/extent.ts";
import { locatePoints, type Location } from "../../mesh/locate.ts";
import { type Mesh, tetrahedronCount, type Vector3 } from "../../mesh/mesh.ts";
import { withImages } from "../../mesh/periodic/periodicity.ts";
import { checkMemory } from "../../solver/memory_check.ts";
import { extrasOf } from "../../solver/run_size.ts";
import type { SimulationCase } from "./schema.ts";

/** A mesh, with the name and the hash of its file if it has one. */
export async function loadMesh(
  { mesh: spec, periodic }: SimulationCase,
  source: CaseSource,
  warn: (message: string) => void,
): Promise<{ mesh: Mesh; name?: string; hash?: string }> {
  // The least that the mesh can take. `checkDomainMemory` knows the rest of the case.
  const checkSize = (what: string, tetrahedra: number) =>
    checkMemory(what, tetrahedra, "simulation", { isLean: true });
  const fit = (key: string, what: string, tetrahedra: number) =>
    at(source, ["mesh", key], () => checkSize(what, tetrahedra));
  if ("file" in spec) {
    const options = { ...spec, checkSize };
    const { warnings, ...file } = await readCaseMesh(source, ["mesh", "file"], spec.file, options);
    warnings.forEach((warning) => warn(warning));
    await fit("file", spec.file, tetrahedronCount(file.mesh));
    return { ...file, mesh: joinPairs(source, file.mesh, periodic) };
  }
  await fit("cells", "the box", 6 * spec.cells ** 3);
  const cube = cubeMesh("regular", spec.cells);
  const points = cube.points.map((coordinate, i) => coordinate * spec.box[i % 3]);
  return { mesh: joinPairs(source, withBoxSides({ ...cube, points }), periodic) };
}

/** Curved cells, dispersive media and a layer take memory that the count of cells does not show. */
export async function checkDomainMemory(
  source: CaseSource,
  domain: Domain,
  hasInitialField: boolean,
): Promise<void> {
  const tetrahedra = tetrahedronCount(domain.mesh);
  await at(source, ["mesh"], () => {
    checkMemory(
      "the mesh with its media",
      tetrahedra,
      "simulation",
      extrasOf(domain, hasInitialField),
    );
  });
}

/**
 * Locates the points of a case, and refuses the first that is outside the mesh. One inside a perfect
 * conductor has no location.
 */
export function placePoints(
  source: CaseSource,
  { mesh, topology, periodic, cutOut }: Domain,
  points: readonly { path: KeyPath; position: Vector3 }[],
): Location[][] {
  const locations = locatePoints(mesh, points.map(({ position }) => position)).map((found, i) =>
    periodic ? withImages(mesh, topology, periodic, points[i].position, found) : found
  );
  const isCutOut = (position: Vector3) => cutOut && locatePoints(cutOut, [position])[0].length > 0;
  const outside = points.find(({ position }, i) =>
    locations[i].length === 0 && !isCutOut(position)
  );
  if (!outside) return locations;
  const extent = formatExtent(meshBox(mesh));
  throw source.refuse(
    outside.path,
    `the point (${outside.position.join(", ")}) is outside the mesh, which lies within ` +
      `${extent}. Move it into a tetrahedron; positions are in the mesh's unit.`,
  );
}
