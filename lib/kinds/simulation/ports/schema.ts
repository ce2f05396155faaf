/** The keys of a simulation that belong to its ports. */
import { z } from "zod";
import { lumpedPortSchema } from "./lumped.ts";
import { wavePortSchema } from "./wave.ts";

const quantity = z.union([z.string(), z.number()]);

const MOST_FREQUENCIES = 100001;

export const portSchema = z.union([lumpedPortSchema, wavePortSchema]);
export type PortSpec = z.infer<typeof portSchema>;

export const frequenciesSchema = z.union([
  z.strictObject({
    from: quantity.describe("The lowest frequency."),
    to: quantity.describe("The highest frequency."),
    points: z.int().min(2).max(MOST_FREQUENCIES).default(201)
      .describe("How many, evenly spaced."),
  }),
  z.array(quantity).min(1).max(MOST_FREQUENCIES),
]);
export type FrequenciesSpec = z.infer<typeof frequenciesSchema>;

/** The keys that each measure of S needs, and then those that it may have. */
export const S_MEASURE_KEYS = {
  s_error: [["s", "equals"], ["at"]],
  s_magnitude: [["s"], ["at"]],
  s_db: [["s"], ["at"]],
  s_minimum: [["s", "near"], []],
  s_maximum: [["s", "near"], []],
  asymmetry: [[], ["at"]],
  non_unitarity: [[], ["at"]],
  power_gain: [[], ["at"]],
  impedance: [["port"], ["at"]],
  cut_off: [["port"], []],
} satisfies Record<string, [needed: string[], allowed: string[]]>;
export type SMeasureName = keyof typeof S_MEASURE_KEYS;

export const isAboutS = (of: string): of is SMeasureName => of in S_MEASURE_KEYS;

export const sExpectationKeys = {
  s: z.tuple([z.int().min(1), z.int().min(1)]).optional()
    .describe("The entry of S, as `[to, from]`."),
  port: z.int().min(1).optional().describe(
    "The port's number.",
  ),
  equals: quantity.optional().describe(
    "A complex formula of `i` and the frequency `f` (Hz).",
  ),
  at: z.union([quantity, z.tuple([quantity, quantity])]).optional()
    .describe("A frequency or range; all unless given."),
};
