/** The keys of a simulation that ask for results at chosen frequencies. */
import { z } from "zod";
import { tripleSchema } from "../../../case/shared_schema.ts";
import { SIDES } from "../../../linalg/vector3.ts";
import { frequenciesSchema } from "../ports/schema.ts";

const groupName = z.union([z.string(), z.int()]);

export const phasorsKey = z.strictObject({
  frequencies: frequenciesSchema.describe("A range or a list."),
  fields: z.boolean().default(true).describe("Writes E and H at each frequency, for ParaView."),
  order: z.int().min(1).max(2).default(1).describe(
    "1 samples corners, and 2 also edge midpoints.",
  ),
  power: z.array(z.strictObject({
    group: groupName.describe("A surface group."),
    direction: tripleSchema
      .refine((vector) => vector.some(Boolean), "the direction is zero. Give it a length.")
      .optional().describe("Power counts as positive this way; outwards unless given."),
  })).default([]).describe("The surfaces whose power goes to `power.csv`."),
  ringing: z.boolean().default(false).describe(
    "Gives the ringing after the pulses: a resonance's shape.",
  ),
}).optional().describe(
  "[Fields and powers at chosen frequencies](results.md#fields-at-chosen-frequencies).",
);

export const farFieldKey = z.strictObject({
  frequencies: frequenciesSchema.describe("A range or a list."),
  theta: z.array(z.number().min(0).max(180)).min(1).optional().describe(
    "Degrees from +z; every 5 unless given.",
  ),
  phi: z.array(z.number().min(-360).max(360)).min(1).optional().describe(
    "Degrees from +x towards +y; every 5 unless given.",
  ),
  ground: z.enum(SIDES).optional().describe(
    "The side that is an infinite ground plane, not a symmetry plane.",
  ),
}).optional().describe(
  "The [far field](results.md#far-field): directivity, gain and radar cross-section.",
);

const IN_A_DIRECTION: [string[], string[]] = [[], ["at", "port", "toward"]];
const OF_A_PATTERN: [string[], string[]] = [[], ["at", "port"]];

/** The keys that each measure needs, and then those that it may have. */
export const PHASOR_MEASURE_KEYS = {
  directivity: IN_A_DIRECTION,
  directivity_db: IN_A_DIRECTION,
  gain: IN_A_DIRECTION,
  gain_db: IN_A_DIRECTION,
  rcs: IN_A_DIRECTION,
  efficiency: OF_A_PATTERN,
  radiated_power: OF_A_PATTERN,
  far_over_flux: OF_A_PATTERN,
  directivity_error: [["values"], ["at", "port"]],
  rcs_error: [["values"], ["at"]],
  power: [["group"], ["at", "port"]],
  power_error: [["group", "values"], ["at", "port"]],
} satisfies Record<string, [needed: string[], allowed: string[]]>;
export type PhasorMeasureName = keyof typeof PHASOR_MEASURE_KEYS;

export const isAboutPhasors = (of: string): of is PhasorMeasureName => of in PHASOR_MEASURE_KEYS;

export const phasorExpectationKeys = {
  toward: z.tuple([z.number().min(0).max(180), z.number()]).optional()
    .describe("A direction as `[theta, phi]` in degrees; the pattern's peak unless given."),
  group: groupName.optional().describe("A surface of `phasors.power`."),
  values: z.array(z.number()).min(1).optional()
    .describe("One value for each row of `far_field.csv` or `power.csv`."),
};
