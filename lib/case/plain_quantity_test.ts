import { assertEquals } from "@std/assert";
import fc from "fast-check";
import { unit as mathUnit } from "mathjs";
import { readPlainQuantity } from "./plain_quantity.ts";

Deno.test("a plain quantity has the value that mathjs gives it", () => {
  const number = fc.tuple(fc.nat(99999), fc.constantFrom("", ".5", ".0625", "e3", ".25e-11"));
  const prefix = fc.constantFrom(..."fpnumckMGT", "");
  const base = fc.constantFrom("m", "s", "Hz", "H", "F", "ohm", "S/m");
  fc.assert(
    fc.property(number, fc.constantFrom("", " "), prefix, base, (digits, gap, prefix, base) => {
      const text = `${digits.join("")}${gap}${prefix}${base}`;
      const expected = Number(mathUnit(text).toNumber(base).toPrecision(15));
      assertEquals(readPlainQuantity(text, base), expected, text);
    }),
    { seed: 16, numRuns: 1000 },
  );
});

Deno.test("only a length may lack its number, and all else is left unread", () => {
  assertEquals(readPlainQuantity("mm", "m"), 0.001);
  assertEquals(readPlainQuantity("m", "m"), 1);
  for (const text of ["ns", "3 GHz", "3 NS", "1 / (2 Hz)", "-1 ns", "2 ns 3", "3", ""]) {
    assertEquals(readPlainQuantity(text, "s"), undefined, text);
  }
});
