import { assertEquals, assertGreater, assertLess } from "@std/assert";
import fc from "fast-check";
import { assertNear } from "../../../testing/systems.ts";
import { seededRandom } from "../../base/random.ts";
import { RunningTransform } from "./running_transform.ts";

const SLOTS = 40;
const WATCHED = { slots: new Uint32Array(SLOTS).map((_, i) => SLOTS - 1 - i), size: SLOTS };
const ONE = { re: 1, im: 0 };

function ringing(tones) {
  const random = seededRandom(7);
  const modes = tones.map((tone) => ({ ...tone, shape: new Float64Array(SLOTS).map(random) }));
  const sum = (weight) =>
    new Float64Array(SLOTS).map((_, i) =>
      modes.reduce((all, mode) => all + mode.shape[i] * weight(mode), 0)
    );
  /** Σ rⁿ sin(nθ) wⁿ = r w sin θ / (1 − 2 r w cos θ + r² w²), with w = e^(−iφ). */
  const series = ({ frequency, decay }, at) => {
    const [r, theta, phi] = [Math.exp(-decay), 2 * Math.PI * frequency, 2 * Math.PI * at];
    const re = (1 + r * r) * Math.cos(phi) - 2 * r * Math.cos(theta);
    const im = (1 - r * r) * Math.sin(phi);
    return [re, -im].map((part) => r * Math.sin(theta) * part / (re * re + im * im));
  };
  return {
    at: (n) =>
      sum(({ frequency, decay }) => Math.exp(-decay * n) * Math.sin(2 * Math.PI * frequency * n)),
    transform: (at) => [0, 1].flatMap((part) => [...sum((mode) => series(mode, at)[part])]),
  };
}

function fed(transform, field, from, to) {
  for (let n = from; n < to; n++) transform.add(n, field.at(n));
  return transform;
}

function resultOf(transform) {
  transform.finish();
  const { real, imag } = transform.phasor(0, ONE);
  return [...real, ...imag];
}

const opened = (frequency) =>
  new RunningTransform(WATCHED, { stride: 1, frequencies: [frequency], freeFrom: 0 });

Deno.test("a few resonances that have hardly decayed are summed to the end of time", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      between(0.05, 0.1),
      between(1e-3, 1e-2),
      between(0.02, 0.4),
      (lowest, decay, at) => {
        const field = ringing([1, 2.1, 3.7].map((ratio) => ({ frequency: ratio * lowest, decay })));
        const transform = fed(opened(at), field, 0, 40);
        assertLess(transform.errors()[0], 1e-6);
        assertNear(resultOf(transform), field.transform(at), 1e-6, "the transform");
      },
    ),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("with more resonances than can be continued, the estimate shows the error", () => {
  const field = ringing(
    Array.from({ length: 15 }, (_, k) => ({ frequency: 0.03 * (k + 1), decay: 0.02 })),
  );
  for (const samples of [100, 200, 400]) {
    const transform = fed(opened(0.21), field, 0, samples);
    const [estimate] = transform.errors();
    const exact = field.transform(0.21);
    const error = Math.hypot(...resultOf(transform).map((value, i) => value - exact[i])) /
      Math.hypot(...exact);
    assertGreater(estimate, error / 2);
    assertLess(estimate, 30 * error);
  }
});

Deno.test("a field that has not arrived gives no estimate", () => {
  assertEquals(fed(opened(0.1), ringing([]), 0, 50).errors(), [1]);
});

Deno.test("a transform that is packed and restored goes on to the same digits", () => {
  const field = ringing([{ frequency: 0.11, decay: 0.01 }]);
  const copyOf = (transform) => {
    const copy = opened(0.1);
    copy.restore(Float64Array.from(transform.pack().flatMap((piece) => [...piece])));
    return copy;
  };
  const whole = fed(opened(0.1), field, 0, 40);
  const resumed = fed(copyOf(fed(opened(0.1), field, 0, 33)), field, 33, 40);
  assertEquals(resultOf(resumed), resultOf(whole));
  assertEquals(resultOf(copyOf(resumed)), resultOf(whole));
  assertEquals(copyOf(resumed).errors(), whole.errors());
});
