/** What a layer's echo does to S, to a field and to Q. */
import type { Domain } from "../../fem/domain.ts";
import type { Layer } from "../../fem/layer.ts";
import { sum } from "../../linalg/dense.ts";
import { hasLosses } from "../../solver/run_size.ts";
import type { Echo, SideEcho } from "./echo.ts";

/** A layer of two cells stays below these wherever it works as it should. */
export const TOLERATED = { ofS: 0.02, ofField: 0.03, ofQ: 0.06 };

const falsePowerOf = (sides: SideEcho[]) => sum(sides.map(({ falsePower }) => falsePower));

export function worstSide({ sides }: Echo): SideEcho {
  return sides.reduce((worst, one) => one.falsePower > worst.falsePower ? one : worst);
}

/** The echo is that of an incoming wave of the amplitude 1. */
export const errorOfS = ({ sides }: Echo) => Math.min(1, falsePowerOf(sides));

/** How far 1/Q may be off. The frequency may be by half as much. */
export function errorOfLoss({ sides, energy }: Echo, frequency: number): number {
  return falsePowerOf(sides) / (2 * Math.PI * frequency * energy) || 0;
}

/** A wave's echo counts against all that is radiated, and an evanescent one against what is stored. */
export function fieldError({ sides, energy }: Echo, frequency: number): number {
  const waves = sides.filter(({ isEvanescent }) => !isEvanescent);
  const tails = sides.filter(({ isEvanescent }) => isEvanescent);
  const radiated = 2 * sum(waves.map(({ power }) => Math.abs(power)));
  const stored = 2 * Math.PI * frequency * energy;
  const ofWaves = falsePowerOf(waves) / Math.max(radiated, TOLERATED.ofField * stored);
  return Math.min(1, ofWaves + falsePowerOf(tails) / stored);
}

/** Where only the layer takes power, the error of Q needs no estimate of the energy. */
export function shareOfLoss(domain: Domain, echo?: Echo): number {
  if (!echo || hasLosses({ ...domain, layer: undefined })) return 0;
  const waves = echo.sides.filter(({ isEvanescent }) => !isEvanescent);
  return falsePowerOf(waves) / sum(waves.map(({ power }) => Math.abs(power))) || 0;
}

/** The distance over which an evanescent field's echo falls tenfold. */
export function tenfoldDistance(layer: Layer, { reflection }: SideEcho, frequency: number): number {
  const { thickness, strength, shift } = layer;
  const stretch = 1 + strength / 3 * shift / (shift ** 2 + (2 * Math.PI * frequency) ** 2);
  return thickness * stretch / -Math.log10(reflection);
}
