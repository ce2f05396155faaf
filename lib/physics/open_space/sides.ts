/** The sides of a box, and the slabs along them that a matched layer is made of. */
import { depthsIn, type LayerShape } from "../../fem/layer.ts";
import { SIDES } from "../../linalg/vector3.ts";
import { boundingBox, type Box } from "../../mesh/extent.ts";
import type { Vector3 } from "../../mesh/mesh.ts";

export interface Side {
  name: typeof SIDES[number];
  axis: number;
  /** 1 on the upper side, and −1 on the lower one. */
  outwards: number;
  position: number;
}

/** A point this far into the layer, as a share of its thickness, counts as on its face. */
export const ON_FACE = 1e-6;

/** Those that do not lie at infinity. A layer has a slab beyond each side of its inner box. */
export function sidesOf({ min, max }: Box): Side[] {
  return SIDES.map((name, k) => {
    const axis = Math.floor(k / 2);
    const isUpper = k % 2 === 1;
    return { name, axis, outwards: isUpper ? 1 : -1, position: (isUpper ? max : min)[axis] };
  }).filter(({ position }) => Number.isFinite(position));
}

/** The layer that lines some sides of a box from within. */
export function layerAlong(sides: readonly Side[], thickness: number): LayerShape {
  const min: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  const max: [number, number, number] = [Infinity, Infinity, Infinity];
  for (const { axis, outwards, position } of sides) {
    (outwards > 0 ? max : min)[axis] = position - outwards * thickness;
  }
  return { inner: { min, max }, thickness };
}

export function isInLayer(layer: LayerShape, point: ArrayLike<number>): boolean {
  return Math.max(...depthsIn(layer, point)) > ON_FACE;
}

/** [axes] The thickness at which a layer would fill a box. */
export function roomFor({ inner }: LayerShape, { min, max }: Box): number[] {
  const slabsAlong = (axis: number) => sidesOf(inner).filter((side) => side.axis === axis).length;
  return max.map((high, axis) => (high - min[axis]) / slabsAlong(axis));
}

/** The part of a box that a layer leaves free. */
export function freePart({ inner }: LayerShape, box: Box): Box {
  const clamp = (corner: Vector3) =>
    corner.map((at, axis) => Math.max(box.min[axis], Math.min(box.max[axis], at)));
  return boundingBox(Float64Array.from([inner.min, inner.max].flatMap(clamp)));
}
