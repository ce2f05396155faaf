import { assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { mieCrossSection } from "../../testing/mie.ts";
import { DEVICES } from "./devices.ts";
import { errorOf, raceRatios, timeToAccuracy, withBestThreads } from "./judging.ts";
import { listedCores } from "./tools.ts";

const ladder = (...pairs) => pairs.map(([seconds, error]) => ({ seconds, error }));

Deno.test("the time to an accuracy is exact for a power law, and there is none beyond the last run", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(0.5, 4), between(0.01, 0.099), (power, accuracy) => {
      const timeOf = (error) => 3 * error ** -power;
      const points = ladder(...[0.1, 0.03, 0.01].map((error) => [timeOf(error), error]));
      assertAlmostEquals(timeToAccuracy(points, accuracy).seconds / timeOf(accuracy), 1, 1e-9);
      assertEquals(timeToAccuracy(points, accuracy / 10), null);
    }),
    { seed: 16 },
  );
});

Deno.test("a lucky coarse run does not count, and a missing peak is wholly wrong", () => {
  const lucky = ladder([1, 0.001], [2, 0.04], [8, 0.0025]);
  assertAlmostEquals(timeToAccuracy(lucky, 0.01).seconds, 4);
  assertEquals(timeToAccuracy(lucky, 0.05), { seconds: 1, extrapolated: false });
  assertEquals([timeToAccuracy([], 0.01), timeToAccuracy(lucky.slice(0, 2), 0.01)], [null, null]);
  assertEquals(errorOf([1, 2], [1, 2, 3]), 1);
});

Deno.test("more threads never count as slower, and fewer never as faster", () => {
  const entry = (solver, threads, seconds) => ({ solver, threads, finish: { seconds } });
  const entries = [entry("a", 1, 5), entry("b", 1, 4), entry("a", 2, 9), entry("b", 2, 3)];
  assertEquals(withBestThreads(entries).map(({ finish }) => finish.seconds), [5, 4, 5, 3]);
});

Deno.test("a target is against the trimmed peer, and a bound decides only what it can", () => {
  const entry = (solver, set_up, seconds, error) => {
    const points = ladder([seconds, error]);
    return { solver, set_up, threads: 1, points, finish: timeToAccuracy(points, 0.01) };
  };
  const outcome = (ownError, seconds, error) => {
    const entries = [
      entry("tetwave", "shapes", 0.1, 0.001),
      entry("tetwave", "trimmed", 2, ownError),
      entry("Meep", "tutorial", 900, 0.001),
      entry("Meep", "trimmed", seconds, error),
    ];
    return raceRatios({ sooner: 7 }, { entries })
      .flatMap(({ measure, value, status }) => [value, measure.match(/\((.*)\)/)?.[1], status]);
  };
  assertEquals(outcome(0.005, 16, 0.005), [8, undefined, "met"]);
  assertEquals(outcome(0.005, 1, 0.005), [0.5, undefined, "missed"]);
  assertEquals(outcome(0.005, 16, 0.02), [8, "lower bound", "met"]);
  assertEquals(outcome(0.005, 6, 0.02), [3, "lower bound", "not judged"]);
  assertEquals(outcome(0.02, 16, 0.005), [8, "upper bound", "missed"]);
  assertEquals(outcome(0.02, 16, 0.2), [0, "neither arrives", "missed"]);
});

Deno.test("the glass ball's cross-sections are the means of Mie's pattern", () => {
  const CONES = 400;
  DEVICES.find(({ name }) => name === "glass").reference.forEach((given, k) => {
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
