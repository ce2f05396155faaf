/** Writes `DIR/report.html`, and its images and tables into `DIR/report/`. */
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { reasonOf, refuseUnstamped, writeAtomically } from "../base/files.ts";
import { RECORD_FILE } from "../results/record.ts";
import { chartScript } from "./assets.ts";
import { composeReport } from "./compose.ts";
import { STAMP } from "./content.ts";
import { FigureCache } from "./figure_cache.ts";
import { reportHtml } from "./html.ts";
import { writeImages } from "./images.ts";
import { latexTables } from "./latex.ts";
import { markdownTables } from "./markdown.ts";
import { readResults } from "./read.ts";

const PAGE = "report.html";
const FOLDER = "report";
const CACHE = ".cache";
/** A user's document into which our tables are pasted has the stamp too, but not at its start. */
const OWN_BEGINNING = new RegExp(`^(<!doctype html>\\s+)?(<!--|%) ${STAMP}`);

/** The output folder may be one where the user keeps a report of their own. */
async function replaceOwn(path: string, content: string): Promise<void> {
  await refuseUnstamped(path, OWN_BEGINNING);
  await writeAtomically(path, content);
}

/** Returns the page's path. Only the page is a must: any other file that fails is a warning. */
export async function writeReport(
  directory: string,
  warn: (message: string) => void,
): Promise<string> {
  const page = join(directory, PAGE);
  const folder = join(directory, FOLDER);
  const cache = new FigureCache(join(folder, CACHE));
  const results = await readResults(directory, cache);
  await cache.removeUnused();
  const report = composeReport(results);
  for (const warning of report.warnings) warn(`in ${directory}, ${warning}`);
  if (report.records.length === 0 && !results.bench) {
    throw new InputError(
      `${directory} holds no ${RECORD_FILE} that can be read. ` +
        "Name a folder that a run has written with --out.",
    );
  }
  await replaceOwn(page, reportHtml(report, await chartScript()));

  const { sections } = report;
  const tables = sections.flatMap((section) => section.tables);
  const figures = sections.flatMap((section) => section.figures);
  const attempt = (what: string, work: Promise<void>) =>
    work.catch((error) => warn(`the report's ${what} are not written: ${reasonOf(error)}`));
  await attempt("Markdown tables", replaceOwn(join(folder, "tables.md"), markdownTables(sections)));
  await attempt("LaTeX tables", replaceOwn(join(folder, "tables.tex"), latexTables(tables)));
  await attempt("image files", writeImages(folder, figures, warn));
  return page;
}
