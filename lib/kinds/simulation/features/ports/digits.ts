/** The errors of S and of the ports, and their values with the digits that those leave. */
import { type Complex, magnitude, phase } from "../../../../linalg/complex.ts";
import { dispersionOf, percent, roundedFor, showError, showFixed } from "../../core/wording.ts";
import { decibels, largestOf, meshErrorsOfS, networkOf, type OfPorts } from "./network.ts";

/**
 * The level and the phase of an entry of S that may be off by `error`. Where that is a decibel or
 * more, the level has its range beside it.
 */
export function showScattering(value: Complex, error: number, decimals = 2, unit = "") {
  const size = magnitude(value);
  const level = decibels(value);
  const [least, most] = [Math.max(0, size - error), size + error].map((x) => 20 * Math.log10(x));
  // A passive device gives no more than it gets.
  const top = Math.max(Math.round(level), Math.min(0, Math.ceil(most)));
  const range = size > error ? `${Math.floor(least)} to ${top}` : `up to ${top}`;
  return {
    level: showFixed(level, most - level, decimals) + unit +
      (level - least < 1 ? "" : ` (${range})`),
    phase: showFixed(phase(value) / Math.PI * 180, error / size / Math.PI * 180 || 0, 1),
  };
}

export const showShift = (shift: number) => percent(Number(showError(shift)));

/** As "48 − j12". */
export function showImpedance({ re, im }: Complex, error: number): string {
  return `${showFixed(re, error, 4)} ${im < 0 ? "−" : "+"} j${showFixed(Math.abs(im), error, 4)}`;
}

/** The relative error of a port's impedance, by the run that shows it best. */
export function errorOfPort({ runs }: OfPorts, port: number): number | undefined {
  const errors = runs.flatMap(({ mesh_error }) => mesh_error?.impedances?.[port] ?? []);
  return errors.length > 0 ? Math.min(...errors) : undefined;
}

/** A figure at the ends of the band, or once if its relative error leaves them alike. */
export function showSpan(ends: number[], error: number): string {
  return [...new Set(ends.map((end) => roundedFor(end, error, 5)))].join(" to ");
}

/** A mode is described before the run, so its figures lose their digits here. */
export function describePort(result: OfPorts, port: number): string {
  const { description } = networkOf(result.runs).ports[port];
  const error = errorOfPort(result, port);
  if (!error) return description;
  const spans = /(?<=(?:impedance|effective ε|cut-off) )[\d.]+(?: to [\d.]+)?/g;
  return description.replace(spans, (span) => showSpan(span.split(" to ").map(Number), error));
}

/** [frequencies] From stopping and from the mesh. */
export function errorsOfS({ runs }: OfPorts): number[] {
  const { frequencies, error } = networkOf(runs);
  const ofMesh = meshErrorsOfS(runs);
  return frequencies.map((_, k) => error + (ofMesh?.[k] ?? 0));
}

/** How far the mesh may move a resonance or a notch near a frequency, relative to it. */
export function shiftAt({ runs }: OfPorts, frequency: number): number {
  const shifts = runs.map(({ mesh_error }) => mesh_error?.shift ?? 0);
  return largestOf(shifts) + dispersionOf(frequency, runs[0]);
}
