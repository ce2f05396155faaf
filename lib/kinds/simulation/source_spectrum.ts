/** The spectrum of what drives a run, by which the probes' spectra are divided. */
import { parseQuantity } from "../../case/units.ts";
import { magnitude } from "../../linalg/complex.ts";
import { portSpectrum } from "../../physics/ports/port_pulse.ts";
import { pulseTransform } from "../../physics/sources/pulse.ts";
import type { SimulationValues } from "./results.ts";
import type { SimulationCase } from "./schema.ts";

/** The magnitude of a Fourier transform, at a frequency in the case's units. */
export type SourceSpectrum = (frequency: number) => number;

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
  return (frequency) => magnitude(pulseTransform(given, frequency));
}
