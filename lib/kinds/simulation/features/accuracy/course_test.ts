import { assertEquals, assertMatch } from "@std/assert";
import { courseOf } from "./course.ts";
import { passesOf } from "./history.ts";
import { matchModes } from "./quantities.ts";

const mode = (frequency, error = 0) => {
  return { frequency, error, q: null, mesh_error: { frequency: 1e-3, q: 1 } };
};

Deno.test("modes are followed as they appear, vanish, split and swap", () => {
  const match = (now, then) => matchModes(now.map((f) => mode(f)), then.map((f) => mode(f)));
  assertEquals(match([1, 1.5, 2], [0.999, 1.998]), [[0], [], [1]]);
  assertEquals(match([2], [0.999, 1.998]), [[1]]);
  assertEquals(match([1.5, 2], [0.999, 1.998]), [[], [1]]);
  assertEquals(match([1, 2], [0.998, 0.9995, 1.998]), [[0, 1], [2]]);
  assertEquals(match([1, 1.0002], [0.999]), [[0], [0]]);
  // The nearest of the first would be the second, and hide most of its change.
  assertEquals(match([1, 1.002], [0.997, 0.9999]), [[0], [1]]);
});

/** Each pass has twice the cells, and its frequency is off by a fifth of its indicator. */
function courseAfter(indicators, within, record = 0) {
  const results = indicators.map((indicator, k) => ({
    seconds: { total: 1, preparing: 0 },
    values: {
      pass: k + 1,
      tetrahedra: 1000 * 2 ** k,
      sensitivity: { top: 1 },
      mesh_error: { indicator, layer: 0, largest_near: "(0, 0, 0)" },
      resonances: [mode(1 - indicator / 5, record)],
    },
  }));
  return courseOf(passesOf(results), { within, passes: 10, cells: Infinity });
}

Deno.test("the passes end when three show the accuracy, or when no mesh would help", () => {
  const falling = [1e-2, 4e-3, 1.6e-3];
  assertEquals(courseAfter(falling.slice(0, 2), 0.1), { cells: 4000 });
  assertEquals(courseAfter(falling, 5e-4), {});
  assertEquals(courseAfter(falling, 4e-4), { cells: 8000 });
  assertEquals(courseAfter(falling, 1.5e-4), { cells: 11000 });
  assertMatch(courseAfter(falling, 5e-4, 6e-4).shortfall, /record is too short/);
  assertMatch(courseAfter([1e-2, 4e-3, 4e-3, 3.9e-3], 1e-4).shortfall, /do not lower/);
});
