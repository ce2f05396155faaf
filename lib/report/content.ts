/** A report as plain data, from which the page, the images and the table files are all rendered. */
import type { DisplayTable } from "../base/display.ts";
import type { Ratio } from "../results/bench_record.ts";
import type { Figure } from "../results/figure.ts";
import type { Fact } from "../results/presentation.ts";
import type { RunRecord } from "../results/record.ts";
import type { View } from "../results/scene.ts";

export interface Section {
  title: string;
  /** What was found, in a few sentences. */
  answer?: string[];
  paragraphs: string[];
  warnings?: string[];
  facts?: Fact[];
  /** The benchmark's ratios that were held against a target. */
  targets?: Ratio[];
  views?: View[];
  tables: DisplayTable[];
  figures: Figure[];
}

export interface Report {
  /** That of its case, if it has only one. */
  title?: string;
  records: RunRecord[];
  /** How many sections come before the verdicts; none unless given. */
  verdictsAt?: number;
  sections: Section[];
  /** What could not be read, or does not agree with itself. */
  warnings: string[];
}

/** Stands near the top of each file of a report, which tells it from a user's own file. */
export const STAMP = "Written by tetwave report";
/** A user's document into which our tables are pasted has the stamp too, but not at its start. */
export const OWN_BEGINNING = new RegExp(`^(<!doctype html>\\s+)?(<!--|%) ${STAMP}`);
