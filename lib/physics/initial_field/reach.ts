/** Where an initial field meets walls, materials and periodic faces. */
import type { Domain } from "../../fem/domain.ts";
import { viewFace } from "../../fem/face.ts";
import { facesOfKind } from "../../fem/face_kinds.ts";
import { dot } from "../../linalg/dense.ts";
import { cross, minus, moved, times } from "../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { refractiveIndex } from "../media/refraction.ts";
import { Region, type Site } from "../sources/region.ts";

/** A formula, and where it is largest. */
interface Surveyed {
  valueAt(point: Vector3, t: number): number[];
  peak: Site & { size: number };
}

export interface FieldAndRate {
  field: Surveyed;
  rate: Surveyed;
}

/** A point, and the size there of the initial field or its rate, as a share of its own peak. */
export interface Reach {
  point: Vector3;
  share: number;
}

/** A smaller share of the field is taken for a tail. */
export const NEGLIGIBLE = 0.01;

const NOWHERE: Reach = { point: [0, 0, 0], share: 0 };

/** The middle of an edge lies off a curved wall, where even an exact mode has a tangential part. */
const MIDDLE_WEIGHT = 0.2;
const SAMPLED_CELLS = 8192;
/** Of a face's size. */
const DIFFERENCE = 1e-4;
/** A leaving wave's rate is within this share of a head-on one's. */
const TOLERATED_MISFIT = 0.3;

const larger = (a: Reach, b: Reach) => b.share > a.share ? b : a;

function alongEdge({ valueAt, peak }: Surveyed, from: Vector3, to: Vector3): Reach {
  const tangent = minus(to, from);
  const along = (at: Vector3) => dot(valueAt(at, 0), tangent) / Math.hypot(...tangent) / peak.size;
  const point = times(1 / 2, moved(from, 1, to));
  const atEnds = Math.abs(along(from) + along(to)) / 2;
  return { point, share: Math.max(atEnds, MIDDLE_WEIGHT * Math.abs(along(point))) };
}

/** Where the tangential part is largest on some faces. */
export function reachOnFaces(domain: Domain, surveys: FieldAndRate, faces: Uint32Array): Reach {
  const region = Region.ofFaces(domain, faces);
  let reach = NOWHERE;
  for (const survey of [surveys.field, surveys.rate].filter(({ peak }) => peak.size > 0)) {
    for (const face of faces) {
      const [a, b, c] = region.vertices(face);
      const edges = [alongEdge(survey, a, b), alongEdge(survey, b, c), alongEdge(survey, c, a)];
      reach = edges.reduce(larger, reach);
    }
  }
  return reach;
}

/** The absorbing faces at which the field is no leaving wave, for which ∂t E = −c ∂n E along them. */
export function holdingFaces(domain: Domain, { field, rate }: FieldAndRate): Uint32Array {
  return facesOfKind(domain, "absorbing").filter((face) => {
    const { cell, position, normal, area } = viewFace(domain, face);
    const along = (vector: ArrayLike<number>) => cross(normal, vector);
    const inwards = DIFFERENCE * Math.sqrt(area);
    const behind = moved(position, -inwards, normal);
    const delay = inwards * refractiveIndex(domain.materials[domain.materialOf[cell]]);
    const here = along(field.valueAt(position, 0));
    const ifLeaving = along(field.valueAt(behind, 0)).map((e, i) => (e - here[i]) / delay);
    const misfit = along(rate.valueAt(position, 0)).map((e, i) => e - ifLeaving[i]);
    return !(Math.hypot(...misfit) < TOLERATED_MISFIT * Math.hypot(...ifLeaving));
  });
}

/** Where the field or its rate is largest in a material. */
export function reachInMaterial(domain: Domain, surveys: FieldAndRate, material: number): Reach {
  const holds = (cell: number) => domain.materialOf[cell] === material;
  const cells = domain.materialOf.map((_, cell) => cell).filter(holds);
  const sites = Region.ofCells(domain, cells).scatter(SAMPLED_CELLS);
  return [surveys.field, surveys.rate].flatMap(({ valueAt, peak }) =>
    [peak, ...sites].filter(({ simplex }) => holds(simplex))
      .map(({ point }) => ({ point, share: Math.hypot(...valueAt(point, 0)) / peak.size }))
  ).reduce(larger, NOWHERE);
}

/** Where the tangential part of the field or its rate differs most between periodic twins. */
export function jumpAcrossTwins(domain: Domain, surveys: FieldAndRate): Reach {
  const { periodic } = domain;
  if (!periodic) return NOWHERE;
  const faces = Uint32Array.from(periodic.twinOf.keys()).filter((f) => periodic.twinOf[f] > f);
  const region = Region.ofFaces(domain, faces);
  const jumps = [surveys.field, surveys.rate].filter(({ peak }) => peak.size > 0)
    .flatMap(({ valueAt, peak }) =>
      [...faces].flatMap((face) => {
        const corners = region.vertices(face);
        const twins = region.vertices(periodic.twinOf[face]);
        return corners.map((point, i) => {
          const tangent = corners[(i + 1) % 3].map((x, axis) => x - point[axis]);
          const own = dot(valueAt(point, 0), tangent);
          const jump = own - dot(valueAt(twins[i], 0), tangent);
          return { point, share: Math.abs(jump) / Math.hypot(...tangent) / peak.size };
        });
      })
    );
  return jumps.reduce(larger, NOWHERE);
}
