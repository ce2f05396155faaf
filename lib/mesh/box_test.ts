import { assertEquals } from "@std/assert";
import { withBoxSides } from "./box.ts";
import { cubeMesh } from "./cube.ts";

Deno.test("each side of a jittered cube is a group of the triangles in its plane", () => {
  const { groups, points, triangles } = withBoxSides(cubeMesh("jittered", 3));
  assertEquals(groups.map(({ name }) => name), ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"]);
  groups.forEach(({ members }, side) => {
    const vertices = [...members].flatMap((i) => [...triangles.subarray(3 * i, 3 * i + 3)]);
    assertEquals([members.length, new Set(vertices).size], [18, 16]);
    assertEquals(new Set(vertices.map((v) => points[3 * v + (side >> 1)])), new Set([side % 2]));
  });
});
