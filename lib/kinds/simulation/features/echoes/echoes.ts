/** Reads the layer's gauges while a run goes on, and finds which results its echo has touched. */
import { bytesOfDoubles } from "../../../../base/stored_bytes.ts";
import { complex } from "../../../../linalg/complex.ts";
import { cyclesPerStep } from "../../../../physics/leapfrog.ts";
import { type Echo, gaugeCount, LayerGauges } from "../../../../physics/open_space/echo.ts";
import { watchingAll } from "../../../../physics/phasors/field_sums.ts";
import { nextStepOf, stepsOf, type Stretch } from "../../../../physics/phasors/ringing_fit.ts";
import { FEWEST_SAMPLES, ringingShape } from "../../../../physics/phasors/ringing_shape.ts";
import { RunningTransform } from "../../../../physics/phasors/running_transform.ts";
import { evenly, thinned } from "../../../../signal/spacing.ts";
import { Signals } from "../../../../solver/signals.ts";
import { type Feature, type Run, stateOf, type Watch, watchOf } from "../../core/feature.ts";
import type { CoreCase } from "../../core/keys.ts";
import { demandedBand, highestFrequency, type Model, type SetUp } from "../../core/model.ts";
import { DOUBLE } from "../../store/packed_state.ts";
import { farField } from "../far_field/far_field.ts";
import { phasors } from "../phasors/phasors.ts";
import { ports } from "../ports/ports.ts";
import { type Resonance, toneOf } from "../resonances/finding.ts";
import { resonances, type ResonanceValues } from "../resonances/resonances.ts";
import { layer } from "../layer/layer.ts";
import { doubtFields, doubtResonances, doubtS } from "./doubts.ts";

const SAMPLES_A_PERIOD = 4;
/** Later samples add little, since ringing is continued. */
const MOST_SAMPLES = { ofRun: 8192, ofResonance: 1024 };
/** A longer list of frequencies is thinned to this, and a pulse's band is tried at so many. */
const FREQUENCIES = { most: 100, ofBand: 25 };

/** Undefined without any frequency to judge the layer at. */
function sampledSteps({ model, schedule }: SetUp): Stretch | undefined {
  const highest = highestFrequency(model);
  if (!highest) return undefined;
  const stride = Math.max(1, Math.floor(1 / (highest * schedule.step) / SAMPLES_A_PERIOD));
  return { first: 0, end: Math.min(schedule.end, MOST_SAMPLES.ofRun * stride), stride };
}

/** A case that asks for resonances alone is judged by those. */
function drivenFrequencies(model: Model): number[] {
  const near = stateOf(model, phasors);
  const steady = [
    near?.ringing ? undefined : near,
    stateOf(model, farField),
    stateOf(model, ports),
  ];
  const chosen = steady.flatMap((part) => part?.frequencies ?? []).sort((a, b) => a - b);
  if (chosen.length > 0 || stateOf(model, resonances)) return [...new Set(chosen)];
  return [...new Set(evenly(...demandedBand(model)!, FREQUENCIES.ofBand))];
}

async function start(_: unknown, run: Run): Promise<Watch<ResonanceValues> | undefined> {
  const { model, system, schedule: { step }, activity } = run;
  const sampled = sampledSteps(run);
  if (!sampled) return undefined;
  const { stride } = sampled;
  const gauges = new LayerGauges(system, step, stateOf(model, layer)!.cellsAcross);
  const readings = new Signals(gauges.functionals.length, stepsOf(sampled).length);
  const log = await run.store.log("echoes", readings);
  // A run that an earlier release began has no readings, and goes on without any.
  if (!log) return undefined;

  function echoesOf(found: Resonance[], sampleAt: (n: number) => Float64Array): Echo[] {
    const first = stride * Math.ceil(activity.quietFrom / stride);
    const end = Math.min(readings.rows * stride, first + MOST_SAMPLES.ofResonance * stride);
    const tones = found.map((one) => toneOf(one, step));
    return end - first < FEWEST_SAMPLES * stride ? [] : tones.map((tone, k) => {
      const { shape } = ringingShape(tone, tones, { first, end, stride }, sampleAt);
      return gauges.echoOf(shape, found[k].frequency);
    });
  }

  /** The warnings about S, or else about the fields of the sources. */
  function doubtDriven(sampleAt: (n: number) => Float64Array): string[] {
    const frequencies = thinned(drivenFrequencies(model), FREQUENCIES.most);
    if (frequencies.length === 0) return [];
    const transform = new RunningTransform(watchingAll(gauges.functionals.length), {
      stride,
      frequencies: frequencies.map((frequency) => cyclesPerStep(frequency, step)),
      freeFrom: activity.quietFrom,
    });
    for (let n = 0; n < readings.rows * stride; n += stride) transform.add(n, sampleAt(n));
    transform.finish();
    const drive = watchOf(run, ports);
    const found = frequencies.map((f, k) =>
      gauges.echoOf(transform.phasor(k, drive?.perIncomingWave(f) ?? complex(1)), f)
    );
    return (drive ? doubtS : doubtFields)(run, frequencies, found);
  }

  return {
    async monitors(samplerOf) {
      const sampler = await samplerOf(gauges.functionals);
      return [{
        nextVisit: (n) => nextStepOf(sampled, n),
        async visit() {
          const values = await sampler.read();
          readings.append(values, 1);
          log.append(bytesOfDoubles(values));
        },
      }];
    },
    conclude(values) {
      const { columns } = readings;
      const sampleAt = (n: number) =>
        new Float64Array(columns.length).map((_, k) => columns[k][n / stride]);
      const ringing = watchOf(run, resonances);
      if (!ringing) return doubtDriven(sampleAt);
      const reviewed = doubtResonances(model, ringing.found, echoesOf(ringing.found, sampleAt));
      ringing.record(reviewed.resonances, values);
      return [...reviewed.warnings, ...doubtDriven(sampleAt)];
    },
  };
}

export const echoes = {
  key: "pml",
  forecast(_, setUp) {
    const sampled = sampledSteps(setUp);
    const rows = sampled ? stepsOf(sampled).length : 0;
    const bytes = DOUBLE * gaugeCount(setUp.model.domain.layer!) * rows;
    return { files: ["echoes.bin"], disk: { rows: bytes } };
  },
  start,
} satisfies Feature<CoreCase, unknown, ResonanceValues>;
