/** Where the initial field meets walls and conductors. */
import type { CaseSource } from "../../../case/source.ts";
import type { Domain } from "../../../fem/domain.ts";
import { viewFace } from "../../../fem/face.ts";
import { cross } from "../../../linalg/cross.ts";
import { dot } from "../../../linalg/dense.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import { refractiveIndex } from "../geometry.ts";
import type { InitialSurveys } from "./excitations.ts";
import { Region } from "./region.ts";
import type { Survey } from "./survey.ts";
import { placed, rounded, showPoint } from "./wording.ts";

/** What these checks need of a model. The keys of `spec.materials` name the domain's materials. */
interface CheckedCase {
  source: CaseSource;
  spec: { materials: object };
  domain: Domain;
  initial?: { surveys: InitialSurveys };
}

/** A point, and the size there of the initial field or its rate, as a share of its own peak. */
export interface Reach {
  point: Vector3;
  share: number;
}

/** A smaller share of the field is taken for a tail. */
export const NEGLIGIBLE = 0.01;
const NOWHERE: Reach = { point: [0, 0, 0], share: 0 };
const TOLERATED_ON_CONDUCTOR = 0.02;
/** The middle of an edge lies off a curved wall, where even an exact mode has a tangential part. */
const MIDDLE_WEIGHT = 0.2;
const SAMPLED_CELLS = 8192;
/** Of a face's size. */
const DIFFERENCE = 1e-4;
/** A leaving wave's rate is within this share of a head-on one's. */
const TOLERATED_MISFIT = 0.3;

const larger = (a: Reach, b: Reach) => b.share > a.share ? b : a;

function alongEdge({ valueAt, peak }: Survey, from: Vector3, to: Vector3): Reach {
  const tangent = to.map((x, axis) => x - from[axis]);
  const along = (at: Vector3) => dot(valueAt(at, 0), tangent) / Math.hypot(...tangent) / peak.size;
  const point: Vector3 = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2, (from[2] + to[2]) / 2];
  const atEnds = Math.abs(along(from) + along(to)) / 2;
  return { point, share: Math.max(atEnds, MIDDLE_WEIGHT * Math.abs(along(point))) };
}

/** Where the tangential part is largest on some faces. */
export function reachOnFaces(domain: Domain, surveys: InitialSurveys, faces: Uint32Array): Reach {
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
export function holdingFaces(domain: Domain, { field, rate }: InitialSurveys): Uint32Array {
  return domain.absorbingFaces.filter((face) => {
    const { cell, position, normal, area } = viewFace(domain, face);
    const along = (vector: ArrayLike<number>) => cross(normal, vector);
    const inwards = DIFFERENCE * Math.sqrt(area);
    const [x, y, z] = position.map((at, axis) => at - inwards * normal[axis]);
    const delay = inwards * refractiveIndex(domain.materials[domain.materialOf[cell]]);
    const here = along(field.valueAt(position, 0));
    const ifLeaving = along(field.valueAt([x, y, z], 0)).map((e, i) => (e - here[i]) / delay);
    const misfit = along(rate.valueAt(position, 0)).map((e, i) => e - ifLeaving[i]);
    return !(Math.hypot(...misfit) < TOLERATED_MISFIT * Math.hypot(...ifLeaving));
  });
}

/** Where the field or its rate is largest in a material. */
export function reachInMaterial(domain: Domain, surveys: InitialSurveys, material: number): Reach {
  const holds = (cell: number) => domain.materialOf[cell] === material;
  const cells = surveys.field.region.members.filter(holds);
  const sites = Region.ofCells(domain, cells).scatter(SAMPLED_CELLS);
  return [surveys.field, surveys.rate].flatMap(({ valueAt, peak }) =>
    [peak, ...sites].filter(({ simplex }) => holds(simplex))
      .map(({ point }) => ({ point, share: Math.hypot(...valueAt(point, 0)) / peak.size }))
  ).reduce(larger, NOWHERE);
}

export function showReach(domain: Domain, { point, share }: Reach): string {
  return `${rounded(100 * share, 2)} % of its peak near ${showPoint(domain, point)}`;
}

/** E alone does not say how a medium is polarised, or what flows in a sheet. */
export function refuseInitialInMedia(
  { source, spec, domain }: CheckedCase,
  surveys: InitialSurveys,
): void {
  const metal = new Set(domain.metalFaces);
  for (const { place } of domain.conductions ?? []) {
    const reach = "faces" in place
      ? reachOnFaces(domain, surveys, place.faces.filter((face) => !metal.has(face)))
      : reachInMaterial(domain, surveys, place.material);
    if (reach.share <= NEGLIGIBLE) continue;
    const where = "faces" in place
      ? "an impedance sheet"
      : `the dispersive material "${Object.keys(spec.materials)[place.material]}"`;
    throw source.refuse(
      ["initial"],
      `the initial field reaches ${where}, with ${showReach(domain, reach)}. The currents there ` +
        "depend on the field's past, which a formula at t = 0 does not give. Keep the field away " +
        'from there, or excite it with a source that has a "pulse".',
    );
  }
}

/** Where the tangential part of the field or its rate differs most between periodic twins. */
function jumpAcrossTwins(domain: Domain, surveys: InitialSurveys): Reach {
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

export function* adviseOnInitialField(model: CheckedCase): Generator<string> {
  const { domain, initial } = model;
  if (!initial) return;
  const jump = jumpAcrossTwins(domain, initial.surveys);
  if (jump.share > TOLERATED_ON_CONDUCTOR) {
    yield placed(
      model,
      ["initial"],
      "the initial field or its rate is not periodic: between twin faces it jumps by " +
        `${showReach(domain, jump)}, which the mesh cannot resolve. Give it the cell's periods.`,
    );
  }
  const walls = Uint32Array.from([...domain.conductingFaces, ...domain.metalFaces ?? []]);
  const reach = reachOnFaces(domain, initial.surveys, walls);
  if (reach.share <= TOLERATED_ON_CONDUCTOR) return;
  yield placed(
    model,
    ["initial"],
    "the initial field or its rate breaks n × E = 0 on a conducting face: its tangential part is " +
      `${
        showReach(domain, reach)
      }. The run starts with that part cut off, which the mesh cannot resolve. ` +
      "Make the field vanish there, or change the face's condition.",
  );
}
