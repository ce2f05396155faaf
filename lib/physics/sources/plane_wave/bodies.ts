/** All that scatters a plane wave. */
import type { Domain } from "../../../fem/domain.ts";
import { viewFace } from "../../../fem/face.ts";
import { isInnerFace, verticesOfCell, verticesOfFace } from "../../../fem/simplices.ts";
import { sleeveCells } from "../../../fem/sleeve.ts";
import { dot } from "../../../linalg/dense.ts";
import { cross } from "../../../linalg/vector3.ts";
import { meshBox } from "../../../mesh/extent.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import { facesSeenAs, isLike, type OpenSpace } from "../../open_space/open_space.ts";
import type { GivenWave } from "./wave.ts";

/** A tetrahedron of another material than the background or at a wire, or a face that the wave notices. */
export type Scatterer =
  | { kind: "material"; material: number; vertices: Uint32Array }
  | { kind: "wire"; vertices: Uint32Array }
  | { kind: "pec" | "pmc" | "sheet"; face: number; vertices: Uint32Array };

/** The sine of the angle within which a mirror's normal lies along the wave's E or H. */
const ALIGNED = 1e-5;
/** Points of a triangle, at which a curved face has different normals. */
const NORMAL_POINTS = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

function isNormalTo(domain: Domain, face: number, vector: Vector3): boolean {
  return NORMAL_POINTS.every((point) =>
    Math.hypot(...cross(viewFace(domain, face, point).normal, vector)) < ALIGNED
  );
}

/** Returns a test for the outer walls behind the layer, which only the scattered field meets. */
function backWallTest(domain: Domain, { isInLayer }: OpenSpace): (face: number) => boolean {
  const { min, max } = meshBox(domain.mesh);
  return (face) => {
    if (isInnerFace(domain, face) || !isInLayer[domain.topology.faceCells[2 * face]]) return false;
    const { position, normal } = viewFace(domain, face);
    return dot(normal, position.map((x, axis) => x - (min[axis] + max[axis]) / 2)) > 0;
  };
}

/** A pec face across E and a pmc face across H are mirrors of the wave, which does not see them. */
export function* scatterersOf(
  domain: Domain,
  open: OpenSpace,
  background: number,
  { direction, polarization }: GivenWave,
): Generator<Scatterer> {
  const { materials, materialOf } = domain;
  const isBackground = materials.map((_, material) => isLike(domain, material, background));
  for (const [cell, material] of materialOf.entries()) {
    if (isBackground[material]) continue;
    yield { kind: "material", material, vertices: verticesOfCell(domain, cell) };
  }
  for (const cell of sleeveCells(domain.sleeve)) {
    yield { kind: "wire", vertices: verticesOfCell(domain, cell) };
  }
  const mirrorNormals = {
    sheet: undefined,
    pec: polarization,
    pmc: cross(direction, polarization),
  };
  const isBackWall = backWallTest(domain, open);
  for (const kind of ["sheet", "pec", "pmc"] as const) {
    const mirrored = mirrorNormals[kind];
    for (const face of facesSeenAs(domain, kind)) {
      if (isBackWall(face) || (mirrored && isNormalTo(domain, face, mirrored))) continue;
      yield { kind, face, vertices: verticesOfFace(domain, face) };
    }
  }
}
