import { assertAlmostEquals, assertEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { withEngine } from "../../testing/engine.ts";
import { uniformDomain, VACUUM } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { withFaces } from "../fem/face_kinds.ts";
import { buildSystem } from "../fem/system.ts";
import { isotropic } from "../fem/tensor.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { readGmsh } from "../mesh/gmsh/read.ts";
import { meshVolume } from "../mesh/measure.ts";
import { boundaryFaces } from "../mesh/topology.ts";
import { eigenvaluesBetween } from "./band_spectrum.ts";

/** The angular frequencies of a conducting cavity in a band. */
async function modesOf(mesh, material, low, high) {
  const domain = uniformDomain(mesh, material);
  const walled = withFaces(domain, "pec", boundaryFaces(domain.topology));
  const system = buildSystem(walled, createElement({ name: "EJ1" }));
  const found = await withEngine((engine) =>
    eigenvaluesBetween(engine, system, low ** 2, high ** 2)
  );
  return found.values.map(Math.sqrt);
}

Deno.test("a band holds each of a cube's modes once, and an empty band none", async () => {
  const cube = cubeMesh("jittered", 4);
  const modes = await modesOf(cube, VACUUM, 1, 1.9 * Math.PI);
  assertEquals(modes.map((omega) => Math.round(10 * (omega / Math.PI) ** 2)), [20, 20, 20, 30, 30]);
  assertEquals(await modesOf(cube, VACUUM, 1, 4), []);
  assertEquals(await modesOf(cubeMesh("regular", 1), VACUUM, 0.1, 1), []);
});

/** Palace's mesh is not ours to ship. The values are from an independent assembled implementation. */
const CYLINDER = new URL("../../../shared/meshes/palace_cylinder_tet.msh", import.meta.url);

for (
  const [curved, volume, gigahertz] of [
    [true, 129.2302, [2.903524, 2.921958, 3.462815]],
    [false, 123.4249, [2.957383, 2.979112, 3.524797]],
  ]
) {
  const name = `Palace's cylinder has its known modes on ${curved ? "curved" : "straight"} cells`;
  Deno.test(name, { ignore: !existsSync(CYLINDER) }, async () => {
    const { mesh } = readGmsh(Deno.readFileSync(CYLINDER), "cylinder", { curved });
    assertAlmostEquals(meshVolume(mesh), volume, 1e-4);
    const perGigahertz = 2 * Math.PI / 29.9792458;
    const teflon = { ...VACUUM, epsilon: isotropic(2.08) };
    const modes = await modesOf(mesh, teflon, perGigahertz, 3.6 * perGigahertz);
    assertEquals(modes.length, gigahertz.length);
    modes.forEach((omega, i) => assertAlmostEquals(omega / perGigahertz, gigahertz[i], 1e-6));
  });
}
