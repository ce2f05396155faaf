/** Writes `DIR/report.html`, and its images and tables into `DIR/report/`. */
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { reasonOf, refuseUnstamped, writeAtomically } from "../base/files.ts";
import { RECORD_FILE } from "../results/record.ts";
import type { View } from "../results/scene.ts";
import { chartScript } from "./assets.ts";
import { composeReport, type Results } from "./compose.ts";
import { OWN_BEGINNING } from "./content.ts";
import { FigureCache } from "./figure_cache.ts";
import { reportHtml } from "./html.ts";
import { removeOrphans, writeImages } from "./images.ts";
import { latexTables } from "./latex.ts";
import { markdownTables } from "./markdown.ts";
import { readResults } from "./read.ts";
import { viewScripts } from "./view/markup.ts";
import { stillsOf } from "./view/still.ts";
import { storeStill } from "./view/still_files.ts";

const PAGE = "report.html";
const FOLDER = "report";
const CACHE = ".cache";
const MOST_VIEWS = 4;

/** The output folder may be one where the user keeps a report of their own. */
async function replaceOwn(path: string, content: string): Promise<void> {
  await refuseUnstamped(path, OWN_BEGINNING);
  await writeAtomically(path, content);
}

/** Those of the latest results. More would make the page too large to send. */
function viewsForPage({ cases }: Results): View[] {
  return cases
    .toSorted((a, b) => b.record.timings.started.localeCompare(a.record.timings.started))
    .flatMap(({ views = [] }) => views).slice(0, MOST_VIEWS);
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
  if (report.records.length === 0 && !results.bench && !results.race && !results.accuracy) {
    throw new InputError(
      `${directory} holds no ${RECORD_FILE} that can be read. ` +
        "Name a folder that a run has written with --out.",
    );
  }
  await refuseUnstamped(page, OWN_BEGINNING);

  const { sections } = report;
  const tables = sections.flatMap((section) => section.tables);
  const figures = sections.flatMap((section) => section.figures);
  const allStills = sections.flatMap((section) => section.views ?? []).flatMap(stillsOf);
  const attempt = (what: string, work: Promise<void>) =>
    work.catch((error) => warn(`the report's ${what} are not written: ${reasonOf(error)}`));
  const stills = new Map<string, Uint8Array>();
  const storeImages = async () => {
    await removeOrphans(folder, [...figures, ...allStills]);
    for (const still of allStills) stills.set(still.name, await storeStill(folder, still, warn));
    await writeImages(folder, figures, warn);
  };
  await attempt("image files", storeImages());

  const views = viewsForPage(results);
  const kit = { views, stills, scripts: views.length > 0 ? await viewScripts() : "" };
  await writeAtomically(page, reportHtml(report, await chartScript(), kit));
  await attempt("Markdown tables", replaceOwn(join(folder, "tables.md"), markdownTables(sections)));
  await attempt("LaTeX tables", replaceOwn(join(folder, "tables.tex"), latexTables(tables)));
  return page;
}
