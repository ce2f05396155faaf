/** The choice of a matched layer's strength and shift. docs/method.md has the formulas. */
import type { Layer, LayerShape } from "../../fem/layer.ts";

/**
 * A wave that crosses the layer twice is left with exp(−2A/3), where A is σ at the outer face times
 * the time to cross. The mesh and the viscosity reflect more as A grows, so more cells allow more.
 */
const BEST_ATTENUATION = { oneCell: 6, perLogOfCells: 3.3, most: 18 };
/** The layer absorbs with the factor ω² / (ω² + α²), which is then 0.94 at the lowest frequency. */
const SHIFT_PER_LOWEST = 1 / 4;
/** α/σ. Without any shift, a static field in the layer would grow in proportion to the time. */
const SHIFT_PER_STRENGTH = { least: 1e-4, unknownBand: 0.02 };

export interface Circumstances {
  /** The fewest cells across the layer on any of its sides. */
  cellsAcross: number;
  /** The lowest refractive index in the layer. Slower waves are absorbed sooner. */
  index: number;
  /** The lowest frequency of the case in the solver's units, if it has one. */
  lowest?: number;
  /** Raises the strength until no more is left of a wave that crosses the layer twice. */
  mostEcho?: number;
  /** Multiplies the usual strength. */
  factor?: number;
}

export function tuneLayer(
  { inner, thickness }: LayerShape,
  { cellsAcross, index, lowest, mostEcho = 1, factor = 1 }: Circumstances,
): Layer {
  const { oneCell, perLogOfCells, most } = BEST_ATTENUATION;
  const best = oneCell + perLogOfCells * Math.log(cellsAcross);
  const attenuation = Math.min(most, Math.max(best, -3 / 2 * Math.log(mostEcho)));
  const strength = factor * attenuation / (index * thickness);
  const { least, unknownBand } = SHIFT_PER_STRENGTH;
  const shift = lowest ? SHIFT_PER_LOWEST * 2 * Math.PI * lowest : unknownBand * strength;
  return { inner, thickness, strength, shift: Math.max(shift, least * strength) };
}
