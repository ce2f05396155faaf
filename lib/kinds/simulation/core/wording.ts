/** The pieces that warnings and the report's words share. */
import { listed, rounded } from "../../../base/display.ts";
import { formatQuantity } from "../../../case/units.ts";
import type { Domain } from "../../../fem/domain.ts";
import { formatPoint, meshBox } from "../../../mesh/extent.ts";
import type { Reach } from "../../../physics/initial_field/reach.ts";
import { meshError } from "../../../physics/media/resolution.ts";
import type { Impurity } from "../../../physics/open_space/open_space.ts";
import type { FrequenciesSpec, Quantity } from "./keys.ts";
import type { RunValues } from "./results.ts";

export const percent = (share: number, digits = 2) => `${rounded(100 * share, digits)} %`;

export const IMPURITIES: Record<Impurity, string> = {
  conducting: "conducts",
  dispersive: "is lossy or dispersive",
  anisotropic: "is anisotropic",
};

export function showPoint({ mesh }: Domain, point: readonly number[]): string {
  return formatPoint(meshBox(mesh), point);
}

export function showReach(domain: Domain, { point, share }: Reach): string {
  return `${percent(share)} of its peak near ${showPoint(domain, point)}`;
}

export const OFF_THE_SHEET = "Move it slightly off the sheet, to the side that you mean.";

export const tuple = (values: readonly unknown[]) => `(${values.join(", ")})`;

/** A plain number has the unit that the manual gives it, as " Ω". */
export function withUnit(quantity: Quantity, unit: string): string {
  return typeof quantity === "number" ? quantity + unit : quantity;
}

/** A longer list is cut short. */
const MOST_LISTED = 12;

export function shortened(items: string[]): string[] {
  const more = items.length - MOST_LISTED;
  return more > 1 ? [...items.slice(0, MOST_LISTED), `${more} more`] : items;
}

export function describeFrequencies(frequencies: FrequenciesSpec): string {
  if (Array.isArray(frequencies)) return listed(shortened(frequencies.map(String)));
  return `${frequencies.points} frequencies from ${frequencies.from} to ${frequencies.to}`;
}

/** Corners and curved walls add errors that no estimate here sees, so six digits are the most. */
const DIGITS = { least: 2, most: 6, withoutEstimate: 4 };

export const DIGITS_NOTE =
  "Numbers end at the first digit of their estimated error. Sharp corners and open boundaries can " +
  "add more, which only a finer or a larger mesh shows.";

/** The significant digits of a value, up to the place of its error's first digit. */
export function supportedDigits(value: number, error: number): number {
  const place = (number: number) => Math.floor(Math.log10(Math.abs(number)));
  return Math.max(DIGITS.least, Math.min(DIGITS.most, place(value) - place(error) + 1));
}

/** What a run stores for the estimate of an error. */
export type Resolution = Pick<RunValues, "edge_time" | "units">;

/** With its zeros at the end, which are digits too. `error` is relative, and without the mesh's. */
export function showSupported(frequency: number, error: number, resolution: Resolution): string {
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
