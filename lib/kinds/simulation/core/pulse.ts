/** The Gaussian pulse of an entry of "sources". */
import { z } from "zod";
import type { KeyPath } from "../../../case/source.ts";
import type { Pulse } from "../../../physics/sources/pulse.ts";
import type { Band } from "../../../signal/spacing.ts";
import { quantity } from "./keys.ts";
import { bandDemand, type Demand } from "./model.ts";
import type { Reader } from "./reader.ts";

export const pulseSchema = z.strictObject({
  frequency: quantity.describe("The centre of the spectrum."),
  bandwidth: quantity.describe("Its full width at half maximum."),
});
export type PulseSpec = z.infer<typeof pulseSchema>;

/** A spectrum that reaches down to 0, or whose lower end is unknown, counts from this share on. */
export const LOWEST_SHARE = 0.1;

/** `path` is the source's. */
export async function readPulse({ read }: Reader, path: KeyPath, spec: PulseSpec): Promise<Pulse> {
  const valueOf = (key: keyof PulseSpec) =>
    read.positive([...path, "pulse", key], spec[key], "frequency");
  return { frequency: await valueOf("frequency"), bandwidth: await valueOf("bandwidth") };
}

/** Between the points at half of the spectrum's height, and between those at a sixteenth. */
export function pulseDemand(path: KeyPath, { frequency, bandwidth }: Pulse): Demand {
  const within = (reach: number): Band => [
    Math.max(frequency - reach, LOWEST_SHARE * (frequency + reach)),
    frequency + reach,
  ];
  const demand = bandDemand([...path, "pulse"], "the pulse", within(bandwidth / 2));
  const [bottom, top] = within(bandwidth);
  return { ...demand, spectrum: [Math.min(demand.spectrum[0], bottom), top] };
}
