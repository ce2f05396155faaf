/** The tables of the committed benchmark and race, and of the solver's size limits. */
import type { DisplayTable } from "../../lib/base/display.ts";
import { type Extras, memoryNeed } from "../../lib/cpu/memory_need.ts";
import { type AccuracyRecord, readAccuracy } from "../../lib/results/accuracy_record.ts";
import {
  type BenchRecord,
  type Measurement,
  type Ratio,
  readBench,
} from "../../lib/results/bench_record.ts";
import { ceilingTable, spanTable, threeDigits } from "../../lib/results/bench_tables.ts";
import {
  raceParts,
  type RacePoint,
  type RaceRecord,
  readRace,
} from "../../lib/results/race_record.ts";
import { isNewcomer, showTime, timeOf, twoDigits } from "../../lib/results/race_tables.ts";
import { type Blocks, table } from "./pages.ts";

const count = (value: number) => value.toLocaleString("en");
const shown = ({ header, rows }: DisplayTable) => table(header, rows);

function machineTable(measurements: Record<string, Measurement>): string {
  const rows = Object.entries(measurements).map(([name, { machine, deno, commit }]) => {
    const memory = `${Math.round((machine.memory ?? NaN) / 2 ** 30)} GiB`;
    const hardware = `${machine.cpu}, ${machine.cores} cores, ${memory}, ${machine.os}`;
    return [name, hardware, deno, commit?.slice(0, 7) ?? ""];
  });
  return table(["results", "machine", "Deno", "commit"], rows);
}

function stepTable({ timings, device_runs }: BenchRecord): string {
  const steps = timings.filter(({ task }) => task === "step");
  const sizes = [...new Set(steps.map(({ dofs }) => dofs))];
  const rows = [...Map.groupBy(steps, (step) => step.contestant)].map(([name, own]) => {
    const bare = sizes.map((size) => own.find(({ dofs }) => dofs === size));
    const finest = bare.at(-1);
    const antenna = device_runs.find(({ contestant }) => contestant === name);
    return [
      name,
      ...bare.map((step) => step ? (step.dofs_per_second / 1e6).toFixed(0) : ""),
      finest?.run_seconds ? (finest.dofs / finest.run_seconds / 1e6).toFixed(0) : "",
      antenna ? `${twoDigits(antenna.seconds)} s` : "",
    ];
  });
  return table(["unknowns", ...sizes.map(count), "driven", "antenna"], rows);
}

/** Ratios that share a row, by their measures. One that is not listed keeps its own words. */
const TARGET_ROWS: [label: string, measure: RegExp][] = [
  ["speed over the assembled baseline's", /assembled baseline$/],
  ["speed over SciPy's", /SciPy$/],
  ["speed of 2 threads over 1", /against 1 thread$/],
  ["speed of 2 processes over 2 threads: Open MPI / MPICH", /processes/],
  ["speed at level 5 over level 4", /in unknowns per second$/],
  ["speed over the earlier release's", /against [0-9a-f]{7}$/],
  ["speed in f32 over the earlier release's in f64", /^step .* against [0-9a-f]{7} in f64$/],
  ["speed of the notch's whole command over that release's: f64 / f32", /^the notch's whole/],
  ["speed in f32 over f64", /^step .* against f64$/],
  ["speed in f32 over f64, in the matched layer", /^the speed of a layer's/],
  ["speed over FEniCSx's: stepping / with set-up", /FEniCSx/],
  ["cost of a curved cell", /^a curved cell/],
  ["cost of a cell in the matched layer's side", /layer's side/],
  ["cost of a cell in the layer's edge", /layer's edge/],
  ["cost of a cell in the layer's corner", /layer's corner/],
  ["time with local steps, on graded meshes", /with local steps/],
  ["the same on a uniform mesh", /with the automatic steps/],
];

function targetTable(ratios: Ratio[], label: (measure: string) => string): string {
  const rows = [...Map.groupBy(ratios, ({ measure }) => label(measure))].map(([name, alike]) => {
    const values = alike.map(({ value }) => value);
    const ratio = values.length > 2
      ? [Math.min(...values), Math.max(...values)].map(threeDigits).join("–")
      : values.map(threeDigits).join("/");
    const targets = alike.map(({ bound, target }) => (bound === "at least" ? "≥" : "≤") + target);
    const met = alike.filter(({ status }) => status === "met").length;
    const outcome = met === alike.length
      ? "yes"
      : `**${met ? `${met} of ${alike.length}` : "no"}**`;
    return [name, ratio, [...new Set(targets)].join("/"), outcome];
  });
  return table(["measure", "ratio", "target", "met"], rows);
}

const benchLabel = (measure: string) =>
  TARGET_ROWS.find(([, pattern]) => pattern.test(measure))?.[0] ?? measure;

const OUTCOMES = { "met": "yes", "missed": "**no**", "not judged": "undecided" };

const barLabel = (measure: string) =>
  measure.replace(/^(all runs|later devices): (.*)/, "$2: all/†").replace(
    /: (median|most)$/,
    ": median/most",
  );

/** The seconds on one thread, with the shortest in bold. */
function raceTable({ devices }: RaceRecord): string {
  const rows = devices.map((device) => {
    const entries = device.entries.filter((entry) => entry.threads === 1 && !isNewcomer(entry));
    const times = entries.map((entry) => timeOf(device, entry));
    const least = Math.min(...times.map((time) => time?.seconds ?? Infinity));
    const [ours, ...theirs] = times.map((time) =>
      time?.seconds === least && !time.error ? `**${showTime(time)}**` : showTime(time)
    );
    const accuracy = `${Number(twoDigits(100 * device.accuracy))} %`;
    return [device.title, accuracy, ours, entries[1].solver, ...theirs];
  });
  return table(["device", "accuracy", "tetwave", "peer", "its tutorial", "trimmed"], rows);
}

function newcomerTable({ devices }: RaceRecord): string {
  const rows = devices.filter(({ entries }) => entries.some(isNewcomer)).map((device) => {
    const [first, refined] = ["shapes", "accuracy"]
      .map((name) => device.entries.find(({ set_up }) => set_up === name)?.points[0]);
    const percent = (share: number) => twoDigits(100 * share);
    const cell = (point?: RacePoint) =>
      point ? `${twoDigits(point.seconds)}/${percent(point.error)}` : "";
    const bar = refined?.stated;
    const stated = bar ? percent(bar.bar) + (bar.at_limit ? "†" : "") : "";
    return [device.name, cell(first), cell(refined), stated];
  });
  return table(["seconds/error (%)", "without", "with `accuracy`", "bar (%)"], rows);
}

/** One row for each device, with its ratios by the count of threads. */
function raceTargetTable({ devices, ratios }: RaceRecord): string {
  const rows = devices.flatMap(({ name, title }) => {
    const own = ratios.filter(({ measure }) => measure.startsWith(title) && /sooner/.test(measure))
      .filter(({ measure }) => !/extrapolated/.test(measure));
    const values = own.map(({ measure, value }) => {
      const sign = /lower bound/.test(measure) ? ">" : /upper bound/.test(measure) ? "<" : "";
      return value > 0 ? sign + twoDigits(value) : "none";
    });
    const outcomes = own.map(({ status }) => OUTCOMES[status]);
    return own.length > 0
      ? [[name, values.join("/"), `≥${own[0].target}`, [...new Set(outcomes)].join("/")]]
      : [];
  });
  return table(["device", "speed-up", "target", "met"], rows);
}

function barTable({ trials }: AccuracyRecord): string {
  const rows = [...Map.groupBy(trials, ({ device }) => device)].map(([device, own]) => [
    device + (own[0].added === "after" ? " †" : ""),
    own.map(({ accuracy }) => accuracy.toExponential()).join("/"),
    own.map(({ bar, error }) => twoDigits(bar / error)).join("/"),
  ]);
  return table(["device", "accuracies", "bar over true error"], rows);
}

function limitTable(): string {
  const row = (name: string, kind: Parameters<typeof memoryNeed>[1], extras?: Extras) => {
    const { bytes, mostTetrahedra } = memoryNeed(1, kind, extras);
    return [name, count(mostTetrahedra), count(bytes)];
  };
  return table(["case", "most tetrahedra", "bytes for each"], [
    row("simulation", "simulation"),
    row("all cells curved", "simulation", { curved: 1 }),
    row("all in a matched layer", "simulation", { layer: 1 }),
    row("all with one pole", "simulation", { dispersive: 1, branches: 1 }),
    row("convergence", "convergence"),
    row("cfl", "cfl"),
  ]);
}

export async function speedBlocks(results: string): Promise<Blocks> {
  const [bench, race] = [await readBench(results), await readRace(results)];
  const accuracy = await readAccuracy(results);
  if (!bench || !race || !accuracy) throw new Error(`${results} lacks one of the benchmarks.`);
  return {
    machine: machineTable({ benchmark: bench, ...raceParts(race), accuracy }),
    step: stepTable(bench),
    ceilings: shown(ceilingTable(bench)),
    span: shown(spanTable(bench)),
    targets: targetTable(bench.ratios, benchLabel),
    race: raceTable(race),
    race_targets: raceTargetTable(race),
    newcomer: newcomerTable(race),
    bars: barTable(accuracy),
    bar_targets: targetTable(accuracy.ratios, barLabel),
    limits: limitTable(),
  };
}
