/** The verdicts, tables, words and figures of a case, from the stored values of its runs. */
import { join } from "node:path";
import { type DisplayTable, listed } from "../../../base/display.ts";
import { remembered } from "../../../base/remembered.ts";
import type { Figure } from "../../../results/figure.ts";
import { caseTitle, type Fact, type Presentation } from "../../../results/presentation.ts";
import type { RunRecord, RunResult, Verdict } from "../../../results/record.ts";
import { judge } from "../../../results/verdict.ts";
import type { Precision } from "../../../scheme/backend.ts";
import { formatCount } from "../../../solver/run_size.ts";
import type { Shown } from "../core/feature.ts";
import type { CoreCase } from "../core/keys.ts";
import type { Turn } from "../core/model.ts";
import { showIn } from "../core/reader.ts";
import {
  displayOf,
  type Measured,
  type Outcome,
  type Result,
  type RunValues,
} from "../core/results.ts";
import { featuresIn, measuredIn, MEASURES } from "../features.ts";

const ELEMENTS: Record<string, string> = {
  N1: "Nédélec's second order element, with its exact mass matrix",
  EJ1: "a second order edge element with a lumped mass matrix",
  "EJ1*":
    "a second order edge element with a lumped mass matrix, in Egger and Radu's modified form",
  "EJ1+": "a second order edge element with a lumped mass matrix, and loads scaled for charges",
};

/** One list serves the tables, the files and the words, so what features derive from it is kept. */
const valueLists = new WeakMap<readonly RunResult[], RunValues[]>();

function outcomeOf(spec: CoreCase, results: readonly RunResult[], precision: Precision): Outcome {
  const valuesOf = () => results.map(({ values }) => values as RunValues);
  const runs = remembered(valueLists, results, valuesOf);
  const si = runs[0].units !== null;
  return { spec, runs, precision, si, show: showIn({ si, time: 1, length: 1 }) };
}

function resultOf(spec: CoreCase, record: RunRecord): Result {
  const { name, version, runs, precision } = record;
  return { ...outcomeOf(spec, runs, precision), name, title: caseTitle(record), version };
}

const reportsOf = (spec: CoreCase) => featuresIn(spec).flatMap(({ report }) => report ?? []);

function turnOf({ spec }: Outcome, values: RunValues): Turn | undefined {
  return reportsOf(spec).find((report) => report.turnOf)?.turnOf?.(values);
}

/** Each list of what was found is in the order of the expectations that it serves. */
function judgeExpectations(outcome: Outcome): Verdict[] {
  const unread = new Map<unknown[], unknown[]>();
  return outcome.spec.expect.map((expectation) => {
    const { feature, measure } = MEASURES.get(expectation.of)!;
    const lists = outcome.runs.map((values) => measuredIn(feature, values));
    const found = lists.filter((list) => list !== undefined)
      .map((list) => remembered(unread, list, () => [...list]).shift());
    const observations = measure.observe?.(expectation, found, outcome) ??
      found.flat() as Measured[];
    return judge({ ...expectation, subject: measure.subject(expectation) }, observations);
  });
}

export function conclude(spec: CoreCase, results: readonly RunResult[], precision: Precision) {
  const outcome = outcomeOf(spec, results, precision);
  const tables = reportsOf(spec).flatMap((report) => report.tables?.(outcome) ?? []);
  return { tables, verdicts: judgeExpectations(outcome) };
}

export function documents(spec: CoreCase, record: RunRecord): Record<string, string> {
  const result = resultOf(spec, record);
  return Object.assign({}, ...reportsOf(spec).map((report) => report.documents?.(result)));
}

export function display(spec: CoreCase, record: RunRecord): DisplayTable[] {
  const result = resultOf(spec, record);
  const { title, show, runs: [values] } = result;
  const { element, tetrahedra, dofs, step, steps, sources_end } = values;
  const time = (t: number | null) => t === null ? "-" : show.time(t, 4);
  const common = { element, tetrahedra: `${tetrahedra}`, dofs: `${dofs}`, step: time(step) };
  const length = { steps: `${steps}`, "sources end": time(sources_end), end: time(steps * step) };
  // Each turn has a length of its own.
  const overview = displayOf(title, [{ ...common, ...turnOf(result, values) ? {} : length }]);
  return [overview, ...reportsOf(spec).flatMap((report) => report.display?.(result) ?? [])];
}

function describeMesh({ mesh }: CoreCase, { tetrahedra }: RunValues): string[] {
  const unit = mesh.unit
    ? `Lengths are in ${mesh.unit}.`
    : "The case has no unit: in vacuum ε, μ and the speed of light are 1.";
  const cells = `${formatCount(tetrahedra)} tetrahedra`;
  if ("box" in mesh) return [`A box of ${mesh.box.join(" × ")}, in ${cells}. ${unit}`];
  const settings = Object.entries({ ...mesh.numbers, size: mesh.size })
    .filter(([, value]) => value !== undefined).map(([name, value]) => `${name} = ${value}`);
  const made = settings.length > 0 ? ` with ${listed(settings)}` : "";
  const straight = mesh.curved === false ? ", all taken as straight" : "";
  return [`${"shapes" in mesh ? "Shapes" : mesh.file}${made}, in ${cells}${straight}. ${unit}`];
}

function describeSteps(result: Result, values: RunValues): string {
  const { step, steps, local_steps } = values;
  const name = turnOf(result, values)?.name.replace(/^./, (first) => first.toUpperCase());
  const local = local_steps ? ", with shorter local steps in the small cells" : "";
  return `${name ? `${name}: ` : ""}${formatCount(steps)} leapfrog steps of ` +
    `${result.show.time(step)}, to t = ${result.show.time(steps * step)}${local}`;
}

/** The set-up in words. The features' own headings come between the mesh and the closing ones. */
function factsOf(result: Result, parts: Shown[]): Fact[] {
  const { element, dofs } = result.runs[0];
  const described = ELEMENTS[element.replace(/\(.*/, "")];
  const opening = new Map([["Mesh", describeMesh(result.spec, result.runs[0])]]);
  const closing = new Map([
    ["Asked for", []],
    ["Element", [`${element}, ${described}: ${formatCount(dofs)} unknowns`]],
    ["Time", result.runs.map((values) => describeSteps(result, values))],
  ]);
  for (const [name, lines] of parts.flatMap(({ facts = {} }) => Object.entries(facts))) {
    (closing.get(name) ?? remembered(opening, name, () => [])).push(...lines);
  }
  return [...opening, ...closing].filter(([, lines]) => lines.length > 0)
    .map(([name, lines]) => ({ name, lines }));
}

/** The answer of a case in which no feature has found anything. */
function describeSpan({ show, runs: [{ sources_end, steps, step }] }: Result): string {
  const free = sources_end ? `, and is free of its sources from t = ${show.time(sources_end)}` : "";
  return `The field was followed up to t = ${show.time(steps * step)}${free}.`;
}

export function present(spec: CoreCase, record: RunRecord): Presentation {
  const result = resultOf(spec, record);
  const parts = reportsOf(spec).map((report) => report.present?.(result) ?? {});
  const answer = parts.flatMap(({ answer = [] }) => answer);
  const lateWarnings = parts.flatMap(({ lateWarnings = [] }) => lateWarnings);
  return {
    answer: answer.length > 0 ? answer : [describeSpan(result)],
    gist: Object.fromEntries(parts.flatMap(({ gist = {} }) => Object.entries(gist))),
    facts: factsOf(result, parts),
    paragraphs: parts.flatMap(({ paragraphs = [] }) => paragraphs),
    warnings: [...new Set(result.runs.flatMap(({ warnings }) => warnings)), ...lateWarnings],
    lateWarnings,
    figures: parts.flatMap(({ figures = [] }) => figures),
  };
}

export async function drawSeries(spec: CoreCase, record: RunRecord, folder: string) {
  const result = resultOf(spec, record);
  const figures: Figure[] = [];
  for (const values of result.runs) {
    const turn = turnOf(result, values);
    const alone = { ...result, runs: [values] };
    if (turn) {
      alone.name += `-${turn.name.replace(" ", "")}`;
      alone.title += `, ${turn.name} driven`;
    }
    for (const report of reportsOf(spec)) {
      figures.push(...await report.drawSeries?.(alone, join(folder, turn?.folder ?? "")) ?? []);
    }
  }
  return figures;
}

export async function readViews(spec: CoreCase, record: RunRecord, folder: string) {
  const result = resultOf(spec, record);
  const folders = result.runs.map((values) => turnOf(result, values)?.folder ?? "");
  const views = reportsOf(spec).map((report) => report.readViews?.(result, folder, folders) ?? []);
  return (await Promise.all(views)).flat();
}
