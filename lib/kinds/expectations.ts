/** The `expect` and `paper` keys of convergence, cfl and resonance cases. */
import { elementLabel, type ElementSpec } from "../case/shared_schema.ts";
import type { CaseSource, KeyPath } from "../case/source.ts";
import type { StudyCase } from "./study_schema.ts";
import { quoteAll } from "../base/suggest.ts";
import type { Row } from "../formats/csv.ts";
import type { Verdict } from "../results/record.ts";
import { judge } from "../results/verdict.ts";

type Expectation = StudyCase["expect"][number];

/** What the paper prints for an element, if the case says. */
export function paperTable(
  spec: StudyCase,
  element: string,
): { table?: number; rows: Record<string, number | undefined>[] } | undefined {
  return spec.paper.find((entry) => elementLabel(entry.element) === element);
}

/** The paper's value in the place of a result, if it prints one. */
export function paperValue(spec: StudyCase, row: Row, column: string): number | undefined {
  const rows = paperTable(spec, String(row.element))?.rows;
  return rows?.find(({ level }) => level === row.level)?.[column];
}

function testedElements(spec: StudyCase, { element, relative_to }: Expectation): string[] {
  if (element) return [elementLabel(element)];
  const reference = relative_to && relative_to !== "paper" && elementLabel(relative_to);
  return spec.elements.map(elementLabel).filter((label) => label !== reference);
}

/** Refuses an element that is listed twice, and an expectation about one that is not run. */
export function checkElements(spec: StudyCase, source: CaseSource): void {
  const labels = spec.elements.map(elementLabel);
  labels.forEach((label, i) => {
    if (labels.indexOf(label) === i) return;
    throw source.refuse(["elements", i], `${label} is listed twice. Keep one.`);
  });
  const mustBeRun = (path: KeyPath, element?: ElementSpec) => {
    if (element === undefined || labels.includes(elementLabel(element))) return;
    const message = `${elementLabel(element)} is not among the elements, ${quoteAll(labels)}.`;
    throw source.refuse(path, `${message} Add it there, or remove this expectation.`);
  };
  spec.expect.forEach((expectation: Expectation, i) => {
    const { element, relative_to } = expectation;
    const path = ["expect", i, "relative_to"];
    mustBeRun(["expect", i, "element"], element);
    if (relative_to === undefined || relative_to === "paper") return;
    mustBeRun(path, relative_to);
    const reference = elementLabel(relative_to);
    if (testedElements(spec, expectation).some((label) => label !== reference)) return;
    const message = `${reference} can only be held against itself here, which tests nothing.`;
    throw source.refuse(path, `${message} Test another element, or remove this key.`);
  });
}

const covers = ({ from_level = 0, to_level = Infinity }: Expectation, level: number) =>
  from_level <= level && level <= to_level;

/** Refuses an expectation that none of these rising levels can test. */
export function checkTestable(spec: StudyCase, source: CaseSource, levels: number[]): void {
  spec.expect.forEach((expectation: Expectation, i) => {
    const { of, relative_to } = expectation;
    const refuse = (reason: string) =>
      source.refuse(["expect", i], `no level can test this expectation: ${reason}, or remove it.`);
    const covered = levels.filter((level) => covers(expectation, level));
    if (covered.length === 0) {
      throw refuse(
        `it holds ${describeLevels(expectation)}, and the case's levels are ` +
          `${levels.join(", ")}. Add such a level (--levels then runs fewer)`,
      );
    }
    const tested = covered.filter((level) => !of.endsWith("_eoc") || level > levels[0]);
    if (tested.length === 0) {
      throw refuse(`an order needs a coarser level, and ${levels[0]} is the first. Add a level`);
    }
    if (relative_to !== "paper") return;
    for (const element of testedElements(spec, expectation)) {
      if (tested.some((level) => paperValue(spec, { element, level }, of) !== undefined)) continue;
      const where = `at level ${tested.join(" or ")}`;
      throw refuse(`"paper" has no value of ${of} for ${element} ${where}. Add one there`);
    }
  });
}

function describeLevels({ from_level: from, to_level: to }: Expectation): string | undefined {
  if (from === undefined) return to === undefined ? undefined : `up to level ${to}`;
  if (to === undefined) return `from level ${from} on`;
  return from === to ? `at level ${from}` : `at levels ${from} to ${to}`;
}

/**
 * One verdict for each expectation and element. A row that lacks the column, as the coarsest lacks
 * an order, is not tested; a row that has `null` there fails.
 */
export function judgeRows(
  spec: StudyCase,
  rows: readonly Row[],
  isLimited: (row: Row, column: string) => boolean = () => false,
): Verdict[] {
  return spec.expect.flatMap((expectation: Expectation) => {
    const { of, relative_to } = expectation;
    const against = relative_to && relative_to !== "paper" ? elementLabel(relative_to) : undefined;
    const observe = (row: Row) => {
      const other = rows.find(({ element, level }) => element === against && level === row.level);
      const paper = relative_to === "paper" ? paperValue(spec, row, of) : 1;
      if (paper === undefined) return [];
      const value = Number(row[of] ?? NaN) / (against ? Number(other?.[of] ?? NaN) : paper);
      const limited = isLimited(row, of) || (other !== undefined && isLimited(other, of));
      return [{ where: `level ${row.level}`, value, limited }];
    };
    return testedElements(spec, expectation).map((element) => {
      const tested = rows.filter((row) =>
        row.element === element && of in row && covers(expectation, Number(row.level))
      );
      const ratio = relative_to ? ` over ${against ?? "the paper"}'s` : "";
      return judge(
        {
          ...expectation,
          subject: `${of} of ${element}${ratio}`,
          scope: describeLevels(expectation),
        },
        tested.flatMap(observe),
      );
    });
  });
}
