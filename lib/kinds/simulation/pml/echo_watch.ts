/** Reads the layer's gauges while a run goes on, and finds which results its echo has touched. */
import { complex } from "../../../linalg/complex.ts";
import { steppedFrequency } from "../../../physics/leapfrog.ts";
import { type Echo, gaugeCount, LayerGauges } from "../../../physics/open_space/echo.ts";
import { watchingAll } from "../../../physics/phasors/field_sums.ts";
import { stepsOf, type Stretch } from "../../../physics/phasors/ringing_fit.ts";
import { FEWEST_SAMPLES, ringingShape } from "../../../physics/phasors/ringing_shape.ts";
import { RunningTransform } from "../../../physics/phasors/running_transform.ts";
import type { SamplingStepper } from "../../../scheme/backend.ts";
import { evenly, thinned } from "../../../signal/spacing.ts";
import type { Monitor } from "../../../solver/monitor.ts";
import { Signals } from "../../../solver/signals.ts";
import type { PortDrive } from "../ports/port_drive.ts";
import { type Resonance, toneOf } from "../resonances.ts";
import { restoreSignals } from "../resume.ts";
import type { SetUp } from "../set_up.ts";
import { doubtFields, doubtResonances, doubtS } from "./echo_doubts.ts";

const SAMPLES_A_PERIOD = 4;
/** Later samples add little, since ringing is continued. */
const MOST_SAMPLES = { ofRun: 8192, ofResonance: 1024 };
/** A longer list of frequencies is thinned to this, and a pulse's band is tried at so many. */
const FREQUENCIES = { most: 100, ofBand: 25 };

/** Undefined without a layer, or without any frequency to judge it at. */
function sampledSteps({ model, schedule }: SetUp): Stretch | undefined {
  if (!model.pml || !model.highestFrequency) return undefined;
  const period = 1 / (model.highestFrequency * schedule.step);
  const stride = Math.max(1, Math.floor(period / SAMPLES_A_PERIOD));
  return { first: 0, end: Math.min(schedule.end, MOST_SAMPLES.ofRun * stride), stride };
}

export function echoBytes(setUp: SetUp): number {
  const sampled = sampledSteps(setUp);
  if (!sampled) return 0;
  const readings = gaugeCount(setUp.model.domain.layer!) * Math.ceil(sampled.end / sampled.stride);
  return Float64Array.BYTES_PER_ELEMENT * readings;
}

export class EchoWatch {
  readonly #gauges: LayerGauges;
  readonly #readings: Signals;

  private constructor(private readonly setUp: SetUp, private readonly sampled: Stretch) {
    const { model, system, schedule } = setUp;
    this.#gauges = new LayerGauges(
      system,
      schedule.step / model.scales.time,
      model.pml!.cellsAcross,
    );
    this.#readings = new Signals(this.#gauges.functionals.length, stepsOf(sampled).length);
  }

  /** A run that an earlier release began has no readings, and goes on without any. */
  static async open(setUp: SetUp): Promise<EchoWatch | undefined> {
    const { resumption } = setUp;
    const sampled = sampledSteps(setUp);
    if (!sampled || (resumption && !resumption.header.echoes)) return undefined;
    const watch = new EchoWatch(setUp, sampled);
    if (resumption) await restoreSignals(watch.#readings, "echoes", resumption);
    return watch;
  }

  async monitor(
    stepper: SamplingStepper,
    store: (readings: Float64Array) => void,
  ): Promise<Monitor & Disposable> {
    const { stride, end } = this.sampled;
    const sampler = await stepper.sampler(this.#gauges.functionals);
    return {
      nextVisit(n) {
        const next = stride * Math.ceil(n / stride);
        return next < end ? next : Infinity;
      },
      visit: async () => {
        const readings = await sampler.read();
        this.#readings.append(readings, 1);
        store(readings);
      },
      [Symbol.dispose]: () => sampler[Symbol.dispose](),
    };
  }

  /** The resonances with what the layer leaves of their Q, and the warnings about that. */
  review(resonances: Resonance[], quietFrom: number) {
    const { model, schedule } = this.setUp;
    const { stride } = this.sampled;
    const first = stride * Math.ceil(quietFrom / stride);
    const end = Math.min(this.#readings.rows * stride, first + MOST_SAMPLES.ofResonance * stride);
    const tones = resonances.map((one) => toneOf(one, schedule.step));
    const echoes = end - first < FEWEST_SAMPLES * stride ? [] : tones.map((tone, k) => {
      const { shape } = ringingShape(tone, tones, { first, end, stride }, this.#sampleReader());
      return this.#gauges.echoOf(shape, resonances[k].frequency * model.scales.time);
    });
    return doubtResonances(model, resonances, echoes);
  }

  /** The warnings about S, or else about the fields of the sources. */
  doubts(quietFrom: number, ports?: PortDrive): string[] {
    const { model } = this.setUp;
    const frequencies = thinned(this.#drivenFrequencies(), FREQUENCIES.most);
    const echoes = this.#echoesAt(frequencies, quietFrom, ports);
    return (ports ? doubtS : doubtFields)(model, frequencies, echoes);
  }

  /** In the solver's units. A case that asks for resonances alone is judged by those. */
  #drivenFrequencies(): number[] {
    const { network, phasors, band, excitations, scales } = this.setUp.model;
    const steady = [phasors?.near?.ringing ? undefined : phasors?.near, phasors?.far, network];
    const chosen = steady.flatMap((part) => part?.frequencies ?? []).sort((a, b) => a - b);
    if (chosen.length > 0 || band) return [...new Set(chosen)].map((one) => one * scales.time);
    const ends = excitations.flatMap(({ frequency, lowest = frequency }) => [lowest, frequency])
      .filter(Boolean);
    return [...new Set(evenly(Math.min(...ends), Math.max(...ends), FREQUENCIES.ofBand))];
  }

  #echoesAt(frequencies: number[], freeFrom: number, ports?: PortDrive): Echo[] {
    const { model, schedule } = this.setUp;
    const step = schedule.step / model.scales.time;
    const { stride } = this.sampled;
    const transform = new RunningTransform(watchingAll(this.#gauges.functionals.length), {
      stride,
      frequencies: frequencies.map((frequency) => steppedFrequency(frequency, step) * step),
      freeFrom,
    });
    const sampleAt = this.#sampleReader();
    for (let n = 0; n < this.#readings.rows * stride; n += stride) transform.add(n, sampleAt(n));
    transform.finish();
    return frequencies.map((frequency, k) => {
      const factor = ports?.perIncomingWave(frequency) ?? complex(1);
      return this.#gauges.echoOf(transform.phasor(k, factor), frequency);
    });
  }

  #sampleReader(): (n: number) => Float64Array {
    const { columns } = this.#readings;
    return (n) =>
      new Float64Array(columns.length).map((_, k) => columns[k][n / this.sampled.stride]);
  }
}
