import { assertEquals } from "@std/assert";
import { fromPolar } from "../../../linalg/complex.ts";
import { showScattering, showSpan } from "./ports/digits.ts";
import { showResonance } from "./resonances/finding.ts";

Deno.test("a frequency ends at the first digit of its error", () => {
  const resonance = { frequency: 2.400012345e9, q: 1234.5678, resolvable_q: 1e9, error: 1e-9 };
  const shownAt = (edges) => showResonance(resonance, { units: {}, edge_time: 1 / 2.4e9 / edges });
  assertEquals(shownAt(2.4), { frequency: "2.40 GHz", q: "1230", error: "5e-3", errorOfQ: "-" });
  assertEquals(shownAt(10).frequency, "2.40001 GHz");
  assertEquals(showResonance({ ...resonance, error: 0.01 }, { units: {} }).q, "1200");
});

Deno.test("an entry of S has fewer digits the nearer it is to its error", () => {
  assertEquals(showScattering(fromPolar(0.5, 1), 1e-4), { level: "-6.02", phase: "57.3" });
  assertEquals(showScattering(fromPolar(0.5, 1), 0.02), { level: "-6.0", phase: "57" });
});

Deno.test("an entry of S is shown however large its error, with a range that holds it", () => {
  const levelOf = (size, error) => showScattering(fromPolar(size, 1), error).level;
  // 4e-4 and 6e-4 are -67.96 and -64.44 dB.
  assertEquals(levelOf(5e-4, 1e-4), "-66 (-68 to -64)");
  assertEquals(showScattering(fromPolar(0.212, 1), 0.3), { level: "-13 (up to -5)", phase: "57" });
  assertEquals(levelOf(0.98, 0.3), "0 (-4 to 0)");
  assertEquals(levelOf(0.05, 1), "-26 (up to 0)");
  assertEquals(showScattering(fromPolar(0, 0), 1e-4), { level: "-313 (up to -80)", phase: "0" });
});

Deno.test("a figure whose error hides its change over the band is given once", () => {
  assertEquals(showSpan([47.73, 47.72], 0.09), "48");
  assertEquals(showSpan([47.73, 51.2], 0.09), "48 to 51");
});
