import { assertAlmostEquals } from "@std/assert";
import fc from "fast-check";
import { cross, minus, moved, norm, times } from "../../linalg/vector3.ts";
import { addFields, potentialsOf } from "./filaments.ts";

const POINTS = 2000;
const number = fc.integer({ min: -100, max: 100 }).map((k) => k / 100);
const point = fc.tuple(number, number, number);

Deno.test("a filament's fields and potential are the sums over its points", () => {
  const agrees = (start, end, offset, densities) => {
    const way = minus(end, start);
    const length = norm(way);
    fc.pre(length > 0.1 && norm(cross(offset, way)) > 0.05 * length);
    const at = moved(start, 1, offset);
    const expected = new Float64Array(7);
    for (let k = 0.5; k < POINTS; k++) {
      const apart = minus(at, moved(start, k / POINTS, way));
      const charge = length * (densities[0] + (densities[1] - densities[0]) * k / POINTS);
      const parts = [...times(charge, apart), ...cross(way, apart), charge * norm(apart) ** 2];
      parts.forEach((part, i) => expected[i] += part / (4 * Math.PI * POINTS * norm(apart) ** 3));
    }
    const found = new Float64Array(7);
    addFields([{ start, end, length, densities }], at, found);
    const [ofStart, ofEnd] = potentialsOf({ start, end, length }, at, 0);
    found[6] = ofStart * densities[0] + ofEnd * densities[1];
    found.forEach((value, i) => assertAlmostEquals(value, expected[i], 1e-4));
  };
  fc.assert(fc.property(point, point, point, fc.tuple(number, number), agrees), {
    seed: 1,
    numRuns: 30,
  });
});
