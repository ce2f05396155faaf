/** Decides what a report shows, and in what order. */
import type { CflCase, ConvergenceCase } from "../kinds/study_schema.ts";
import { resolveRecord } from "../kinds/kinds.ts";
import type { SimulationValues } from "../kinds/simulation/results.ts";
import type { BenchRecord } from "../results/bench_record.ts";
import { reasonOf } from "../base/files.ts";
import type { RunRecord } from "../results/record.ts";
import { benchSection } from "./bench_section.ts";
import { caseTitle, type Figure, type Report, type Section } from "./content.ts";
import { massSection } from "./mass_pattern.ts";
import { paperCase, paperSection } from "./paper_note.ts";
import { provenanceSection } from "./provenance.ts";
import { type Signals, simulationFigures } from "./simulation_figures.ts";
import { cflFigures, errorFigures } from "./study_figures.ts";

export interface StoredCase {
  record: RunRecord;
  /** Of a simulation. */
  signals?: Signals;
}

/** What a folder of results holds. */
export interface Results {
  cases: StoredCase[];
  bench?: BenchRecord;
  warnings: string[];
}

/** A kind that is not named here shows its tables alone. */
function figuresOf(spec: unknown, { record, signals }: StoredCase): Figure[] {
  if (record.case.kind === "convergence") return errorFigures(spec as ConvergenceCase, record);
  if (record.case.kind === "cfl") return cflFigures(spec as CflCase, record);
  return signals ? simulationFigures(record, signals) : [];
}

function caseSection(stored: StoredCase): Section {
  const { record } = stored;
  const { kind, spec } = resolveRecord(record);
  const warnings = record.runs.flatMap(({ values }) =>
    (values as Partial<SimulationValues>).warnings ?? []
  );
  return {
    title: caseTitle(record),
    paragraphs: warnings.map((warning) => `Warning: ${warning}`),
    tables: kind.display(spec, record),
    figures: figuresOf(spec, stored),
  };
}

/** The paper's cases come first, in the order of its tables. A case that is damaged is left out. */
export function composeReport({ cases, bench, warnings }: Results): Report {
  const damaged: string[] = [];
  const shown = cases.flatMap((stored) => {
    const { record } = stored;
    try {
      const paper = paperCase(record)?.paper[0];
      const place = paper?.table ?? Number.MAX_VALUE;
      return { record, paper, place, section: caseSection(stored) };
    } catch (error) {
      damaged.push(`${record.name} is left out of the report: ${reasonOf(error)}`);
      return [];
    }
  }).sort((a, b) => a.place - b.place);
  const { paper = [], other = [] } = Object.groupBy(shown, (one) => one.paper ? "paper" : "other");
  const records = [...paper, ...other].map(({ record }) => record);
  const sections = [
    paperSection(records),
    ...paper.map(({ section }) => section),
    paper.length > 0 ? massSection() : undefined,
    bench && benchSection(bench),
    ...other.map(({ section }) => section),
    provenanceSection(records, bench),
  ].filter((section) => section !== undefined);
  const targets = bench?.ratios.filter(({ status }) => status !== "not judged") ?? [];
  return { records, targets, sections, warnings: [...warnings, ...damaged] };
}
