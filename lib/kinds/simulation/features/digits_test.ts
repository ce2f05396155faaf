import { assertEquals } from "@std/assert";
import { showScattering } from "./ports/report.ts";
import { showResonance } from "./resonances/finding.ts";

Deno.test("a frequency ends at the first digit of its error", () => {
  const resonance = { frequency: 2.400012345e9, q: 1234.5678, resolvable_q: 1e9, error: 1e-9 };
  const shownAt = (edges) => showResonance(resonance, { units: {}, edge_time: 1 / 2.4e9 / edges });
  assertEquals(shownAt(2.4), { frequency: "2.40 GHz", q: "1230", error: "5e-3", errorOfQ: "-" });
  assertEquals(shownAt(10).frequency, "2.40001 GHz");
  assertEquals(showResonance({ ...resonance, error: 0.01 }, { units: {} }).q, "1200");
});

Deno.test("an entry of S has fewer digits the nearer it is to its error", () => {
  assertEquals(showScattering(0.5, 1, 1e-4), { level: "-6.02", phase: "57.3" });
  assertEquals(showScattering(5e-4, 1, 1e-4), { level: "-66", phase: "57" });
  assertEquals(showScattering(5e-5, 1, 1e-4), { level: "< -73", phase: "-" });
});
