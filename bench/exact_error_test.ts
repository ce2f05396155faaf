import { assertAlmostEquals, assertLess } from "@std/assert";
import { openEngine } from "../lib/solver/engine.ts";
import { exactField } from "../testing/reference_values.ts";
import { exactError } from "./exact_error.ts";
import { meshAt, systemOn } from "./problem.ts";

Deno.test("the error of zero is the field's norm, and a field of the space has none", async () => {
  const system = systemOn(meshAt(0));
  const exact = await exactField(["t * y", "0", "0"]);
  const ofZero = exactError(system, new Float64Array(system.space.size), exact, 3);
  assertAlmostEquals(ofZero.l2, Math.sqrt(3), 1e-12);
  assertAlmostEquals(ofZero.curl, 3, 1e-12);
  using engine = await openEngine({ backend: "cpu", threads: 1 });
  const { l2, curl } = exactError(
    system,
    engine.host.project(system, exact, 3).coefficients,
    exact,
    3,
  );
  assertLess(l2 + curl, 1e-8);
});
