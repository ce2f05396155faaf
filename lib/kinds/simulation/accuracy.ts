/** How many digits of a result its error estimate supports. The CSV files keep all. */
import { formatQuantity } from "../../case/units.ts";
import { meshError } from "../../physics/media/resolution.ts";
import type { Resonance } from "./resonances.ts";

/** What a run stores for these estimates. An early release has no `edge_time`. */
export interface Resolution {
  /** The time that a wave takes along a mean edge, in the material where that is longest. */
  edge_time?: number;
  units: object | null;
}

/** Corners and curved walls add errors that no estimate here sees, so six digits are the most. */
const DIGITS = { least: 2, most: 6, withoutEstimate: 4, ofQ: 3 };

export const DIGITS_NOTE =
  "Numbers end at the first digit of their estimated error. Sharp corners and open boundaries can " +
  "add more, which only a finer or a larger mesh shows.";

/** The significant digits of a value, up to the place of its error's first digit. */
function supportedDigits(value: number, error: number): number {
  const place = (number: number) => Math.floor(Math.log10(Math.abs(number)));
  return Math.max(DIGITS.least, Math.min(DIGITS.most, place(value) - place(error) + 1));
}

/** With its zeros at the end, which are digits too. `error` is relative, and without the mesh's. */
export function showFrequency(frequency: number, error: number, resolution: Resolution): string {
  const { edge_time, units } = resolution;
  const digits = Math.min(
    supportedDigits(frequency, frequency * (error + meshError(frequency, edge_time ?? 0))),
    edge_time ? DIGITS.most : DIGITS.withoutEstimate,
  );
  const [number, ...unit] = formatQuantity(frequency, "frequency", units !== null, digits)
    .split(" ");
  const padded = Number(number).toPrecision(digits);
  return [padded.includes("e") ? number : padded, ...unit].join(" ");
}

function showQ({ q, resolvable_q, error }: Resonance): string {
  if (resolvable_q === null) return "unresolved";
  if (q === null) return `> ${resolvable_q.toExponential(0)}`;
  // The fit's error is that of the complex frequency, whose imaginary part is 1/2Q of it.
  const digits = Math.min(DIGITS.ofQ, supportedDigits(q, 2 * q * q * error));
  return String(Number(q.toPrecision(digits)));
}

export function showResonance(resonance: Resonance, resolution: Resolution) {
  const { frequency, error } = resonance;
  const { edge_time } = resolution;
  return {
    frequency: showFrequency(frequency, error, resolution),
    q: showQ(resonance),
    error: edge_time ? (error + meshError(frequency, edge_time)).toExponential(0) : "-",
  };
}

/** The level and the phase of an entry of S that may be off by `error`. */
export function showScattering(size: number, radians: number, error: number) {
  const decibels = (value: number) => 20 * Math.log10(value);
  if (size <= error) return { level: `< ${Math.ceil(decibels(2 * error))}`, phase: "-" };
  const fixed = (value: number, doubt: number, most: number) =>
    value.toFixed(Math.max(0, Math.min(most, -Math.floor(Math.log10(doubt)))))
      .replace(/^-(?=[0.]*$)/, "");
  return {
    level: fixed(decibels(size), decibels(1 + error / size), 2),
    phase: fixed(radians / Math.PI * 180, error / size / Math.PI * 180, 1),
  };
}
