import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertThrows,
} from "@std/assert";
import fc from "fast-check";
import { seededRandom } from "../base/random.ts";
import { findModes } from "./harmonic_inversion.ts";

type Line = { frequency: number; q: number; amplitude: number };
type Random = () => number;

const BAND = [2e9, 4e9] as const;
const PERIOD = 1 / 3e9;

/** Lines all over the band, with amplitudes over two decades. */
function lines(random: Random, count: number, q = () => Infinity): Line[] {
  return Array.from({ length: count }, (_, i) => ({
    frequency: 2e9 + 2e9 * (i + 0.1 + 0.8 * random()) / count,
    q: q(),
    amplitude: 100 ** -random(),
  }));
}

/** Signals rounded to f32, each with its own phase and an equal share of each amplitude. */
function record(random: Random, sum: Line[], periods: number, perPeriod: number, channels = 1) {
  const step = PERIOD / perPeriod;
  const signals = Array.from({ length: channels }, () => {
    const signal = new Float64Array(periods * perPeriod);
    for (const { frequency, q, amplitude } of sum) {
      const angle = 2 * Math.PI * frequency * step;
      const loss = Math.exp(-angle / (2 * q));
      const c = loss * Math.cos(angle);
      const s = loss * Math.sin(angle);
      const phase = 7 * random();
      let x = Math.cos(phase);
      let y = Math.sin(phase);
      for (let k = 0; k < signal.length && x * x + y * y > 1e-40; k++) {
        signal[k] += amplitude / Math.sqrt(channels) * x;
        const next = c * x - s * y;
        y = s * x + c * y;
        x = next;
      }
    }
    return Float32Array.from(signal);
  });
  return { signals, step };
}

/** Every line is found to a hundredth of the closest split, and nothing else is. */
function assertFinds({ signals, step }: ReturnType<typeof record>, expected: Line[]) {
  const { modes, unresolved } = findModes(signals, step, BAND);
  assertEquals([modes.length, unresolved], [expected.length, []]);
  expected.forEach(({ frequency, q, amplitude }, i) => {
    const mode = modes[i];
    const error = Math.abs(mode.frequency / frequency - 1);
    assertLess(error, 1e-6 + 1e-3 / q);
    assertLess(error, 10 * mode.error + 1e-10);
    assertAlmostEquals(mode.amplitude / amplitude, 1, 0.01);
    if (q < Infinity) assertAlmostEquals(mode.q / q, 1, 1e-3);
    else assertEquals([mode.q, mode.decay], [Infinity, 0]);
  });
  return modes;
}

function forSeeds(numRuns: number, check: (random: Random) => void) {
  fc.assert(fc.property(fc.noShrink(fc.nat()), (seed) => check(seededRandom(seed))), {
    seed: 1,
    numRuns,
  });
}

Deno.test("findModes() finds undamped modes in 30 periods, and says what Q they exceed", () => {
  forSeeds(10, (random) => {
    const sum = lines(random, 5);
    for (const mode of assertFinds(record(random, sum, 30, 200), sum)) {
      assert(mode.resolvableQ > 1e5 && mode.resolvableQ < Infinity);
    }
  });
});

Deno.test("findModes() gives Q from 20 to 10,000 within 0.1 %, in short and long records", () => {
  forSeeds(5, (random) => {
    for (const [count, periods] of [[5, 30], [20, 1000]]) {
      const sum = lines(random, count, () => 20 * 500 ** random());
      assertFinds(record(random, sum, periods, 40), sum);
    }
  });
});

Deno.test("findModes() separates pairs split by 1e-4 to 1e-3, far inside one Fourier bin", () => {
  forSeeds(8, (random) => {
    const sum = lines(random, 3).flatMap((line) => [
      line,
      { ...line, frequency: line.frequency * (1 + 1e-4 * 10 ** random()) },
    ]);
    assertFinds(record(random, sum, 60, 100, 3), sum);
  });
});

Deno.test("findModes() is not misled by modes 100 times as strong just outside the band", () => {
  forSeeds(8, (random) => {
    const sum = lines(random, 5);
    const outside = [1.99e9, 4.01e9].map((frequency) => ({ frequency, q: 1e6, amplitude: 100 }));
    assertFinds(record(random, [...sum, ...outside], 60, 100), sum);
  });
});

Deno.test("findModes() is not misled by an offset and a drift", () => {
  forSeeds(8, (random) => {
    const sum = lines(random, 4);
    const { signals: [signal], step } = record(random, sum, 30, 200);
    assertFinds({ signals: [signal.map((value, k) => value + 10 - k / 300)], step }, sum);
  });
});

Deno.test("findModes() finds 300 modes once each across the borders of its windows", () => {
  const random = seededRandom(1);
  const sum = lines(random, 300);
  assertFinds(record(random, sum, 1500, 8), sum);
});

Deno.test("findModes() finds modes that die in the first thousandth of a million samples", () => {
  const random = seededRandom(2);
  const sum = lines(random, 4, () => 20);
  sum[1].q = Infinity;
  assertFinds(record(random, sum, 10_000, 100), sum);
});

Deno.test("findModes() finds a mode that only one of many signals holds", () => {
  const random = seededRandom(3);
  const sum = lines(random, 7);
  const records = [...sum.map((line) => [line]), []].map((own) => record(random, own, 60, 20));
  assertFinds({ signals: records.flatMap(({ signals }) => signals), step: records[0].step }, sum);
});

Deno.test("findModes() says so when the record is too short for its modes", () => {
  forSeeds(5, (random) => {
    const { signals, step } = record(random, lines(random, 30), 30, 50);
    assertGreater(findModes(signals, step, BAND).unresolved.length, 0);
  });
});

Deno.test("findModes() finds no mode in noise, a constant, silence or a few samples", () => {
  const random = seededRandom(4);
  const noise = new Float64Array(20_000).map(() => random() - 0.5);
  for (const signal of [noise, noise.map(() => 3), noise.map(() => 0), [1, 2, 1], []]) {
    assertEquals(findModes([signal], PERIOD / 50, BAND).modes, []);
  }
});

Deno.test("findModes() takes records of any length at any sampling rate", () => {
  const sizes = [fc.integer({ min: 4, max: 120 }), fc.integer({ min: 3, max: 40 })] as const;
  fc.assert(
    fc.property(...sizes, (periods, perPeriod) => {
      const sum = [{ frequency: 3.1e9, q: 50, amplitude: 1e-12 }];
      assertFinds(record(seededRandom(periods), sum, periods, perPeriod), sum);
    }),
    { seed: 5, numRuns: 40 },
  );
});

Deno.test("findModes() refuses samples that are not finite", () => {
  assertThrows(() => findModes([new Float64Array(99).fill(NaN, 50)], 1, [0.1, 0.2]), RangeError);
});
