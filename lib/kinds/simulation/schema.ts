/** The keys of a simulation: those that every case has, and those of its features. */
import { z } from "zod";
import { expectationKeys, headerKeys } from "../../case/shared_schema.ts";
import { deviceKeys, quantity } from "./core/keys.ts";
import { featureKeys, MEASURES } from "./features.ts";

const time = z.strictObject({
  end: quantity.optional().describe("The end time. With ports, an optional limit."),
  step: quantity.optional().describe("The time step; found from λmax unless given."),
  local: z.boolean().optional().describe(
    "Small cells take [shorter steps of their own](running.md#the-time-step), unless this is false.",
  ),
  tolerance: z.number().min(1e-9).max(0.1).optional()
    .describe(
      "With ports, the error of S, without the mesh's, at which a run stops: 1e-4 unless given.",
    ),
}).optional().describe("The interval and step. Optional only with ports.");

const measureKeys: z.ZodRawShape = Object.assign(
  {},
  ...MEASURES.values().flatMap(({ measure }) => [measure.needs, measure.allows]),
);

const expectation = z.strictObject({
  of: z.enum([...MEASURES.keys()]).describe("What to test: see [Measures](reference.md#measures)."),
  ...z.object(measureKeys).partial().shape,
  ...expectationKeys,
}).superRefine((given, context) => {
  const { needs = {}, allows = {} } = MEASURES.get(given.of)!.measure;
  for (const key of Object.keys(measureKeys)) {
    if (key in given === key in needs || key in allows) continue;
    const message = key in given
      ? `"${given.of}" takes no "${key}". Remove it.`
      : `"${given.of}" needs the key "${key}". Add it.`;
    context.addIssue({ code: "custom", path: [key], message });
  }
});

export const simulationSchema = z.strictObject({
  ...headerKeys("simulation"),
  ...deviceKeys,
  ...featureKeys,
  time,
  expect: z.array(expectation).default([]).describe("Ranges that the results must lie in."),
});

export type SimulationCase = z.infer<typeof simulationSchema>;
