import { assertEquals, assertMatch } from "@std/assert";
import { gmshTest } from "../../../../../testing/gmsh.ts";
import { caseFromObject } from "../../../../case/source.ts";
import { validate } from "../../../../case/validate.ts";
import { withImpliedKeys } from "../../implied_keys.ts";
import { advise } from "../../run/advise.ts";
import { readModel } from "../../run/read.ts";
import { simulationSchema } from "../../schema.ts";

const rod = (y, [low, high] = [0.1, 0.5]) => (
  { group: "rod", wire: [[0.3, y, low], [0.3, y, high]], radius: 1e-4 }
);

/** The mesh is sized for the frequency `top`, and the case asks for 1. */
async function adviceOn(wires, top) {
  const source = caseFromObject({
    kind: "simulation",
    mesh: {
      band: [top, top],
      shapes: [{ group: "air", box: [[0, 0, 0], [0.6, 0.6, 0.6]] }, ...wires],
    },
    boundaries: { rod: "pec" },
    probes: { a: [0.05, 0.05, 0.05] },
    resonances: { between: [0.5, 1] },
    time: { end: 10 },
  });
  const spec = await withImpliedKeys(validate(source, simulationSchema), source);
  return advise(await readModel(spec, source, () => {})).filter((one) => one.includes("wire"));
}

gmshTest(
  "a thin wire is named on cells of λ/24, and not on those that shapes give it",
  async () => {
    assertEquals(await adviceOn([rod(0.3)], 1), []);
    assertMatch((await adviceOn([rod(0.3)], 24 / 32)).join(), /may shift its resonances/);
  },
);

gmshTest("two wires are named where they run closer than their cells tell apart", async () => {
  // The sizes follow the gap at a wire's middle, and these overlap at their ends alone.
  const staggered = (gap) => [rod(0.3, [0.1, 0.33]), rod(0.3 + gap, [0.27, 0.5])];
  assertMatch((await adviceOn(staggered(0.005), 1)).join(), /runs 0\.005 from itself/);
  assertEquals(await adviceOn(staggered(0.02), 1), []);
});
