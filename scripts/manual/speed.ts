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
import { type RaceRecord, readRace } from "../../lib/results/race_record.ts";
import { twoDigits } from "../../lib/results/race_tables.ts";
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
  ["speed over the release a593c77's", /against a593c77$/],
  ["speed over FEniCSx's: stepping / with set-up", /FEniCSx/],
  ["cost of a curved cell", /^a curved cell/],
  ["cost of a cell in the matched layer's side", /layer's side/],
  ["the same in its edge", /layer's edge/],
  ["the same in its corner", /layer's corner/],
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

const raceLabel = (measure: string) =>
  measure.replace(/, \d+ threads?:/, ":").replace(/times sooner than \w+/, "speed-up")
    .replace(/times closer than (\w+) on arrival/, "$1's error over ours, at the accuracy");

const barLabel = (measure: string) =>
  measure.replace(/^(all runs|later devices): (.*)/, "$2: all/†").replace(
    /: (median|most)$/,
    ": median/most",
  );

/** The seconds on one thread, with the shortest in bold. */
function raceTable({ devices }: RaceRecord): string {
  const rows = devices.map(({ title, accuracy, entries }) => {
    const [own, ...peers] = entries.filter(({ threads }) => threads === 1);
    const setUps = ["tutorial", "trimmed"].map((name) => peers.find((p) => p.set_up === name)!);
    const least = Math.min(...[own, ...peers].map(({ finish }) => finish?.seconds ?? Infinity));
    const [ours, ...theirs] = [own, ...setUps].map(({ finish }) => {
      if (!finish) return "never";
      const text = twoDigits(finish.seconds) + (finish.extrapolated ? ", extrapolated" : "");
      return finish.seconds === least ? `**${text}**` : text;
    });
    return [title, `${Number(twoDigits(100 * accuracy))} %`, ours, peers[0].solver, ...theirs];
  });
  return table(["device", "accuracy", "tetwave", "peer", "its tutorial", "trimmed"], rows);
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
    machine: machineTable({ benchmark: bench, race, accuracy }),
    step: stepTable(bench),
    ceilings: shown(ceilingTable(bench)),
    span: shown(spanTable(bench)),
    targets: targetTable(bench.ratios, benchLabel),
    race: raceTable(race),
    race_targets: targetTable(race.ratios, raceLabel),
    bars: barTable(accuracy),
    bar_targets: targetTable(accuracy.ratios, barLabel),
    limits: limitTable(),
  };
}
