/** The part of a run that belongs to its ports: the generator, their signals, and when to stop. */
import { rounded } from "../../../../base/display.ts";
import { bytesOfDoubles } from "../../../../base/stored_bytes.ts";
import {
  type Complex,
  complex,
  divide,
  fromPolar,
  magnitude,
  multiply,
} from "../../../../linalg/complex.ts";
import type { SparseVector } from "../../../../linalg/sparse.ts";
import { cyclesPerStep, stepSum } from "../../../../physics/leapfrog.ts";
import type { Waves } from "../../../../physics/ports/port.ts";
import { ANY_ERROR, type Finding, PortAnalysis } from "../../../../physics/ports/port_analysis.ts";
import { generatorWindow, sampleCurrent } from "../../../../physics/ports/port_pulse.ts";
import { witnessFunctionals } from "../../../../physics/ports/witnesses.ts";
import type { Precision } from "../../../../scheme/backend.ts";
import type { Monitor } from "../../../../solver/monitor.ts";
import { Series } from "../../../../solver/series.ts";
import { Signals } from "../../../../solver/signals.ts";
import type { Run, Watch } from "../../core/feature.ts";
import type { RunValues } from "../../core/results.ts";
import type { GrowingFile } from "../../store/growing_file.ts";
import type { Network, PortsValues } from "./network.ts";

/** The share of a signal that rounding makes up. */
const NOISE: Record<Precision, number> = { f64: 1e-12, f32: 3e-7 };
/** A smaller echo is below the error of most meshes. */
const NOTABLE_ECHO = 3e-3;

export class PortDrive implements Watch<PortsValues> {
  /** The generator's current in the middle of each step, and its load. */
  readonly #current: Float64Array;
  readonly #load: SparseVector;
  /** The readings of every port and then the witnesses, and their values at every step. */
  readonly #functionals: SparseVector[];
  readonly #signals: Signals;
  readonly #analysis: PortAnalysis;
  readonly #driven: number;
  #log?: GrowingFile;

  private constructor(private readonly network: Network, private readonly run: Run) {
    const { system, schedule: { step, end }, engine, turn } = run;
    const ports = network.ports.map(({ port }) => port);
    const couplings = ports.map((port) => port.couple(system));
    this.#driven = turn!.number - 1;
    this.#current = sampleCurrent(network.pulse, step);
    this.#load = couplings[this.#driven].drive;
    this.#functionals = [
      ...couplings.flatMap(({ readings }) => readings),
      ...witnessFunctionals(system),
    ];
    this.#signals = new Signals(this.#functionals.length, end);
    this.#analysis = new PortAnalysis({
      ...network,
      ports,
      readingCounts: couplings.map(({ readings }) => readings.length),
      driven: this.#driven,
      step,
      current: this.#current,
      noise: NOISE[engine.backend.description.precision],
    });
  }

  static async start(network: Network, run: Run): Promise<PortDrive> {
    const drive = new PortDrive(network, run);
    drive.#log = await run.store.log("ports", drive.#signals);
    return drive;
  }

  sources() {
    const window = generatorWindow(this.#load, this.#current, this.run.schedule);
    return [{ loads: new Series([window].values()), quietShare: 0 }];
  }

  /** It records the signals, and stops the run once S and all else has settled. */
  monitors(): Monitor[] {
    const isSettled = () =>
      this.#analysis.judge(this.#signals.columns).isSettled &&
      this.run.watches.values().every((watch) => watch.isSettled?.(this.network.tolerance) ?? true);
    return [{
      probes: this.#functionals,
      observe: ({ probes, steps }) => {
        this.#signals.append(probes, steps);
        this.#log?.append(bytesOfDoubles(probes));
      },
      nextVisit: (n) => this.#analysis.nextCheck(n),
      visit: () => isSettled() ? "stop" : undefined,
    }];
  }

  /**
   * The waves at every port, for a generator of unit amplitude at a frequency of the band.
   * `portPowers` turns them into the incident and the accepted power.
   */
  wavesAt(frequency: number): Waves[] {
    return this.#analysis.wavesAt(this.#signals.columns, frequency);
  }

  /** Turns a sum over the steps into the field of a steady incoming wave of the amplitude 1. */
  perIncomingWave(frequency: number): Complex {
    const cycles = cyclesPerStep(frequency, this.run.schedule.step);
    // The generator's samples lie in the middle of the steps.
    const generator = multiply(
      stepSum((n) => this.#current[n], this.#current.length, cycles),
      fromPolar(1, -Math.PI * cycles),
    );
    return divide(complex(1), multiply(generator, this.wavesAt(frequency)[this.#driven].incoming));
  }

  conclude(values: RunValues & PortsValues): string[] {
    const { ports, driven, frequencies, tolerance, pulse } = this.network;
    const { write, scales } = this.run.model;
    const finding = this.#analysis.judge(this.#signals.columns);
    const flat = (wave: keyof Waves) =>
      ports.map((_, port) => finding.waves.flatMap((at) => [at[port][wave].re, at[port][wave].im]));
    const described = ports.map(({ port, description }) => ({
      description,
      cut_off: write.frequency(port.cutOff),
      // The change of units would turn 50 into 49.99999999999999.
      impedances: frequencies.map((f) => rounded(port.impedance(f) * scales.impedance, 14)),
    }));
    const network = {
      frequencies: frequencies.map(write.frequency),
      ports: described,
      measures: [],
    };
    values.port_pulse = {
      duration: write.time(pulse.duration),
      carrier: write.frequency(pulse.carrier),
    };
    values.port = {
      driven: this.#driven + 1,
      tolerance,
      error: finding.error,
      settled: finding.isSettled,
      incoming: flat("incoming"),
      outgoing: flat("outgoing"),
      ...this.#driven === driven[0] && { network },
    };
    const unsettled = finding.isSettled ? [] : [this.#describeUnsettled(finding)];
    return [...unsettled, ...this.#describeEchoes(finding)];
  }

  /** What a port sends back in can only be taken out of S if that port is driven too. */
  *#describeEchoes({ waves, error }: Finding): Generator<string> {
    const { ports, driven, frequencies } = this.network;
    const cutOff = Math.max(...ports.map(({ port }) => port.cutOff));
    const carrying = waves.filter((_, k) => frequencies[k] > cutOff);
    for (const port of ports.keys()) {
      const echo = carrying
        .map((at) => magnitude(at[port].incoming) / magnitude(at[this.#driven].incoming))
        .reduce((a, b) => Math.max(a, b), 0);
      if (driven.includes(port) || echo <= Math.max(NOTABLE_ECHO, error)) continue;
      yield `port ${port + 1} is not driven, and sends ${echo.toExponential(1)} of port ` +
        `${this.#driven + 1}'s wave back in, so S may be off by as much. Remove its "excite", ` +
        "and the echo is taken out.";
    }
  }

  #describeUnsettled({ error }: Finding): string {
    const { spec, show, time } = this.run.model;
    const when = show.time(time.end, 4);
    const doubt = `may be off by ${
      error < ANY_ERROR ? `about ${error.toExponential(1)}` : "any amount"
    }`;
    const column = `S from port ${this.#driven + 1}`;
    const tolerance = `the tolerance is ${this.network.tolerance.toExponential()}`;
    return spec.time?.end === undefined
      ? `${column} has not converged by t = ${when}, where the run gives up, and ${doubt}; ` +
        `${tolerance}. The device rings in more modes than can be told apart, or rounding hides ` +
        "them. Narrow the band, give the device its losses, raise time.tolerance, or set a later " +
        "time.end."
      : `time.end cuts the run short at ${when}, before it has converged: ${column} ${doubt}; ` +
        `${tolerance}. Leave time.end out, and the run stops when S has converged.`;
  }
}
