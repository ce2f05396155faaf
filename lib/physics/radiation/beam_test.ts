/** Point dipoles in closed form, turned at random. Their own axes are u, v and w. */
import { assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { rotationOf, sphericalBasis } from "../../../testing/frame.ts";
import { add, fromPolar } from "../../linalg/complex.ts";
import { dot } from "../../linalg/dense.ts";
import { moved, times } from "../../linalg/vector3.ts";
import { beamOf, peakBefore } from "./beam.ts";
import { basisAt, directionOf } from "./directions.ts";
import { axialRatio, circularParts, ludwigParts } from "./polarisation.ts";

const DEGREES = 180 / Math.PI;

/** Each dipole is its moment, its place times k, and the phase by which it leads. */
const fieldOf = (...dipoles) => (direction) => {
  const [outward, ...across] = sphericalBasis(direction.theta * DEGREES, direction.phi * DEGREES);
  const [theta, phi] = across.map((unit) =>
    dipoles.map(([moment, place = [0, 0, 0], lead = 0]) =>
      fromPolar(dot(moment, unit), dot(outward, place) + lead)
    ).reduce(add)
  );
  return { theta, phi };
};

function testTurned(name, check) {
  const quaternion = fc.tuple(
    fc.integer({ min: 1, max: 9 }),
    ...Array(3).fill(fc.integer({ min: -9, max: 9 })),
  );
  const property = fc.property(quaternion, (turn) => check(...rotationOf(turn)));
  Deno.test(name, () => fc.assert(property, { seed: 1, numRuns: 20, examples: [[[1, 0, 0, 0]]] }));
}

testTurned("a short dipole is 90° wide, and a ring in its H-plane", (u, _v, w) => {
  const { widths, reference, frontToBack } = beamOf(fieldOf([u]), directionOf(w), 5);
  assertAlmostEquals(widths[0] * DEGREES, 90, 1e-3);
  assertEquals(widths[1], 2 * Math.PI);
  assertAlmostEquals(Math.abs(dot(reference, u)), 1);
  assertAlmostEquals(frontToBack, 1);
});

testTurned(
  "an end-fire pair has the front to back and the width of its array factor",
  (u, _v, w) => {
    // |F|² = 1.25 + cos((π/2)(cos θ − 1)) in the H-plane, which is 2.25 ahead and 0.25 behind.
    const field = fieldOf([u], [times(0.5, u), times(Math.PI / 2, w), -Math.PI / 2]);
    const { widths, frontToBack } = beamOf(field, directionOf(w), 7);
    assertAlmostEquals(frontToBack, 9, 1e-9);
    assertAlmostEquals(widths[1], 2 * Math.acos(1 - Math.acos(-0.125) * 2 / Math.PI), 1e-4);
  },
);

testTurned(
  "a field that turns from u to v is right-handed along w, and left-handed behind",
  (u, v, w) => {
    // Re (u − i v/3) e^(iωt) = u cos ωt + v sin ωt / 3
    const field = fieldOf([u], [times(1 / 3, v), undefined, -Math.PI / 2]);
    const [ahead, behind] = [w, times(-1, w)].map(directionOf).map(field);
    assertAlmostEquals(circularParts(ahead).right, 8 / 9);
    assertAlmostEquals(circularParts(ahead).left, 2 / 9);
    assertAlmostEquals(circularParts(behind).left, 8 / 9);
    assertAlmostEquals(axialRatio(ahead), 3);
    assertAlmostEquals(Math.abs(dot(beamOf(field, directionOf(w), 5).reference, u)), 1);
  },
);

testTurned("a circular fan beam is measured across and along its fan", (u, v, w) => {
  const side = moved(times(0.6, u), 0.8, v);
  const crossed = (place) => [[u, place], [v, place, Math.PI / 2]];
  const field = fieldOf(...crossed(times(2, side)), ...crossed(times(-2, side)));
  const { reference, widths } = beamOf(field, directionOf(w), 9);
  assertAlmostEquals(Math.abs(dot(reference, side)), 1, 1e-6);
  const half = widths[0] / 2;
  assertAlmostEquals((1 + Math.cos(half) ** 2) * Math.cos(2 * Math.sin(half)) ** 2, 1, 1e-4);
});

testTurned("a dipole has Ludwig's cross-polar field between its principal planes", (u, v, w) => {
  for (const [theta, phi] of [[0, 0], [50, 0], [50, 90], [60, 35], [130, 200], [180, 0]]) {
    const [[x, y, z]] = sphericalBasis(theta, phi);
    const direction = directionOf(moved(moved(times(x, u), y, v), z, w));
    const { co, cross } = ludwigParts(fieldOf([u])(direction), direction, {
      axis: w,
      reference: u,
    });
    const [cosine, sine] = [Math.cos(phi / DEGREES), Math.sin(phi / DEGREES)];
    assertAlmostEquals(co, (z * cosine ** 2 + sine ** 2) ** 2, 1e-12);
    assertAlmostEquals(cross, ((1 - z) * sine * cosine) ** 2, 1e-12);
  }
});

Deno.test("a peak is named on the mesh's side of a mirror, or exactly on it", () => {
  const mirrors = [{ axis: 1, outwards: -1 }];
  const peakOf = (field, vector) =>
    basisAt(peakBefore(mirrors, field, directionOf(vector))).outward;
  const pair = fieldOf([[0, 0, 1], [0, 2, 0]], [[0, 0, -1], [0, -2, 0]]);
  assertAlmostEquals(peakOf(pair, [0.6, -0.8, 0])[1], 0.8);
  assertAlmostEquals(peakOf(fieldOf([[0, 1, 0]]), [0.6, 1e-4, 0.8])[1], 0, 1e-15);
});
