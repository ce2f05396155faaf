/** Writes `DIR/report.html`, and its images and tables into `DIR/report/`. */
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { reasonOf, writeAtomically } from "../base/files.ts";
import { RECORD_FILE } from "../results/record.ts";
import { chartScript } from "./assets.ts";
import { composeReport } from "./compose.ts";
import { STAMP } from "./content.ts";
import { reportHtml } from "./html.ts";
import { writeImages } from "./images.ts";
import { latexTables } from "./latex.ts";
import { markdownTables } from "./markdown.ts";
import { readResults } from "./read.ts";

const PAGE = "report.html";
const FOLDER = "report";

/** The output folder may be one where the user keeps a report of their own. */
async function replaceOwn(path: string, content: string): Promise<void> {
  const old = await Deno.readTextFile(path).catch(() => "");
  if (old === "" || old.includes(STAMP)) return writeAtomically(path, content);
  throw new InputError(`${path} is not tetwave's and is left as it is. Move it away.`);
}

/** Returns the page's path. Only the page is a must: any other file that fails is a warning. */
export async function writeReport(
  directory: string,
  warn: (message: string) => void,
): Promise<string> {
  const results = await readResults(directory);
  const report = composeReport(results);
  report.warnings.forEach((warning) => warn(`in ${directory}, ${warning}`));
  if (report.records.length === 0 && !results.bench) {
    throw new InputError(
      `${directory} holds no ${RECORD_FILE} that can be read. ` +
        "Name a folder that a run has written with --out.",
    );
  }
  const page = join(directory, PAGE);
  const folder = join(directory, FOLDER);
  const { sections } = report;
  await replaceOwn(page, reportHtml(report, await chartScript()));
  const attempt = (what: string, work: Promise<void>) =>
    work.catch((error) => warn(`the report's ${what} are not written: ${reasonOf(error)}`));
  const latex = latexTables(sections.flatMap(({ tables }) => tables));
  await attempt("Markdown tables", replaceOwn(join(folder, "tables.md"), markdownTables(sections)));
  await attempt("LaTeX tables", replaceOwn(join(folder, "tables.tex"), latex));
  await attempt("image files", writeImages(folder, sections.flatMap(({ figures }) => figures)));
  return page;
}
