import { assertEquals, assertGreater, assertLess } from "@std/assert";
import { assertNear } from "../../testing/systems.ts";
import { uniformDomain } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { buildSystem } from "../fem/system.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { plainSteps } from "../scheme/backend.ts";
import { openEngine } from "../solver/engine.ts";

const SMALLEST_NORMAL_F32 = 2 ** -126;

/** The field after a few short steps from one unknown. Its front falls by orders from cell to cell. */
async function front(precision, threads) {
  const system = buildSystem(
    uniformDomain(cubeMesh("jittered", 7)),
    createElement({ name: "EJ1" }),
  );
  using engine = await openEngine({ backend: "cpu", precision, threads });
  using operator = await engine.backend.load(system);
  using stepper = await operator.stepper(1e-4);
  const u = new Float64Array(system.space.size);
  u[system.space.edgeSlots[0]] = 1;
  await stepper.writeState({ u, v: new Float64Array(u.length) });
  await stepper.advance(plainSteps(12));
  return await stepper.readField();
}

Deno.test("in f32 a pulse's front has no denormal numbers, and the same digits on any threads", async () => {
  const denormals = (u) => u.filter((x) => x !== 0 && Math.abs(x) < SMALLEST_NORMAL_F32).length;
  const [double, single] = [await front("f64", 1), await front("f32", 1)];
  assertGreater(denormals(double), 100);
  assertEquals(denormals(single), 0);
  assertLess(Math.min(...single.filter((x) => x > 0)), 1e-22);
  assertNear(single, double, 1e-6);
  assertEquals(await front("f32", 2), single);
});
