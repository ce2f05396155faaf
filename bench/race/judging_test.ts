import { assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { mieCrossSection } from "../../testing/mie.ts";
import { DEVICES } from "./devices.ts";
import { errorOf, limitOf, raceRatios, timeToAccuracy, withBestThreads } from "./judging.ts";
import { listedCores } from "./tools.ts";

const ladder = (...pairs) => pairs.map(([seconds, error]) => ({ seconds, error }));

Deno.test("the time to an accuracy is exact for a power law, and is marked beyond the last run", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(0.5, 4), between(1e-4, 0.099), (power, accuracy) => {
      const timeOf = (error) => 3 * error ** -power;
      const points = ladder(...[0.1, 0.03, 0.01].map((error) => [timeOf(error), error]));
      const { seconds, extrapolated } = timeToAccuracy(points, accuracy);
      assertAlmostEquals(seconds / timeOf(accuracy), 1, 1e-9);
      assertEquals(extrapolated, accuracy < 0.01);
    }),
    { seed: 16 },
  );
});

Deno.test("a lucky coarse run does not count, and an error that does not fall never arrives", () => {
  const lucky = ladder([1, 0.001], [2, 0.04], [8, 0.0025]);
  assertAlmostEquals(timeToAccuracy(lucky, 0.01).seconds, 4);
  assertEquals(timeToAccuracy(lucky, 0.05), { seconds: 1, extrapolated: false });
  assertEquals(timeToAccuracy(ladder([1, 0.02], [9, 0.03]), 0.01), null);
  assertEquals([timeToAccuracy([], 0.01), timeToAccuracy(ladder([1, 0.02]), 0.01)], [null, null]);
  // A ladder that has stalled is not extrapolated to an absurd time.
  assertAlmostEquals(timeToAccuracy(ladder([1, 0.0201], [10, 0.02]), 0.01).seconds, 160);
});

Deno.test("the limit takes a staircase's error out, and a missing peak is wholly wrong", () => {
  const peer = [10, 20, 50].map((resolution) => ({ resolution, values: [4 - 6 / resolution] }));
  assertAlmostEquals(limitOf({ hasStaircase: true }, peer)[0], 4);
  assertAlmostEquals(limitOf({}, peer)[0], 3.88);
  assertEquals(errorOf([1, 2], [1, 2, 3]), 1);
});

Deno.test("more threads never count as slower, and fewer never as faster", () => {
  const entry = (solver, threads, seconds) => ({ solver, threads, finish: { seconds } });
  const entries = [entry("a", 1, 5), entry("b", 1, 4), entry("a", 2, 9), entry("b", 2, 3)];
  assertEquals(withBestThreads(entries).map(({ finish }) => finish.seconds), [5, 4, 5, 3]);
});

Deno.test("a loss is a missed target, and closer is the first run that is accurate", () => {
  const entry = (solver, set_up, seconds, points) => (
    { solver, set_up, threads: 1, finish: { seconds, extrapolated: false }, points }
  );
  const outcomes = (peerSeconds) =>
    raceRatios({ target: { sooner: 20, closer: 100 } }, {
      accuracy: 1,
      entries: [
        entry("tetwave", "trimmed", 1, ladder([0.5, 2], [1, 1 / 128], [4, 1e-9])),
        entry("Meep", "tutorial", peerSeconds),
        entry("Meep", "trimmed", 5),
      ],
    }).map(({ value, status }) => [value, status]);
  assertEquals(outcomes(50), [[50, "met"], [128, "met"]]);
  assertEquals(outcomes(0.5), [[0.5, "missed"], [128, "met"]]);
});

Deno.test("the glass ball's cross-sections are the means of Mie's pattern", () => {
  const CONES = 400;
  DEVICES.find(({ name }) => name === "glass").exact.forEach((given, k) => {
    const ka = 2 * Math.PI * (5 + k) * 1e9 * 0.01 / 299792458;
    let mean = 0;
    for (let cone = 0; cone < CONES; cone++) {
      const theta = Math.acos((2 * cone + 1) / CONES - 1) * 180 / Math.PI;
      mean += mieCrossSection(ka, 1.5, theta, 45) / CONES;
    }
    assertAlmostEquals(given / (mean * Math.PI * 1e-4), 1, 1e-4);
  });
});

Deno.test("taskset's list of cores is read, and anything else gives none", () => {
  fc.assert(
    fc.property(fc.nat(60), fc.nat(4), (first, more) => {
      const run = Array.from({ length: more + 1 }, (_, k) => first + k);
      const listing = `pid 7's current affinity list: ${first}-${first + more},99\n`;
      assertEquals(listedCores(listing), [...run, 99]);
    }),
    { seed: 16 },
  );
  assertEquals([listedCores(""), listedCores("taskset: bad usage")], [[], []]);
});
