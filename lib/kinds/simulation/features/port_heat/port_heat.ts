/** Measures the heat that the sheets of lumped ports add to a device, and warns where it shows in S. */
import { magnitude } from "../../../../linalg/complex.ts";
import { sum } from "../../../../linalg/dense.ts";
import { cyclesPerStep } from "../../../../physics/leapfrog.ts";
import { watchingAll } from "../../../../physics/phasors/field_sums.ts";
import { hasSheets } from "../../../../physics/ports/lumped_port.ts";
import { sampleCurrent } from "../../../../physics/ports/port_pulse.ts";
import { heatReadings, mostHeatReadings } from "../../../../physics/ports/sheet_heat.ts";
import { largestMagnitude } from "../../../../scheme/scaling.ts";
import { TransferFunction } from "../../../../signal/transfer_function.ts";
import { Signals } from "../../../../solver/signals.ts";
import {
  type Feature,
  type Needs,
  type Run,
  stateOf,
  type Watch,
  watchOf,
} from "../../core/feature.ts";
import type { CoreCase } from "../../core/keys.ts";
import type { SetUp } from "../../core/model.ts";
import { percent } from "../../core/wording.ts";
import { DOUBLE } from "../../store/packed_state.ts";
import type { Sums } from "../../store/packed_sums.ts";
import { TOLERATED_HEAT } from "../ports/lost_power.ts";
import type { PortsValues } from "../ports/network.ts";
import { ports } from "../ports/ports.ts";

/** The pulse has nothing above three times its top, so nothing folds into the band. */
const SAMPLES_PER_PERIOD = 4;
/** What rings on below this share of the incoming wave is not continued. */
const FLOOR = 1e-5;

/** Where the sheets take most of the incident power, and the share of each port there. */
type Heat = { frequency: number; shares: number[] };
type HeatValues = PortsValues & { port_heat?: Heat };

const networkIn = ({ model }: SetUp) => stateOf(model, ports)!;

const strideOf = (setUp: SetUp) =>
  Math.max(1, Math.floor(1 / (SAMPLES_PER_PERIOD * networkIn(setUp).top * setUp.schedule.step)));

function forecast(_: unknown, setUp: SetUp): Needs {
  const lumped = networkIn(setUp).ports.map(({ port }) => port).filter(hasSheets);
  const samples = Math.ceil(setUp.schedule.end / strideOf(setUp));
  return { stored: DOUBLE * samples * sum(lumped.map(mostHeatReadings)) };
}

/** Signals as a checkpoint keeps them. All processes have the same. */
function asSums(signals: Signals): Sums {
  return {
    watched: watchingAll(0),
    layoutOf: () => ({ lead: 0, widths: [] }),
    pack: () => signals.columns,
    restore(packed) {
      const width = signals.columns.length;
      const rows = packed.length / width;
      signals.append(
        packed.map((_, i) => packed[rows * (i % width) + Math.floor(i / width)]),
        rows,
      );
    },
  };
}

/** `counts` [ports] says how many of the signals are each port's. */
function greatestHeat(run: Run, signals: Signals, counts: number[]): Heat | undefined {
  const { schedule: { step }, turn } = run;
  const network = networkIn(run);
  const { port } = network.ports[turn!.number - 1];
  const frequencies = network.frequencies.filter((frequency) => frequency > port.cutOff);
  if (frequencies.length === 0) return undefined;
  const stride = strideOf(run);
  const current = sampleCurrent(network.pulse, step);
  const input = new Float64Array(Math.ceil(current.length / stride) + 1).map((_, k) =>
    current[stride * k] ?? 0
  );
  const drive = watchOf(run, ports)!;
  const incoming = frequencies.map((f) => magnitude(drive.wavesAt(f)[turn!.number - 1].incoming));
  const unit = largestMagnitude(incoming);
  const outputs = signals.columns.map((column) => column.map((value) => value / unit));
  const transfer = new TransferFunction({ input, outputs }, FLOOR);
  return frequencies.map((frequency, k) => {
    const parts = transfer.at(stride * cyclesPerStep(frequency, step))
      .map((value) => (unit * magnitude(value) / incoming[k]) ** 2);
    return { frequency, shares: counts.map((count) => sum(parts.splice(0, count))) };
  }).reduce((most, one) => sum(one.shares) > sum(most.shares) ? one : most);
}

function describeHeat({ model, turn }: Run, { frequency, shares }: Heat): string {
  const total = sum(shares);
  const most = Math.max(...shares);
  const port = `port ${shares.indexOf(most) + 1}`;
  const isAlone = percent(most) === percent(total);
  return `at ${model.show.frequency(frequency)} ${isAlone ? port : "the lumped ports"} turn` +
    `${isAlone ? "s" : ""} ${percent(total)} of the power from ${turn!.name} into heat` +
    `${isAlone ? "" : `, ${percent(most)} in ${port}`}, which S shows as the device's loss. A ` +
    "port's sheet absorbs any field that is not uniform on it. Shorten its gap by extending a " +
    "conductor, or use a wave port.";
}

function start(_: unknown, run: Run): Watch<HeatValues> | undefined {
  const readings = networkIn(run).ports
    .map(({ port }) => hasSheets(port) ? heatReadings(run.system, port) : []);
  const probes = readings.flat();
  if (probes.length === 0) return undefined;
  const signals = new Signals(probes.length, Infinity);
  // A checkpoint of an earlier release lacks them.
  if (!run.store.sums("port heat", asSums(signals))) return undefined;
  const stride = strideOf(run);
  return {
    monitors: () => [{
      probes,
      observe({ first, steps, probes: values }) {
        for (let n = stride * signals.rows; n < first + steps; n += stride) {
          signals.append(values.subarray((n - first) * probes.length), 1);
        }
      },
    }],
    conclude(values) {
      // A run that has not converged is warned of already, and its ringing would count as heat.
      if (!values.port.settled) return [];
      const heat = greatestHeat(run, signals, readings.map(({ length }) => length));
      if (!heat) return [];
      values.port_heat = { ...heat, frequency: run.model.write.frequency(heat.frequency) };
      return sum(heat.shares) > TOLERATED_HEAT ? [describeHeat(run, heat)] : [];
    },
  };
}

export const portHeat = { key: "ports", forecast, start } satisfies Feature<
  CoreCase,
  unknown,
  HeatValues
>;
