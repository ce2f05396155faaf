/** The choice of a matched layer's strength and shift. */
import type { Layer, LayerShape } from "../../../fem/layer.ts";

export function tuneLayer({ inner, thickness }: LayerShape, index: number, lowest: number): Layer {
  return { inner, thickness, strength: 10 / (index * thickness), shift: 2 * Math.PI * lowest / 3 };
}
