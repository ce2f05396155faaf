/** Gathers what a folder holds for its report. What cannot be read becomes a warning. */
import { basename, join, resolve, sep } from "node:path";
import { listFolder, reasonOf } from "../base/files.ts";
import { readStored } from "../base/stored.ts";
import { readTable, type Table, tableText } from "../formats/csv.ts";
import { resolveRecord } from "../kinds/kinds.ts";
import { readAccuracy } from "../results/accuracy_record.ts";
import { BENCH_FOLDER, readBench } from "../results/bench_record.ts";
import { readRace } from "../results/race_record.ts";
import { folderContent, RECORD_FILE, recordSchema } from "../results/record.ts";
import type { Results, StoredCase } from "./compose.ts";
import type { FigureCache } from "./figure_cache.ts";

/** The CSV file's content, or else the copy of it that `run.json` holds. */
async function readOwnTable(folder: string, copy: Table, warnings: string[]): Promise<Table> {
  const path = join(folder, `${copy.name}.csv`);
  try {
    const table = await readTable(path);
    if (tableText({ ...table, columns: copy.columns }) === tableText(copy)) return copy;
    warnings.push(`${path} has changed since the run. The verdicts are those of the run.`);
    return table;
  } catch (error) {
    warnings.push(`${reasonOf(error)} The copy in ${RECORD_FILE} is shown.`);
    return copy;
  }
}

async function readCase(
  folder: string,
  cache: FigureCache,
  warnings: string[],
): Promise<StoredCase> {
  const stored = await readStored(join(folder, RECORD_FILE), recordSchema);
  const tables = [];
  for (const copy of stored.tables) tables.push(await readOwnTable(folder, copy, warnings));
  // A copied folder keeps its case's name, and would take the original's image files.
  const record = { ...stored, tables, name: basename(folder) };
  const { kind, spec } = resolveRecord(record);
  if (!kind.drawSeries) return { record };
  const draw = () => kind.drawSeries!(spec, record, folder);
  const { figures, fault } = await cache.drawing(record.name, folder, draw);
  if (fault) warnings.push(`the signals of ${record.name} are not drawn: ${fault}.`);
  const views = await kind.readViews?.(spec, record, folder).catch((error) => {
    warnings.push(`the 3D view of ${record.name} is left out: ${reasonOf(error)}.`);
    return [];
  });
  return { record, seriesFigures: figures, views };
}

/** The results in `directory` itself and in the folders directly below it. */
export async function readResults(directory: string, cache: FigureCache): Promise<Results> {
  const results: Results = { cases: [], warnings: [] };
  const { cases, warnings } = results;
  const root = resolve(directory);
  const below = (await listFolder(directory)).map((entry) => join(root, entry.name));
  for (const folder of [root, ...below]) {
    try {
      const content = await folderContent(folder);
      if (content === "case") cases.push(await readCase(folder, cache, warnings));
      const isWanted = !results.bench || basename(folder) === BENCH_FOLDER;
      if (content === "bench" && isWanted) results.bench = await readBench(folder);
    } catch (error) {
      warnings.push(`${basename(folder)} is left out of the report: ${reasonOf(error)}`);
    }
  }
  const leaveOut = (what: string) => (error: unknown) =>
    void warnings.push(`${what} is left out of the report: ${reasonOf(error)}`);
  results.race = await readRace(root).catch(leaveOut("the race"));
  results.accuracy = await readAccuracy(root).catch(leaveOut("the benchmark of the error bar"));
  // A report is passed on, so it names files from its own place.
  const prefix = join(root, sep);
  return { ...results, warnings: warnings.map((warning) => warning.replaceAll(prefix, "")) };
}
