/** The keys that every simulation has, and the pieces that the keys of several features share. */
import { z } from "zod";
import { shorten } from "../../../base/errors.ts";
import { didYouMean, matchIgnoringCase, quoteAll } from "../../../base/suggest.ts";
import { polesSchema } from "../../../case/poles.ts";
import {
  conditionSchema,
  elementSchema,
  type expectationKeys,
  materialSchema,
  materialsSchema,
  tripleSchema,
} from "../../../case/shared_schema.ts";
import { meshSchema } from "./mesh_key.ts";

/** Text with a unit in an SI case, and a number or a constant expression in a dimensionless one. */
export const quantity = z.union([z.string(), z.number()]);
export type Quantity = z.infer<typeof quantity>;
export const range = z.tuple([quantity, quantity]);
export const groupName = z.union([z.string(), z.int()]);
export const direction = tripleSchema
  .refine((vector) => vector.some(Boolean), "the direction is zero. Give it a length.");
export const gridOrder = z.int().min(1).max(2).default(1)
  .describe("1 samples corners, and 2 also edge midpoints.");

const MOST_FREQUENCIES = 100001;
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

const band = range.optional().describe("The fit's band; the case's unless given.");

const lossTangent = z.strictObject({
  value: z.number().describe("tan δ, constant over the band."),
  at: quantity.optional()
    .describe("Where ε′ is `epsilon`; the band's geometric middle unless given."),
  band,
});

const material = materialSchema.extend({
  sigma: z.union([z.number().min(0), z.string()]).default(0).describe("The conductivity (S/m)."),
  poles: polesSchema(quantity),
  loss_tangent: z.union([z.number(), lossTangent]).optional()
    .describe("The loss tangent of `epsilon`: see [Materials](materials.md)."),
});

const circuitSheet = z.strictObject({
  resistance: quantity.optional().describe("Resistance per square (Ω)."),
  inductance: quantity.optional().describe("Inductance per square."),
  capacitance: quantity.optional().describe("Capacitance per square."),
  series: z.boolean().optional().describe("Puts them in series, not in parallel."),
});

const metal = z.strictObject({
  conductivity: quantity.describe("A metal's conductivity (S/m)."),
  thickness: z.union([z.string(), z.number().positive()]).optional().describe(
    "The [metal's thickness](materials.md#thin-metal); far above its skin depth unless given. In the mesh's unit.",
  ),
  mu: z.number().positive().optional().describe("The metal's permeability: 1 unless given."),
  band,
});

const MEANT: Record<string, string> = {
  pml: "A matched layer is no condition on faces, but lines the mesh's bounding box. Remove this " +
    'entry, and add the key "pml": { "thickness": ... } beside "boundaries".',
  sigma:
    'A metal\'s surface is { "conductivity": σ }. "sigma" is that of a volume, under "materials".',
};

function hint(typed: string, known: readonly string[]): string {
  const mixUp = matchIgnoringCase(typed, Object.keys(MEANT));
  return mixUp ? ` ${MEANT[mixUp]}` : didYouMean(typed, known);
}

/**
 * An alternative of a union that takes no value. Validation falls back on it for a word that is
 * none of the `conditions`, and for an object that has none of the `keys`, if it comes first.
 */
function otherBoundary(conditions: readonly string[], keys: readonly string[]) {
  return z.custom<never>().superRefine((value: unknown, context) => {
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    const typed = isObject ? Object.keys(value) : [];
    if (typed.some((key) => keys.includes(key))) {
      return context.addIssue({ code: "invalid_type", expected: "never" });
    }
    const [key] = typed;
    const message = key === undefined
      ? `expected ${quoteAll(conditions)} or an object, found ${shorten(JSON.stringify(value))}.` +
        hint(String(value), conditions)
      : `unknown key ${shorten(JSON.stringify(key))}.${hint(key, keys)} The keys here are ` +
        `${quoteAll(keys)}.`;
    context.addIssue({ code: "custom", path: typed.slice(0, 1), message });
  }).meta({ not: {} });
}

const boundary = z.union([
  otherBoundary(conditionSchema.options, Object.keys({ ...circuitSheet.shape, ...metal.shape })),
  conditionSchema,
  circuitSheet,
  metal,
]);

export const deviceKeys = {
  mesh: meshSchema,
  element: elementSchema.default("EJ1")
    .describe("The element. EJ1+ stays second order where a current has a divergence."),
  materials: z.record(z.string(), z.union([material, z.literal("pec")]))
    .default(materialsSchema.parse(undefined))
    .describe(`${materialsSchema.description} \`"pec"\` is a perfect conductor.`),
  boundaries: z.record(z.string(), boundary).default({}).describe(
    'The condition on each surface group: `"pec"`, `"pmc"`, `"absorbing"`, a sheet of R, L and C, ' +
      'or a metal. `"*"` is the rest, `"pec"` unless given.',
  ),
  periodic: z.array(z.tuple([groupName, groupName])).optional().describe(
    "Pairs of surface groups that are [joined](materials.md#periodic-faces), without a phase shift.",
  ),
};

export type MediumSpec = z.infer<typeof material>;
export type PoleSpec = NonNullable<MediumSpec["poles"]>[number];
export type BoundarySpec = z.infer<typeof boundary>;
export type CircuitSheetSpec = z.infer<typeof circuitSheet>;
export type MetalSpec = z.infer<typeof metal>;

/** The object that has these keys, with their defaults filled in. */
export type Keyed<Keys extends z.ZodRawShape> = z.infer<z.ZodObject<Keys>>;

export type Expectation = Keyed<typeof expectationKeys> & { of: string };

export type CoreCase = Keyed<typeof deviceKeys> & {
  time?: { end?: Quantity; step?: Quantity; local?: boolean };
  expect: Expectation[];
};

/** A case as a feature sees it: with its own keys, of which those that switch it on are `Given`. */
export type CaseWith<Keys extends z.ZodRawShape, Given extends keyof Keys = never> =
  & CoreCase
  & Keyed<Keys>
  & { [Key in Given]: NonNullable<z.infer<Keys[Key]>> };
