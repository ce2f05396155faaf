/** What is doubtful about a case that has been read. */
import { formatCount } from "../../../solver/run_size.ts";
import type { Feature } from "../core/feature.ts";
import { highestFrequency, type Model, type Schedule } from "../core/model.ts";
import { readerOf } from "../core/reader.ts";
import { partsOf } from "./read.ts";

/** A run beyond either of these more likely has a wrong unit than a patient user. */
const USUAL = { steps: 1e7, periods: 1e5 };

/** The warnings that a hook of all features gives. The model's own stay as they are. */
function warningsOf(model: Model, hook: (feature: Feature, own: unknown, model: Model) => void) {
  const { warn, warnings } = readerOf(model.source, model.scales);
  for (const [feature, own] of partsOf(model)) hook(feature, own, { ...model, warn });
  return warnings;
}

/** The warnings that need no time step. */
export function advise(model: Model): string[] {
  return [...model.warnings, ...warningsOf(model, (one, own, model) => one.advise?.(own, model))];
}

/** What a time step does not resolve. */
export function adviseOnStep(model: Model, step: number): string[] {
  return warningsOf(model, (one, own, model) => one.adviseOnStep?.(own, model, step));
}

/** Warns of a span that is absurdly long, as "5 ms" typed for "5 ns" is. */
export function adviseOnLength(model: Model, { step, steps }: Schedule): string[] {
  const { time: { end, usualEnd }, show } = model;
  if (usualEnd !== undefined) return [];
  const frequency = highestFrequency(model) ?? 0;
  // A frequency that the step cannot follow is a fault of its own.
  const periods = 2 * frequency * step < 1 ? frequency * end : 0;
  if (steps <= USUAL.steps && periods <= USUAL.periods) return [];
  const inPeriods = `, or ${formatCount(periods)} periods at ${show.frequency(frequency, 4)}`;
  const message = `time.end is ${show.time(end, 4)}, which takes ${formatCount(steps)} steps of ` +
    `${show.time(step, 4)}${periods > 0 ? inPeriods : ""}. That is unusually long: check its ` +
    "unit and the mesh's.";
  return [model.placed(["time", "end"], message)];
}
