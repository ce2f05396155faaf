/** The resonances in the probes' signals, as those of the mesh: free of the time step's error. */
import { formatQuantity } from "../../case/units.ts";
import { type Correction, steppedFrequency, undoLeapfrog } from "../../physics/leapfrog.ts";
import type { Tone } from "../../physics/phasors/ringing_fit.ts";
import { findModes } from "../../signal/harmonic_inversion.ts";
import type { Range } from "./reading.ts";

/** As `run.json` stores it. */
export type Resonance = {
  frequency: number;
  /** Null if the record shows no decay; the Q is then above `resolvable_q`. */
  q: number | null;
  /** Null if the mesh or the layer falsifies the loss. Then no bound holds, and `q` is wrong too. */
  resolvable_q: number | null;
  /** Present if it grows, which only a matched layer can make it do: the −1/Q of that. */
  gain?: number;
  /** The norm over all probes and components, at the time when the sources end. */
  amplitude: number;
  /** The relative error in the frequency: the fit's estimate, and what the step may have left. */
  error: number;
};

/** As much as the coarsest mesh that passes without a warning is off. */
const TOLERATED_SPREAD = 4e-3;
/** Fewer periods of the band's middle than this make a doubtful record. */
const LEAST_PERIODS = 5;
const MOST_LISTED = 8;

/** How a resonance rings in the steps, in cycles and decay a step. */
export function toneOf({ frequency, q, gain = 0 }: Resonance, step: number): Tone {
  return {
    frequency: steppedFrequency(frequency, step) * step,
    decay: Math.PI * frequency * (1 / (q ?? Infinity) - gain) * step,
  };
}

interface Circumstances {
  /** It serves the warnings. */
  si?: boolean;
  isLossResolved?: boolean;
  mayGrow?: boolean;
  /** It works in the solver's units, whose time is `time` in the signals' own. */
  correct?: Correction;
  time?: number;
}

/** `signals` start where the sources have ended. */
export function findResonances(
  signals: readonly Float64Array[],
  step: number,
  [low, high]: Range,
  circumstances: Circumstances = {},
): { resonances: Resonance[]; warnings: string[] } {
  const { si = false, isLossResolved = true, mayGrow = false } = circumstances;
  const { correct = undoLeapfrog, time = 1 } = circumstances;
  const [from, to] = [low, high].map((frequency) => steppedFrequency(frequency, step));
  const { modes, unresolved } = from < to
    ? findModes(signals, step, [from, to], mayGrow)
    : { modes: [], unresolved: [] };
  const corrected = modes.map(({ frequency, decay }) =>
    correct({ frequency: frequency * time, decay: decay * time }, step / time)
  );
  const resonances = modes.map((mode, k): Resonance => {
    const { decay, spread = 0 } = corrected[k];
    const frequency = corrected[k].frequency / time;
    const { amplitude } = mode;
    const error = mode.error + spread;
    const q = decay > 0 ? Math.PI * corrected[k].frequency / decay : null;
    const gain = mode.growth / (Math.PI * frequency);
    const resolvable_q = isLossResolved && gain === 0 ? mode.resolvableQ : null;
    return { frequency, q, resolvable_q, amplitude, error, ...gain > 0 && { gain } };
  });
  const duration = signals[0].length * step;
  const warnings = [];
  if (duration * (low + high) / 2 < LEAST_PERIODS) {
    warnings.push(
      `the record is too short for resonances: only ${formatQuantity(duration, "time", si)} is ` +
        "left after the sources end. Make time.end later, or end the sources sooner.",
    );
  } else if (unresolved.length > 0) {
    const near = new Set(
      unresolved.map((frequency) =>
        formatQuantity(undoLeapfrog({ frequency, decay: 0 }, step).frequency, "frequency", si, 3)
      ),
    );
    const listed = [...near].slice(0, MOST_LISTED).join(", ");
    const more = near.size > MOST_LISTED ? " and more" : "";
    warnings.push(
      `the record is too short to resolve the resonances near ${listed}${more}, which are left ` +
        "out. Make time.end later, or add probes.",
    );
  } else if (resonances.length === 0) {
    warnings.push(
      "the probes show no resonance in the band. Check the band, the sources and the probes.",
    );
  }
  const spread = Math.max(0, ...corrected.map(({ spread = 0 }) => spread));
  if (spread > TOLERATED_SPREAD) {
    const enough = formatQuantity(step * Math.sqrt(TOLERATED_SPREAD / spread), "time", si, 2);
    warnings.push(
      `beside media that depend on frequency, the time step may leave an error of up to ` +
        `${
          (100 * spread).toPrecision(2)
        } % in the resonances. Make time.step shorter than ${enough}.`,
    );
  }
  return { resonances, warnings };
}
