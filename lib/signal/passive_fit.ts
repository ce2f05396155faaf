/**
 * A passive circuit that follows a given admittance over a band, with as few branches as it takes.
 *
 * Once the poles are fixed, Y is linear in the strengths of the branches, and it is passive if none
 * is negative: that is non-negative least squares. Branches are added one at a time, each the best
 * of a dictionary. Then all poles move by Levenberg and Marquardt's method, while Lawson's weights
 * turn the least squares into the least maximum.
 */
import type { Complex } from "../linalg/complex.ts";
import { concatenated, dot } from "../linalg/dense.ts";
import { nonNegativeLeastSquares, realLeastSquares, residualOf } from "../linalg/nonnegative.ts";
import {
  type Admittance,
  admittanceAt,
  type Branch,
  branchAdmittance,
  scaleBranch,
} from "./circuit.ts";
import { type Band, sampleBand } from "./spacing.ts";

type BranchKind = "RC" | "RL" | "RLC";

export interface FitRequest {
  /** Y(iω) */
  target: (omega: number) => Complex;
  /** The lowest and the highest ω, both positive. They may be equal. */
  band: Band;
  /** The largest |Y_fit − Y| / `errorScale` that will do. */
  tolerance: number;
  /** |Y| unless given. */
  errorScale?: (omega: number) => number;
  /** What the circuit may hold: everything unless given. "G" and "C" cost nothing in a step. */
  parts?: readonly (BranchKind | "G" | "C")[];
  /** 10 unless given. */
  mostBranches?: number;
}

export interface Fit {
  admittance: Admittance;
  /** The largest error in the band. It is above the tolerance if no circuit reached that. */
  error: number;
}

/** A branch of any strength: the logarithms of its ω and, for RLC, of its damping over that ω. */
interface Pole {
  kind: BranchKind;
  logs: number[];
}

interface Problem {
  request: FitRequest;
  /** [samples] */
  omegas: number[];
  /** [samples]: Lawson's weight over the error's scale. */
  weights: number[];
  /** [samples] */
  values: Complex[];
  /** A unit conductance and a unit capacitance, as far as they are allowed. */
  instant: Admittance[];
}

const SAMPLES = 40;
const CHECKED_SAMPLES = 400;
/** How far outside the band a pole may lie, as a logarithm. */
const REACH = Math.log(1e4);
/** A sharper resonance could hide between the samples. */
const LOG_LEAST_DAMPING = Math.log(0.03);
const LOG_MOST_DAMPING = Math.log(1e3);
const LAWSON_ROUNDS = 6;
const DIFFERENCE = 1e-6;

function errorScaleAt({ target, errorScale }: FitRequest, omega: number): number {
  const { re, im } = target(omega);
  return errorScale?.(omega) ?? Math.hypot(re, im);
}

function errorsAt(request: FitRequest, circuit: Admittance, omegas: number[]): number[] {
  return omegas.map((omega) => {
    const wanted = request.target(omega);
    const { re, im } = admittanceAt(circuit, omega);
    return Math.hypot(re - wanted.re, im - wanted.im) / errorScaleAt(request, omega);
  });
}

function unitBranch({ kind, logs }: Pole): Branch {
  const omega = Math.exp(logs[0]);
  if (kind === "RC") return { inductance: 0, resistance: 1, elastance: omega };
  if (kind === "RL") return { inductance: 1 / omega, resistance: 1, elastance: 0 };
  return { inductance: 1 / omega, resistance: Math.exp(logs[1]), elastance: omega };
}

/** [samples × 2]: weighted real and imaginary parts. */
function columnOf({ weights }: Problem, valueAt: (sample: number) => Complex): Float64Array {
  const column = new Float64Array(2 * weights.length);
  weights.forEach((weight, sample) => {
    const { re, im } = valueAt(sample);
    column[2 * sample] = weight * re;
    column[2 * sample + 1] = weight * im;
  });
  return column;
}

/** The best passive circuit with these poles. */
function solveStrengths(problem: Problem, poles: Pole[]) {
  const { omegas, values, instant } = problem;
  const units = poles.map(unitBranch);
  const columns = [
    ...units.map((unit) =>
      columnOf(problem, (i) => branchAdmittance(unit, { re: 0, im: omegas[i] }))
    ),
    ...instant.map((unit) => columnOf(problem, (i) => admittanceAt(unit, omegas[i]))),
  ];
  const target = columnOf(problem, (i) => values[i]);
  const strengths = nonNegativeLeastSquares(columns, target);
  const total = (key: "capacitance" | "conductance") =>
    dot(instant.map((unit) => unit[key]), strengths.slice(poles.length));
  const circuit: Admittance = {
    capacitance: total("capacitance"),
    conductance: total("conductance"),
    branches: units.flatMap((unit, k) => strengths[k] > 0 ? [scaleBranch(unit, strengths[k])] : []),
  };
  const residual = residualOf(columns, strengths, target);
  return { poles, circuit, residual, cost: dot(residual, residual) };
}

type Solution = ReturnType<typeof solveStrengths>;

/** The poles with `shifts` added to their logarithms, in order, and kept within their bounds. */
function shifted({ request: { band } }: Problem, poles: Pole[], shifts: number[]): Pole[] {
  const least = [Math.log(band[0]) - REACH, LOG_LEAST_DAMPING];
  const most = [Math.log(band[1]) + REACH, LOG_MOST_DAMPING];
  const left = [...shifts];
  return poles.map(({ kind, logs }) => {
    const own = left.splice(0, logs.length);
    return {
      kind,
      logs: logs.map((log, i) => Math.min(most[i], Math.max(least[i], log + own[i]))),
    };
  });
}

/** One step of Levenberg and Marquardt that lowers the cost, with the restraint that it took. */
function improve(problem: Problem, from: Solution, firstRestraint: number) {
  const unknowns = from.poles.flatMap(({ logs }) => logs);
  const unit = (k: number, size: number) => unknowns.map((_, i) => i === k ? size : 0);
  const slopes = unknowns.map((_, k) =>
    solveStrengths(problem, shifted(problem, from.poles, unit(k, DIFFERENCE))).residual
      .map((value, row) => (from.residual[row] - value) / DIFFERENCE)
  );
  const extended = (column: Float64Array, tail: number[]) =>
    concatenated([column, Float64Array.from(tail)]);
  for (let restraint = firstRestraint; restraint < 1e3; restraint *= 4) {
    const size = restraint * Math.sqrt(from.cost);
    const shifts = realLeastSquares(
      slopes.map((slope, k) => extended(slope, unit(k, size))),
      extended(from.residual, unknowns.map(() => 0)),
    );
    const solution = solveStrengths(problem, shifted(problem, from.poles, shifts));
    if (solution.cost < from.cost) return { solution, restraint };
  }
}

function movePoles(problem: Problem, poles: Pole[], mostSteps: number): Solution {
  let best = solveStrengths(problem, poles);
  let restraint = 0.5;
  for (let step = 0; step < mostSteps && poles.length > 0; step++) {
    const next = improve(problem, best, restraint);
    if (!next) break;
    const settled = next.solution.cost > 0.999 * best.cost;
    best = next.solution;
    restraint = next.restraint / 3;
    if (settled) break;
  }
  return best;
}

function cheapest(solutions: Solution[]): Solution {
  return solutions.reduce((best, one) => one.cost < best.cost ? one : best);
}

/** Poles of one kind, from well below the band to well above it. */
function dictionary([low, high]: Band, kind: BranchKind): Pole[] {
  const logOmegas = sampleBand([low / 30, high * 30], 15).map(Math.log);
  if (kind !== "RLC") return logOmegas.map((log) => ({ kind, logs: [log] }));
  return logOmegas.flatMap((log) =>
    [-2, -1, 0.5].map((damping) => ({ kind, logs: [log, damping] }))
  );
}

/** The poles with one more. The best of each kind is tried, and RLC must earn its second state. */
function addPole(problem: Problem, poles: Pole[], kinds: BranchKind[]): Pole[] {
  const tried = kinds.map((kind) => {
    const starts = dictionary(problem.request.band, kind)
      .map((pole) => solveStrengths(problem, [...poles, pole]));
    const solution = movePoles(problem, cheapest(starts).poles, 25);
    return kind === "RLC" ? { ...solution, cost: 2 * solution.cost } : solution;
  });
  return cheapest(tried).poles;
}

/** Lowers the largest error, by weighting the samples where it is large. */
function levelErrors(start: Problem, startPoles: Pole[]): Fit {
  const { request, omegas } = start;
  const checked = sampleBand(request.band, CHECKED_SAMPLES);
  const fits: Fit[] = [];
  let problem = start;
  let poles = startPoles;
  for (let round = 0; round < LAWSON_ROUNDS; round++) {
    const { circuit, poles: moved } = movePoles(problem, poles, round === 0 ? 0 : 3);
    const error = Math.max(...errorsAt(request, circuit, checked));
    fits.push({ admittance: circuit, error });
    const hopeless = error > 3 * request.tolerance;
    if (hopeless || error === 0) break;
    const errors = errorsAt(request, circuit, omegas);
    const weights = problem.weights.map((weight, i) =>
      weight * Math.sqrt(errors[i] / error + 0.01)
    );
    problem = { ...problem, weights };
    poles = moved;
  }
  return fits.reduce((best, fit) => fit.error < best.error ? fit : best);
}

/**
 * ```ts
 * import { assert } from "@std/assert";
 * const skin = (omega: number) => ({ re: omega ** -0.5, im: -(omega ** -0.5) });
 * const { admittance, error } = fitAdmittance({ target: skin, band: [1, 3], tolerance: 0.01 });
 * assert(error < 0.01 && admittance.branches.length === 2);
 * ```
 */
export function fitAdmittance(request: FitRequest): Fit {
  const { parts = ["G", "C", "RC", "RL", "RLC"], mostBranches = 10, tolerance } = request;
  const omegas = sampleBand(request.band, SAMPLES);
  const problem: Problem = {
    request,
    omegas,
    weights: omegas.map((omega) => 1 / errorScaleAt(request, omega)),
    values: omegas.map((omega) => request.target(omega)),
    instant: parts.filter((part) => part === "G" || part === "C").map((part) => ({
      capacitance: part === "C" ? 1 : 0,
      conductance: part === "G" ? 1 : 0,
      branches: [],
    })),
  };
  const kinds = parts.filter((part) => part !== "G" && part !== "C");
  let poles: Pole[] = [];
  let best = levelErrors(problem, poles);
  while (best.error > tolerance && poles.length < mostBranches && kinds.length > 0) {
    poles = addPole(problem, poles, kinds);
    const fit = levelErrors(problem, poles);
    if (fit.error < best.error) best = fit;
  }
  return best;
}
