import { rounded } from "../../base/display.ts";
import { InputError } from "../../base/errors.ts";
import { facesOfKind } from "../../fem/face_kinds.ts";
import { across, norm } from "../../linalg/vector3.ts";
import { BULGE_NUMBERS, pointOnFace } from "../../mesh/cell_map.ts";
import { boundingBox, formatPoint } from "../../mesh/extent.ts";
import { distance } from "../../mesh/measure.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { LOCAL_EDGES } from "../../mesh/topology.ts";
import type { Domain } from "../../fem/domain.ts";
import { viewFace } from "../../fem/face.ts";
import { compileField, type FieldCode } from "../../fem/field.ts";

/** Uneven, so that no symmetry of the field puts every sample on one of its zeros. */
const WEIGHTS = [0.21, 0.32, 0.47];
const TIME_FRACTIONS = [0, 0.23, 0.61, 0.97];
/** Relative to the field's size; above the rounding of a mesh file's coordinates. */
const TOLERANCE = 1e-7;
/** How many faces are sampled for the field's size. */
const SIZE_SAMPLES = 2000;
const CORNERS = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/**
 * A curved face only approximates the true surface, so a sound field keeps a small tangential part
 * on it. This is the largest bulge over its chord, which falls like h where that part falls like h².
 */
function curvedTolerance({ points, tetrahedra, curvature }: Mesh): number {
  let largest = TOLERANCE;
  curvature?.cells.forEach((cell, index) => {
    LOCAL_EDGES.forEach(([a, b], edge) => {
      const first = BULGE_NUMBERS * index + 3 * edge;
      const bulge = Math.hypot(...curvature.bulges.subarray(first, first + 3));
      const chord = distance(points, tetrahedra[4 * cell + a], tetrahedra[4 * cell + b]);
      largest = Math.max(largest, bulge / chord);
    });
  });
  return largest;
}

/** Refuses an exact solution that breaks n × E = 0: no discrete field could converge to it. */
export function checkTangentialPart(domain: Domain, exact: FieldCode, end: number): void {
  const { mesh, topology } = domain;
  const fieldAt = compileField(exact);
  const out = new Float64Array(3 * exact.vectors);
  const sample = (t: number, [x, y, z]: readonly number[]) => {
    fieldAt(t)(x, y, z, out);
    return [out[0], out[1], out[2]];
  };
  const times = TIME_FRACTIONS.map((fraction) => fraction * end);
  const faceCount = topology.faces.length / 3;
  const stride = Math.ceil(faceCount / SIZE_SAMPLES);
  let size = 0;
  for (let face = 0; face < faceCount; face += stride) {
    const position = pointOnFace(mesh, topology, face, WEIGHTS);
    for (const t of times) size = Math.max(size, Math.hypot(...sample(t, position)) || 0);
  }

  const onCurvedFaces = curvedTolerance(mesh);
  for (const face of facesOfKind(domain, "pec")) {
    const { position, normal, isCurved } = viewFace(domain, face, WEIGHTS);
    const turns = (corner: number[]) =>
      norm(across(viewFace(domain, face, corner).normal, normal)) > TOLERANCE;
    const tolerance = isCurved && CORNERS.some(turns) ? onCurvedFaces : TOLERANCE;
    for (const t of times) {
      const part = norm(across(sample(t, position), normal));
      if (!(part > tolerance * size)) continue;
      const place = formatPoint(boundingBox(mesh.points), position);
      throw new InputError(
        `the solution's tangential part must vanish on a "pec" face, but it is ` +
          `${rounded(part, 3)} at ${place}, t = ${
            rounded(t, 3)
          }. Change the solution or the boundary.`,
      );
    }
  }
}
