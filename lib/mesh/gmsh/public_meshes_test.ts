/** Meshes of other projects, which are not ours to ship. They are read where they lie, if there. */
import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { existsSync } from "node:fs";
import { InputError } from "../../base/errors.ts";
import { straightVolume, tetrahedronCount } from "../mesh.ts";
import { readGmsh } from "./read.ts";

const FOLDER = new URL("../../../../shared/meshes/", import.meta.url);
const ignore = !existsSync(FOLDER);
const read = (name: string) => readGmsh(Deno.readFileSync(new URL(`${name}.msh`, FOLDER)), name);

for (
  const [name, tetrahedra, volume, groups, curved] of [
    ["mfem_nested_cubes", 520, 1, 14, false],
    ["nutils_mesh3d_p1_v2", 1506, 2, 6, false],
    ["palace_cylinder_tet", 288, 123.424944, 4, true],
    ["petsc_cube_q3", 24, 1, 0, false],
    ["petsc_gmsh-3d-ascii-64", 364, 1, 2, false],
    ["petsc_gmsh-3d-binary-32", 364, 1, 2, false],
    ["skfem_quadratic_sphere_tet", 722, 0.505397059, 0, true],
  ] as const
) {
  Deno.test(`readGmsh() gives the count and the volume of ${name}`, { ignore }, () => {
    const { mesh, warnings } = read(name);
    assertEquals([tetrahedronCount(mesh), mesh.groups.length], [tetrahedra, groups]);
    assertAlmostEquals(straightVolume(mesh) / volume, 1, 1e-9);
    assertEquals([mesh.curvature !== undefined, warnings], [curved, []]);
  });
}

for (
  const [name, cause] of [["petsc_hybrid_3d_cube", "prisms"], ["skfem_oriented_squares", "2D"]]
) {
  Deno.test(`readGmsh() refuses ${name}`, { ignore }, () => {
    assertThrows(() => read(name), InputError, cause);
  });
}
