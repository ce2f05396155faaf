import { assertAlmostEquals, assertEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import { bendAll, bentMesh } from "../../testing/curved.ts";
import { cubeMesh } from "./cube.ts";
import { withoutCurvature } from "./curvature.ts";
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

Deno.test("locatePoints() undoes the map of curved cells, also between chord and arc", () => {
  const cube = cubeMesh("jittered", 2);
  const mesh = bentMesh(cube, bendAll);
  // The side y = 0 bulges out, so its points lie in no straight cell.
  const coordinate = fc.oneof(fc.constant(0), fc.integer({ min: 0, max: 997 }).map((n) => n / 997));
  fc.assert(
    fc.property(fc.tuple(coordinate, coordinate, coordinate), (point) => {
      const [locations] = locatePoints(mesh, [bendAll(point)]);
      assertEquals(locations.length, locatePoints(cube, [point])[0].length);
      for (const { cell, lambda } of locations) {
        const position = pointIn(cube.points, cube.tetrahedra, cell, lambda);
        point.forEach((x, axis) => assertAlmostEquals(position[axis], x, 1e-13));
      }
    }),
    { seed: 1 },
  );
});

Deno.test("locatePoints() allows for the error of a curved surface, and for no more", () => {
  const mesh = bentMesh(cubeMesh("regular", 2), bendAll);
  // The side y = 1 is hollow: the last point is inside the chords, and outside the mesh.
  const targets = [1.0001, 1.01].map((y) => bendAll([0.25, y, 0.1]));
  assertEquals(locatePoints(mesh, targets).map(({ length }) => length), [1, 0]);
  assertEquals(locatePoints(withoutCurvature(mesh), targets)[1].length, 1);
});
