import { mieField } from "../bench/accuracy/mie.ts";
import { magnitude } from "../lib/linalg/complex.ts";

/** σ / πa² for a wave along +z with E along x. The angles are in degrees. */
export function mieCrossSection(
  ka: number,
  index: number | "pec",
  theta: number,
  phi: number,
): number {
  const field = mieField(ka, index, theta * Math.PI / 180, phi * Math.PI / 180);
  return 4 * (magnitude(field.theta) ** 2 + magnitude(field.phi) ** 2);
}
