import { assertEquals } from "@std/assert";
import fc from "fast-check";
import { Scanner } from "./scanner.ts";

const scan = (text: string) => new Scanner(new TextEncoder().encode(` ${text}\n`), "a.msh").real();

Deno.test("Scanner rounds a decimal exactly as Number does", () => {
  const decimals = fc.stringMatching(/^[+-]?\d{1,12}(\.\d{0,24})?([eE][+-]?\d{1,2})?$/);
  const printed = fc.tuple(fc.integer(), fc.integer({ min: 14, max: 18 }))
    .map(([n, digits]) => Math.tan(n).toPrecision(digits));
  fc.assert(
    fc.property(fc.oneof(decimals, printed), (text) => assertEquals(scan(text), Number(text))),
    { seed: 1, numRuns: 3000 },
  );
});

Deno.test("Scanner reads numbers as Fortran writes them", () => {
  assertEquals(["-.5", "1.25D+02", "3."].map(scan), [-0.5, 125, 3]);
});
