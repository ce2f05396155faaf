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
  'The unit of the coordinates, as `"mm"`. With it the case is in SI units; without, dimensionless.',
);

const mesh = z.union([
  z.strictObject({
    ...meshFileKeys,
    unit,
    curved: curvedSchema,
  }),
  z.strictObject({
    box: z.tuple([length, length, length]).describe(
      "The sides of a box with a corner at the origin. Its faces are `xmin`, `xmax`, ..., `zmax`.",
    ),
    cells: z.int().min(1).describe("The cells along each side, of six tetrahedra each."),
    unit,
  }),
]).describe("A Gmsh file, or a built-in box.");

const pulse = z.strictObject({
  frequency: quantity.describe("The centre of the spectrum."),
  bandwidth: quantity.describe("The spectrum's full width at half of its height."),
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
    dipole: tripleSchema.describe("The position of an electric point dipole."),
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
    ...currentKeys(groupName.describe("Its surface group, on the boundary or inside.")),
  }),
  z.strictObject({
    line_current: expressionSchema.describe(
      "The current in a thin wire, of x, y, z and t, in A. It flows in the curve's direction.",
    ),
    ...currentKeys(groupName.describe("Its curve group, which runs along edges of the mesh.")),
  }),
  z.strictObject({
    plane_wave: direction.describe(
      "The direction in which a [plane wave](plane_waves.md) travels.",
    ),
    polarization: direction.describe("The direction of its E, at a right angle to that."),
    amplitude: quantity.optional().describe("The peak of its E: 1 V/m, or 1, unless given."),
    pulse: pulse.describe("The Gaussian pulse that its E follows."),
  }),
]);

const signal = z.strictObject({
  column: z.string().describe('A column of `probes.csv`, as `"a_ez"`.'),
  during: range.optional().describe("A span of time; the whole run unless given."),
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
    "What to test: see [Simulation](simulation.md#expectations), [Ports](ports.md#expectations) and [Far field](far_field.md#expectations).",
  ),
  near: z.array(quantity).min(1).optional().describe(
    "The frequencies of the resonances, dips or peaks meant.",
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
    "The element. EJ1+ is EJ1 with second order also where a current leaves charges.",
  ),
  materials: materialsKey,
  boundaries: boundariesKey,
  edge_correction: z.boolean().optional().describe(
    "Corrects the field's energy at the [edges of conducting sheets](sharp_edges.md), so that a far coarser mesh will do.",
  ),
  periodic: z.array(z.tuple([groupName, groupName])).optional().describe(
    "Pairs of surface groups that are [joined](periodic.md), without a phase shift.",
  ),
  pml: pmlSchema.optional().describe(
    "A perfectly matched layer inside the mesh's bounding box, which stands for open space.",
  ),
  sources: z.array(source).default([]).describe(
    "Dipoles, plane waves, and currents in volumes, surfaces and wires.",
  ),
  ports: z.array(portSchema).min(1).optional().describe(
    "The [ports](ports.md), numbered from 1. The case then gives S-parameters.",
  ),
  frequencies: frequenciesSchema.optional().describe(
    "Where S is wanted: an even sweep, or a list.",
  ),
  initial: vectorExpressionSchema.optional().describe(
    "A field of x, y, z and t, in V/m. The run starts from its value and its rate at t = 0.",
  ),
  probes: z.record(z.string(), tripleSchema).default({})
    .describe("The named points at which E is recorded."),
  rows: z.strictObject({
    every: quantity.describe("The least time between two rows."),
  }).optional().describe("Thins `probes.csv`, which otherwise has a row for every step."),
  time: z.strictObject({
    end: quantity.optional().describe(
      "The end of the time interval, which starts at 0. With ports it is optional, and only a limit.",
    ),
    step: quantity.optional().describe("The time step; found from λmax unless given."),
    local: z.boolean().optional().describe(
      "Small cells take [shorter steps of their own](local_steps.md) where that saves time, unless this is false.",
    ),
    tolerance: z.number().min(1e-9).max(0.1).optional().describe(
      "With ports, a run stops when no entry of S can be further than this from its limit: 1e-4 unless given.",
    ),
  }).optional().describe(
    "The time interval and the step. Only a case with ports may leave it out.",
  ),
  resonances: z.strictObject({
    between: range.describe("The lowest and the highest frequency."),
  }).optional().describe("Finds the resonances in the probes' signals, after the sources end."),
  fields: z.strictObject({
    every: quantity.describe("The time between two files."),
    order: z.int().min(1).max(2).default(1).describe(
      "1 samples each tetrahedron at its corners, and 2 also at the middle of its edges.",
    ),
  }).optional().describe("Writes E and curl E for ParaView."),
  phasors: phasorsKey,
  far_field: farFieldKey,
  view: viewKey,
  expect: z.array(expectation).default([]).describe("Ranges that the results must lie in."),
});

export type SimulationCase = z.infer<typeof simulationSchema>;
