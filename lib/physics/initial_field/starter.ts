/** Gives a stepper the state that continues a field and a momentum at t = 0. */
import { isZeroEverywhere, wholeDot } from "../../fem/parts/whole.ts";
import { seededNoise } from "../../fem/space.ts";
import type { System } from "../../fem/system.ts";
import { plus } from "../../linalg/combinations.ts";
import { plainSteps, type Stepper } from "../../scheme/backend.ts";

const MOST_CORRECTIONS = 16;
const SETTLED = 1e-7;
const NO_DRIVE = { loads: [], references: [], probes: [] };

/** A stepper's τ, with its own rounding, from a trial step. It is left without a drive. */
export async function stepOf(system: System, stepper: Stepper): Promise<number> {
  const noise = seededNoise(system.space);
  await stepper.setDrive(NO_DRIVE);
  await stepper.writeState({ u: new Float64Array(noise.length), v: noise });
  await stepper.advance(plainSteps(1));
  const { u, v } = await stepper.readState();
  return wholeDot(system, u, v) / wholeDot(system, v, v);
}

/**
 * Writes the state of the field u and the momentum p, with the stepper's matrices applied by trial
 * steps. The state's rate v is that of t = −τ/2, for which (M − τS/2) v = p − S u + τ K u / 2 keeps
 * the start of second order.
 */
export async function writeStart(
  system: System,
  stepper: Stepper,
  step: number,
  { u, momentum }: { u: Float64Array; momentum: Float64Array },
): Promise<void> {
  const zero = new Float64Array(system.space.size);
  /** The rate before and after a step, with the stepper's own rounding in both. */
  async function trial(u: Float64Array, v: Float64Array, amplitudes = new Float64Array(0)) {
    await stepper.writeState({ u, v });
    const { v: before } = await stepper.readState();
    await stepper.advance(plainSteps(1, amplitudes));
    return { before, after: (await stepper.readState()).v };
  }
  /** (M + τS/2)⁻¹ load */
  async function rateOf(load: Float64Array): Promise<Float64Array> {
    if (isZeroEverywhere(system, load)) return load;
    await stepper.setDrive({ ...NO_DRIVE, loads: [load] });
    const { after } = await trial(zero, zero, Float64Array.of(1));
    await stepper.setDrive(NO_DRIVE);
    return after.map((entry) => entry / step);
  }
  /** What a step's damping takes from a rate: τ (M + τS/2)⁻¹ S v. */
  async function damped(v: Float64Array): Promise<Float64Array> {
    const { before, after } = await trial(zero, v);
    return plus(before, -1, after);
  }

  const momentumRate = await rateOf(momentum);
  const { after: pulled } = await trial(u, zero);
  // The equation, times (M + τS/2)⁻¹, is C v = goal. C is a step's damping: v − damped(v).
  const goal = plus(plus(momentumRate, -1 / step, await damped(u)), -1 / 2, pulled);
  const square = (x: Float64Array) => wholeDot(system, x, x);
  let v = goal;
  let residual = await damped(v);
  for (let count = 0; count < MOST_CORRECTIONS; count++) {
    if (square(residual) <= SETTLED ** 2 * square(goal)) break;
    // The eigenvalues of C lie in (−1, 1], so adding C · residual never diverges.
    v = plus(v, 1, plus(residual, -1, await damped(residual)));
    residual = plus(plus(goal, -1, v), 1, await damped(v));
  }
  // This restores the momentum exactly, however much of the residual is left.
  await stepper.writeState({ u: plus(u, step, residual), v: plus(v, 1, residual) });
}
