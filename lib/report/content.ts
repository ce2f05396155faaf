/** A report as plain data, from which the page, the images and the table files are all rendered. */
import type { DisplayTable } from "../base/display.ts";
import type { Ratio } from "../results/bench_record.ts";
import type { Figure } from "../results/figure.ts";
import type { RunRecord } from "../results/record.ts";

export interface Section {
  title: string;
  paragraphs: string[];
  tables: DisplayTable[];
  figures: Figure[];
}

export interface Report {
  /** The cases whose verdicts lead the report. */
  records: RunRecord[];
  /** The benchmark's ratios that were held against a target. */
  targets: Ratio[];
  sections: Section[];
  /** What could not be read, or does not agree with itself. */
  warnings: string[];
}

/** Stands near the top of each file of a report, which tells it from a user's own file. */
export const STAMP = "Written by tetwave report";
