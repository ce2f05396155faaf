/** Refuses or warns of an initial field that does not fit the walls and the media. */
import type { CaseSource } from "../../../case/source.ts";
import type { Domain } from "../../../fem/domain.ts";
import { conductorFaces, kindOfFace } from "../../../fem/face_kinds.ts";
import {
  jumpAcrossTwins,
  NEGLIGIBLE,
  type Reach,
  reachInMaterial,
  reachOnFaces,
} from "../../../physics/initial_field/reach.ts";
import type { InitialSurveys } from "./excitations.ts";
import { percent, placed, showPoint } from "./wording.ts";

/** What these checks need of a model. The keys of `spec.materials` name the domain's materials. */
interface CheckedCase {
  source: CaseSource;
  spec: { materials: object };
  domain: Domain;
  initial?: { surveys: InitialSurveys };
}

const TOLERATED_ON_CONDUCTOR = 0.02;

export function showReach(domain: Domain, { point, share }: Reach): string {
  return `${percent(share)} of its peak near ${showPoint(domain, point)}`;
}

/** E alone does not say how a medium is polarised, or what flows in a sheet. */
export function refuseInitialInMedia(
  { source, spec, domain }: CheckedCase,
  surveys: InitialSurveys,
): void {
  const isNoMetal = (face: number) => kindOfFace(domain, face) !== "metal";
  for (const { place } of domain.conductions ?? []) {
    const reach = "faces" in place
      ? reachOnFaces(domain, surveys, place.faces.filter(isNoMetal))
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
  const reach = reachOnFaces(domain, initial.surveys, conductorFaces(domain));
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
