/** Gives a stepper the state that continues a field and a momentum at t = 0. */
import { isZeroEverywhere, wholeDot } from "../../fem/parts/whole.ts";
import { seededNoise } from "../../fem/space.ts";
import type { System } from "../../fem/system.ts";
import { plus } from "../../linalg/combinations.ts";
import { plainSteps, type Stepper } from "../../scheme/backend.ts";

const MOST_CORRECTIONS = 16;
const SETTLED = 1e-7;

/** Applies the matrices of a stepper by trial steps, and leaves it without a drive. */
export class Starter {
  private constructor(
    private readonly system: System,
    private readonly stepper: Stepper,
    /** τ, in the solver's units. */
    readonly step: number,
  ) {}

  static async open(system: System, stepper: Stepper): Promise<Starter> {
    const noise = seededNoise(system.space);
    await stepper.setDrive({ loads: [], references: [], probes: [] });
    await stepper.writeState({ u: new Float64Array(noise.length), v: noise });
    await stepper.advance(plainSteps(1));
    const { u, v } = await stepper.readState();
    return new Starter(system, stepper, wholeDot(system, u, v) / wholeDot(system, v, v));
  }

  get #zero(): Float64Array {
    return new Float64Array(this.system.space.size);
  }

  /** The rate before and after a step, with the stepper's own rounding in both. */
  async #trial(u: Float64Array, v: Float64Array, amplitudes = new Float64Array(0)) {
    await this.stepper.writeState({ u, v });
    const { v: before } = await this.stepper.readState();
    await this.stepper.advance(plainSteps(1, amplitudes));
    const { v: after } = await this.stepper.readState();
    return { before, after };
  }

  /** (M + τS/2)⁻¹ load */
  async #rateOf(load: Float64Array): Promise<Float64Array> {
    if (isZeroEverywhere(this.system, load)) return load;
    await this.stepper.setDrive({ loads: [load], references: [], probes: [] });
    const { after } = await this.#trial(this.#zero, this.#zero, Float64Array.of(1));
    await this.stepper.setDrive({ loads: [], references: [], probes: [] });
    return after.map((entry) => entry / this.step);
  }

  /** What a step's damping takes from a rate: τ (M + τS/2)⁻¹ S v. */
  async #damped(v: Float64Array): Promise<Float64Array> {
    const { before, after } = await this.#trial(this.#zero, v);
    return plus(before, -1, after);
  }

  /**
   * Writes the state of the field u and the momentum p. The state's rate v is that of
   * t = −τ/2, for which (M − τS/2) v = p − S u + τ K u / 2 keeps the start of second order.
   */
  async start(u: Float64Array, momentum: Float64Array): Promise<void> {
    const momentumRate = await this.#rateOf(momentum);
    const { after: pulled } = await this.#trial(u, this.#zero);
    const lost = await this.#damped(u);
    // The equation, times (M + τS/2)⁻¹, is C v = goal. C is a step's damping: v − damped(v).
    const goal = plus(plus(momentumRate, -1 / this.step, lost), -1 / 2, pulled);
    const square = (x: Float64Array) => wholeDot(this.system, x, x);
    let v = goal;
    let residual = await this.#damped(v);
    for (let count = 0; count < MOST_CORRECTIONS; count++) {
      if (square(residual) <= SETTLED ** 2 * square(goal)) break;
      // The eigenvalues of C lie in (−1, 1], so adding C · residual never diverges.
      v = plus(v, 1, plus(residual, -1, await this.#damped(residual)));
      residual = plus(plus(goal, -1, v), 1, await this.#damped(v));
    }
    // This restores the momentum exactly, however much of the residual is left.
    await this.stepper.writeState({ u: plus(u, this.step, residual), v: plus(v, 1, residual) });
  }
}
