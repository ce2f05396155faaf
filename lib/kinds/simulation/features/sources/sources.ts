/** The key "sources": it gathers the currents and the plane waves, and drives the field with them. */
import { z } from "zod";
import { quietShare } from "../../../../physics/sources/currents.ts";
import { pulseDuration } from "../../../../physics/sources/pulse.ts";
import { type Source, sourceWindows } from "../../../../physics/sources/source.ts";
import { Series } from "../../../../solver/series.ts";
import { type Feature, type Run, stateOf } from "../../core/feature.ts";
import { refusingNotFinite } from "../../core/formulas.ts";
import type { CaseWith } from "../../core/keys.ts";
import {
  adviseOnSampling,
  blameStep,
  type Demand,
  LEAST_STEPS_PER_PERIOD,
  type Model,
} from "../../core/model.ts";
import { pulseDemand, readPulse } from "../../core/pulse.ts";
import type { Reader, Show } from "../../core/reader.ts";
import { shortened } from "../../core/wording.ts";
import { currentForms, currents, describeCurrent } from "../currents/currents.ts";
import { describeWave, planeWaves, waveForm } from "../plane_waves/plane_waves.ts";

const keys = {
  sources: z.array(z.union([...currentForms, waveForm])).default([])
    .describe("Dipoles, currents and plane waves."),
};
export type SourcesCase = CaseWith<typeof keys>;

/** Both in the order of the case. */
interface Sources {
  specs: SourcesCase["sources"];
  all: Source[];
}

async function ask({ sources }: SourcesCase, reader: Reader): Promise<Demand[]> {
  const demands = [];
  for (const [i, { pulse }] of sources.entries()) {
    const path = ["sources", i];
    if (pulse) demands.push(pulseDemand(path, await readPulse(reader, path, pulse)));
  }
  return demands;
}

function advise({ all }: Sources, { drives, time, show, warn }: Model): void {
  if (drives.length === 0) {
    warn([], 'the case has neither "sources" nor an "initial" field, so the field stays zero.');
  }
  for (const [i, { pulse }] of all.entries()) {
    if (!pulse || pulseDuration(pulse) <= time.end) continue;
    const message = `the pulse lasts ${show.time(pulseDuration(pulse))}, which is past ` +
      "time.end. Run for longer, or widen its bandwidth.";
    warn(["sources", i, "pulse"], message);
  }
}

function adviseOnStep({ all }: Sources, model: Model, step: number): void {
  for (const demand of model.demands.filter(({ path }) => path[0] === "sources")) {
    const { pulse } = all[Number(demand.path[1])];
    if (pulse && pulseDuration(pulse) < 2 * step) {
      const lasts = model.show.time(pulseDuration(pulse));
      blameStep(model, demand.path, step, `skips the pulse, which lasts ${lasts}`);
    } else {
      adviseOnSampling(model, demand, step, LEAST_STEPS_PER_PERIOD);
    }
  }
}

/** It makes the source's first window, which shows most faults of an expression. */
function openSource(
  { engine, model, system, schedule, local, first }: Run,
  given: Source,
  i: number,
) {
  const source = local && given.pulse
    ? { ...given, pulse: { ...given.pulse, isTapered: true } }
    : given;
  const windows = sourceWindows(engine.host, system, source, { ...schedule, first });
  const next = () => refusingNotFinite(model, ["sources", i], () => windows.next());
  const loads = new Series({ next });
  loads.windowAt(first);
  return { loads, quietShare: quietShare(source) };
}

/** Names each source that never gave a load, and tells the step's fault from the source's own. */
function* idleSources(all: Source[], { model, schedule, activity }: Run): Generator<string> {
  const { peaks, sampled } = activity;
  const step = model.show.time(schedule.step, 4);
  for (const [i, { kind, pulse }] of all.entries()) {
    // The checks before the run have named a plane wave that comes too late or is too short.
    if (peaks[i] > 0 || kind === "plane_wave") continue;
    const idle = `sources[${i}] has no effect`;
    if (sampled[i]) {
      yield `${idle}: it is zero, or it lies along a conducting wall.`;
    } else if (pulse) {
      yield `${idle}: the time step of ${step} skips its pulse. Check the units of the pulse and ` +
        "of the mesh.";
    } else {
      yield `${idle}: every time step finds no current. If it flows for less than the step of ` +
        `${step}, the step skips it: check the units, or give a shorter time.step.`;
    }
  }
}

function describeSource(spec: SourcesCase["sources"][number], show: Show): string {
  const what = "plane_wave" in spec ? describeWave(spec, show) : describeCurrent(spec, show);
  if (!spec.pulse) return what;
  return `${what}, as a Gaussian pulse about the frequency ${spec.pulse.frequency} with a ` +
    `bandwidth of ${spec.pulse.bandwidth}`;
}

function read({ sources: specs }: SourcesCase, model: Model): Sources {
  const found = new Map<number, Source>([
    ...stateOf(model, currents)!,
    ...stateOf(model, planeWaves)!,
  ]);
  return { specs, all: specs.map((_, i) => found.get(i)!) };
}

export const sources = {
  keys,
  ask,
  read,
  advise,
  adviseOnStep,
  start: ({ all }, run) => ({
    sources: () => all.map((source, i) => openSource(run, source, i)),
    conclude: () => [...idleSources(all, run)],
  }),
  report: {
    present({ spec, show }) {
      const lines = spec.sources.map((one, i) => `Source ${i + 1}: ${describeSource(one, show)}`);
      return { facts: { Sources: shortened(lines) } };
    },
  },
} satisfies Feature<SourcesCase, Sources>;

export const sourcesOf = (model: Model) => stateOf(model, sources)!.all;
