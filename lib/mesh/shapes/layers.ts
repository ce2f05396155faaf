/** Gathers the shapes that Gmsh can treat as one, since each layer costs Boolean operations. */
import type { Box } from "../extent.ts";
import { boxesMeet, boxOf } from "./distances.ts";
import { type Dimension, dimensionOf, type Shape } from "./shapes.ts";

/** Shapes of one group, dimension and size that do not touch each other. */
export interface Layer {
  /** From 1 on. A later layer wins. */
  number: number;
  group: string;
  dimension: Dimension;
  size?: number;
  shapes: Shape[];
  /** [shapes] */
  boxes: Box[];
}

/** Only shapes that meet need to keep their order. */
export function layersOf(shapes: readonly Shape[], touching: number): Layer[] {
  const layers: Layer[] = [];
  for (const shape of shapes) {
    const { group, size } = shape;
    const dimension = dimensionOf(shape);
    const box = boxOf(shape);
    const lastMet = layers
      .findLastIndex(({ boxes }) => boxes.some((other) => boxesMeet(box, other, touching)));
    const own = layers.slice(lastMet + 1)
      .find((layer) =>
        layer.group === group && layer.dimension === dimension && layer.size === size
      );
    own?.shapes.push(shape);
    own?.boxes.push(box);
    if (own) continue;
    layers.push({
      number: layers.length + 1,
      group,
      dimension,
      size,
      shapes: [shape],
      boxes: [box],
    });
  }
  return layers;
}

/** Whether a box of one layer and a box of another are in some relation. */
export function anyPair(a: Layer, b: Layer, holds: (a: Box, b: Box) => boolean): boolean {
  return a.boxes.some((one) => b.boxes.some((other) => holds(one, other)));
}
