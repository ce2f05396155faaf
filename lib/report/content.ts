/** A report as plain data, from which the page, the images and the table files are all rendered. */
import type { Ratio } from "../results/bench_record.ts";
import type { DisplayTable } from "../base/display.ts";
import type { RunRecord } from "../results/record.ts";

export type Point = [x: number, y: number];

export interface Axis {
  label: string;
  log?: boolean;
  reverse?: boolean;
  min?: number;
  max?: number;
  /** In place of the automatic ones. */
  ticks?: [value: number, label: string][];
}

export interface Series {
  /** A guide's is written beside it, a bar's at its end, and the others' in the legend. */
  label: string;
  /**
   * `computed` and `published` are markers on a line, `signal` is a bare line, `marks` are bare
   * markers and `cells` unit squares. A `guide` or a `bar` joins its two points.
   */
  style: "computed" | "published" | "signal" | "marks" | "cells" | "guide" | "bar";
  /** Series with the same number share a colour and a marker. */
  group: number;
  points: Point[];
  /** Squares on the diagonal that are tinted behind `cells`. */
  blocks?: [first: number, last: number][];
}

export interface Figure {
  /** Of its image files, less the extension. */
  name: string;
  title: string;
  caption: string;
  x: Axis;
  y: Axis;
  series: Series[];
  square?: boolean;
}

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

/** Stands near the top of each text file of a report, which tells it from a user's own file. */
export const STAMP = "Written by tetwave report";

export function caseTitle({ name, case: { title } }: RunRecord): string {
  return title || name;
}
