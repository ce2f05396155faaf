import { assertGreater, assertLess } from "@std/assert";
import { uniformDomain } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { seededNoise } from "../fem/space.ts";
import { buildSystem } from "../fem/system.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { plainSteps } from "../scheme/backend.ts";
import { openEngine } from "./engine.ts";
import { staticDrift } from "./single_precision.ts";

Deno.test("a field that keeps moving drifts in f32 by up to the stated share", async () => {
  const system = buildSystem(
    uniformDomain(cubeMesh("jittered", 2)),
    createElement({ name: "EJ1" }),
  );
  const [steps, step] = [40_000, 2e-3];
  const zeros = new Float64Array(system.space.size);
  using double = await openEngine({ backend: "cpu", threads: 1 });
  using single = await openEngine({ backend: "cpu", precision: "f32", threads: 1 });
  const run = async ({ backend }, start, steps) => {
    using operator = await backend.load(system);
    using stepper = await operator.stepper(step);
    await stepper.writeState(start);
    await stepper.advance(plainSteps(steps));
    return await stepper.readState();
  };
  // The rate after one step from rest has no static part.
  const { v: u } = await run(double, { u: seededNoise(system.space), v: zeros }, 1);
  const exact = await run(double, { u, v: zeros }, steps);
  const rounded = await run(single, { u, v: zeros }, steps);
  const size = Math.hypot(...exact.u);
  const share = Math.hypot(...rounded.u.map((value, i) => value - exact.u[i])) / size;
  const stated = staticDrift({ steps, phase: step * Math.hypot(...exact.v) / size });
  assertLess(share, stated);
  assertGreater(share, stated / 10);
});
