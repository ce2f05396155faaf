import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { withEngine } from "../../testing/engine.ts";
import { exactField } from "../../testing/reference_values.ts";
import { uniformDomain, VACUUM } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { buildSystem } from "../fem/system.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { thinningOfNorms } from "./error_monitor.ts";
import { measureErrors } from "./manufactured.ts";
import { stabilityLimit } from "./stability.ts";

const systemOf = (material) =>
  buildSystem(uniformDomain(cubeMesh("jittered", 2), material), createElement({ name: "EJ1" }));

Deno.test("a thinned run has the errors of one that measures every step, also at a kink in time", () =>
  withEngine(async (engine) => {
    const system = systemOf(VACUUM);
    const limit = await stabilityLimit(engine, system);
    const run = { step: limit / 5, end: 200 * limit };
    assert(thinningOfNorms(system, "f64", { ...run, steps: 999, limit }));
    const kink = `abs(t - ${500.3 * run.step})`;
    for (const [inTime, tolerance] of [["cos(3 * t)", 1e-9], [`exp(-5 * ${kink})`, 0]]) {
      const exact = await exactField([`${inTime} * sin(3*y)`, `${inTime} * x * z`, "0"]);
      const all = await measureErrors(engine, system, { ...run, exact });
      const some = await measureErrors(engine, system, { ...run, exact, limit });
      for (const norm of ["l2", "curl"]) assertAlmostEquals(some[norm] / all[norm], 1, tolerance);
    }
  }));

Deno.test("steps that are made again take the loads and projections of the first pass", () =>
  withEngine(async ({ host, backend }) => {
    const system = systemOf(VACUUM);
    const limit = await stabilityLimit({ host, backend }, system);
    const run = { step: limit / 5, end: 200 * limit };
    const exact = await exactField([`exp(-5 * abs(t - ${500.3 * run.step})) * sin(3*y)`, "0", "0"]);
    // A projection assembles a load too.
    const assemble = host.assembleLoad.bind(host);
    const work = async (problem) => {
      const done = { loads: 0, passes: 0 };
      host.assembleLoad = (...args) => (done.loads++, assemble(...args));
      let last = Infinity;
      await measureErrors({ host, backend }, system, problem, (fraction) => {
        if (fraction < last) done.passes++;
        last = fraction;
      });
      return done;
    };
    const { loads } = await work({ ...run, exact });
    assertEquals(await work({ ...run, exact, limit }), { loads, passes: 2 });
  }));

Deno.test("a loss, single precision, or a step near the limit has every step measured", () => {
  const run = { steps: 1000, step: 0.2, limit: 1 };
  assertEquals([
    thinningOfNorms(systemOf({ ...VACUUM, sigma: 1 }), "f64", run),
    thinningOfNorms(systemOf(VACUUM), "f32", run),
    thinningOfNorms(systemOf(VACUUM), "f64", { ...run, step: 0.5 }),
  ], [undefined, undefined, undefined]);
});
