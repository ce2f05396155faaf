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

/** The model adds errors that no estimate here sees, so six digits are the most. */
const DIGITS = { least: 2, most: 6, withoutEstimate: 4 };

/** An upper range, rounded up to so many digits, as "3e-4". */
export function showError(error = NaN, digits = 1): string {
  if (!Number.isFinite(error)) return "not measured";
  const unit = 10 ** (Math.floor(Math.log10(error)) + 1 - digits);
  return (unit * Math.ceil(rounded(error / unit, 3 * digits)) || 0).toExponential(digits - 1);
}

/** The significant digits of a value, up to the place of its error's first digit. */
export function supportedDigits(value: number, error: number): number {
  const place = (number: number) => Math.floor(Math.log10(Math.abs(number)));
  return Math.max(DIGITS.least, Math.min(DIGITS.most, place(value) - place(error) + 1));
}

/** Up to the first digit of its relative error, and with at most so many. */
export function roundedFor(value: number, error: number, most: number): number {
  return value && rounded(value, Math.min(most, supportedDigits(value, error * value)));
}

/** A level in decibels, or an angle, with no more decimals than its error leaves. */
export function showFixed(value: number, error: number, most: number): string {
  return value.toFixed(Math.max(0, Math.min(most, -Math.floor(Math.log10(error)))))
    .replace(/^-(?=[0.]*$)/, "");
}

/** What a run stores for the estimate of an error. */
export type Resolution = Pick<RunValues, "edge_time" | "units" | "mesh_error">;

/** What a mesh's dispersion may add to an error. The bars from passes hold it already. */
export const dispersionOf = (frequency: number, { edge_time = 0, mesh_error }: Resolution) =>
  mesh_error?.passes ? 0 : meshError(frequency, edge_time);

/** With its zeros at the end, which are digits too. `error` is relative. */
export function showSupported(frequency: number, error: number, resolution: Resolution): string {
  const { edge_time, units } = resolution;
  const digits = Math.min(
    supportedDigits(frequency, frequency * Math.max(error, dispersionOf(frequency, resolution))),
    edge_time ? DIGITS.most : DIGITS.withoutEstimate,
  );
  const [number, ...unit] = formatQuantity(frequency, "frequency", units !== null, digits)
    .split(" ");
  const padded = Number(number).toPrecision(digits);
  return [padded.includes("e") ? number : padded, ...unit].join(" ");
}
