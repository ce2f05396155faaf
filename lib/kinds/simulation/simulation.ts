/** The user's own device: signals, energy, resonances, fields and S-parameters. */
import type { CaseKind } from "../kind.ts";
import { FEATURES } from "./features.ts";
import { withImpliedKeys } from "./implied_keys.ts";
import { conclude, display, documents, drawSeries, present, readViews } from "./run/conclude.ts";
import { planCase } from "./run/plan.ts";
import { type SimulationCase, simulationSchema } from "./schema.ts";

const plain: CaseKind<SimulationCase> = {
  name: "simulation",
  schema: simulationSchema,
  plan: planCase,
  conclude,
  documents,
  display,
  present,
  drawSeries,
  readViews,
};

const wrapped = FEATURES.reduce((kind, feature) => feature.wrap?.(kind) ?? kind, plain);

export const simulation: CaseKind<SimulationCase> = {
  ...wrapped,
  plan: async (spec, source, options) =>
    wrapped.plan(await withImpliedKeys(spec, source), source, options),
};
