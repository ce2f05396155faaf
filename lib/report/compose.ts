/** Decides what a report shows, and in what order. */
import { reasonOf } from "../base/files.ts";
import { presentRecord, reportTables } from "../kinds/kinds.ts";
import type { AccuracyRecord } from "../results/accuracy_record.ts";
import type { BenchRecord } from "../results/bench_record.ts";
import type { Figure } from "../results/figure.ts";
import { caseTitle, type PaperComparison } from "../results/presentation.ts";
import type { RaceRecord } from "../results/race_record.ts";
import type { RunRecord } from "../results/record.ts";
import type { View } from "../results/scene.ts";
import { accuracySection } from "./accuracy_section.ts";
import { benchSection } from "./bench_section.ts";
import type { Report, Section } from "./content.ts";
import { massSection } from "./mass_pattern.ts";
import { paperGlossary, paperResult } from "./paper_guide.ts";
import { paperSection } from "./paper_note.ts";
import { provenanceSection } from "./provenance.ts";
import { raceSection } from "./race_section.ts";

export interface StoredCase {
  record: RunRecord;
  /** What its kind has drawn from the long tables in its folder. */
  seriesFigures?: Figure[];
  views?: View[];
}

/** What a folder of results holds. */
export interface Results {
  cases: StoredCase[];
  bench?: BenchRecord;
  race?: RaceRecord;
  accuracy?: AccuracyRecord;
  warnings: string[];
}

interface ShownCase {
  record: RunRecord;
  section: Section;
  paper?: PaperComparison;
  /** The figures that open the report, and so are not in the case's section. */
  opening: Figure[];
}

function showCase({ record, seriesFigures = [], views }: StoredCase): ShownCase {
  const presented = presentRecord(record);
  const { paragraphs = [], warnings = [], figures = [], paper, answer, facts } = presented;
  const opening = figures.filter(({ name }) => name === paper?.figure);
  const section = {
    title: caseTitle(record),
    answer,
    paragraphs,
    warnings: warnings.map((warning) => `Warning: ${warning}`),
    facts,
    views,
    tables: reportTables(record),
    figures: [...figures.filter((figure) => !opening.includes(figure)), ...seriesFigures],
  };
  return { record, section, paper, opening };
}

/** The paper's cases come first, in the order of its tables. A case that is damaged is left out. */
export function composeReport({ cases, bench, race, accuracy, warnings }: Results): Report {
  const shown: ShownCase[] = [];
  const damaged: string[] = [];
  for (const stored of cases) {
    try {
      shown.push(showCase(stored));
    } catch (error) {
      damaged.push(`${stored.record.name} is left out of the report: ${reasonOf(error)}`);
    }
  }
  const place = ({ paper }: ShownCase) => paper?.table ?? Number.MAX_VALUE;
  const quoting = shown.filter(({ paper }) => paper).sort((a, b) => place(a) - place(b));
  const others = shown.filter(({ paper }) => !paper);
  const records = [...quoting, ...others].map(({ record }) => record);
  const findings = quoting.flatMap(({ paper }) => paper?.finding ?? []);
  const lead = quoting.length === 0 ? [] : [
    paperResult(findings, quoting.flatMap(({ opening }) => opening)),
    paperSection(records),
  ].filter((section) => section !== undefined);
  const sections = [
    ...lead,
    ...quoting.map(({ section }) => section),
    quoting.length > 0 ? massSection() : undefined,
    ...others.map(({ section }) => section),
    bench && benchSection(bench),
    race && raceSection(race),
    accuracy && accuracySection(accuracy),
    provenanceSection(records, bench, { race, accuracy }),
    quoting.length > 0 ? paperGlossary(quoting.map(({ record }) => record)) : undefined,
  ].filter((section) => section !== undefined);
  const isOneCase = shown.length === 1 && quoting.length === 0 && !bench && !race && !accuracy;
  const areAllAnswers = shown.every(({ section }) => section.answer?.length);
  return {
    title: isOneCase ? sections[0].title : undefined,
    records,
    verdictsAt: areAllAnswers ? shown.length : lead.length,
    sections,
    warnings: [...warnings, ...damaged],
  };
}
