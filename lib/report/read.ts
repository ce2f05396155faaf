/** Gathers what a folder holds for its report. What cannot be read becomes a warning. */
import { basename, join, resolve, sep } from "node:path";
import { resolveRecord } from "../kinds/kinds.ts";
import type { SimulationCase } from "../kinds/simulation/schema.ts";
import { FILES } from "../kinds/simulation/folder.ts";
import { probeColumns } from "../kinds/simulation/model.ts";
import type { SimulationValues } from "../kinds/simulation/results.ts";
import { readColumns } from "../kinds/simulation/row_file.ts";
import { BENCH_FOLDER, readBench } from "../results/bench_record.ts";
import { csvLines, readTable, type Table } from "../formats/csv.ts";
import { listFolder, reasonOf } from "../base/files.ts";
import { folderContent, RECORD_FILE, recordSchema, type RunRecord } from "../results/record.ts";
import { readStored } from "../base/stored.ts";
import type { Results, StoredCase } from "./compose.ts";
import type { Signals } from "./simulation_figures.ts";

async function readSignals(folder: string, record: RunRecord): Promise<Signals> {
  const names = Object.keys((resolveRecord(record).spec as SimulationCase).probes);
  const { steps } = record.runs[0].values as SimulationValues;
  const read = async (file: string, columns: string[]) => {
    const layout = { header: csvLines([["t", ...columns]]), width: 1 + columns.length };
    const found = await readColumns(join(folder, file), { ...layout, rows: steps + 1 });
    if (found.every((column) => column.every(Number.isFinite))) return found;
    throw new Error(`${file} holds something other than numbers`);
  };
  const [times, ...fields] = await read(FILES.probes, probeColumns(names));
  if (times.length < steps) throw new Error(`${FILES.probes} is cut off`);
  const energy = await read(FILES.energy, ["energy"]);
  return {
    times,
    probes: names.map((name, i) => ({ name, components: fields.slice(3 * i, 3 * i + 3) })),
    energy: { times: energy[0], values: energy[1] },
  };
}

/** The CSV file's content, or else the copy of it that `run.json` holds. */
async function readOwnTable(folder: string, copy: Table, warnings: string[]): Promise<Table> {
  const path = join(folder, `${copy.name}.csv`);
  const cells = ({ rows }: Table) => csvLines(rows.map((row) => copy.columns.map((c) => row[c])));
  try {
    const table = await readTable(path);
    if (cells(table) === cells(copy)) return copy;
    warnings.push(`${path} has changed since the run. The verdicts are those of the run.`);
    return table;
  } catch (error) {
    warnings.push(`${reasonOf(error)} The copy in ${RECORD_FILE} is shown.`);
    return copy;
  }
}

async function readCase(folder: string, warnings: string[]): Promise<StoredCase> {
  const stored = await readStored(join(folder, RECORD_FILE), recordSchema);
  const tables = [];
  for (const copy of stored.tables) tables.push(await readOwnTable(folder, copy, warnings));
  // A copied folder keeps its case's name, and would take the original's image files.
  const record = { ...stored, tables, name: basename(folder) };
  if (record.case.kind !== "simulation") return { record };
  try {
    return { record, signals: await readSignals(folder, record) };
  } catch (error) {
    warnings.push(`the signals of ${record.name} are not drawn: ${reasonOf(error)}.`);
    return { record };
  }
}

/** The results in `directory` itself and in the folders directly below it. */
export async function readResults(directory: string): Promise<Results> {
  const results: Results = { cases: [], warnings: [] };
  const { cases, warnings } = results;
  const root = resolve(directory);
  const below = (await listFolder(directory)).map((entry) => join(root, entry.name));
  for (const folder of [root, ...below]) {
    try {
      const content = await folderContent(folder);
      if (content === "case") cases.push(await readCase(folder, warnings));
      const isWanted = !results.bench || basename(folder) === BENCH_FOLDER;
      if (content === "bench" && isWanted) results.bench = await readBench(folder);
    } catch (error) {
      warnings.push(`${basename(folder)} is left out of the report: ${reasonOf(error)}`);
    }
  }
  // A report is passed on, so it names files from its own place.
  const prefix = join(root, sep);
  return { ...results, warnings: warnings.map((warning) => warning.replaceAll(prefix, "")) };
}
