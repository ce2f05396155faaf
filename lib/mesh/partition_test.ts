import { assertEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { seededRandom } from "../base/random.ts";
import { cubeMesh } from "./cube.ts";
import { partitionVertices } from "./partition.ts";

Deno.test("every part weighs the same, to within the heaviest vertex", () => {
  const sizes = [fc.integer({ min: 1, max: 400 }), fc.integer({ min: 1, max: 20 })];
  const property = fc.property(fc.integer(), ...sizes, (seed, vertices, parts) => {
    const random = seededRandom(seed);
    const points = new Float64Array(3 * vertices).map(random);
    const weights = new Float64Array(vertices).map(() => 1 + 30 * random() ** 8);
    const sums = Array(parts).fill(0);
    partitionVertices(points, weights, parts).forEach((part, i) => sums[part] += weights[i]);
    const mean = weights.reduce((a, b) => a + b) / parts;
    for (const sum of sums) assertLess(Math.abs(sum - mean), 1.01 * Math.max(...weights));
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("eight parts of a regular grid are its octants", () => {
  const { points } = cubeMesh("regular", 5);
  const partOf = partitionVertices(points, new Float64Array(points.length / 3).fill(1), 8);
  const octantOf = (i) => String(points.subarray(3 * i, 3 * i + 3).map((x) => x > 0.5));
  assertEquals(new Set(Array.from(partOf, (part, i) => `${part} ${octantOf(i)}`)).size, 8);
  assertEquals(new Set(partOf).size, 8);
});
