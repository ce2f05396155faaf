import { assertEquals } from "@std/assert";
import { showError } from "./wording.ts";

Deno.test("an error is rounded up, and one that is not finite never shows as 0", () => {
  assertEquals([showError(2.1e-4), showError(2.11e-4, 2), showError(0)], [
    "3e-4",
    "2.2e-4",
    "0e+0",
  ]);
  for (const error of [undefined, NaN, Infinity]) assertEquals(showError(error), "not measured");
});
