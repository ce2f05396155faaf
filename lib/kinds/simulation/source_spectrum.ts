/** The spectrum of what drives a run, by which the probes' spectra are divided. */
import { parseQuantity } from "../../case/units.ts";
import { type PortPulse, pulseCurrent } from "../../physics/ports/port_pulse.ts";
import { pulseTransform } from "../../physics/sources/pulse.ts";
import type { SimulationValues } from "./results.ts";
import type { SimulationCase } from "./schema.ts";

/** The magnitude of a Fourier transform, at a frequency in the case's units. */
export type SourceSpectrum = (frequency: number) => number;

/** A port's pulse is smooth, and a few cycles long unless its band is near a cut-off. */
const SAMPLES = { least: 64, aCycle: 8 };

function portSpectrum(pulse: PortPulse): SourceSpectrum {
  const count = Math.ceil(SAMPLES.least + SAMPLES.aCycle * pulse.carrier * pulse.duration);
  const step = pulse.duration / count;
  const current = Array.from({ length: count }, (_, n) => pulseCurrent(pulse, n * step));
  return (frequency) => {
    if (2 * frequency * step > 1) return 0;
    const sum = (wave: (angle: number) => number) =>
      current.reduce(
        (total, value, n) => total + value * wave(2 * Math.PI * frequency * n * step),
        0,
      );
    return step * Math.hypot(sum(Math.cos), sum(Math.sin));
  };
}

/** Undefined unless one pulse drives the whole run. */
export async function sourceSpectrum(
  { sources = [], initial }: SimulationCase,
  { port_pulse, units }: SimulationValues,
): Promise<SourceSpectrum | undefined> {
  if (port_pulse) return portSpectrum(port_pulse);
  const pulse = sources[0]?.pulse;
  const isCommon = sources.every((source) =>
    JSON.stringify(source.pulse) === JSON.stringify(pulse)
  );
  if (!pulse || !isCommon || initial) return undefined;
  const read = (quantity: string | number) => parseQuantity(quantity, "frequency", units !== null);
  const given = { frequency: await read(pulse.frequency), bandwidth: await read(pulse.bandwidth) };
  return (frequency) => {
    const { re, im } = pulseTransform(given, frequency);
    return Math.hypot(re, im);
  };
}
