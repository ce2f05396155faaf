/** The part of a run that belongs to its ports: the generator, their signals, and when to stop. */
import { formatQuantity } from "../../../case/units.ts";
import {
  type Complex,
  complex,
  divide,
  fromPolar,
  magnitude,
  multiply,
} from "../../../linalg/complex.ts";
import type { SparseVector } from "../../../linalg/sparse.ts";
import { steppedFrequency, stepSum } from "../../../physics/leapfrog.ts";
import type { Waves } from "../../../physics/ports/port.ts";
import { ANY_ERROR, type Finding, PortAnalysis } from "../../../physics/ports/port_analysis.ts";
import { generatorWindow, sampleCurrent } from "../../../physics/ports/port_pulse.ts";
import { witnessFunctionals } from "../../../physics/ports/witnesses.ts";
import type { Precision } from "../../../scheme/backend.ts";
import type { Monitor, Samples } from "../../../solver/monitor.ts";
import { Series, type Source } from "../../../solver/series.ts";
import { Signals } from "../../../solver/signals.ts";
import { rounded } from "../advice/wording.ts";
import type { SetUp } from "../set_up.ts";
import type { Network } from "./network.ts";
import type { PortValues } from "./port_values.ts";

/** The share of a signal that rounding makes up. */
const NOISE: Record<Precision, number> = { f64: 1e-12, f32: 3e-7 };
/** While a run outlasts the guess at its length, it is shown as this far along. */
const NEARLY_DONE = 0.8;
/** A smaller echo is below the error of most meshes. */
const NOTABLE_ECHO = 3e-3;

export class PortDrive {
  /** The generator of the driven port. */
  readonly source: Source;
  /** Its current in the middle of each step. */
  readonly current: Float64Array;
  /** The readings of every port and then the witnesses, at every step. */
  readonly signals: Signals;
  readonly #functionals: SparseVector[];
  readonly #analysis: PortAnalysis;
  readonly #network: Network;
  readonly #driven: number;

  constructor(private readonly setUp: SetUp, precision: Precision) {
    const { model, system, schedule } = setUp;
    const network = model.network!;
    const driven = model.driven!;
    const step = schedule.step / model.scales.time;
    const ports = network.ports.map(({ port }) => port);
    const couplings = ports.map((port) => port.couple(system));
    this.#network = network;
    this.#driven = driven;
    this.#functionals = [
      ...couplings.flatMap(({ readings }) => readings),
      ...witnessFunctionals(system),
    ];
    this.current = sampleCurrent(network.pulse, step);
    const window = generatorWindow(couplings[driven].drive, this.current, {
      step,
      end: schedule.end,
    });
    this.source = new Series([window].values());
    this.signals = new Signals(this.#functionals.length, schedule.end);
    this.#analysis = new PortAnalysis({
      ports,
      readingCounts: couplings.map(({ readings }) => readings.length),
      driven,
      frequencies: network.frequencies.map((frequency) => frequency * model.scales.time),
      top: network.top,
      step,
      current: this.current,
      tolerance: network.tolerance,
      noise: NOISE[precision],
    });
  }

  /** It records the signals, hands them to `store`, and stops the run once S has settled and `mayStop`. */
  monitor(
    store: (samples: Samples) => void,
    report: (fraction: number) => void,
    mayStop = () => true,
  ): Monitor {
    const { model, schedule } = this.setUp;
    const usualSteps = Math.min(model.end, this.#network.usualEnd) / schedule.step;
    return {
      probes: this.#functionals,
      observe: (samples) => {
        this.signals.append(samples.probes, samples.steps);
        store(samples);
        const { rows } = this.signals;
        report(Math.max(rows / schedule.end, Math.min(rows / usualSteps, NEARLY_DONE)));
      },
      nextVisit: (n) => this.#analysis.nextCheck(n),
      visit: () =>
        this.#analysis.judge(this.signals.columns).isSettled && mayStop() ? "stop" : undefined,
    };
  }

  /**
   * The waves at every port, for a generator of unit amplitude at a frequency of the band. All is
   * in the solver's units. `portPowers` turns them into the incident and the accepted power.
   */
  wavesAt(frequency: number): Waves[] {
    return this.#analysis.wavesAt(this.signals.columns, frequency);
  }

  /** Turns a sum over the steps into the field of a steady incoming wave of the amplitude 1. */
  perIncomingWave(frequency: number): Complex {
    const { model, schedule } = this.setUp;
    const step = schedule.step / model.scales.time;
    const cycles = steppedFrequency(frequency, step) * step;
    // The generator's samples lie in the middle of the steps.
    const generator = multiply(
      stepSum((n) => this.current[n], this.current.length, cycles),
      fromPolar(1, -Math.PI * cycles),
    );
    return divide(complex(1), multiply(generator, this.wavesAt(frequency)[this.#driven].incoming));
  }

  /** What the finished run stores of its ports, and what it warns of. */
  conclude(): { values: PortValues; warnings: string[] } {
    const { ports, frequencies, tolerance, measures } = this.#network;
    const { time, impedance: ohms } = this.setUp.model.scales;
    const finding = this.#analysis.judge(this.signals.columns);
    const flat = (wave: keyof Waves) =>
      ports.map((_, port) => finding.waves.flatMap((at) => [at[port][wave].re, at[port][wave].im]));
    const described = ports.map(({ port, description }) => {
      const impedances = frequencies.map((frequency) => port.impedance(frequency * time) * ohms);
      return {
        description,
        cut_off: port.cutOff / time,
        // The change of units would turn 50 into 49.99999999999999.
        impedances: impedances.map((impedance) => rounded(impedance, 14)),
      };
    });
    const isFirst = this.#driven === this.#network.driven[0];
    const values = {
      driven: this.#driven + 1,
      tolerance,
      error: finding.error,
      settled: finding.isSettled,
      incoming: flat("incoming"),
      outgoing: flat("outgoing"),
      ...isFirst && { network: { frequencies, ports: described, measures } },
    };
    const unsettled = finding.isSettled ? [] : [this.#describeUnsettled(finding)];
    return { values, warnings: [...unsettled, ...this.#describeEchoes(finding)] };
  }

  /** What a port sends back in can only be taken out of S if that port is driven too. */
  *#describeEchoes({ waves, error }: Finding): Generator<string> {
    const { ports, driven, frequencies } = this.#network;
    const cutOff = Math.max(...ports.map(({ port }) => port.cutOff)) / this.setUp.model.scales.time;
    const carrying = waves.filter((_, k) => frequencies[k] > cutOff);
    for (const port of ports.keys()) {
      const echo = carrying
        .map((at) => magnitude(at[port].incoming) / magnitude(at[this.#driven].incoming))
        .reduce((a, b) => Math.max(a, b), 0);
      if (driven.includes(port) || echo <= Math.max(NOTABLE_ECHO, error)) continue;
      yield `port ${port + 1} is not driven, and sends ${echo.toExponential(1)} of port ` +
        `${
          this.#driven + 1
        }'s wave back in, so S may be off by as much. Remove its "excite", and ` +
        "the echo is taken out.";
    }
  }

  #describeUnsettled({ error }: Finding): string {
    const { spec, scales, end } = this.setUp.model;
    const when = formatQuantity(end, "time", scales.si);
    const doubt = error < ANY_ERROR
      ? `may be off by about ${error.toExponential(1)}`
      : "may be off by any amount";
    const column = `S from port ${this.#driven + 1}`;
    const tolerance = `the tolerance is ${this.#network.tolerance.toExponential()}`;
    return spec.time?.end === undefined
      ? `${column} has not converged by t = ${when}, where the run gives up, and ${doubt}; ` +
        `${tolerance}. The device rings in more modes than can be told apart, or rounding hides ` +
        "them. Narrow the band, give the device its losses, raise time.tolerance, or set a later " +
        "time.end."
      : `time.end cuts the run short at ${when}, before it has converged: ${column} ${doubt}; ` +
        `${tolerance}. Leave time.end out, and the run stops when S has converged.`;
  }
}
