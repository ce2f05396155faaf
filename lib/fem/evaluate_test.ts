import { assertAlmostEquals } from "@std/assert";
import { cubeMesh } from "../mesh/cube.ts";
import { locatePoints } from "../mesh/locate.ts";
import { seededRandom } from "../base/random.ts";
import { uniformDomain } from "./domain.ts";
import { createElement } from "./element.ts";
import { pointFunctional, sampleField } from "./evaluate.ts";
import { buildSystem } from "./system.ts";

for (const name of ["N1", "EJ1", "EJ1*"] as const) {
  Deno.test(`samples of ${name} agree with point values, and its curl with their differences`, () => {
    const mesh = cubeMesh("jittered", 2);
    const random = seededRandom(2);
    const system = buildSystem(uniformDomain(mesh), createElement({ name }));
    const u = Float64Array.from(system.space.fixed, (fixed) => fixed ? 0 : random() - 0.5);
    const along = (axis, length) => [0, 1, 2].map((i) => i === axis ? length : 0);
    const component = (point, axis) => {
      const { slots, values } = pointFunctional(
        system,
        locatePoints(mesh, [point])[0],
        along(axis, 1),
      );
      return values.reduce((sum, value, i) => sum + value * u[slots[i]], 0);
    };
    for (let trial = 0; trial < 6; trial++) {
      const point = [random(), random(), random()] as const;
      const [[{ cell, lambda }]] = locatePoints(mesh, [point]);
      const slope = (of, by) => {
        const moved = (length) => along(by, length).map((shift, i) => point[i] + shift);
        return (component(moved(1e-6), of) - component(moved(-1e-6), of)) / 2e-6;
      };
      const [values, curls] = ["values", "curls"].map((what) =>
        sampleField(system, u, what, [lambda])
      );
      for (const [axis, j, k] of [[0, 1, 2], [1, 2, 0], [2, 0, 1]]) {
        assertAlmostEquals(values[3 * cell + axis], component(point, axis), 1e-12);
        assertAlmostEquals(curls[3 * cell + axis], slope(k, j) - slope(j, k), 1e-6);
      }
    }
  });
}
