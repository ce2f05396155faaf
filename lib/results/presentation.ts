/** What a kind of case gives to the report, besides its tables. */
import type { Figure } from "./figure.ts";
import type { RunRecord } from "./record.ts";

/** A measure of a quantity of the paper's, other than the one that the paper states. */
export interface OtherMeasure {
  /** In the plural, as "curl errors". */
  quantity: string;
  name: string;
  /** What it is, and what it does and does not show. */
  explanation: string;
  /** The paper's value divided by this measure, for each element on each level. */
  ratios: { level: number; ratio: number }[];
}

/** How a result stands to the values that its case quotes from the paper. */
export interface PaperComparison {
  /** The number of the paper's first table that is quoted. */
  table?: number;
  rows: {
    element: string;
    level: number;
    /** The paper's value divided by the computed one, by the quantity's name in the plural. */
    ratios: Record<string, number>;
  }[];
  otherMeasure?: OtherMeasure;
  /** What the case has found, in a sentence that opens the report. */
  finding?: string;
  /** The name of the case's figure that shows it, which then stands beside that sentence. */
  figure?: string;
}

/** One entry of a list of definitions, as "Materials" and a line for each. */
export interface Fact {
  name: string;
  lines: string[];
}

export interface Presentation {
  /** What was found, in a few sentences. They lead the case's section, and its figures follow. */
  answer?: string[];
  /** Its chief figures, by their headings. They are its row in a sweep's trend. */
  gist?: Record<string, string>;
  /** The set-up in words. */
  facts?: Fact[];
  paragraphs?: string[];
  /** What the run warned of. */
  warnings?: string[];
  /** Those of them that take all runs to see, and so are given once the case is concluded. */
  lateWarnings?: string[];
  figures?: Figure[];
  paper?: PaperComparison;
}

/** A figure that the report keeps behind a fold. */
export const folded = (figure: Figure) => ({ ...figure, isFolded: true });
export const isFolded = (figure: Figure) => "isFolded" in figure;

export function caseTitle(record: RunRecord): string {
  return record.case.title || record.name;
}
