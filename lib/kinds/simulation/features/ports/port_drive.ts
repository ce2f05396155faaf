/** The part of a run that belongs to its ports: the generator, their signals, and when to stop. */
import { rounded } from "../../../../base/display.ts";
import { bytesOfDoubles } from "../../../../base/stored_bytes.ts";
import { magnitude } from "../../../../linalg/complex.ts";
import type { Waves } from "../../../../physics/ports/port.ts";
import { ANY_ERROR, type Finding, PortAnalysis } from "../../../../physics/ports/port_analysis.ts";
import { generatorWindow, sampleCurrent } from "../../../../physics/ports/port_pulse.ts";
import { witnessFunctionals } from "../../../../physics/ports/witnesses.ts";
import type { Precision } from "../../../../scheme/backend.ts";
import { largestMagnitude } from "../../../../scheme/scaling.ts";
import { Series } from "../../../../solver/series.ts";
import { Signals } from "../../../../solver/signals.ts";
import type { Run, Watch } from "../../core/feature.ts";
import type { Model } from "../../core/model.ts";
import {
  flattened,
  type Network,
  type PortsValues,
  type SteadyWaves,
  type StoredWaves,
} from "./network.ts";
import { lineOf, MADE_UP } from "./referral.ts";
import { keepSignatures } from "./signatures.ts";
import { enclosureOf, watchStrayPower } from "./stray_power.ts";

/** The share of a signal that rounding makes up. */
const NOISE: Record<Precision, number> = { f64: 1e-12, f32: 3e-7 };
/** A smaller echo is below the error of most meshes. */
const NOTABLE_ECHO = 3e-3;
/** The slope of S is taken over this share of the top frequency, or of one far below that. */
const NUDGE = { ofTop: 1e-6, ofLow: 1e-2 };

/** What a port sends back in can only be taken out of S if that port is driven too. */
function* describeEchoes(network: Network, own: number, { waves, error }: Finding) {
  const { ports, driven, frequencies } = network;
  const cutOff = Math.max(...ports.map(({ port }) => port.cutOff));
  const carrying = waves.filter((_, k) => frequencies[k] > cutOff);
  for (const port of ports.keys()) {
    const echo = largestMagnitude(
      carrying.map((at) => magnitude(at[port].incoming) / magnitude(at[own].incoming)),
    );
    if (driven.includes(port) || echo <= Math.max(NOTABLE_ECHO, error)) continue;
    yield `port ${port + 1} is not driven, and sends ${echo.toExponential(1)} of port ` +
      `${own + 1}'s wave back in, so S may be off by as much. Remove its "excite", and the echo ` +
      "is taken out.";
  }
}

function describeUnsettled({ model, turn }: Run, tolerance: number, error: number): string {
  const when = model.show.time(model.time.end, 4);
  const amount = error < ANY_ERROR ? `about ${error.toExponential(1)}` : "any amount";
  const doubt = `may be off by ${amount}; the tolerance is ${tolerance.toExponential()}.`;
  return model.spec.time?.end === undefined
    ? `S from ${turn!.name} has not converged by t = ${when}, where the run gives up, and ` +
      `${doubt} The device rings in more modes than can be told apart, or rounding hides them. ` +
      "Narrow the band, give the device its losses, raise time.tolerance, or set a later time.end."
    : `time.end cuts the run short at ${when}, before it has converged: S from ${turn!.name} ` +
      `${doubt} Leave time.end out, and the run stops when S has converged.`;
}

const nudgedFrequencies = ({ frequencies, top }: Network) =>
  frequencies.map((f) => f - Math.min(NUDGE.ofTop * top, NUDGE.ofLow * f));

/** What all runs share, as the first stores it. */
function describeNetwork(network: Network, model: Model) {
  const { ports, lines, frequencies } = network;
  const { write, domain } = model;
  const lower = nudgedFrequencies(network);
  return {
    frequencies: frequencies.map(write.frequency),
    ports: ports.map(({ port, description }, i) => ({
      description,
      cut_off: write.frequency(port.cutOff),
      has_terminals: port.hasTerminals,
      ...lines[i],
    })),
    measures: [],
    enclosure: enclosureOf(domain),
    nudged: {
      frequencies: lower.map(write.frequency),
      ports: ports.map((port) => lineOf(port, lower, model)),
    },
  };
}

/** `waves` is [frequencies][ports]. */
function storedWaves(waves: Waves[][]): StoredWaves {
  const flat = (wave: keyof Waves) =>
    waves[0].map((_, i) => flattened(waves.map((at) => at[i][wave])));
  return { incoming: flat("incoming"), outgoing: flat("outgoing") };
}

type PortDrive = Watch<PortsValues> & SteadyWaves;

export async function startDrive(network: Network, run: Run): Promise<PortDrive> {
  const { model, system, schedule, engine, turn } = run;
  const { pulse, tolerance, magnification } = network;
  const driven = turn!.number - 1;
  const ports = network.ports.map(({ port }) => port);
  const couplings = ports.map((port) => port.couple(system));
  const current = sampleCurrent(pulse, schedule.step);
  const probes = [...couplings.flatMap(({ readings }) => readings), ...witnessFunctionals(system)];
  const signals = new Signals(probes.length, schedule.end);
  const log = await run.store.log("ports", signals);
  keepSignatures(network, run.store);
  const analysis = new PortAnalysis({
    ...network,
    tolerance: tolerance / Math.min(magnification, MADE_UP),
    ports,
    readingCounts: couplings.map(({ readings }) => readings.length),
    driven,
    step: schedule.step,
    current,
    noise: NOISE[engine.backend.description.precision],
  });
  const isSettled = () =>
    analysis.judge(signals.columns).isSettled &&
    run.watches.values().every((watch) => watch.isSettled?.(tolerance) ?? true);
  const steady: SteadyWaves = {
    wavesAt: (frequency) => analysis.wavesAt(signals.columns, frequency),
    perIncomingWave: (frequency) => analysis.perIncomingWave(signals.columns, frequency),
  };
  const stray = watchStrayPower(network, run, steady);

  return {
    ...steady,
    sources() {
      const window = generatorWindow(couplings[driven].drive, current, schedule);
      return [{ loads: new Series([window].values()), quietShare: 0 }];
    },
    // It records the signals, and stops the run once S and all else has settled.
    monitors: () => [{
      probes,
      observe(samples) {
        signals.append(samples.probes, samples.steps);
        log?.append(bytesOfDoubles(samples.probes));
      },
      nextVisit: (n) => analysis.nextCheck(n),
      visit: () => isSettled() ? "stop" : undefined,
    }, ...stray ? [stray.monitor] : []],
    finish: stray?.finish,
    conclude(values) {
      const finding = analysis.judge(signals.columns);
      const error = Math.min(ANY_ERROR, magnification * finding.error);
      const nudged = analysis.nudged(signals.columns, nudgedFrequencies(network));
      values.port_pulse = {
        duration: model.write.time(pulse.duration),
        carrier: model.write.frequency(pulse.carrier),
      };
      values.port = {
        driven: driven + 1,
        tolerance,
        error,
        settled: finding.isSettled && magnification * finding.error <= tolerance,
        ...storedWaves(finding.waves),
        nudged: {
          ...storedWaves(nudged.waves),
          errors: nudged.errors.map((own) => rounded(magnification * own, 2)),
        },
        ...stray && { stray_power: stray.measure() },
        ...driven === network.driven[0] && { network: describeNetwork(network, model) },
      };
      const unsettled = finding.isSettled ? [] : [describeUnsettled(run, tolerance, error)];
      return [...unsettled, ...describeEchoes(network, driven, finding)];
    },
  };
}
