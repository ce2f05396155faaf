/** The kinds of case that repeat one computation over meshes and elements. */
import { z } from "zod";
import { polesSchema } from "../case/poles.ts";
import {
  boundariesSchema,
  curvedSchema,
  elementSchema,
  expectationKeys,
  headerKeys,
  materialSchema,
  materialsSchema,
  meshFileKeys,
  vectorExpressionSchema,
} from "../case/shared_schema.ts";

const level = z.int().min(0);
const positive = z.number().positive();

const meshes = z.union([
  z.strictObject({
    cube: z.enum(["regular", "jittered"]).describe("The built-in family of unit cubes."),
    levels: z.array(level).min(1)
      .refine(
        (levels) => levels.every((k, i) => i === 0 || k > levels[i - 1]),
        "the levels must rise. List each once, from coarse to fine.",
      )
      .describe("Rising levels k, of nominal size 2^-k."),
  }),
  z.array(z.strictObject({
    ...meshFileKeys,
    size: meshFileKeys.size.describe("Gmsh's largest edge length. STEP and BREP files need it."),
    h: positive.optional().describe("Its nominal size; the measured size unless given."),
    curved: curvedSchema,
  })).min(1),
]).describe("Cubes, or files from coarse to fine: levels 1, 2, ...");

const commonKeys = {
  meshes,
  elements: z.array(elementSchema).min(1).describe(
    'The elements to run, each `"N1"`, `"EJ1"`, `"EJ1*"`, `"EJ1+"` or an object.',
  ),
  materials: materialsSchema,
  boundaries: boundariesSchema.describe(
    'The condition on each surface group: `"pec"`, `"pmc"` or `"absorbing"`. `"*"` is the rest of ' +
      "the boundary. Other faces get no condition.",
  ),
};

/** What the paper prints for each element, and what the run is expected to give. */
function comparisonKeys<Of extends string, Values extends z.ZodRawShape>(
  quantities: readonly [Of, ...Of[]],
  paperValues: Values,
) {
  const expectation = z.strictObject({
    element: elementSchema.optional().describe("The element to test; each of them unless given."),
    of: z.enum(quantities).describe("The column to test."),
    relative_to: z.union([z.literal("paper"), elementSchema]).optional().describe(
      "Tests the ratio to the paper's value, or another element's.",
    ),
    from_level: level.optional().describe("The first level to test."),
    to_level: level.optional().describe("The last level to test."),
    ...expectationKeys,
  }).refine(({ from_level = 0, to_level = Infinity }) => from_level <= to_level, {
    path: ["to_level"],
    error: "to_level is below from_level, so no level is tested. Swap them.",
  });
  const published = z.strictObject({
    element: elementSchema.describe("Their element."),
    table: z.int().positive().optional().describe("The number of the paper's table."),
    rows: z.array(z.strictObject({ level: level.describe("The row's level."), ...paperValues }))
      .describe("The table's rows."),
  });
  return {
    expect: z.array(expectation).default([]).describe("Ranges that the results must lie in."),
    paper: z.array(published).default([]).describe("Published values, shown beside the results."),
  };
}

const printed = (what: string) => z.number().optional().describe(`The published ${what}.`);
const step = z.union([positive, z.string()]);

export const convergenceSchema = z.strictObject({
  ...headerKeys("convergence"),
  ...commonKeys,
  materials: z.record(z.string(), materialSchema.extend({ poles: polesSchema(z.number()) }))
    .default(materialsSchema.parse(undefined))
    .describe(materialsSchema.description!),
  solution: vectorExpressionSchema.describe("The exact field: three expressions of x, y, z and t."),
  time: z.strictObject({
    end: positive.describe("The end time."),
    step: z.union([step, z.array(step).min(2)]).describe(
      "A number or an expression of h. A list of falling steps, on a single mesh, " +
        "measures the order in time; the steps are then levels 1, 2, ...",
    ),
  }).describe("The time interval and the step."),
  ...comparisonKeys(["l2", "l2_eoc", "curl", "curl_eoc"], {
    dofs: printed("number of unknowns"),
    l2: printed("L2 error"),
    l2_eoc: printed("order of the L2 error"),
    curl: printed("curl error"),
    curl_eoc: printed("order of the curl error"),
  }),
});

export const cflSchema = z.strictObject({
  ...headerKeys("cfl"),
  ...commonKeys,
  ...comparisonKeys(["c", "lambda_max"], { c: printed("CFL constant") }),
});

export const resonanceSchema = z.strictObject({
  ...headerKeys("resonance"),
  ...commonKeys,
  frequency: positive.describe("The exact frequency, in cycles, with the speed of light 1."),
  within: positive.max(0.5).default(0.05).describe(
    "Every resonance of the mesh within this share of `frequency` counts as that mode.",
  ),
  ...comparisonKeys(["error", "error_eoc", "frequency", "modes"], {
    frequency: printed("frequency"),
    error: printed("relative error"),
  }),
});

export type ResonanceCase = z.infer<typeof resonanceSchema>;
export type ConvergenceCase = z.infer<typeof convergenceSchema>;
export type CflCase = z.infer<typeof cflSchema>;
export type StudyCase = ConvergenceCase | CflCase | ResonanceCase;
