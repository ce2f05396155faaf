import { assertAlmostEquals, assertEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import { cubeMesh } from "./cube.ts";
import { locatePoints } from "./locate.ts";
import { pointIn } from "./mesh.ts";

Deno.test("locatePoints() finds barycentric coordinates that lead back to the point", () => {
  const mesh = cubeMesh("jittered", 3);
  const coordinate = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(
    fc.property(fc.tuple(coordinate, coordinate, coordinate), (point) => {
      const [locations] = locatePoints(mesh, [point]);
      assertGreater(locations.length, 0);
      for (const { cell, lambda } of locations) {
        const position = pointIn(mesh.points, mesh.tetrahedra, cell, lambda);
        point.forEach((x, axis) => assertAlmostEquals(position[axis], x, 1e-14));
      }
    }),
    { seed: 1 },
  );
});

Deno.test("locatePoints() gives every tetrahedron at a vertex, and none outside", () => {
  const found = locatePoints(cubeMesh("regular", 2), [[0.5, 0.5, 0.5], [0.1, 0.2, 0.3], [
    1.000001,
    0.5,
    0.5,
  ]]);
  assertEquals(found.map(({ length }) => length), [24, 1, 0]);
});
