/** The user's own device: signals, energy, resonances and fields. */
import { elementLabel } from "../../case/shared_schema.ts";
import { type SimulationCase, simulationSchema } from "./schema.ts";
import { buildSystem } from "../../fem/system.ts";
import { tetrahedronCount } from "../../mesh/mesh.ts";
import type { CaseKind, PlannedRun, RunContext } from "../kind.ts";
import { advise } from "./advice.ts";
import { findCheckpoint } from "./folder.ts";
import { edgeCrossingTimes } from "./geometry.ts";
import { march } from "./march.ts";
import { type Model, readModel } from "./model.ts";
import { readRows } from "./recorder.ts";
import { findResonances } from "./resonances.ts";
import {
  concludeSimulation,
  displaySimulation,
  SI_UNITS,
  type SimulationValues,
} from "./results.ts";
import { chooseStep } from "./schedule.ts";
import { findStart, type Start } from "./start.ts";

/** About how many steps a wave takes along an edge. It serves the estimate of the cost alone. */
const STEPS_PER_EDGE = 15;

/** Reads the rows back, so that a resumed run is judged on just what an unbroken one is. */
async function analyse(folder: string, model: Model, { schedule, progress }: Start) {
  const { band, measures, scales } = model;
  const { step, steps } = schedule;
  const { peaks, quietFrom } = progress.activity;
  const signals = band || measures.length > 0
    ? await readRows(folder, model, schedule, "probes")
    : [];
  const free = signals.slice(1).map((signal) => signal.subarray(quietFrom));
  const { resonances = [], warnings = [] } = band
    ? findResonances(free, step, band, scales.si)
    : {};
  const [times, energies] = await readRows(folder, model, schedule, "energy");
  const freeEnergies = energies.filter((_, row) => times[row] > quietFrom * step);
  const idle = peaks.flatMap((peak, i) =>
    peak > 0 ? [] : `sources[${i}] has no effect: it is zero, or it lies along a conducting wall.`
  );
  return {
    sources_end: quietFrom < steps ? quietFrom * step : null,
    resonances,
    measured: measures.map((measure) => measure({ resonances, signals, freeEnergies })),
    warnings: [...idle, ...warnings],
  };
}

async function simulate(model: Model, context: RunContext, advice: string[]) {
  const begun = performance.now();
  const { domain, element, spec, scales } = model;
  const system = buildSystem(domain, element);
  const start = await findStart(model, context, system);
  const { step, steps } = start.schedule;
  const ready = performance.now();
  if (!start.progress.finished) await march(context, model, system, start);
  const stepped = performance.now();
  const findings = await analyse(context.folder!, model, start);
  findings.warnings.forEach((warning) => context.warn(`${model.source.name}: ${warning}`));
  const values: SimulationValues = {
    element: elementLabel(spec.element),
    tetrahedra: tetrahedronCount(domain.mesh),
    dofs: system.unknowns,
    units: scales.si ? SI_UNITS : null,
    ...{ step, steps, ...findings },
    warnings: [...advice, ...findings.warnings],
  };
  const seconds = {
    set_up: (ready - begun) / 1000,
    stepping: (stepped - ready) / 1000,
    analysis: (performance.now() - stepped) / 1000,
  };
  return { values, seconds };
}

export const simulation: CaseKind<SimulationCase> = {
  name: "simulation",
  schema: simulationSchema,
  async plan(spec, source, { warn }) {
    const model = await readModel(spec, source, warn);
    const { domain, element, end, scales } = model;
    const advice = [...advise(model)];
    advice.forEach((warning) => warn(`${source.name}: ${warning}`));
    const crossing = Math.min(...edgeCrossingTimes(domain).filter(Boolean)) * scales.time;
    const run: PlannedRun = {
      id: elementLabel(spec.element),
      cost: tetrahedronCount(domain.mesh) * end / (model.step ?? crossing / STEPS_PER_EDGE),
      async check(context) {
        if (await findCheckpoint(model, context) || model.step === undefined) return;
        await chooseStep(context.engine, buildSystem(domain, element), model);
      },
      execute: (context) => simulate(model, context, advice),
    };
    return { spec: model.spec, inputs: model.inputs, runs: [run] };
  },
  conclude: concludeSimulation,
  display: displaySimulation,
};
