/** Turns the samples on a run's slices into the films of its scene. */
import { Buffer } from "node:buffer";
import { rounded } from "../../../../base/display.ts";
import { stepsOf, type Stretch, type Tone } from "../../../../physics/phasors/ringing_fit.ts";
import { FEWEST_SAMPLES, ringingShape } from "../../../../physics/phasors/ringing_shape.ts";
import { type Film, type Frame, LEVEL_POWER } from "../../../../results/scene.ts";
import type { RunValues } from "../../core/results.ts";
import { showResonance, toneOf } from "../resonances/finding.ts";
import type { ResonanceValues } from "../resonances/resonances.ts";
import type { SampleLog } from "./sample_log.ts";
import type { SampledSlice } from "./slices.ts";

/** A field on all slices. */
export interface Picture {
  label: string;
  /** [1 or 2][samples × 3] Its values, or their real and imaginary parts. */
  parts: Float64Array[];
}

/** The colours end where only this share of a slice's area is left, so that no tip takes them all. */
const SATURATED = 0.01;
const TOP_LEVEL = 255;
/** The slice with the largest integral of this power of the field is shown first. */
const FIELD_POWER = 0.5;

function magnitudesOf({ parts }: Picture, first: number, count: number): Float64Array {
  const squares = new Float64Array(count);
  for (const values of parts) {
    for (let i = 0; i < 3 * count; i++) squares[Math.floor(i / 3)] += values[3 * first + i] ** 2;
  }
  return squares.map(Math.sqrt);
}

function drawSlice({ slice, areas }: SampledSlice, magnitudes: Float64Array) {
  const peak = magnitudes.reduce((a, b) => Math.max(a, b), 0);
  const levels = new Uint8Array(slice.points.length / 3);
  const areaAt = new Float64Array(TOP_LEVEL + 1);
  let weight = 0;
  for (let i = 0; i < magnitudes.length; i++) {
    levels[i] = Math.round(TOP_LEVEL * (magnitudes[i] / peak) ** (1 / LEVEL_POWER));
    areaAt[levels[i]] += areas[i];
    weight += areas[i] * magnitudes[i] ** FIELD_POWER;
  }
  let level = TOP_LEVEL;
  let spare = SATURATED * areaAt.reduce((a, b) => a + b);
  for (; level > 1 && areaAt[level] < spare; level--) spare -= areaAt[level];
  const top = peak * (level / TOP_LEVEL) ** LEVEL_POWER;
  return { peak, top, weight, levels: Buffer.from(levels).toString("base64") };
}

/** None without a picture. It starts at the slice with most field, and in time at its fullest frame. */
export function filmOf(
  heading: Omit<Film, "frames" | "start">,
  slices: readonly SampledSlice[],
  pictures: Iterable<Picture>,
): Film[] {
  const frames: Frame[] = [];
  /** [frames][slices] */
  const weights: number[][] = [];
  for (const picture of pictures) {
    let first = 0;
    const drawn = [];
    for (const slice of slices) {
      drawn.push(drawSlice(slice, magnitudesOf(picture, first, slice.areas.length)));
      first += slice.areas.length;
    }
    if (!drawn.every(({ peak }) => Number.isFinite(peak))) continue;
    weights.push(drawn.map(({ weight }) => weight));
    frames.push({
      label: picture.label,
      peaks: drawn.map(({ peak }) => rounded(peak, 4)),
      tops: drawn.map(({ top }) => rounded(top, 4)),
      levels: drawn.map(({ levels }) => levels),
    });
  }
  if (frames.length === 0 || slices.length === 0) return [];
  const indexOfLargest = (values: number[]) => values.indexOf(Math.max(...values));
  const frame = heading.subject === "time"
    ? indexOfLargest(weights.map((own) => Math.max(...own)))
    : 0;
  return [{ ...heading, frames, start: { frame, slice: indexOfLargest(weights[frame]) } }];
}

const MOST_SHAPES = 6;

/** Strongest first. None if samples are missing, as after a checkpoint that had none. */
export function* resonanceShapes(
  values: RunValues & ResonanceValues,
  log: SampleLog,
  planned: Stretch,
): Generator<Picture> {
  const { step, sources_end } = values;
  const steps = stepsOf(planned).filter((n) => (n + 0.5) * step >= (sources_end ?? Infinity));
  if (steps.length < FEWEST_SAMPLES || !steps.every((n) => log.has(n))) return;
  const free = { ...planned, first: steps[0] };
  const resonances = values.resonances.toSorted((a, b) => b.amplitude - a.amplitude);
  const tones = resonances.map((one) => toneOf(one, step));
  const isShown = new Set<Tone>();
  let count = 0;
  for (const [k, tone] of tones.entries()) {
    if (isShown.has(tone) || count === MOST_SHAPES) continue;
    const { shape, twins } = ringingShape(tone, tones, free, (n) => log.valuesAt(n));
    const mixed = twins.length > 1 ? `, ${twins.length} modes together` : "";
    const label = showResonance(resonances[k], values).frequency + mixed;
    yield { label, parts: [shape.real, shape.imag] };
    twins.forEach((twin) => isShown.add(twin));
    count++;
  }
}
