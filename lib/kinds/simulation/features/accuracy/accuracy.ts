/** Accuracy on demand: a case is repeated on finer meshes until its error bar is small enough. */
import { caseTitle } from "../../../../results/presentation.ts";
import type { RunRecord, RunResult } from "../../../../results/record.ts";
import type { CaseKind, Plan } from "../../../kind.ts";
import type { Feature, Measure } from "../../core/feature.ts";
import { measured } from "../../core/results.ts";
import { planPasses } from "./chain.ts";
import type { Ending } from "./files.ts";
import { type AccuracyCase, accuracyKeys, goalOf, refinableMesh } from "./goal.ts";
import { passesOf, withBars } from "./history.ts";
import { describePasses, displayPasses, drawPasses, tablesOf } from "./report.ts";
import { type SensitivityValues, setUpPass, watchSensitivity } from "./set_up.ts";

/** What the runs of a case with the key have come to. `standing` are those of its last pass. */
export function outcomeOfPasses(results: readonly RunResult[]) {
  const passes = passesOf(results);
  const { shortfall } = results.at(-1)!.values as Ending;
  return { passes, shortfall, standing: withBars(passes.at(-1)!) };
}

const hasLimits = (spec: object) => !Reflect.get(spec, "edge_correction");

/** The kind that knows nothing of passes sees the last one alone. */
function withPasses(kind: CaseKind<AccuracyCase>): CaseKind<AccuracyCase> {
  const lastOf = (spec: AccuracyCase, record: RunRecord) =>
    spec.accuracy ? { ...record, runs: outcomeOfPasses(record.runs).standing } : record;
  return {
    ...kind,
    async plan(spec, source, options): Promise<Plan<AccuracyCase>> {
      if (!spec.accuracy) return kind.plan(spec, source, options);
      const mesh = await refinableMesh(spec, source);
      return planPasses({ kind, spec: { ...spec, mesh }, source }, options);
    },
    conclude(spec, results, precision) {
      if (!spec.accuracy) return kind.conclude(spec, results, precision);
      const { passes, standing } = outcomeOfPasses(results);
      const { tables, verdicts } = kind.conclude(spec, standing, precision);
      return { tables: [...tables, ...tablesOf(passes, hasLimits(spec))], verdicts };
    },
    display(spec, record) {
      if (!spec.accuracy) return kind.display(spec, record);
      const { passes, shortfall, standing } = outcomeOfPasses(record.runs);
      const verdict = `passes, which ${shortfall ? "do NOT reach" : "reach"} the accuracy ` +
        goalOf(spec).within.toExponential();
      return [
        ...kind.display(spec, { ...record, runs: standing }),
        ...displayPasses(caseTitle(record), passes, verdict, hasLimits(spec)),
      ];
    },
    present(spec, record) {
      if (!spec.accuracy) return kind.present!(spec, record);
      const { passes, shortfall, standing } = outcomeOfPasses(record.runs);
      const shown = kind.present!(spec, { ...record, runs: standing });
      const { answer, paragraph } = describePasses(passes, goalOf(spec), !shortfall);
      return {
        ...shown,
        answer: [...shown.answer ?? [], answer],
        paragraphs: [...shown.paragraphs ?? [], paragraph],
        warnings: [...shown.warnings ?? [], ...shortfall ? [shortfall] : []],
        figures: [...shown.figures ?? [], drawPasses(record, passes, goalOf(spec))],
      };
    },
    documents: (spec, record) => kind.documents!(spec, lastOf(spec, record)),
    drawSeries: (spec, record, folder) => kind.drawSeries!(spec, lastOf(spec, record), folder),
    readViews: (spec, record, folder) => kind.readViews!(spec, lastOf(spec, record), folder),
  };
}

const errorBar: Measure = {
  subject: () => "the error bar",
  readEarly: () => () => [],
  observe(_given, _found, { runs: [{ mesh_error }] }) {
    const { passes, bar } = mesh_error ?? {};
    return [measured(`pass ${passes ?? 1}`, bar)];
  },
};

export const accuracy = {
  keys: accuracyKeys,
  key: "accuracy",
  measures: { error_bar: errorBar },
  read: setUpPass,
  start: watchSensitivity,
  wrap: <Whole>(kind: CaseKind<Whole>) =>
    withPasses(kind as CaseKind<AccuracyCase>) as CaseKind<Whole>,
} satisfies Feature<AccuracyCase, void, SensitivityValues>;
