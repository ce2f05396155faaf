/** The far field in words: the answer's sentences, and what its tables share with them. */
import { AXES } from "../../../../linalg/vector3.ts";
import { dot } from "../../../../linalg/dense.ts";
import {
  axialRatio,
  isCircular,
  MOST_AXIAL_RATIO,
} from "../../../../physics/radiation/polarisation.ts";
import type { Show } from "../../core/reader.ts";
import { percent, roundedFor, showFixed, tuple } from "../../core/wording.ts";
import {
  efficiencyOf,
  handOf,
  inDecibels,
  type Pattern,
  RADIANS,
  type StoredBeam,
  valuesToward,
  vectorIn,
} from "./pattern.ts";

/** From an axial ratio of 20 dB on, a field is called linear. */
const LINEAR = 10;
/** A vector this near to an axis is named after it. */
const ALONG = Math.cos(3 * RADIANS);
/** The realised gain gets a caution if the error of S may take more than this share of it. */
const DOUBTFUL_MATCH = 0.2;

/** The relative error of the field, and the absolute one of the driven port's S. */
export interface Errors {
  field: number;
  feed: number;
}

/** A power's level, if its field has a relative error. */
export const showDecibels = (power: number, error: number, most: number) =>
  showFixed(inDecibels(power), 2 * inDecibels(1 + error), most);

/** The level of a peak over a weaker field. Where that is lost in the error, only a bound is known. */
export function showMargin(ratio: number, error: number): string {
  const weaker = 1 / Math.sqrt(ratio);
  if (weaker > error) return showDecibels(ratio, error / weaker, 1);
  return `over ${Math.max(0, Math.floor(-2 * inDecibels(weaker + error)))}`;
}

export const isAllRound = (width: number) => width === 360;

export function showAxialRatio({ field }: StoredBeam, error: number): string {
  return showMargin(axialRatio(vectorIn(field)) ** 2, Math.max(error, 1 / MOST_AXIAL_RATIO));
}

/** As "linear" or "right-hand circular". */
export function polarisationOf(beam: StoredBeam): string {
  const field = vectorIn(beam.field);
  if (axialRatio(field) >= LINEAR) return "linear";
  return `${handOf(beam)}-hand ${isCircular(field) ? "circular" : "elliptical"}`;
}

function showAxis(vector: number[]): string {
  const named = AXES.findIndex((axis) => Math.abs(dot(axis, vector)) > ALONG);
  const sign = Math.sign(vector.reduce((a, b) => Math.abs(b) > Math.abs(a) ? b : a));
  return "xyz"[named] ?? tuple(vector.map((part) => Number((sign * part).toFixed(2))));
}

function describeWidths(beam: StoredBeam): string {
  const planes = isCircular(vectorIn(beam.field))
    ? ["one plane", "the other"]
    : ["the E-plane", "the H-plane"];
  const [first, second] = beam.widths.map((width, k) =>
    isAllRound(width)
      ? `goes all round ${planes[k]}`
      : `is ${Math.round(width)}° wide in ${planes[k]}`
  );
  if (beam.widths.some(isAllRound)) return `${first} and ${second}`;
  return `${first} and ${Math.round(beam.widths[1])}° in ${planes[1]}`;
}

function describeBeam(beam: StoredBeam, error: number): string {
  const { front_to_back, widths, reference } = beam;
  const back = front_to_back === null || widths.some(isAllRound)
    ? ""
    : `, with ${showMargin(front_to_back, error)} dB front to back`;
  const kind = polarisationOf(beam);
  const detail = kind === "linear"
    ? `along ${showAxis(reference)}`
    : `with an axial ratio of ${showAxialRatio(beam, error)} dB`;
  return `The beam ${describeWidths(beam)}${back}. Its polarisation is ${kind}, ${detail}.`;
}

/** `which` follows the frequency, as ", from port 2,". */
export function describeInWords(pattern: Pattern, which: string, show: Show, errors: Errors) {
  const { frequency, peak, beam } = pattern;
  const { directivity, gain, realised_gain, rcs } = valuesToward(pattern);
  const at = `At ${show.frequency(frequency, 4)}${which}`;
  const towards = `towards θ = ${Math.round(peak.theta)}°, φ = ${Math.round(peak.phi) % 360}°`;
  const doubt = (more = "") =>
    errors.field
      ? ` The mesh may put the field off by ${percent(errors.field)} of its peak${more}.`
      : "";
  if (rcs !== null) {
    const area = `${roundedFor(rcs, 2 * errors.field, 3)}${show.unit("m²")}`;
    return `${at} the radar cross section is largest ${towards}, with ${area}.${doubt()}`;
  }
  if (directivity === null) return `${at} nothing is radiated.`;
  const level = (value: number) => `${showDecibels(value, errors.field, 1)} dBi`;
  const efficiency = efficiencyOf(pattern);
  const realised = realised_gain ? ` (${level(realised_gain)} realised)` : "";
  const strength = gain && efficiency
    ? `gain is ${level(gain)}${realised} ${towards}, and ${
      Math.round(100 * efficiency)
    } % of the ` +
      "accepted power is radiated"
    : `directivity is ${level(directivity)} ${towards}`;
  const matched = gain && realised_gain ? Math.min(1, realised_gain / gain) : undefined;
  const isMatchDoubtful = matched !== undefined &&
    errors.feed * (2 * Math.sqrt(1 - matched) + errors.feed) > DOUBTFUL_MATCH * matched;
  const shape = beam ? ` ${describeBeam(beam, errors.field + pattern.error)}` : "";
  return `${at} the ${strength}.${shape}` +
    doubt(isMatchDoubtful ? ", and the realised gain by more, through the match" : "");
}
