/** A pattern all over the sphere, as a surface whose radius is its level, and its files for ParaView. */
import { join } from "node:path";
import { writeAtomically } from "../../../../base/files.ts";
import { formatPvd } from "../../../../formats/pvd.ts";
import { encodeVtu, type VtuGrid } from "../../../../formats/vtu.ts";
import { times } from "../../../../linalg/vector3.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { basisAt } from "../../../../physics/radiation/directions.ts";
import { numberedGrid } from "../../store/grid_files.ts";
import { type Drawn, inRadians, type Pattern, type Sample, valuesToward } from "./pattern.ts";

/** The surface's centre is so many decibels below the peak, which has the radius 1. */
export const SPHERE_DECIBELS = 30;
/** Bounds what a direction takes in a file and in `run.json`. */
const DIRECTION_BYTES = 150;
const INDEX = "patterns.pvd";
const fileOf = (index: number) => numberedGrid("patterns", index);

/** In degrees, with `rows` steps from pole to pole, and twice as many round. */
export function sphereAngles(rows: number) {
  const evenly = (length: number) => Array.from({ length }, (_, k) => 180 * k / rows);
  return { theta: evenly(rows + 1), phi: evenly(2 * rows) };
}

export const sphereBytes = (rows: number) => DIRECTION_BYTES * (rows + 1) * 2 * rows;

export const sphereFiles = (count: number) =>
  count > 0 ? [INDEX, ...Array.from({ length: count }, (_, k) => fileOf(k))] : [];

/** Each facet has four corners, anticlockwise as seen from outside. */
export function surfaceOf({ rows, levels }: Drawn["sphere"]) {
  const { theta, phi } = sphereAngles(rows);
  const directions = theta.flatMap((polar) =>
    phi.map((azimuth) => basisAt(inRadians(polar, azimuth)).outward)
  );
  const radii = levels.map((level) => Math.max(0, 1 + level / SPHERE_DECIBELS));
  const at = (row: number, column: number) => row * phi.length + column % phi.length;
  const facets = theta.slice(1).flatMap((_, i) =>
    phi.map((_, j) => [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)])
  );
  const points = directions.map((direction, k): Vector3 => times(radii[k], direction));
  return { directions, radii, points, facets };
}

/** It has an array for each quantity that the pattern has at its peak. */
function gridOf(pattern: Pattern, samples: Sample[]): VtuGrid {
  const { points, facets } = surfaceOf(pattern.drawn!.sphere);
  const rows = samples.map((sample): Record<string, number | null> =>
    valuesToward(pattern, sample)
  );
  const arrays = Object.entries(valuesToward(pattern)).filter(([, value]) => value !== null)
    .map(([name]) => [name, Float32Array.from(rows, (row) => row[name] ?? NaN)]);
  return {
    points: Float64Array.from(points.flat()),
    cells: Uint32Array.from(facets.flatMap(([a, b, c, d]) => [a, b, c, a, c, d])),
    nodesPerCell: 3,
    pointData: Object.fromEntries(arrays),
  };
}

/** The index has each file's frequency for its time. */
export async function writeSpheres(
  folder: string,
  patterns: readonly { pattern: Pattern; sphere?: Sample[] }[],
): Promise<void> {
  const entries = [];
  for (const { pattern, sphere } of patterns) {
    if (!sphere) continue;
    const file = fileOf(entries.length);
    await writeAtomically(join(folder, file), encodeVtu(gridOf(pattern, sphere)));
    entries.push({ time: pattern.frequency, file });
  }
  if (entries.length > 0) await writeAtomically(join(folder, INDEX), formatPvd(entries));
}
