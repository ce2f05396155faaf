/** The constant c = 1/(h √λmax) of each element: half of the longest stable step, over h. */
import { elementLabel } from "../../case/shared_schema.ts";
import type { System } from "../../fem/system.ts";
import { caseTitle } from "../../results/presentation.ts";
import { type CflCase, cflSchema } from "../study_schema.ts";
import { RunError } from "../../base/errors.ts";
import type { Element } from "../../fem/element.ts";
import type { Row } from "../../formats/csv.ts";
import { formatCell, formatSize } from "../../base/display.ts";
import { checkElements, judgeRows, paperTable, paperValue } from "../expectations.ts";
import type { CaseKind, RunContext } from "../kind.ts";
import { spectralRuns } from "../level_run.ts";
import { type Level, planLevels } from "../levels.ts";
import { largestEigenvalue, TIGHT } from "../../solver/stability.ts";
import { presentCfl } from "./figures.ts";

const COLUMNS = ["element", "h", "dofs", "lambda_max", "c", "level"];
/** What an eigenvalue costs in time steps. */
const costOf = ({ lumped }: Element) => lumped ? 300 : 2000;

async function measureConstant(system: System, { engine, advance }: RunContext, { h }: Level) {
  const lambda = await largestEigenvalue(engine, system, TIGHT, advance);
  const c = 1 / (h * Math.sqrt(lambda));
  if (!Number.isFinite(lambda + c)) throw new RunError(`λmax came out as ${lambda}.`);
  return { lambda_max: lambda, c };
}

export const cfl: CaseKind<CflCase> = {
  name: "cfl",
  schema: cflSchema,
  async plan(spec, source, options) {
    checkElements(spec, source);
    const { levels, ...resolved } = await planLevels(spec, source, options);
    const runs = spectralRuns(spec.elements, levels, costOf, measureConstant);
    return { ...resolved, runs, files: ["cfl.csv"] };
  },
  conclude(spec, results) {
    const rows = results.map(({ values }) => values as Row);
    return { tables: [{ name: "cfl", columns: COLUMNS, rows }], verdicts: judgeRows(spec, rows) };
  },
  display(spec, record) {
    const elements = spec.elements.map(elementLabel);
    const published = elements.filter((element) => paperTable(spec, element));
    const number = spec.paper[0]?.table === undefined ? "" : `Table ${spec.paper[0].table}. `;
    const constant = (c: unknown) => formatCell(c, (value) => value.toFixed(6));
    const byLevel = Map.groupBy(record.tables[0].rows, (row) => row.level);
    return [{
      title: `${number}${caseTitle(record)}: c = 1/(h √λmax)`,
      header: ["h", ...elements, ...published.map((element) => `paper ${element}`)],
      rows: [...byLevel].map(([level, rows]) => [
        formatCell(rows[0].h, formatSize),
        ...rows.map((row) => constant(row.c)),
        ...published.map((element) => constant(paperValue(spec, { element, level }, "c"))),
      ]),
    }];
  },
  present: presentCfl,
};
