/** The keys `materials` and `boundaries` of a simulation. */
import { z } from "zod";
import { polesSchema } from "../../case/poles.ts";
import { conditionSchema, materialSchema, materialsSchema } from "../../case/shared_schema.ts";
import { otherBoundary } from "./boundary_mix_ups.ts";

const quantity = z.union([z.string(), z.number()]);

const band = z.tuple([quantity, quantity]).optional().describe(
  "The frequencies to fit it over; the case's band unless given.",
);

const lossTangent = z.union([
  z.number(),
  z.strictObject({
    value: z.number().describe("tan δ, which is the same all over the band."),
    at: quantity.optional().describe(
      "The frequency at which ε′ is `epsilon`; the geometric middle of the band unless given.",
    ),
    band,
  }),
]);

const material = materialSchema.extend({
  sigma: z.union([z.number().min(0), z.string()]).default(0).describe(
    "The conductivity. In an SI case a plain number is in S/m.",
  ),
  poles: polesSchema(quantity),
  loss_tangent: lossTangent.optional().describe(
    "The loss tangent of `epsilon`, as a number or an object: see [Materials](materials.md).",
  ),
});

export const materialsKey = z.record(z.string(), z.union([material, z.literal("pec")]))
  .default(materialsSchema.parse(undefined))
  .describe(`${materialsSchema.description} \`"pec"\` is a perfect conductor.`);

const circuitSheet = z.strictObject({
  resistance: quantity.optional().describe(
    "The resistance of a square. In an SI case a plain number is in ohms.",
  ),
  inductance: quantity.optional().describe("The inductance of a square, in parallel."),
  capacitance: quantity.optional().describe("The capacitance of a square, in parallel."),
});

const metal = z.strictObject({
  conductivity: quantity.describe("That of a metal. In an SI case a plain number is in S/m."),
  thickness: z.union([z.string(), z.number().positive()]).optional().describe(
    "The [metal's thickness](materials.md#thin-metal); far above its skin depth unless given. A plain number is in the mesh's unit.",
  ),
  mu: z.number().positive().optional().describe("The metal's permeability: 1 unless given."),
  band,
});

const other = otherBoundary(
  conditionSchema.options,
  Object.keys({ ...circuitSheet.shape, ...metal.shape }),
);

export const boundariesKey = z
  .record(z.string(), z.union([other, conditionSchema, circuitSheet, metal]))
  .default({})
  .describe(
    'The condition on each surface group: `"pec"`, `"pmc"`, `"absorbing"`, a sheet of R, L and C, ' +
      'or a metal. `"*"` is the rest of the boundary, which is `"pec"` unless given.',
  );

export type MediumSpec = z.infer<typeof material>;
export type CircuitSheetSpec = z.infer<typeof circuitSheet>;
export type MetalSpec = z.infer<typeof metal>;
