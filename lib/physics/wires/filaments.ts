/** The static fields of straight lines of charge and current in vacuum. */
import type { Vector3 } from "../../mesh/mesh.ts";

export interface Line {
  start: Vector3;
  end: Vector3;
  length: number;
}

/** It carries a unit current from its start to its end, and a charge that is linear between them. */
export interface Filament extends Line {
  densities: number[];
}

/** The potentials of a unit density at a line's start and at its end, on a wire round a point. */
export function potentialsOf({ start, end, length }: Line, [x, y, z]: Vector3, radius: number) {
  const a = Math.sqrt(
    (x - start[0]) ** 2 + (y - start[1]) ** 2 + (z - start[2]) ** 2 + radius ** 2,
  );
  const b = Math.sqrt((x - end[0]) ** 2 + (y - end[1]) ** 2 + (z - end[2]) ** 2 + radius ** 2);
  const foot = (a * a - b * b + length * length) / (2 * length);
  const whole = Math.log((a + b + length) / (a + b - length)) / (4 * Math.PI);
  const ofEnd = (foot * whole + (b - a) / (4 * Math.PI)) / length;
  return [whole - ofEnd, ofEnd];
}

/** Adds E and then H at a point to `out` [6], by the laws of Coulomb and of Biot and Savart. */
export function addFields(
  filaments: Filament[],
  point: ArrayLike<number>,
  out: Float64Array,
): void {
  for (const { start, end, length, densities } of filaments) {
    const ax = point[0] - start[0];
    const ay = point[1] - start[1];
    const az = point[2] - start[2];
    const bx = point[0] - end[0];
    const by = point[1] - end[1];
    const bz = point[2] - end[2];
    const cx = ay * bz - az * by;
    const cy = az * bx - ax * bz;
    const cz = ax * by - ay * bx;
    const a = Math.sqrt(ax * ax + ay * ay + az * az);
    const b = Math.sqrt(bx * bx + by * by + bz * bz);
    const inner = ax * bx + ay * by + az * bz;
    // Both are ab + inner, which cancels beside the line.
    const divisor = inner < 0 ? (cx * cx + cy * cy + cz * cz) / (a * b - inner) : a * b + inner;
    const magnetic = (a + b) / (4 * Math.PI * a * b * divisor);
    out[3] += magnetic * cx;
    out[4] += magnetic * cy;
    out[5] += magnetic * cz;

    // The density is that at the point's foot on the line, and a slope about it.
    const foot = (a * a - inner) / length;
    const slope = (densities[1] - densities[0]) / (4 * Math.PI * length);
    const even = (densities[0] / (4 * Math.PI) + slope * foot) * length / divisor;
    const across = slope * (1 / a - 1 / b);
    const logarithm = Math.log((a + b + length) ** 2 / (2 * divisor));
    const along = (slope * ((length - foot) / b + foot / a - logarithm) - across * foot) / length;
    const [ofStart, ofEnd] = [even / a + across + along, even / b - along];
    out[0] += ofStart * ax + ofEnd * bx;
    out[1] += ofStart * ay + ofEnd * by;
    out[2] += ofStart * az + ofEnd * bz;
  }
}
