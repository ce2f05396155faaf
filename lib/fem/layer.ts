/**
 * A perfectly matched layer. Each coordinate is stretched by s_x = 1 + σ_x / (s + α), where σ_x grows
 * as the square of the depth into the layer. It is taken at points, so the mesh need not know it.
 */
import type { Mesh, Vector3 } from "../mesh/mesh.ts";

export interface LayerShape {
  /** The box that it surrounds. A side without a layer lies at infinity. */
  inner: { min: Vector3; max: Vector3 };
  thickness: number;
}

/** Its tetrahedra must be straight, and their ε and μ diagonal. */
export interface Layer extends LayerShape {
  /** σ at the full thickness. */
  strength: number;
  /** α */
  shift: number;
  /** Multiplies the viscosity that keeps it stable. It is 1 unless given. */
  viscosity?: number;
  /** Whether a flat cell's viscosity follows its longest edge. */
  dampsFlatCells?: boolean;
  /** With local steps: the sum of the substeps' weights, over the square of the long step. */
  substepWeight?: number;
}

/** A vertex this far into the layer, as a share of its thickness, lies on its face. */
const ROUNDING = 1e-9;

/** How far a point is into the layer along each axis, as a share of its thickness. */
export function depthsIn({ inner, thickness }: LayerShape, point: ArrayLike<number>): number[] {
  return [0, 1, 2].map((axis) =>
    Math.max(0, inner.min[axis] - point[axis], point[axis] - inner.max[axis]) / thickness
  );
}

/** σ_x, σ_y and σ_z at a point. */
export function ratesAt(layer: Layer, point: ArrayLike<number>): number[] {
  return depthsIn(layer, point).map((depth) => layer.strength * depth ** 2);
}

/** The tetrahedra that reach into the layer, ascending. */
export function layerCells({ points, tetrahedra }: Mesh, layer: LayerShape): Uint32Array {
  const isInside = new Uint8Array(points.length / 3).map((_, vertex) =>
    Math.max(...depthsIn(layer, points.subarray(3 * vertex, 3 * vertex + 3))) > ROUNDING ? 1 : 0
  );
  const cells: number[] = [];
  for (let at = 0; at < tetrahedra.length; at += 4) {
    const corners = isInside[tetrahedra[at]] + isInside[tetrahedra[at + 1]] +
      isInside[tetrahedra[at + 2]] + isInside[tetrahedra[at + 3]];
    if (corners > 0) cells.push(at / 4);
  }
  return Uint32Array.from(cells);
}
