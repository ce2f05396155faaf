import { assertAlmostEquals, assertLess } from "@std/assert";
import { PowerSpectrum } from "./power_spectrum.ts";

function spectrumOf(signals, length, step, fade) {
  const spectrum = new PowerSpectrum(signals.length, length, fade);
  for (let i = 0; i < length; i++) spectrum.add(signals.map((signal) => signal(i * step)));
  return spectrum.finish(step);
}

const tone = (frequency, amplitude) => (t) => amplitude * Math.cos(2 * Math.PI * frequency * t);

Deno.test("tones peak at their frequencies, as high as Hann's window makes them", () => {
  const length = 3000;
  const { spacing, power } = spectrumOf([tone(3.1, 2), tone(7.7, 0.02)], length, 0.01, 0.5);
  for (const [frequency, amplitude] of [[3.1, 2], [7.7, 0.02]]) {
    const height = Math.sqrt(power[Math.round(frequency / spacing)]);
    assertAlmostEquals(height / (amplitude * length / 4), 1, 0.01);
  }
  assertLess(power[Math.round(5 / spacing)], 1e-10 * Math.max(...power));
});

Deno.test("in a long record, equal bursts have equal power wherever they lie", () => {
  const bursts = [[0.05, 8000], [0.11, 150001], [0.2, 292000]];
  const signal = (t) =>
    bursts.reduce((sum, [f, at]) => sum + tone(f, Math.exp(-(((t - at) / 200) ** 2)))(t), 0);
  const { spacing, power } = spectrumOf([signal], 300000, 1, 0.02);
  // The transform of the burst peaks at 200 √π / 2, and the windows' squares sum to 9/8.
  const expected = 9 / 8 * 100 ** 2 * Math.PI;
  for (const [frequency] of bursts) {
    assertAlmostEquals(power[Math.round(frequency / spacing)] / expected, 1, 1e-3);
  }
});
