/** Decides what a report shows, and in what order. */
import { reasonOf } from "../base/files.ts";
import { displayTables, presentRecord } from "../kinds/kinds.ts";
import type { BenchRecord } from "../results/bench_record.ts";
import type { Figure } from "../results/figure.ts";
import { caseTitle, type PaperComparison } from "../results/presentation.ts";
import type { RunRecord } from "../results/record.ts";
import { benchSection } from "./bench_section.ts";
import type { Report, Section } from "./content.ts";
import { massSection } from "./mass_pattern.ts";
import { paperSection } from "./paper_note.ts";
import { provenanceSection } from "./provenance.ts";

export interface StoredCase {
  record: RunRecord;
  /** What its kind has drawn from the long tables in its folder. */
  seriesFigures?: Figure[];
}

/** What a folder of results holds. */
export interface Results {
  cases: StoredCase[];
  bench?: BenchRecord;
  warnings: string[];
}

interface ShownCase {
  record: RunRecord;
  section: Section;
  paper?: PaperComparison;
}

function showCase({ record, seriesFigures = [] }: StoredCase): ShownCase {
  const { paragraphs = [], warnings = [], figures = [], paper } = presentRecord(record);
  const section = {
    title: caseTitle(record),
    paragraphs: [...paragraphs, ...warnings.map((warning) => `Warning: ${warning}`)],
    tables: displayTables(record),
    figures: [...figures, ...seriesFigures],
  };
  return { record, section, paper };
}

/** The paper's cases come first, in the order of its tables. A case that is damaged is left out. */
export function composeReport({ cases, bench, warnings }: Results): Report {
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
  const sections = [
    paperSection(records),
    ...quoting.map(({ section }) => section),
    quoting.length > 0 ? massSection() : undefined,
    bench && benchSection(bench),
    ...others.map(({ section }) => section),
    provenanceSection(records, bench),
  ].filter((section) => section !== undefined);
  const targets = bench?.ratios.filter(({ status }) => status !== "not judged") ?? [];
  return { records, targets, sections, warnings: [...warnings, ...damaged] };
}
