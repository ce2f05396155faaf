import { InputError } from "../../base/errors.ts";
import type { Domain } from "../../fem/domain.ts";
import { compileField, type FieldCode } from "../../fem/field.ts";

/** Uneven, so that no symmetry of the field puts every sample on one of its zeros. */
const WEIGHTS = [0.21, 0.32, 0.47];
const TIME_FRACTIONS = [0, 0.23, 0.61, 0.97];
/** Relative to the field's size; above the rounding of a mesh file's coordinates. */
const TOLERANCE = 1e-7;
/** How many faces are sampled for the field's size. */
const SIZE_SAMPLES = 2000;

/** Refuses an exact solution that breaks n × E = 0: no discrete field could converge to it. */
export function checkTangentialPart(domain: Domain, exact: FieldCode, end: number): void {
  const { mesh: { points }, topology: { faces }, conductingFaces } = domain;
  const fieldAt = compileField(exact);
  const out = new Float64Array(3 * exact.vectors);
  const cornersOf = (face: number) =>
    [...faces.subarray(3 * face, 3 * face + 3)].map((v) => points.subarray(3 * v, 3 * v + 3));
  const sample = (t: number, face: number) => {
    const corners = cornersOf(face);
    const [x, y, z] = [0, 1, 2].map((k) => corners.reduce((s, p, i) => s + WEIGHTS[i] * p[k], 0));
    fieldAt(t)(x, y, z, out);
    return { corners, place: [x, y, z], value: [out[0], out[1], out[2]] };
  };
  const times = TIME_FRACTIONS.map((fraction) => fraction * end);
  const count = faces.length / 3;
  const stride = Math.ceil(count / SIZE_SAMPLES);
  let size = 0;
  for (const t of times) {
    for (let face = 0; face < count; face += stride) {
      size = Math.max(size, Math.hypot(...sample(t, face).value) || 0);
    }
  }
  for (const t of times) {
    for (const face of conductingFaces) {
      const { corners: [a, ...tips], place, value } = sample(t, face);
      const along = Math.max(...tips.map((tip) => {
        const edge = tip.map((coordinate, k) => coordinate - a[k]);
        return Math.abs(edge.reduce((sum, e, k) => sum + e * value[k], 0)) / Math.hypot(...edge);
      }));
      if (!(along > TOLERANCE * size)) continue;
      const short = (value: number) => Number(value.toPrecision(3));
      throw new InputError(
        `the solution's tangential part must vanish on a "pec" face, but it is ${
          short(along)
        } at ` +
          `(${place.map(short).join(", ")}), t = ${short(t)}. Change the solution or the boundary.`,
      );
    }
  }
}
