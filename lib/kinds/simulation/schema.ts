/** The kind of case that runs the user's own device. */
import { z } from "zod";
import {
  curvedSchema,
  elementSchema,
  expectationKeys,
  expressionSchema,
  headerKeys,
  meshFileKeys,
  tripleSchema,
  vectorExpressionSchema,
} from "../../case/shared_schema.ts";
import { boundariesKey, materialsKey } from "./media_schema.ts";
import { pmlSchema } from "./pml/schema.ts";
import {
  farFieldKey,
  PHASOR_MEASURE_KEYS,
  phasorExpectationKeys,
  phasorsKey,
} from "./phasors/schema.ts";
import { frequenciesSchema, portSchema, S_MEASURE_KEYS, sExpectationKeys } from "./ports/schema.ts";
import { viewKey } from "./view/schema.ts";

/** Text with a unit in an SI case, and a number or a constant expression in a dimensionless one. */
const quantity = z.union([z.string(), z.number()]);
const range = z.tuple([quantity, quantity]);
const length = z.number().positive();

const unit = z.string().optional().describe(
  'The unit of the coordinates, as `"mm"`. Without it the case is dimensionless.',
);

const mesh = z.union([
  z.strictObject({
    ...meshFileKeys,
    unit,
    curved: curvedSchema,
  }),
  z.strictObject({
    box: z.tuple([length, length, length]).describe(
      "The sides of a box from the origin, with faces `xmin`, `xmax`, ..., `zmax`.",
    ),
    cells: z.int().min(1).describe("Divisions along each side."),
    unit,
  }),
]).describe("A Gmsh file, or a built-in box.");

const pulse = z.strictObject({
  frequency: quantity.describe("The centre of the spectrum."),
  bandwidth: quantity.describe("Its full width at half maximum."),
});

const currentKeys = (group: z.ZodType<string | number>) => ({
  group,
  pulse: pulse.optional().describe("Multiplies the expressions, which then have no t."),
});
const groupName = z.union([z.string(), z.int()]);
const direction = tripleSchema
  .refine((vector) => vector.some(Boolean), "the direction is zero. Give it a length.");

const source = z.union([
  z.strictObject({
    dipole: tripleSchema.describe("An electric point dipole's position."),
    direction: direction.describe("Its direction, of any length."),
    amplitude: quantity.optional().describe("Its peak current moment: 1 A m, or 1, unless given."),
    pulse: pulse.describe("A Gaussian pulse that leaves no charge behind."),
  }),
  z.strictObject({
    current: vectorExpressionSchema.describe("A current density of x, y, z and t, in A/m²."),
    ...currentKeys(groupName.default("*").describe('Its volume group; `"*"` is the whole mesh.')),
  }),
  z.strictObject({
    surface_current: vectorExpressionSchema.describe(
      "A surface current of x, y, z and t, in A/m. Its tangential part acts.",
    ),
    ...currentKeys(groupName.describe("Its surface group.")),
  }),
  z.strictObject({
    line_current: expressionSchema.describe(
      "A current along a curve, of x, y, z and t, in A.",
    ),
    ...currentKeys(groupName.describe("Its curve group, along mesh edges.")),
  }),
  z.strictObject({
    plane_wave: direction.describe(
      "The direction in which a [plane wave](sources.md#plane-waves) travels.",
    ),
    polarization: direction.describe("The direction of its E."),
    amplitude: quantity.optional().describe("The peak of its E: 1 V/m, or 1, unless given."),
    pulse: pulse.describe("The Gaussian pulse that its E follows."),
  }),
]);

const signal = z.strictObject({
  column: z.string().describe('A column of `probes.csv`, as `"a_ez"`.'),
  during: range.optional().describe("A time span; all unless given."),
});

/** The keys that each measure needs, and then those that it may have. */
const MEASURE_KEYS = {
  frequency: [["near"], []],
  q: [["near"], []],
  energy_drift: [[], []],
  peak: [["signal"], ["relative_to"]],
  peak_magnitude: [["signal"], ["relative_to"]],
  ...S_MEASURE_KEYS,
  ...PHASOR_MEASURE_KEYS,
} satisfies Record<string, [needed: string[], allowed: string[]]>;

const expectation = z.strictObject({
  of: z.enum(Object.keys(MEASURE_KEYS) as (keyof typeof MEASURE_KEYS)[]).describe(
    "What to test: see [Measures](reference.md#measures).",
  ),
  near: z.array(quantity).min(1).optional().describe(
    "The expected frequencies.",
  ),
  signal: signal.optional().describe("The signal whose peak is meant."),
  relative_to: signal.optional().describe("Tests the ratio to the peak of this signal."),
  ...sExpectationKeys,
  ...phasorExpectationKeys,
  ...expectationKeys,
}).superRefine((given, context) => {
  const [needed, allowed]: string[][] = MEASURE_KEYS[given.of];
  for (
    const key of [
      "near",
      "signal",
      "relative_to",
      ...Object.keys({ ...sExpectationKeys, ...phasorExpectationKeys }),
    ]
  ) {
    if (key in given === needed.includes(key) || allowed.includes(key)) continue;
    const message = key in given
      ? `"${given.of}" takes no "${key}". Remove it.`
      : `"${given.of}" needs the key "${key}". Add it.`;
    context.addIssue({ code: "custom", path: [key], message });
  }
});

export const simulationSchema = z.strictObject({
  ...headerKeys("simulation"),
  mesh,
  element: elementSchema.default("EJ1").describe(
    "The element. EJ1+ stays second order where a current has a divergence.",
  ),
  materials: materialsKey,
  boundaries: boundariesKey,
  edge_correction: z.boolean().optional().describe(
    "Corrects the field's energy at the [edges of conducting sheets](geometry.md#sharp-edges).",
  ),
  periodic: z.array(z.tuple([groupName, groupName])).optional().describe(
    "Pairs of surface groups that are [joined](materials.md#periodic-faces), without a phase shift.",
  ),
  pml: pmlSchema.optional().describe(
    "A perfectly matched layer, for open space.",
  ),
  sources: z.array(source).default([]).describe(
    "Dipoles, currents and plane waves.",
  ),
  ports: z.array(portSchema).min(1).optional().describe(
    "The [ports](sources.md#ports), numbered from 1. The case then gives S-parameters.",
  ),
  frequencies: frequenciesSchema.optional().describe(
    "Where S is wanted: a range or a list.",
  ),
  initial: vectorExpressionSchema.optional().describe(
    "A field of x, y, z and t, in V/m. Its value and rate start the run.",
  ),
  probes: z.record(z.string(), tripleSchema).default({})
    .describe("Named points where E is recorded."),
  rows: z.strictObject({
    every: quantity.describe("The least time between two rows."),
  }).optional().describe("Thins `probes.csv`."),
  time: z.strictObject({
    end: quantity.optional().describe(
      "The end time. With ports, an optional limit.",
    ),
    step: quantity.optional().describe("The time step; found from λmax unless given."),
    local: z.boolean().optional().describe(
      "Small cells take [shorter steps of their own](running.md#the-time-step), unless this is false.",
    ),
    tolerance: z.number().min(1e-9).max(0.1).optional().describe(
      "With ports, the error of S at which a run stops: 1e-4 unless given.",
    ),
  }).optional().describe(
    "The interval and step. Optional only with ports.",
  ),
  resonances: z.strictObject({
    between: range.describe("The band."),
  }).optional().describe("Finds resonances in the probes' signals."),
  fields: z.strictObject({
    every: quantity.describe("The time between two files."),
    order: z.int().min(1).max(2).default(1).describe(
      "1 samples corners, and 2 also edge midpoints.",
    ),
  }).optional().describe("Writes E and curl E for ParaView."),
  phasors: phasorsKey,
  far_field: farFieldKey,
  view: viewKey,
  expect: z.array(expectation).default([]).describe("Ranges that the results must lie in."),
});

export type SimulationCase = z.infer<typeof simulationSchema>;
