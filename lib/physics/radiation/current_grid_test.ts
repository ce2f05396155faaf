import { assertLess } from "@std/assert";
import fc from "fast-check";
import { CurrentGrid } from "./current_grid.ts";

const between = (min, max) => fc.double({ min, max, noNaN: true });
const BOX = { min: [1, -2, 0.5], max: [2, -1.5, 0.8] };
const SIGNS = [1, -1, -1, -1, 1, 1];

Deno.test("a point and its mirror image give their own plane waves, wherever they lie", () => {
  const position = fc.tuple(...BOX.min.map((low, axis) => between(low, BOX.max[axis])));
  fc.assert(
    fc.property(
      position,
      between(0.1, 20),
      between(0, Math.PI),
      between(0, 7),
      ([x, y, z], k, theta, phi) => {
        const grid = new CurrentGrid(BOX, k, [{ axis: 2, position: 0.5, signs: SIGNS }]);
        grid.add([x, y, z], Float64Array.from(SIGNS.flatMap(() => [0, 1])));
        const sums = grid.cone(theta)(phi);
        const [own, image] = [z, 1 - z].map((height) =>
          k * (Math.sin(theta) * (x * Math.cos(phi) + y * Math.sin(phi)) + height * Math.cos(theta))
        );
        SIGNS.forEach((sign, c) => {
          const re = -Math.sin(own) - sign * Math.sin(image);
          const im = Math.cos(own) + sign * Math.cos(image);
          assertLess(Math.hypot(sums[2 * c] - re, sums[2 * c + 1] - im), 2e-4);
        });
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});
