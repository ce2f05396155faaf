import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { discMesh, filled, gridMesh, guideOf, steps } from "../../../../testing/cross_sections.ts";
import { applied } from "../../../linalg/combinations.ts";
import { dot } from "../../../linalg/dense.ts";
import { VACUUM } from "../../../fem/domain.ts";
import { listModes, meanField, usualMode } from "./catalogue.ts";
import { crossSectionOf } from "./cross_section.ts";
import { Guide } from "./guide.ts";

const rectangle = (cells) => gridMesh(steps(0, 2.3, 2 * cells), steps(0, 1, cells));

/** The families are right, and each cut-off is within `within` and converges with order 4. */
function assertCutOffs(meshOf, expected: [string, number][], within: number) {
  const [coarse, fine] = [8, 16].map((cells) => listModes(guideOf(meshOf(cells)), expected.length));
  expected.forEach(([family, cutOff], k) => {
    assertEquals(fine[k].family, family);
    const [before, after] = [coarse, fine].map((list) => Math.abs(list[k].cutOff - cutOff));
    assert(after <= within * cutOff, `mode ${k + 1} is ${after} off`);
    if (cutOff > 0) assert(before / after > 2 ** 3.5, `mode ${k + 1}: ${before}, then ${after}`);
  });
}

Deno.test("a rectangle has its TE and TM cut-offs", () => {
  const cutOff = (m, n) => Math.PI * Math.hypot(m / 2.3, n);
  const orders = [["TE", 1, 0], ["TE", 2, 0], ["TE", 0, 1], ["TE", 1, 1], ["TM", 1, 1]];
  assertCutOffs(rectangle, orders.map(([family, m, n]) => [family, cutOff(m, n)]), 3e-6);
});

Deno.test("a curved circle has the zeros of J1′ and J0", () => {
  assertCutOffs(discMesh, [["TE", 1.8411837813], ["TE", 1.8411837813], ["TM", 2.4048255577]], 2e-6);
});

Deno.test("a coax has one TEM mode, and then the first root of J1′(k/2) Y1′(k) = J1′(k) Y1′(k/2)", () => {
  assertCutOffs((cells) => discMesh(cells, cells / 2), [["TEM", 0], ["TE", 1.3546720103]], 2e-6);
});

Deno.test("between magnetic walls the first mode is TM", () => {
  const [mode] = listModes(guideOf(rectangle(4), { isMetal: () => false }), 1);
  assertEquals(mode.family, "TM");
  assertAlmostEquals(mode.cutOff, Math.PI / 2.3, 1e-4);
});

Deno.test("an anisotropic filling acts with the ε along the mode's field", () => {
  const materials = [{ ...VACUUM, epsilon: [2, 4, 3, 0, 0, 0], mu: [5, 6, 1.5, 0, 0, 0] }];
  const [mode] = listModes(guideOf(rectangle(4), { materials }), 1);
  assertAlmostEquals(mode.cutOff, Math.PI / 2.3 / Math.sqrt(4 * 1.5), 1e-5);
  assertAlmostEquals(mode.slope, 1 / (4 * 5), 1e-6);
});

Deno.test("degenerate modes lie along the axes, or along the polarization", () => {
  for (const mesh of [discMesh(3), gridMesh(steps(0, 1, 3), steps(0, 1, 5))]) {
    const guide = guideOf(mesh);
    const angles = (polarization?) =>
      listModes(guide, 2, polarization).slice(0, 2).map((mode) => {
        assertEquals(mode.peers, [0, 1]);
        const [x, y] = meanField(guide, mode);
        return Math.atan2(y, x);
      });
    assertAlmostEquals(angles()[0], 0, 1e-3);
    assertAlmostEquals(angles()[1], Math.PI / 2, 1e-3);
    assertAlmostEquals(angles([-3, 4, 0])[0], Math.atan2(4, -3), 1e-3);
  }
});

Deno.test("the two ends of a guide have one cut-off and one sign, however it is turned", () => {
  const angle = fc.integer({ min: 0, max: 23 }).map((k) => k * Math.PI / 12);
  const straight = rectangle(2);
  const { domain, ends } = filled(straight);
  fc.assert(
    fc.property(fc.tuple(angle, angle, angle), (angles) => {
      const points = straight.points.slice();
      angles.forEach((angle, axis) => {
        for (let at = 0; at < points.length; at += 3) {
          const [i, j] = [at + axis, at + (axis + 1) % 3];
          const [c, s] = [Math.cos(angle), Math.sin(angle)];
          [points[i], points[j]] = [c * points[i] - s * points[j], s * points[i] + c * points[j]];
        }
      });
      const means = ends.map((faces) => {
        const guide = new Guide(
          crossSectionOf({ ...domain, mesh: { ...straight, points } }, faces),
        );
        const [mode] = listModes(guide, 1);
        assertAlmostEquals(mode.cutOff, Math.PI / 2.3, 1e-4);
        return meanField(guide, mode);
      });
      // The mean of a sine over its root mean square is √8 / π.
      assertAlmostEquals(dot(means[0], means[1]), 8 / Math.PI ** 2, 1e-2);
    }),
    { seed: 1, numRuns: 25 },
  );
});

Deno.test("two strips in a box have two TEM modes, and in the first only the narrower is live", () => {
  const isMetal = (x, y, isWall) =>
    isWall || Math.abs(y - 1) < 1e-9 && (x > 1 && x < 2 || x > 3 && x < 3.5);
  const guide = guideOf(gridMesh(steps(0, 5, 10), steps(0, 2, 4)), { isMetal });
  const list = listModes(guide, 3);
  assertEquals(list.slice(0, 3).map(({ family }) => family), ["TEM", "TEM", "TE"]);
  assertEquals(list[0].peers, [0, 1]);
  // A live strip induces the opposite charge on the grounded conductors.
  const signs = guide.conductorFields.map((field) =>
    Math.sign(dot(field, applied(guide.electricMass, list[0].electric)))
  );
  assertEquals(signs, [1, -1, -1]);
});

Deno.test("a coplanar line over a ground plane gets its own mode, and not that of the plates", () => {
  const guide = guideOf(gridMesh(steps(-4, 4, 32), steps(0, 3, 12)), {
    materials: [VACUUM, { ...VACUUM, epsilon: [10, 10, 10, 0, 0, 0] }],
    materialAt: (_, y) => +(y < 2),
    isMetal: (x, y) => y < 1e-9 || Math.abs(y - 2) < 1e-9 && Math.abs(Math.abs(x) - 0.375) > 0.125,
  });
  const list = listModes(guide, 2);
  const place = usualMode(guide, list);
  assert(place > 0);
  const [strip, left, right, plane] = guide.conductorFields
    .map((field) => dot(field, applied(guide.electricMass, list[place].electric)));
  assert(strip > 0 && Math.abs(plane) < 0.1 * strip);
  assertAlmostEquals(left, -strip / 2, 0.1 * strip);
  assertAlmostEquals(right, -strip / 2, 0.1 * strip);
});
