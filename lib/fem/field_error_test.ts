import { assertAlmostEquals } from "@std/assert";
import { exactField } from "../../testing/reference_values.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { uniformDomain } from "./domain.ts";
import { createElement } from "./element.ts";
import { errorByRule } from "./field_error.ts";
import { FOUR_POINT_RULE } from "./quadrature.ts";
import { buildSystem } from "./system.ts";

Deno.test("the error is weighted by ε, and that of the curl by the inverse of μ", async () => {
  // The inverse of this μ has the upper left corner [[2, -1], [-1, 1]].
  const material = { epsilon: [2, 3, 5, 0, 0.5, 0], mu: [1, 2, 4, 1, 0, 0], sigma: 0 };
  const domain = uniformDomain(cubeMesh("jittered", 2), material);
  const system = buildSystem(domain, createElement({ name: "EJ1" }));
  const zero = new Float64Array(system.space.size);
  // At t = 2 the field is (2z, 0, 3y), and its curl is (3, 2, 0).
  const field = { exact: await exactField(["t * z", "0", "3 * y"]), t: 2 };
  const square = (what) => errorByRule(system, zero, field, what, FOUR_POINT_RULE) ** 2;
  assertAlmostEquals(square("values"), 2 * 4 / 3 + 5 * 9 / 3 + 2 * 0.5 * 6 / 4, 1e-12);
  assertAlmostEquals(square("curls"), 2 * 9 - 2 * 6 + 4, 1e-12);
});
