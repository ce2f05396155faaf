import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { InputError, RunError } from "./errors.ts";

Deno.test("a message keeps its place and its mend, however long the value in it", () => {
  const piece = fc.string({ unit: fc.constantFrom(...'a \n"\\é😀'), minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(piece, fc.constantFrom(InputError, RunError), (piece, Kind) => {
      const value = piece.repeat(40000);
      for (const shown of [value, `"${value}"`, JSON.stringify(value)]) {
        const { message } = new Kind(`a.json, line 3: found ${shown}. Write "3 GHz".`);
        assert(message.startsWith("a.json, line 3: found ") && message.endsWith('"3 GHz".'));
        assert(message.length <= 3000 && message.isWellFormed());
      }
    }),
    { seed: 14, numRuns: 20 },
  );
});

Deno.test("a long quotation is cut by itself, and an ordinary message is left whole", () => {
  const { message } = new InputError(`no group "${"a b".repeat(9000)}". It has "air".`);
  assert(message.length < 280 && message.endsWith('a b". It has "air".'), message);
  const plain = `${"folder/".repeat(40)}a.json: it has ${'"air" (1), '.repeat(100)}and no more.`;
  assertEquals(new InputError(plain).message, plain);
});
