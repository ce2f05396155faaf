import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { InputError } from "../base/errors.ts";
import { evaluate } from "./arithmetic.ts";

const names = { known: ["w", "λ"], valueOf: (name) => name === "w" ? 3 : 0.5 };

Deno.test("arithmetic has the usual precedence", () => {
  const values = {
    "-w^2": -9,
    "2^w^2": 512,
    "2^-1": 0.5,
    "12 / w / 2": 2,
    "1 - w − 2": -4,
    "max(1, w, 2) * (λ + 1e-1)": 1.8,
    "SIN(π / 6)": 0.5,
  };
  for (const [text, value] of Object.entries(values)) {
    assertAlmostEquals(evaluate(text, names), value);
  }
});

Deno.test("arithmetic names what it cannot read", () => {
  const faults = {
    "W / 2": 'Did you mean "w"?',
    "2w": "products with *",
    "35 um": "without a unit",
    "1,5": "decimals with a point",
    "(w": "ends too early",
    "1 / (w - 3)": "Infinity",
    "constructor(1)": "unknown function",
  };
  for (const [text, message] of Object.entries(faults)) {
    assertThrows(() => evaluate(text, names), InputError, message);
  }
});

Deno.test("any text is a finite number or a refusal", () => {
  const pieces = fc.array(fc.constantFrom(..."w2.e+-*/^(), ", "min", "sqrt"));
  fc.assert(
    fc.property(pieces, (parts) => {
      try {
        assertEquals(Number.isFinite(evaluate(parts.join(""), names)), true);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
