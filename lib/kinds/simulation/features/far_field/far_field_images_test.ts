/** An oblique current off all planes of symmetry, between mirrors that miss the origin. */
import { assertAlmostEquals } from "@std/assert";
import { sphericalBasis } from "../../../../../testing/frame.ts";
import { brickMesh, runOn } from "../../../../../testing/lines.ts";
import { assertNear } from "../../../../../testing/systems.ts";
import { add, fromPolar } from "../../../../linalg/complex.ts";
import { dot } from "../../../../linalg/dense.ts";

const CELLS = 5;
const EDGE = 0.2;
const CORNER = [0.3, -1.45, 0.7];
/** The cube that the current fills, by the indices of its middle. */
const BLOCK = [1.5, 4.5, 0.5];
const CURRENT = [0.5, -0.8, 0.6];
const FREQUENCY = 0.8;
const K = 2 * Math.PI * FREQUENCY;
const MIRRORS = [
  { at: 0, condition: "pec" },
  { at: CELLS, condition: "pmc" },
  { at: 0, condition: "pmc" },
];

const placed = (indices) => indices.map((index, axis) => CORNER[axis] + EDGE * index);

/** A pec wall turns the current along it round, and a pmc wall that across it. */
const IMAGES = MIRRORS.reduce((blocks, { at, condition }, axis) => {
  const sign = (k) => (k === axis) === (condition === "pec") ? 1 : -1;
  return blocks.flatMap(({ middle, current }) => [{ middle, current }, {
    middle: middle.with(axis, 2 * at - middle[axis]),
    current: current.map((part, k) => sign(k) * part),
  }]);
}, [{ middle: BLOCK, current: CURRENT }]);

/** F · u = −(ik/4π) ∫ J · u e^(ik r̂·x) dV, for u = θ̂ and φ̂. */
function exactField({ theta, phi }) {
  const [outward, ...across] = sphericalBasis(theta, phi);
  const volume = outward.map((cosine) => K * EDGE * cosine / 2)
    .reduce((product, half) => product * EDGE * (Math.sin(half) / half || 1), 1);
  return across.map((unit) =>
    IMAGES.map(({ middle, current }) =>
      fromPolar(
        K / (4 * Math.PI) * volume * dot(current, unit),
        K * dot(outward, placed(middle)) - Math.PI / 2,
      )
    ).reduce(add)
  );
}

/** ∮ |F|²/2 dΩ by the midpoint rule, on patches of equal area. */
function exactPower(count = 40) {
  const middles = Array.from({ length: count }, (_, k) => (k + 0.5) / count);
  const squares = middles.flatMap((height) =>
    middles.flatMap((turn) =>
      exactField({ theta: Math.acos(2 * height - 1) * 180 / Math.PI, phi: 360 * turn })
    )
  ).reduce((sum, { re, im }) => sum + re * re + im * im, 0);
  return 2 * Math.PI * squares / count ** 2;
}

Deno.test("both polarisations have the sign and the phase of the current and its images", async () => {
  const walls = MIRRORS.map(({ at }, axis) => [`wall${axis}`, (point) => point[axis] === at]);
  const mesh = brickMesh([CELLS, CELLS, CELLS], Object.fromEntries(walls), {
    block: (middle) => middle.every((index, axis) => index === BLOCK[axis]),
  }, placed);
  const conditions = MIRRORS.map(({ condition }, axis) => [`wall${axis}`, condition]);
  const spec = {
    element: "EJ1+",
    boundaries: { ...Object.fromEntries(conditions), "*": "absorbing" },
    sources: [{ current: CURRENT, group: "block", pulse: { frequency: 0.5, bandwidth: 1.2 } }],
    time: { end: 8 },
    far_field: { frequencies: [FREQUENCY], theta: [0, 35, 80, 125], phi: [20, 115, 200, 310] },
  };
  const { tables: { far_field, radiation } } = await runOn({ mesh, spec }, {});
  for (const [k, name] of ["e_theta", "e_phi"].entries()) {
    assertNear(
      far_field.flatMap((row) => [row[`${name}_real`], row[`${name}_imag`]]),
      far_field.map((row) => exactField(row)[k]).flatMap(({ re, im }) => [re, im]),
      0.01,
      name,
    );
  }
  assertAlmostEquals(radiation[0].radiated_power / exactPower(), 1, 0.01);
});
