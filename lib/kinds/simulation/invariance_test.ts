/** A device that is moved, turned and scaled has the same physics. */
import { assertEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import { DEVICES } from "../../../testing/devices.ts";
import { Frame, METRES, rotationOf } from "../../../testing/frame.ts";
import { isNightly } from "../../../testing/nightly.ts";
import { ownResults } from "../../../testing/own_results.ts";
import { assertNear } from "../../../testing/systems.ts";
import { cross } from "../../linalg/vector3.ts";
import { dot } from "../../linalg/dense.ts";

const NIGHTLY_RUNS = 48;

const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [-1, 0, 0], [0, -1, 0], [0, 0, -1]];
const CUBE_ROTATIONS = AXES.flatMap((first) =>
  AXES.filter((second) => dot(first, second) === 0)
    .map((second) => [first, second, cross(first, second)])
);

/** Evenly spread, where `fc.double` would give almost only tiny numbers. */
const between = (min, max) =>
  fc.noBias(fc.integer({ min: 0, max: 99_991 })).map((k) => min + (max - min) * k / 99_991);
const listOf = (length, item) => fc.array(item, { minLength: length, maxLength: length });

const ANY_ROTATION = listOf(4, between(-1, 1)).map(rotationOf);
const UNITS = fc.constantFrom(...Object.keys(METRES));

const placements = (rotation, unit) =>
  fc.noShrink(fc.record({
    rotation,
    shift: listOf(3, between(-300, 300)),
    scale: between(-6, 6).map((power) => 10 ** power),
    unit,
  }));

/** Only rounding differs, but for the constants of SI, which the frame has to ten digits. */
const ROUNDING = 1e-8;
/** What an iteration, a fit or a grid along the axes finds is the same to within their own error. */
const TOLERANCES = {
  indicator: 1e-5,
  resonances: 1e-5,
  q: 1e-3,
  amplitudes: 1e-2,
  F: 1e-4,
  gain: 1e-4,
  rcs: 1e-4,
  radiated: 1e-4,
};

for (const [seed, [name, device]] of Object.entries(DEVICES).entries()) {
  Deno.test(`moved, turned and scaled: ${name}`, async () => {
    const reference = await ownResults(device, new Frame());
    for (const kind of device.gives) assertGreater(Math.hypot(...reference.results[kind]), 0, kind);
    const isTheSame = async (placement) => {
      const { results, warnings } = await ownResults(device, new Frame(placement));
      for (const kind of [...device.gives, "indicator"]) {
        // The indicator's moments follow the band, and a plane wave starts at a corner of the box.
        const isShifted = kind === "indicator" && (device.wave || device.hasEstimatedBand);
        const tolerance = isShifted ? 0.05 : TOLERANCES[kind] ?? device.tolerance ?? ROUNDING;
        assertNear(results[kind], reference.results[kind], tolerance, kind);
      }
      assertEquals(warnings.length, reference.warnings.length, warnings.join("\n"));
    };
    const check = (rotation, unit, numRuns, offset = 0) =>
      fc.assert(fc.asyncProperty(placements(rotation, unit), isTheSame), {
        seed: 100 * seed + offset,
        numRuns,
      });
    const rotation = device.turns === "any"
      ? ANY_ROTATION
      : fc.constantFrom(...CUBE_ROTATIONS.slice(1));
    await check(rotation, UNITS, 1);
    await check(rotation, fc.constant(undefined), 1, 1);
    if (!isNightly) return;
    const unit = fc.option(UNITS, { nil: undefined });
    for (const [k, one] of CUBE_ROTATIONS.entries()) await check(fc.constant(one), unit, 1, 2 + k);
    await check(rotation, unit, NIGHTLY_RUNS - CUBE_ROTATIONS.length, 99);
  });
}
