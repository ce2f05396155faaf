import { REFERENCE_CASES } from "../../testing/reference_values.ts";
import { openEngine } from "./engine.ts";

Deno.test("the CPU gives the independent implementation's values", async (t) => {
  const engine = await openEngine({ backend: "cpu" });
  try {
    for (const { name, check } of REFERENCE_CASES) await t.step(name, () => check(engine));
  } finally {
    engine.close();
  }
});
