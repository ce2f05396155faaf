import { assertEquals } from "@std/assert";
import { listed } from "./display.ts";

Deno.test("a list is worded as in British English", () => {
  for (const [word, type] of [["and", "conjunction"], ["or", "disjunction"]]) {
    for (let count = 0; count <= 4; count++) {
      const items = ["a", "b, c", "Öl", "4"].slice(0, count);
      assertEquals(
        listed(new Set(items), word),
        new Intl.ListFormat("en-GB", { type }).format(items),
      );
    }
  }
});
