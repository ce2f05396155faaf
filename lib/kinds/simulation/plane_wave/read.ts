/** A plane wave as the case gives it. */
import type { KeyPath } from "../../../case/source.ts";
import { dot } from "../../../linalg/dense.ts";
import { across, norm, unit } from "../../../linalg/vector3.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import type { GivenWave } from "../../../physics/sources/plane_wave/wave.ts";
import type { CaseReader } from "../reading.ts";

/** Vectors that are typed with three digits are perpendicular to within this cosine. */
const TYPED_ROUNDING = 3e-3;

export async function readWave(
  read: CaseReader,
  path: KeyPath,
  spec: { plane_wave: Vector3; polarization: Vector3; amplitude?: string | number },
): Promise<GivenWave> {
  const direction = unit(spec.plane_wave);
  const given = unit(spec.polarization);
  const cosine = dot(given, direction);
  const transverse = across(given, direction);
  if (Math.abs(cosine) > TYPED_ROUNDING) {
    const suggested = unit(transverse).map((part) => Number(part.toFixed(6)));
    const finding = norm(transverse) < TYPED_ROUNDING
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
  return { direction, polarization: unit(transverse), amplitude };
}
