import { checkConformance } from "../../testing/conformance.ts";
import { isNightly } from "../../testing/nightly.ts";
import { openEngine } from "../solver/engine.ts";

// Other tests hold every thread count to the same digits.
for (const threads of isNightly ? [1, 3] : [3]) {
  for (const precision of ["f64", "f32"]) {
    Deno.test(`the CPU backend conforms in ${precision} with threads = ${threads}`, async (test) => {
      using engine = await openEngine({ backend: "cpu", precision, threads });
      await checkConformance(test, engine.backend);
    });
  }
}
