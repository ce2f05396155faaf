/** A plane wave as the case gives it. */
import type { KeyPath } from "../../../case/source.ts";
import { dot } from "../../../linalg/dense.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import type { IncidentWave } from "../../../physics/sources/plane_wave/wave.ts";
import type { CaseReader } from "../reading.ts";

/** What does not depend on the domain. */
export type GivenWave = Pick<IncidentWave, "direction" | "polarization" | "amplitude">;

/** Vectors that are typed with three digits are perpendicular to within this cosine. */
const TYPED_ROUNDING = 3e-3;

function normalized([x, y, z]: readonly number[]): Vector3 {
  const length = Math.hypot(x, y, z);
  return [x / length, y / length, z / length];
}

export async function readWave(
  read: CaseReader,
  path: KeyPath,
  spec: { plane_wave: Vector3; polarization: Vector3; amplitude?: string | number },
): Promise<GivenWave> {
  const direction = normalized(spec.plane_wave);
  const given = normalized(spec.polarization);
  const cosine = dot(given, direction);
  const across = given.map((part, axis) => part - cosine * direction[axis]);
  if (Math.abs(cosine) > TYPED_ROUNDING) {
    const suggested = normalized(across).map((part) => Number(part.toFixed(6)));
    const finding = Math.hypot(...across) < TYPED_ROUNDING
      ? "this lies along it. Give a vector at a right angle to it."
      : `this is at ${(Math.acos(cosine) * 180 / Math.PI).toFixed(1)}° to it. The nearest ` +
        `vector at a right angle is [${suggested.join(", ")}].`;
    throw read.source.refuse(
      [...path, "polarization"],
      `a plane wave's E is perpendicular to its direction, and ${finding}`,
    );
  }
  const amplitude = spec.amplitude === undefined
    ? 1
    : await read.signed([...path, "amplitude"], spec.amplitude, "field strength");
  return { direction, polarization: normalized(across), amplitude };
}
