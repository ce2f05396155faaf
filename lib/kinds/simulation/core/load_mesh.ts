/** Reads or makes the mesh that a simulation names. */
import { readCaseMesh } from "../../../case/mesh_file.ts";
import { joinPairs } from "../../../case/periodic.ts";
import { at, type CaseSource } from "../../../case/source.ts";
import { withBoxSides } from "../../../mesh/box.ts";
import { cubeMesh } from "../../../mesh/cube.ts";
import { type Mesh, tetrahedronCount } from "../../../mesh/mesh.ts";
import { checkMemory } from "../../../solver/memory_check.ts";
import type { CoreCase } from "./keys.ts";

/** A mesh, with the name and the hash of its file if it has one. */
export async function loadMesh(
  { mesh: spec, periodic }: CoreCase,
  source: CaseSource,
  warn: (message: string) => void,
): Promise<{ mesh: Mesh; name?: string; hash?: string }> {
  // The least that the mesh can take. The rest of the case is checked once it is read.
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
