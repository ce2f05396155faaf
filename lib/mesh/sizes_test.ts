import { assert, assertAlmostEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { cubeMesh } from "./cube.ts";
import { distance } from "./measure.ts";
import { GRADING, presentSizes, wantedSizes } from "./sizes.ts";
import { topologyOf } from "./topology.ts";

const whole = cubeMesh("regular", 4);
const count = whole.tetrahedra.length / 4;
const present = presentSizes(whole);
const cornersOf = (cell) => [...whole.tetrahedra.subarray(4 * cell, 4 * cell + 4)];
const forCells = (value) => Array.from({ length: count }, (_, cell) => value(cell));

Deno.test("equal errors and eight times the cells halve every size", () => {
  for (const error of [0, 3e-9]) {
    const errors = forCells(() => error);
    const { sizes } = wantedSizes({ whole, part: whole, errors, cells: 8 * count });
    sizes.forEach((size, vertex) => assertAlmostEquals(size / present[vertex], 0.5, 1e-4));
  }
});

Deno.test("a singular edge is refined by the full factor, though some cells at it are calm", () => {
  const isOnEdge = (v) => whole.points[3 * v] === 0.25 && whole.points[3 * v + 1] === 0.5;
  const errors = forCells((cell) => cornersOf(cell).filter(isOnEdge).length === 2 ? 1 : 1e-6);
  const { sizes } = wantedSizes({ whole, part: whole, errors, cells: 2 * count });
  const onEdge = [...sizes.keys()].filter(isOnEdge);
  assert(onEdge.length === 5 && onEdge.every((v) => present[v] / sizes[v] > 2.499));
});

Deno.test("sizes are graded, keep their limits, and do not depend on the units", () => {
  const each = (arbitrary) => fc.array(arbitrary, { minLength: count, maxLength: count });
  const errors = each(fc.integer({ min: -12, max: 0 }).map((power) => 10 ** power));
  const limits = each(fc.integer({ min: 1, max: 400 }).map((n) => n / 20));
  const { edges } = topologyOf(whole);
  const larger = { ...whole, points: whole.points.map((x) => 1000 * x) };
  const property = fc.property(errors, limits, fc.integer({ min: 2, max: 6 }), (e, l, factor) => {
    const wish = { whole, part: whole, errors: e, limits: l, cells: factor * count };
    const { sizes, cells } = wantedSizes(wish);
    assert(cells >= wish.cells);
    l.forEach((limit, cell) => assert(cornersOf(cell).every((v) => sizes[v] <= limit)));
    for (let at = 0; at < edges.length; at += 2) {
      const [a, b] = edges.subarray(at, at + 2);
      assert(Math.abs(sizes[a] - sizes[b]) <= GRADING * distance(whole.points, a, b) + 1e-12);
    }
    const scaled = wantedSizes({
      ...wish,
      whole: larger,
      part: larger,
      errors: e.map((error) => 7 * error),
      limits: l.map((limit) => 1000 * limit),
    });
    sizes.forEach((size, v) => assertAlmostEquals(scaled.sizes[v] / size, 1000, 0.1));
    assertAlmostEquals(wantedSizes({ ...wish, limits: undefined }).cells / wish.cells, 1, 1e-3);
  });
  fc.assert(property, { seed: 22, numRuns: 10 });
});

Deno.test("an error that is no number is refused", () => {
  const errors = forCells((cell) => cell === 5 ? NaN : 1);
  assertThrows(() => wantedSizes({ whole, part: whole, errors, cells: count }), Error, "finite");
});
