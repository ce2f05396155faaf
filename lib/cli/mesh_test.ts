import {
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertMatch,
  assertStringIncludes,
} from "@std/assert";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { mshContents, writeMsh } from "../../testing/gmsh_writer.ts";
import { runCase, SMALL_SIMULATION } from "../../testing/simulation.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { jacobian } from "../mesh/mesh.ts";
import { packagePath } from "../base/package_files.ts";

const HALVES = packagePath("cases/meshes/halves_2.msh");

Deno.test("mesh prints the counts and the groups, and --json the same as data", async () => {
  const { status, stdout } = await tetwave("mesh", HALVES);
  assertEquals(status, 0);
  assertMatch(stdout, /tetrahedra +48\n[^]*limited by element \d+[^]*volume +2 +right +24 +0\.5/);
  const { tetrahedra, vertices, volume } = JSON.parse(
    (await tetwave("mesh", HALVES, "--json")).stdout,
  );
  assertEquals([tetrahedra, vertices], [48, 27]);
  assertAlmostEquals(volume, 1, 1e-12);
});

Deno.test("mesh names a flattened tetrahedron, and the step at which a simulation is refused", async () => {
  await using scratch = await scratchFolder();
  const { points, tetrahedra } = cubeMesh("regular", 3);
  const moved = 3 * 21;
  // This brings an inner vertex near the face across from it in some of its tetrahedra.
  [0.2, -0.1, 0.03].forEach((shift, axis) => points[moved + axis] += shift);
  const file = scratch.path("flat.msh");
  await Deno.writeFile(file, writeMsh(mshContents({ points, tetrahedra })));
  const { element, limit } = JSON.parse((await tetwave("mesh", file, "--json")).stdout).timeStep;
  assertLess(
    27 * Math.abs(jacobian(points, tetrahedra, element - 1, new Float64Array(9))),
    0.11,
  );
  const stepping = (step) =>
    runCase(scratch, { ...SMALL_SIMULATION, mesh: { file }, time: { end: 0.1, step } });
  assertEquals((await stepping(0.99 * limit)).status, 0);
  assertStringIncludes((await stepping(1.01 * limit)).stderr, "above the stability limit");
});

Deno.test("mesh exits with 2 on a file that is no mesh", async () => {
  const { status, stdout, stderr } = await tetwave(
    "mesh",
    packagePath("cases/cfl.jsonc"),
    "--json",
  );
  assertEquals([status, stdout], [2, ""]);
  assertStringIncludes(stderr, "cfl.jsonc");
});
