import { assertAlmostEquals, assertEquals, assertGreater, assertLess } from "@std/assert";
import { withStraightWires } from "./arcs.ts";

const [RADIUS, CENTRE] = [2, [1, -3, 0]];
const at = (degrees, z = 0) => {
  const angle = degrees * Math.PI / 180;
  return [CENTRE[0] + RADIUS * Math.cos(angle), CENTRE[1] + RADIUS * Math.sin(angle), z];
};
const arc = (start, angle, rise = 0, axis = [0, 0, 1]) => (
  { type: "arc", from: at(start), motion: { angle, axis, about: CENTRE, shift: [0, 0, rise] } }
);
const pointsOf = (...shapes) => withStraightWires(shapes)[0].points;
const radiusOf = ([x, y]) => Math.hypot(x - CENTRE[0], y - CENTRE[1]);
const distanceFrom = (points, point) =>
  Math.min(...points.map((one) => Math.hypot(...one.map((x, k) => x - point[k]))));

/** What the radius sweeps along the pieces, over what it does along the arc. */
function sweptShare(points, degrees) {
  const flat = points.map(([x, y]) => [x - CENTRE[0], y - CENTRE[1]]);
  const area = flat.slice(1).reduce((sum, [x, y], k) => sum + flat[k][0] * y - flat[k][1] * x, 0);
  return area / (RADIUS ** 2 * degrees * Math.PI / 180);
}

Deno.test("an arc's pieces enclose its area, and end where it does", () => {
  for (const [angle, rise] of [[29, 0], [-100, 0], [360, 0], [1000, 7]]) {
    const points = pointsOf(arc(20, angle, rise));
    assertAlmostEquals(sweptShare(points, angle), 1, 1e-4);
    assertLess(distanceFrom([points[0]], at(20)), 1e-12);
    assertLess(distanceFrom([points.at(-1)], at(20 + angle, rise)), 1e-12);
  }
});

Deno.test("wires that end on an arc, cross it or run along it still meet it", () => {
  const ring = arc(0, 360);
  const spoke = { type: "wire", points: [CENTRE, at(37)] };
  assertLess(distanceFrom(pointsOf(ring, spoke), at(37)), 1e-12);
  const post = { type: "wire", points: [at(45, -1), at(45, 1)] };
  assertLess(distanceFrom(pointsOf(ring, post), at(45)), 1e-12);
  const upright = { ...arc(0, 360, 0, [1, 0, 0]), from: [1, -3, RADIUS] };
  for (const pair of [[ring, upright], [upright, ring]]) {
    assertLess(distanceFrom(pointsOf(...pair), at(90)), 1e-12);
  }
  const [whole, gap] = withStraightWires([ring, arc(100, -50)]);
  for (const point of gap.points) assertLess(distanceFrom(whole.points, point), 1e-12);
  assertAlmostEquals(sweptShare(whole.points, 360), 1, 1e-4);
});

Deno.test("corners stay on a former or a rim, and move within a sheet", () => {
  const former = { type: "cone", ends: [[1, -3, -1], [1, -3, 8]], radii: [RADIUS, RADIUS] };
  const disc = (radius) => ({ type: "disc", centre: CENTRE, normal: [0, 0, 1], radius });
  for (const points of [pointsOf(arc(0, 720, 7), former), pointsOf(arc(0, 360), disc(RADIUS))]) {
    assertEquals(points.filter((point) => Math.abs(radiusOf(point) - RADIUS) > 1e-12), []);
  }
  assertGreater(radiusOf(pointsOf(arc(0, 360), disc(3))[5]), 1.005 * RADIUS);
});
