/**
 * The load that lets a manufactured field solve the equation in a dispersive material: the exact
 * response (T Y(s) ∂t E, v). The rate is a short sum Σ g_k(t) ∂t E(t_k), so each branch of Y has to
 * answer only the amplitudes g_k, and does so by its matrix exponential.
 */
import { RunError } from "../base/errors.ts";
import { EXACT, type FieldCode } from "../fem/field.ts";
import type { LoadForm } from "../fem/load_form.ts";
import { wholeDomain } from "../fem/parts/whole.ts";
import { separateInTime } from "../fem/separation.ts";
import type { System } from "../fem/system.ts";
import { dot, identity, type Matrix, multiply } from "../linalg/dense.ts";
import type { Branch } from "../signal/circuit.ts";
import type { Engine } from "./engine.ts";
import type { Window } from "./series.ts";

/** Each half step sees the amplitude as the parabola through three samples. */
const SAMPLES_PER_STEP = 4;
/** A medium remembers, so the vectors of all windows are held at once. */
const MOST_VECTORS = 96;
const TAYLOR_TERMS = 14;

/** By Taylor's series of a scaled matrix, which is then squared. */
function exponential(matrix: Matrix): Matrix {
  const norm = Math.max(...matrix.map((row) => row.reduce((sum, x) => sum + Math.abs(x), 0)));
  const squarings = Math.max(0, Math.ceil(Math.log2(2 * norm)));
  const small = matrix.map((row) => row.map((x) => x / 2 ** squarings));
  let result = identity(matrix.length);
  for (let k = TAYLOR_TERMS; k > 0; k--) {
    result = multiply(small, result).map((row, i) => row.map((x, j) => x / k + Number(i === j)));
  }
  for (let k = 0; k < squarings; k++) result = multiply(result, result);
  return result;
}

/** Moves (current, capacitor's voltage, g, h g′, h² g″) on by the time h. */
function propagator({ inductance, resistance, elastance }: Branch, h: number): Matrix {
  // Without an inductor, the current is (g − voltage) / R.
  const currentRow = inductance > 0
    ? [-resistance * h, -h, h, 0, 0].map((x) => x / inductance)
    : [-elastance * h, 0, 0, 1, 0].map((x) => x / resistance);
  return exponential([
    currentRow,
    [elastance * h, 0, 0, 0, 0],
    [0, 0, 0, 1, 0],
    [0, 0, 0, 0, 1],
    [0, 0, 0, 0, 0],
  ]);
}

/**
 * [steps] A branch's current at each step from 1 on, for the voltage `g` at each sample. Any
 * polarisation at the start makes an exact solution, so it takes that of a filter with zero states.
 */
export function branchResponse(
  branch: Branch,
  g: (sample: number) => number,
  step: number,
  steps: number,
): Float64Array {
  const { inductance, resistance, elastance } = branch;
  const half = step / 2;
  const [toCurrent, toVoltage] = propagator(branch, half);
  const currents = new Float64Array(steps);
  let current = g(SAMPLES_PER_STEP / 2) / (inductance / half + resistance + half * elastance);
  let voltage = half * elastance * current;
  for (let halves = 1; halves < 2 * (steps - 1); halves++) {
    const [first, middle, last] = [0, 1, 2].map((i) => g(2 * halves + i));
    const slope = 4 * middle - 3 * first - last;
    const bend = 4 * (first - 2 * middle + last);
    const state = [current, voltage, first, slope, bend];
    current = dot(toCurrent, state);
    voltage = dot(toVoltage, state);
    if (halves % 2 === 1) currents[(halves + 1) / 2] = current;
  }
  return currents;
}

/** One window over the whole run for each material with poles, whose tensor T is the identity. */
export function responseWindows(
  { host }: Engine,
  system: System,
  { exact, step, steps }: { exact: FieldCode; step: number; steps: number },
): Window<Float64Array>[] {
  const domain = wholeDomain(system);
  return (domain.conductions ?? []).map(({ place, admittance }) => {
    if (!("material" in place)) throw new RangeError("a manufactured field takes no sheets");
    const cells = Uint32Array.from(domain.materialOf.keys())
      .filter((cell) => domain.materialOf[cell] === place.material);
    const terms = [{ vector: EXACT.rate, pairing: "plain" as const }];
    const form: LoadForm = { field: exact, volume: { terms, cells } };
    const count = SAMPLES_PER_STEP * (steps - 1) + 1;
    const windows = separateInTime(domain, form, {
      step: step / SAMPLES_PER_STEP,
      first: 0,
      count,
    });
    const summands = [...windows].flatMap(({ first, count, pivots, amplitudes }) =>
      pivots.map((time, k) => ({
        time,
        g: (sample: number) =>
          first <= sample && sample < first + count
            ? amplitudes[(sample - first) * pivots.length + k]
            : 0,
      }))
    );
    if (summands.length > MOST_VECTORS) {
      throw new RunError(
        `in a material with poles the solution must be a sum of at most ${MOST_VECTORS} products ` +
          `g(t) F(x, y, z), and this one takes ${summands.length}. Make time.end earlier.`,
      );
    }
    const responses = summands.map(({ g }) =>
      admittance.branches.map((branch) => branchResponse(branch, g, step, steps))
        .reduce((sum, currents) => sum.map((value, n) => value + currents[n]))
    );
    return {
      end: steps,
      vectors: summands.map(({ time }) => host.assembleLoad(system, form, time)),
      peaks: responses.map((values) => values.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0)),
      amplitude: (n, k) => responses[k][n],
    };
  });
}
