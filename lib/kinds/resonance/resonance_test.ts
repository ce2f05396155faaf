import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { InputError, runCase } from "../../../mod.ts";
import { packagePath } from "../../base/package_files.ts";

const CUBE = {
  kind: "resonance",
  meshes: { cube: "jittered", levels: [1, 2] },
  elements: ["EJ1"],
  boundaries: { "*": "pec" },
  frequency: Math.SQRT1_2,
};
const rowsOf = async (spec) => (await runCase(spec, { threads: 1 })).tables.resonance;

Deno.test("a cube's threefold mode converges at fourth order", async () => {
  const rows = await rowsOf(CUBE);
  assertEquals(rows.map(({ modes }) => modes), [3, 3]);
  assertAlmostEquals(rows[1].error_eoc, 4, 0.45);
});

Deno.test('"curved": false gives the resonance of the polyhedron', async () => {
  const file = packagePath("cases/meshes/sphere_50.msh");
  const meshes = [{ file, curved: false }, { file }];
  const [flat, curved] = await rowsOf({ ...CUBE, meshes, frequency: 2.74370727 / (2 * Math.PI) });
  assert(flat.error > 1e-2 && curved.error < 1e-3);
});

Deno.test("a resonance case refuses loss and other elements, and says if there is no mode", async () => {
  for (
    const [change, message] of [
      [{ materials: { "*": { sigma: 1 } } }, "no loss"],
      [{ boundaries: { xmin: "absorbing" } }, "no absorbing face"],
      [{ elements: ["N1"] }, "lumped mass"],
      [{ elements: ["EJ1*"] }, "spurious"],
    ]
  ) await assertRejects(() => rowsOf({ ...CUBE, ...change }), InputError, message);
  await assertRejects(() => rowsOf({ ...CUBE, frequency: 0.3 }), Error, "no resonance within 5 %");
});
