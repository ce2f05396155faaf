/**
 * How large the mesh's error in a result may be, from one run's indicator. The factors are measured:
 * each lies above the largest that devices with exact answers have shown. `dispersion` is always
 * the `meshError` at the result's frequency.
 */
import type { Domain } from "../../fem/domain.ts";
import { verticesOfCells } from "../../fem/simplices.ts";
import { sleeveCells } from "../../fem/sleeve.ts";
import { sum } from "../../linalg/dense.ts";
import { meshError } from "../media/resolution.ts";
import { LEAST_ERROR } from "../wires/fit.ts";
import type { Measurement } from "./jumps.ts";

/** Each cell's η² and energy, over the energy outside the matched layer, on the whole mesh. */
export interface Indicator extends Measurement {
  /** The sums of η² outside the layer, which is ρ, and inside it. */
  indicator: number;
  layer: number;
  isInLayer: Uint8Array;
}

/** A frequency's error over η², by the field in the cell. A plane wave has about 0.05. */
const SHIFT = { wave: 0.05, smooth: 0.2, singular: 0.65, corrected: 0.14 };
/** A cell counts as half singular where its η² is this share of its energy. */
const ROUGH = 0.03;
/** No corner puts a mode further off than this times dispersion^(1/3). */
const AT_CORNER = 0.4;
/** The least share of its energy that a resonant wire has in the cells that touch it. */
const IN_SLEEVE = 0.4;
const Q = { root: 0.12, shift: 5 };
/** S is off by this many times the shift where it does not change with frequency. */
const LEAST_SLOPE = 0.25;
/** A port that has less than `faint` of the energy is judged by the whole field. */
const IMPEDANCE = { factor: 0.45, faint: 1e-3 };
/** The share of a fitted line's departure from its static field that the mesh may get wrong. */
const OF_DEPARTURE = 0.3;
const FAR_FIELD = { root: 10, layer: 0.8 };

/** The indicator of a plane wave. */
export const waveIndicator = (frequency: number, edgeTime: number) =>
  meshError(frequency, edgeTime) / SHIFT.wave;

/** That of a cell at a wire, whose resonances may be off by `shift`. */
export const wireIndicator = (shift: number) => shift / IN_SLEEVE / SHIFT.singular;

/** The relative error of the field's frequencies, on average over its energy. */
export function shiftOf(domain: Domain, { squares, energies, isInLayer }: Indicator): number {
  const { atSharpEdge = [], mesh: { tetrahedra } } = domain;
  // The edge correction takes most of the error out, and leaves the jumps round the edge.
  const corrected = atSharpEdge.keys().filter((cell) => atSharpEdge[cell]);
  const isAtEdge = new Uint8Array(domain.mesh.points.length / 3);
  for (const vertex of verticesOfCells(domain, corrected)) isAtEdge[vertex] = 1;
  let shift = 0;
  for (let cell = 0; cell < squares.length; cell++) {
    const roughness = isInLayer[cell] ? 0 : 1 / (1 + ROUGH * energies[cell] / squares[cell]) || 0;
    let factor = SHIFT.smooth + roughness * (SHIFT.singular - SHIFT.smooth);
    for (let at = 4 * cell; at < 4 * cell + 4; at++) {
      if (isAtEdge[tetrahedra[at]]) factor = SHIFT.corrected;
    }
    shift += factor * squares[cell];
  }
  const atWires = sum(sleeveCells(domain.sleeve).map((cell) => energies[cell]));
  return shift + LEAST_ERROR * atWires / IN_SLEEVE;
}

/**
 * Relative errors. `weakness` is the strongest mode's amplitude over this one's: the indicator shows
 * little of a weak mode, which may be singular where the strong ones are not.
 */
export function resonanceErrors(
  { indicator }: Indicator,
  shift: number,
  dispersion: number,
  weakness: number,
) {
  const hidden = Math.min(weakness * shift, AT_CORNER * Math.cbrt(dispersion));
  const frequency = dispersion + Math.max(shift, hidden);
  // A wall's loss is not stationary, and radiation changes steeply with the frequency.
  return { frequency, q: Q.root * Math.sqrt(indicator) + Q.shift * frequency };
}

/**
 * S is off as if the frequency were. `slope` is |f dS/df|, and `phase` is the step's ωτ. A plain
 * line's delay counts for levels too: its energy dilutes `shift` by as much as it adds to `slope`.
 */
export const scatteringError = (shift: number, slope: number, phase: number) =>
  shift * (LEAST_SLOPE + slope) + phase ** 2 / 8;

/** The relative error of a wave port's impedance, from the cells at it. */
export function impedanceError({ squares, energies, indicator }: Indicator, cells: number[]) {
  const sumOf = (values: Float64Array) => cells.reduce((sum, cell) => sum + values[cell], 0);
  const { factor, faint } = IMPEDANCE;
  return factor * (sumOf(squares) + faint * indicator) / (sumOf(energies) + faint);
}

/**
 * The same for a line whose edges are fitted to a graded cross-section, which the cells' jumps know
 * nothing of. The fit is static: `departure` is the share by which dispersion and losses move the
 * wavenumber from the static one.
 */
export const fittedLineError = (staticError: number, departure: number) =>
  staticError + OF_DEPARTURE * departure;

/** Over the pattern's peak. It pairs the field's error with that of a wave which arrives. */
export function farFieldError({ indicator, layer }: Indicator, dispersion: number): number {
  return FAR_FIELD.root * Math.sqrt(indicator * dispersion) + FAR_FIELD.layer * layer;
}
