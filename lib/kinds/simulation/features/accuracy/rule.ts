/**
 * The mesh's error in a result, from its values on earlier meshes. That error is taken to be in
 * proportion to a power of the indicator, by a factor that the passes show.
 */

/** A wall's loss, unlike the other results, is only as accurate as the field. */
export const POWERS = { usual: 1, q: 0.5 };
/** A bar rests on the last pass, and on so many earlier ones whose indicator was clearly larger. */
export const LEAST_WITNESSES = 2;
const CLEAR_FALL = 1.3;
const SAFETY = 1.5;
/** The lines from two passes to the last support a limit if their slopes differ by less. */
const STRAIGHT = 0.25;

/** A result on one mesh. */
export interface Sample {
  indicator: number;
  /** Those of complex vectors, four for each, or of one number. */
  parts: readonly number[];
  /** The error of the record that it was found in. */
  noise: number;
}

/** The longest of the vectors. */
function lengthOf(parts: readonly number[]): number {
  let most = 0;
  for (let at = 0; at < parts.length; at += 4) {
    most = Math.max(most, Math.hypot(...parts.slice(at, at + 4)));
  }
  return most;
}

export const distanceOf = (a: readonly number[], b: readonly number[]) =>
  lengthOf(a.map((part, k) => part - b[k]));

export const hasFallen = (earlier: number, last: number) => earlier >= CLEAR_FALL * last;

/** The error of `last`, if it and an earlier sample lie on a line to the truth. */
function errorBy(earlier: Sample, last: Sample, power: number): number[] {
  const fall = Math.max(CLEAR_FALL, earlier.indicator / last.indicator) ** power;
  return last.parts.map((part, k) => (earlier.parts[k] - part) / (fall - 1));
}

/** A record that was far worse than the last, and explains much of the difference, tells nothing. */
const isBlurred = ({ noise, parts }: Sample, last: Sample) =>
  noise > 2 * last.noise && 2 * noise > distanceOf(parts, last.parts);

/**
 * `earlier` is [passes][samples], since a mode may have been missing or split. Two passes can agree
 * by chance, so the sample that tells of the largest error gives the `guess`. That is the bar once
 * enough passes support it. Until then the bar is at least `range`, which one run gives.
 */
export function barOf(earlier: readonly Sample[][], last: Sample, power: number, range: number) {
  const clear = earlier.map((samples) => samples.filter((one) => !isBlurred(one, last)));
  const witnesses = clear.filter(([one]) => one && hasFallen(one.indicator, last.indicator));
  const errors = clear.flat().map((one) => lengthOf(errorBy(one, last, power)));
  const guess = witnesses.length > 0 ? SAFETY * Math.max(...errors) : range;
  return { guess, bar: witnesses.length < LEAST_WITNESSES ? Math.max(range, guess) : guess };
}

/** The value without the mesh's error, if the last three passes lie on a line. */
export function limitOf(earlier: readonly Sample[][], last: Sample, power: number) {
  const latest = earlier.slice(-2)
    .filter((found) => found.length === 1 && hasFallen(found[0].indicator, last.indicator));
  if (latest.length < 2) return undefined;
  const [far, near] = latest.map(([one]) => errorBy(one, last, power));
  const isStraight = distanceOf(far, near) < STRAIGHT * lengthOf(near);
  return isStraight ? last.parts.map((part, k) => part - near[k]) : undefined;
}
