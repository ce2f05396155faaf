/**
 * The pieces that several kinds of case share. They fill in defaults but transform nothing, so a
 * resolved case is still a valid case.
 */
import { z } from "zod";
import { isotropic, isPositiveDefinite, type Tensor } from "../fem/tensor.ts";

/** The keys that every kind's expectations share; `judge` takes them. */
export const expectationKeys = {
  between: z.tuple([z.number(), z.number()])
    .refine(([low, high]) => low <= high, "the range is empty. Put the lower bound first.")
    .describe("The range that passes."),
  claim: z.string().optional().describe("The claim in words; equal claims merge."),
};

const sweptValues = z.array(z.unknown()).min(1);

export const sweepSchema = z.strictObject({
  key: z.string().describe('The key that changes, as `"mesh.numbers.gap"` or `"mesh.box[0]"`.'),
  values: sweptValues.describe("Its values."),
  with: z.record(z.string(), sweptValues).optional().describe(
    "Further keys that change with it, and their values.",
  ),
  expect: z.array(z.strictObject({
    of: z.enum(["change", "change_ratio"]).describe(
      "Each run's distance from the last run, or the ratio of successive distances.",
    ),
    ...expectationKeys,
  })).optional().describe(
    "Ranges for how a simulation's signals [settle](running.md#convergence-of-a-parameter-sweep).",
  ),
});
export type SweepSpec = z.infer<typeof sweepSchema>;

/** The keys that every kind of case starts with. */
export function headerKeys<Kind extends string>(kind: Kind) {
  return {
    $schema: z.string().optional().describe("Where an editor finds `case.schema.json`."),
    kind: z.literal(kind).describe("The kind of case."),
    title: z.string().optional().describe("A heading for the results."),
    sweep: sweepSchema.optional().describe(
      "One run for each value of a key: see [Parameter sweeps](running.md#parameter-sweeps).",
    ),
  };
}

export const curvedSchema = z.boolean().optional().describe("False straightens a curved mesh.");

/** The keys that name a mesh's file, and say how Gmsh meshes a geometry. */
export const meshFileKeys = {
  file: z.string().min(1).describe("A mesh, `.geo`, STEP or BREP file."),
  numbers: z.record(z.string(), z.number()).optional().describe(
    "Values for a `.geo` file's numbers.",
  ),
  size: z.number().positive().optional().describe(
    "Gmsh's largest edge length. STEP and BREP files need it, or `accuracy`.",
  ),
};

export const tripleSchema = z.tuple([z.number(), z.number(), z.number()]);

const tensorForms = z.union([
  z.number(),
  tripleSchema,
  z.tuple([tripleSchema, tripleSchema, tripleSchema]),
]);

export function toTensor(spec: z.infer<typeof tensorForms>): Tensor {
  if (typeof spec === "number") return isotropic(spec);
  const [x, y, z] = spec;
  if (typeof x === "number") return [x, y as number, z as number, 0, 0, 0];
  return [x[0], (y as number[])[1], (z as number[])[2], x[1], x[2], (y as number[])[2]];
}

/** Lets through the last digits of a matrix that a program rotated and printed. */
const SYMMETRY_TOLERANCE = 1e-12;

function isSymmetric(spec: z.infer<typeof tensorForms>): boolean {
  if (typeof spec === "number" || typeof spec[0] === "number") return true;
  const rows = spec as number[][];
  const slack = SYMMETRY_TOLERANCE * Math.max(...rows.flat().map(Math.abs));
  return rows.every((row, i) => row.every((entry, j) => Math.abs(entry - rows[j][i]) <= slack));
}

const tensorSchema = tensorForms
  .refine(isSymmetric, "the matrix is not symmetric. Make entry (i, j) equal to entry (j, i).")
  .refine(
    (spec) => isPositiveDefinite(toTensor(spec)),
    "the tensor is not positive definite. All of its eigenvalues must be above zero.",
  );

const TENSOR_FORMS =
  "a number, three diagonal entries, or a symmetric positive definite 3×3 matrix";

export const materialSchema = z.strictObject({
  epsilon: tensorSchema.default(1).describe(`The relative permittivity: ${TENSOR_FORMS}.`),
  mu: tensorSchema.default(1).describe("The relative permeability, likewise."),
  sigma: z.number().min(0).default(0).describe("The conductivity."),
});
export type MaterialSpec = z.infer<typeof materialSchema>;

export const materialsSchema = z.record(z.string(), materialSchema)
  .default({ "*": { epsilon: 1, mu: 1, sigma: 0 } })
  .describe('The material of each volume group; `"*"` is the rest.');

export const conditionSchema = z.enum(["pec", "pmc", "absorbing"]);
export type Condition = z.infer<typeof conditionSchema>;

export const boundariesSchema = z.record(z.string(), conditionSchema).default({});

const elementName = z.enum(["N1", "EJ1", "EJ1*", "EJ1+"]);

export const elementSchema = z.union([
  elementName,
  z.strictObject({
    name: elementName.describe("The element."),
    gamma: z.number().optional().describe("The strength of EJ1*'s modification: 1 unless given."),
  }).refine(({ name, gamma }) => name === "EJ1*" || gamma === undefined, {
    path: ["gamma"],
    error: 'only "EJ1*" takes a gamma. Remove it, or change the name.',
  }),
]);
export type ElementSpec = z.infer<typeof elementSchema>;

/** The form that `createElement` takes. */
export function expandElement(spec: ElementSpec): Exclude<ElementSpec, string> {
  return typeof spec === "string" ? { name: spec } : spec;
}

/** An element's name in tables, as in "EJ1*" or "EJ1*(gamma=2)". */
export function elementLabel(spec: ElementSpec): string {
  const { name, gamma = 1 } = expandElement(spec);
  return gamma === 1 ? name : `${name}(gamma=${gamma})`;
}

export const expressionSchema = z.union([z.string(), z.number()]);
export const vectorExpressionSchema = z.tuple([
  expressionSchema,
  expressionSchema,
  expressionSchema,
]);
