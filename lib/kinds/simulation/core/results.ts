/** What `run.json` holds of every run, in the case's units, and what tables and figures share. */
import { type DisplayTable, rounded } from "../../../base/display.ts";
import type { Table } from "../../../formats/csv.ts";
import type { Axis, Point, Series } from "../../../results/figure.ts";
import type { Precision } from "../../../scheme/backend.ts";
import type { Envelope } from "../../../signal/envelope.ts";
import { thinned } from "../../../signal/spacing.ts";
import type { LocalStepsSummary } from "../../../solver/local_steps/describe.ts";
import { axisUnit } from "../../axis_unit.ts";
import type { CoreCase } from "./keys.ts";
import type { Show } from "./reader.ts";

export const SI_UNITS = { time: "s", frequency: "Hz", field: "V/m", curl: "V/m²", energy: "J/s²" };

/** A value is null where the run has none to give, which fails. */
export type Measured = { where: string; value: number | null };

export function measured(where: string, value?: number | null): Measured {
  return { where, value: typeof value === "number" && Number.isFinite(value) ? value : null };
}

/** What a run has measured of its mesh's error. All but the first two are upper ranges. */
type MeshError = {
  /** ρ, and the matched layer's η² over the same energy. */
  indicator: number;
  layer: number;
  /** The cell of the largest η², as "(1, 2, 3)". */
  largest_near: string;
  /** The relative error of the field's frequencies. A resonance has its own. */
  shift: number;
  /** [frequencies] The absolute error of the run's column of S, and [ports] relative ones. */
  s?: number[];
  impedances?: number[];
  /** [patterns] Over each one's peak. */
  far_field?: number[];
  /** Where the ranges are error bars: the passes that they rest on, and the largest of them. */
  passes?: number;
  bar?: number | null;
};

export type RunValues = {
  element: string;
  tetrahedra: number;
  dofs: number;
  /** The units of the outputs; null in a dimensionless case. */
  units: typeof SI_UNITS | null;
  step: number;
  steps: number;
  /** The time that a wave takes along a mean edge, where that is longest. Absent in version 0.1.0. */
  edge_time?: number;
  /** Absent if the field never moved, or an earlier release began the run. */
  mesh_error?: MeshError;
  /** Absent where all tetrahedra take the one step. */
  local_steps?: LocalStepsSummary;
  /** The time from which the field rings freely; null if a source acts to the end. */
  sources_end: number | null;
  /** What was found for each expectation, unless its feature has a list of its own. */
  measured: Measured[][];
  warnings: string[];
};

/** A computed case. */
export interface Outcome<Spec = CoreCase, Values = object> {
  spec: Spec;
  runs: (RunValues & Values)[];
  precision: Precision;
  si: boolean;
  /** It takes the case's units, as the runs have them. */
  show: Show;
}

export interface Result<Spec = CoreCase, Values = object> extends Outcome<Spec, Values> {
  name: string;
  title: string;
  /** Of the program that computed it. */
  version: string;
}

/** The terminal shows so many frequencies of a longer list. */
const SHOWN_FREQUENCIES = 11;
/** A curve with fewer frequencies has a marker at each. */
const FEW_FREQUENCIES = 16;
/** About one for each pixel of a figure's width. */
export const BINS = 600;

/** None without rows. */
export function tableOf(name: string, rows: Table["rows"]): Table[] {
  return rows.length > 0 ? [{ name, columns: Object.keys(rows[0]), rows }] : [];
}

/** Leaves out the columns that hold nothing. */
export function displayOf(title: string, rows: Record<string, string | undefined>[]): DisplayTable {
  const header = Object.keys(rows[0]).filter((key) => rows.some((row) => row[key] !== undefined));
  return { title, header, rows: rows.map((row) => header.map((key) => row[key] ?? "-")) };
}

/** The indices of the frequencies that the terminal shows, and the words for its title. */
export function shownOf(frequencies: readonly unknown[]) {
  const shown = thinned([...frequencies.keys()], SHOWN_FREQUENCIES);
  const isAll = shown.length === frequencies.length;
  return { shown, some: isAll ? "" : `, at ${shown.length} of ${frequencies.length} frequencies` };
}

/** The axis of some frequencies, and the means to draw values over it. */
export function overFrequencies(frequencies: readonly number[], si: boolean) {
  const { label, factor } = axisUnit("frequency", frequencies.at(-1)!, si);
  const style: Series["style"] = frequencies.length < FEW_FREQUENCIES ? "computed" : "signal";
  const curve = (label: string, group: number, values: number[]): Series => {
    const points = frequencies.map((
      f,
      k,
    ): Point => [rounded(f * factor, 8), rounded(values[k], 5)]);
    return { label, group, style, points };
  };
  return { label, factor, style, curve };
}

/** The axis of a run's time, and the factor for it. */
export function timeAxis({ step, steps, units }: RunValues): { x: Axis; factor: number } {
  const { label, factor } = axisUnit("time", step * steps, units !== null);
  return { x: { label, min: 0, max: step * steps * factor }, factor };
}

/** Five digits place a point well within a pixel, and keep the page small. */
export function signalLine(label: string, group: number, signal: Envelope, factor: number): Series {
  const points = signal.samples.map(([x, y]): Point => [rounded(x * factor, 5), rounded(y, 5)]);
  return { label, group, style: "signal", points };
}
