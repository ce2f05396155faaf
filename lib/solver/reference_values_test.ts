import { withEngine } from "../../testing/engine.ts";
import { REFERENCE_CASES } from "../../testing/reference_values.ts";

Deno.test("the CPU gives the independent implementation's values", (t) =>
  withEngine(async (engine) => {
    for (const { name, check } of REFERENCE_CASES) await t.step(name, () => check(engine));
  }, 2));
