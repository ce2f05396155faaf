/** Tetrahedra without a volume. */
import { type Geometry, jacobian, tetrahedronCount } from "./mesh.ts";

/** Height over size below which the volume is rounding noise. */
const FLAT = 1e-12;

/** The first one whose corners lie in a plane, to within the rounding of their coordinates. */
export function findFlatCell(mesh: Geometry): number | undefined {
  const { points, tetrahedra } = mesh;
  const j = new Float64Array(9);
  for (let cell = 0; cell < tetrahedronCount(mesh); cell++) {
    const determinant = jacobian(points, tetrahedra, cell, j);
    const origin = 3 * tetrahedra[4 * cell];
    let size = 0;
    let distance = 0;
    for (let i = 0; i < 9; i++) size = Math.max(size, Math.abs(j[i]));
    for (let i = 0; i < 3; i++) distance = Math.max(distance, Math.abs(points[origin + i]));
    const leastHeight = FLAT * size + 8 * Number.EPSILON * distance;
    const hasVolume = Math.abs(determinant) > leastHeight * size * size;
    if (!hasVolume || !Number.isFinite(determinant)) return cell;
  }
}
