import { assertEquals } from "@std/assert";
import fc from "fast-check";
import { applyEdits, tokenize } from "./tokens.ts";

Deno.test("tokenize() finds the words again, whatever comments stand between them", () => {
  const word = fc.constantFrom("w", "e3", "1.5e-3", "=", "==", "*=", ";", '"a // b"', "'/*'", "{");
  const gap = fc.constantFrom(" ", "\r\n", ' // w = "1;\n', " /* w = 2;\n' */ ");
  fc.assert(
    fc.property(fc.array(fc.tuple(word, gap)), (pairs) => {
      const script = pairs.flat().join("");
      const tokens = tokenize(script);
      assertEquals(tokens.map(({ text }) => text), pairs.map(([text]) => text));
      for (const { text, offset } of tokens) assertEquals(script.startsWith(text, offset), true);
    }),
    { seed: 1 },
  );
});

Deno.test("applyEdits() keeps every line's number, and drops an edit within another", () => {
  const edits = [{ start: 4, end: 5, text: "x" }, { start: 2, end: 9, text: "= 7" }];
  assertEquals(applyEdits("w = 1 +\n2;\nv = w;", edits), "w = 7\n;\nv = w;");
});
