import { assertAlmostEquals } from "@std/assert";
import { bendAll, bentMesh } from "../../testing/curved.ts";
import { withEngine } from "../../testing/engine.ts";
import { exactField, PAPER_FIELDS } from "../../testing/reference_values.ts";
import { uniformDomain, VACUUM } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { withFaces } from "../fem/face_kinds.ts";
import { buildSystem } from "../fem/system.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { boundaryFaces } from "../mesh/topology.ts";
import { measureErrors } from "./manufactured.ts";

/** The orders in L2 and in the curl between two bent cubes. */
function ordersOf(name, change = (domain) => domain) {
  return withEngine(async (engine) => {
    const exact = await exactField(PAPER_FIELDS["non-divergence-free"]);
    const errorsOn = (cells) => {
      const domain = change(uniformDomain(bentMesh(cubeMesh("regular", cells), bendAll)));
      const system = buildSystem(domain, createElement({ name }));
      return measureErrors(engine, system, { exact, step: 0.04 / cells, end: 2 });
    };
    const coarse = await errorsOn(3);
    const fine = await errorsOn(5);
    return ["l2", "curl"].map((norm) => Math.log(coarse[norm] / fine[norm]) / Math.log(5 / 3));
  });
}

Deno.test("EJ1* has the orders 3 and 2 on a bent cube", async () => {
  const [l2, curl] = await ordersOf("EJ1*");
  assertAlmostEquals(l2, 3, 0.45);
  assertAlmostEquals(curl, 2, 0.45);
});

Deno.test("EJ1+ is second order in L2 on a bent cube that conducts and absorbs", async () => {
  const lossy = (domain) => ({
    ...withFaces(domain, "absorbing", boundaryFaces(domain.topology)),
    materials: [{ ...VACUUM, sigma: 1 }],
  });
  const [l2] = await ordersOf("EJ1+", lossy);
  assertAlmostEquals(l2, 2, 0.2);
});
