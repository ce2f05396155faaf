/** Makes of any kind of case one that runs once for each value of a key. */
import { join } from "node:path";
import type { DisplayTable } from "../../base/display.ts";
import { valueAt } from "../../case/settings.ts";
import type { SweepSpec } from "../../case/shared_schema.ts";
import { caseFromObject } from "../../case/source.ts";
import { validate } from "../../case/validate.ts";
import { tableText } from "../../formats/csv.ts";
import { caseTitle } from "../../results/presentation.ts";
import type { RunRecord, RunResult } from "../../results/record.ts";
import type { CaseKind } from "../kind.ts";
import { judgeChanges } from "./changes.ts";
import { overlayFigures } from "./overlays.ts";
import { planSweep, resultsOf } from "./plan.ts";
import { joinDisplays, joinTables, trendTables } from "./tables.ts";
import { trendFigures } from "./trends.ts";
import { labelled, shortKey, variantsOf } from "./variants.ts";

/** With more values, the report leads with the answers of the first and the last. */
const MOST_ANSWERS = 8;

/** Each variant with its share of the results, concluded as a case of its own. */
function concludeVariants(
  kind: CaseKind,
  stored: unknown,
  results: readonly RunResult[],
  precision: RunRecord["precision"],
) {
  const { sweep } = stored as { sweep: SweepSpec };
  return variantsOf(caseFromObject(stored, "the stored case"), sweep).map((variant) => {
    const spec = validate(variant.source, kind.schema);
    const runs = resultsOf(variant, results);
    return { ...variant, spec, runs, ...kind.conclude(spec, runs, precision) };
  });
}

/** The result of a sweep, split into the records that its variants would have had alone. */
export function splitRecord(kind: CaseKind, record: RunRecord) {
  return concludeVariants(kind, record.case, record.runs, record.precision).map((variant) => {
    const { spec, runs, tables, verdicts } = variant;
    const own: RunRecord = { ...record, case: spec as RunRecord["case"], runs, tables, verdicts };
    return { ...variant, record: own };
  });
}

/** Where the values have answers, a terminal can do without their long tables. */
function displaysOf(kind: CaseKind, name: string, whole: RunRecord) {
  const variants = splitRecord(kind, whole).map(({ value, spec, record }) => {
    const { answer = [], gist } = kind.present?.(spec, record) ?? {};
    return { value, answer, gist, tables: kind.display(spec, record) };
  });
  return {
    trend: trendTables(`${caseTitle(whole)}: the trend`, name, variants),
    joined: joinDisplays(name, variants),
    areAnswered: variants.every(({ answer }) => answer.length > 0),
  };
}

/** As "With gap = 2, port 1 is matched". A symbol such as S11 keeps its capital. */
function answerWith(label: string, answer: string[]): string {
  const sentences = answer.join(" ").replace(/^(A\b|[A-Z][a-z])/, (start) => start.toLowerCase());
  return `With ${label}, ${sentences}`;
}

export function sweptKind(kind: CaseKind, sweep: SweepSpec): CaseKind {
  const name = shortKey(sweep.key);
  return {
    name: kind.name,
    schema: kind.schema,
    plan: (_spec, source, options) => planSweep(kind, sweep, source, options),
    conclude(spec, results, precision) {
      const variants = concludeVariants(kind, spec, results, precision);
      const verdicts = variants.flatMap(({ label, verdicts }) =>
        verdicts.map((verdict) => ({ ...verdict, subject: `${verdict.subject}, with ${label}` }))
      );
      verdicts.push(...judgeChanges(sweep, variants));
      return { tables: joinTables(sweep.key, variants), verdicts };
    },
    documents(_spec, whole) {
      const files = splitRecord(kind, whole).flatMap(({ folder, spec, record }) =>
        [
          ...record.tables.map((table) => [`${table.name}.csv`, tableText(table)]),
          ...Object.entries(kind.documents?.(spec, record) ?? {}),
        ].map(([file, text]) => [`${folder}/${file}`, text])
      );
      return Object.fromEntries(files);
    },
    display(_spec, whole) {
      const { trend, joined, areAnswered } = displaysOf(kind, name, whole);
      const isBrief = ({ rows }: DisplayTable) =>
        new Set(rows.map(([value]) => value)).size === rows.length;
      return [...areAnswered ? joined.filter(isBrief) : joined, ...trend];
    },
    displayInFull(_spec, whole) {
      const { trend, joined } = displaysOf(kind, name, whole);
      return [...trend, ...joined];
    },
    present(spec, whole) {
      const variants = splitRecord(kind, whole).map((variant) => {
        const shown = kind.present?.(variant.spec, variant.record) ?? {};
        const { figures = [], warnings = [], answer, facts } = shown;
        return { ...variant, figures, warnings, answer, facts };
      });
      const values = variants.map(({ value }) => value);
      const si = valueAt(spec, ["mesh", "unit"]) !== undefined;
      return {
        paragraphs: [`A sweep of ${sweep.key} over ${values.join(", ")}, in independent runs.`],
        answer: (variants.length > MOST_ANSWERS ? [variants[0], variants.at(-1)!] : variants)
          .flatMap(({ label, answer }) => answer?.length ? [answerWith(label, answer)] : []),
        facts: variants[0].facts &&
          [
            { name: "Sweep", lines: [`What follows is for ${variants[0].label}.`] },
            ...variants[0].facts,
          ],
        warnings: variants.flatMap(({ label, warnings }) =>
          warnings.map((warning) => labelled({ label }, warning))
        ),
        figures: [...trendFigures(whole, name, values, si), ...overlayFigures(sweep.key, variants)],
      };
    },
    drawSeries: kind.drawSeries && (async (_spec, whole, caseFolder) => {
      const drawn = [];
      for (const { label, folder, spec, record } of splitRecord(kind, whole)) {
        const figures = await kind.drawSeries!(spec, record, join(caseFolder, folder));
        drawn.push({ label, figures });
      }
      return overlayFigures(sweep.key, drawn);
    }),
    readViews: kind.readViews && (async (_spec, whole, caseFolder) => {
      const variants = splitRecord(kind, whole);
      const views = [];
      for (const [end, variant] of Object.entries({ first: variants[0], last: variants.at(-1)! })) {
        const { label, folder, spec, record } = variant;
        for (const view of await kind.readViews!(spec, record, join(caseFolder, folder))) {
          views.push({ ...view, name: `${view.name}-${end}`, title: `${view.title}, ${label}` });
        }
      }
      return views.slice(0, variants.length);
    }),
  };
}
