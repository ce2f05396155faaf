/** The plane that some faces of a mesh lie in. */
import type { Domain } from "../../../fem/domain.ts";
import { viewFace } from "../../../fem/face.ts";
import { dot } from "../../../linalg/dense.ts";
import { AXES, moved, unit } from "../../../linalg/vector3.ts";
import { pointOnFace } from "../../../mesh/cell_map.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";

export interface Plane {
  /** The faces' centroid. */
  centre: Vector3;
  /** Of unit length, out of the mesh at the first face. */
  normal: Vector3;
  /** Orthonormal, and the same for all parallel planes, whichever way they face. */
  axes: readonly [Vector3, Vector3];
  /** Twice the distance from the centre to the farthest point. */
  diameter: number;
  /** The largest distance of a corner, or of the middle of an edge, from the plane. */
  warp: number;
  /** Whether the mesh lies on the same side of all faces. */
  isOneSided: boolean;
}

/** A triangle's corners and the middles of its edges, which fix a curved one. */
const NODES = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]];
/** Some coordinate axis always has this much in a direction, and no common angle is close to it. */
export const CLEAR_SHARE = 0.55;

/** The part of the first coordinate axis that is clearly across some orthonormal directions. */
function firstAxisAcross(directions: Vector3[]): Vector3 {
  const parts = AXES.map((axis) =>
    directions.reduce<Vector3>(
      (part, direction) => moved(part, -dot(axis, direction), direction),
      axis,
    )
  );
  return unit(parts.find((part) => Math.hypot(...part) > CLEAR_SHARE)!);
}

export function fitPlane(domain: Pick<Domain, "mesh" | "topology">, faces: Uint32Array): Plane {
  const views = Array.from(faces, (face) => viewFace(domain, face));
  const sides = views.map(({ normal }) => dot(normal, views[0].normal) < 0 ? -1 : 1);
  const total = views.reduce((sum, { area }) => sum + area, 0);
  let centre: Vector3 = [0, 0, 0];
  let normalSum: Vector3 = [0, 0, 0];
  views.forEach(({ area, position, normal }, i) => {
    centre = moved(centre, area / total, position);
    normalSum = moved(normalSum, sides[i] * area, normal);
  });
  const normal = unit(normalSum);
  const first = firstAxisAcross([normal]);

  let diameter = 0;
  let warp = 0;
  for (const face of faces) {
    for (const node of NODES) {
      const offset = moved(pointOnFace(domain.mesh, domain.topology, face, node), -1, centre);
      diameter = Math.max(diameter, 2 * Math.hypot(...offset));
      warp = Math.max(warp, Math.abs(dot(offset, normal)));
    }
  }
  const axes = [first, firstAxisAcross([normal, first])] as const;
  return { centre, normal, axes, diameter, warp, isOneSided: !sides.includes(-1) };
}

/** A point's two coordinates, from the centre. */
export function planeCoordinates({ centre, axes }: Plane, point: Vector3): number[] {
  const offset = moved(point, -1, centre);
  return axes.map((axis) => dot(axis, offset));
}
