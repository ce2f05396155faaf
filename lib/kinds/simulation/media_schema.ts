/** The keys `materials` and `boundaries` of a simulation. */
import { z } from "zod";
import { polesSchema } from "../../case/poles.ts";
import { conditionSchema, materialSchema, materialsSchema } from "../../case/shared_schema.ts";
import { otherBoundary } from "./boundary_mix_ups.ts";

const quantity = z.union([z.string(), z.number()]);

const band = z.tuple([quantity, quantity]).optional().describe(
  "The fit's band; the case's unless given.",
);

const lossTangent = z.union([
  z.number(),
  z.strictObject({
    value: z.number().describe("tan δ, constant over the band."),
    at: quantity.optional().describe(
      "Where ε′ is `epsilon`; the band's geometric middle unless given.",
    ),
    band,
  }),
]);

const material = materialSchema.extend({
  sigma: z.union([z.number().min(0), z.string()]).default(0).describe(
    "The conductivity (S/m).",
  ),
  poles: polesSchema(quantity),
  loss_tangent: lossTangent.optional().describe(
    "The loss tangent of `epsilon`: see [Materials](materials.md).",
  ),
});

export const materialsKey = z.record(z.string(), z.union([material, z.literal("pec")]))
  .default(materialsSchema.parse(undefined))
  .describe(`${materialsSchema.description} \`"pec"\` is a perfect conductor.`);

const circuitSheet = z.strictObject({
  resistance: quantity.optional().describe(
    "Resistance per square (Ω).",
  ),
  inductance: quantity.optional().describe("Parallel inductance per square."),
  capacitance: quantity.optional().describe("Parallel capacitance per square."),
});

const metal = z.strictObject({
  conductivity: quantity.describe("A metal's conductivity (S/m)."),
  thickness: z.union([z.string(), z.number().positive()]).optional().describe(
    "The [metal's thickness](materials.md#thin-metal); far above its skin depth unless given. In the mesh's unit.",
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
      'or a metal. `"*"` is the rest, `"pec"` unless given.',
  );

export type MediumSpec = z.infer<typeof material>;
export type CircuitSheetSpec = z.infer<typeof circuitSheet>;
export type MetalSpec = z.infer<typeof metal>;
