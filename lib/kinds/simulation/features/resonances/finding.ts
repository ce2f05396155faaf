/** The resonances in the probes' signals, as those of the mesh: free of the time step's error. */
import { scalesFor } from "../../../../case/units.ts";
import {
  type Correction,
  cyclesPerStep,
  steppedFrequency,
  undoLeapfrog,
} from "../../../../physics/leapfrog.ts";
import { meshError } from "../../../../physics/media/resolution.ts";
import type { Tone } from "../../../../physics/phasors/ringing_fit.ts";
import { findModes } from "../../../../signal/harmonic_inversion.ts";
import type { Band } from "../../../../signal/spacing.ts";
import { type Show, showIn } from "../../core/reader.ts";
import { type Resolution, roundedFor, showError, showSupported } from "../../core/wording.ts";

/** `run.json` stores it so, with its frequency in the case's units. */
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
  /** What the mesh may add to that, and to Q, if the run has measured it. */
  mesh_error?: { frequency: number; q: number };
};

/** As much as the coarsest mesh that passes without a warning is off. */
const TOLERATED_SPREAD = 4e-3;
/** Fewer periods of the band's middle than this make a doubtful record. */
const LEAST_PERIODS = 5;
const MOST_LISTED = 8;

/** How a resonance rings in the steps, in cycles and decay a step. */
export function toneOf({ frequency, q, gain = 0 }: Resonance, step: number): Tone {
  return {
    frequency: cyclesPerStep(frequency, step),
    decay: Math.PI * frequency * (1 / (q ?? Infinity) - gain) * step,
  };
}

interface Circumstances {
  /** It serves the warnings. */
  show?: Show;
  isLossResolved?: boolean;
  mayGrow?: boolean;
  correct?: Correction;
  /**
   * The step and the band as they are written. The fit takes these, since a change in their last
   * digit moves the Q of nearly degenerate modes in the seventh.
   */
  written?: { step: number; band: Band };
}

/** `signals` start where the sources have ended. */
export function findResonances(
  signals: readonly Float64Array[],
  step: number,
  [low, high]: Band,
  circumstances: Circumstances = {},
): { resonances: Resonance[]; warnings: string[] } {
  const { show = showIn(scalesFor()), isLossResolved = true, mayGrow = false } = circumstances;
  const { correct = undoLeapfrog, written = { step, band: [low, high] } } = circumstances;
  const [from, to] = written.band.map((frequency) => steppedFrequency(frequency, written.step));
  const unit = written.step / step;
  const { modes, unresolved } = from < to
    ? findModes(signals, written.step, [from, to], mayGrow)
    : { modes: [], unresolved: [] };
  const corrected = modes.map(({ frequency, decay }) =>
    correct({ frequency: unit * frequency, decay: unit * decay }, step)
  );
  const resonances = modes.map((mode, k): Resonance => {
    const { frequency, decay, spread = 0 } = corrected[k];
    const { amplitude } = mode;
    const error = mode.error + spread;
    const q = decay > 0 ? Math.PI * frequency / decay : null;
    const gain = unit * mode.growth / (Math.PI * frequency);
    const resolvable_q = isLossResolved && gain === 0 ? mode.resolvableQ : null;
    return { frequency, q, resolvable_q, amplitude, error, ...gain > 0 && { gain } };
  });
  const duration = signals[0].length * step;
  const warnings = [];
  if (duration * (low + high) / 2 < LEAST_PERIODS) {
    warnings.push(
      `the record is too short for resonances: only ${show.time(duration, 4)} is ` +
        "left after the sources end. Make time.end later, or end the sources sooner.",
    );
  } else if (unresolved.length > 0) {
    const near = new Set(
      unresolved.map((frequency) =>
        show.frequency(undoLeapfrog({ frequency: unit * frequency, decay: 0 }, step).frequency)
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
    const enough = show.time(step * Math.sqrt(TOLERATED_SPREAD / spread), 2);
    const share = (100 * spread).toPrecision(2);
    warnings.push(
      `beside media that depend on frequency, the time step may leave an error of up to ` +
        `${share} % in the resonances. Make time.step shorter than ${enough}.`,
    );
  }
  return { resonances, warnings };
}

const MOST_DIGITS_OF_Q = 3;

/** The fit's error is that of the complex frequency, whose imaginary part is 1/2Q of it. */
const errorOfQ = ({ q, error, mesh_error }: Resonance) => 2 * q! * error + (mesh_error?.q ?? 0);

function showQ(resonance: Resonance): string {
  const { q, resolvable_q } = resonance;
  if (resolvable_q === null) return "unresolved";
  if (q === null) return `> ${resolvable_q.toExponential(0)}`;
  return String(roundedFor(q, errorOfQ(resonance), MOST_DIGITS_OF_Q));
}

export function showResonance(resonance: Resonance, resolution: Resolution) {
  const { frequency, mesh_error, q, resolvable_q } = resonance;
  const { edge_time } = resolution;
  const error = resonance.error + (mesh_error?.frequency ?? meshError(frequency, edge_time ?? 0));
  return {
    frequency: showSupported(frequency, error, resolution),
    q: showQ(resonance),
    error: edge_time ? showError(error) : "-",
    errorOfQ: mesh_error && q && resolvable_q ? showError(errorOfQ(resonance)) : "-",
  };
}
