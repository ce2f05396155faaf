import { checkConformance } from "../../testing/conformance.ts";
import { openEngine } from "../solver/engine.ts";

for (const threads of [1, 3]) {
  Deno.test(`the CPU backend conforms with threads = ${threads}`, async (test) => {
    using engine = await openEngine({ backend: "cpu", threads });
    await checkConformance(test, engine.backend);
  });
}
