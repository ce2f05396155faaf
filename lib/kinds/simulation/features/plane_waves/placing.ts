/** Puts a plane wave into a domain, or says why it cannot be right there. */
import { rounded } from "../../../../base/display.ts";
import type { KeyPath } from "../../../../case/nesting.ts";
import type { Domain } from "../../../../fem/domain.ts";
import { vertexPoint } from "../../../../fem/simplices.ts";
import { dot } from "../../../../linalg/dense.ts";
import { minus, norm } from "../../../../linalg/vector3.ts";
import { meshBox } from "../../../../mesh/extent.ts";
import { shiftOf } from "../../../../mesh/periodic/periodicity.ts";
import {
  backgroundOf,
  impurityOf,
  openSpaceOf,
} from "../../../../physics/open_space/open_space.ts";
import { type Scatterer, scatterersOf } from "../../../../physics/sources/plane_wave/bodies.ts";
import { totalRegion } from "../../../../physics/sources/plane_wave/total_region.ts";
import type { GivenWave, IncidentWave } from "../../../../physics/sources/plane_wave/wave.ts";
import { imageOfField, type Mirror, whyUnfit } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import { IMPURITIES, showPoint, tuple } from "../../core/wording.ts";

/** The cosine within which the direction is perpendicular to a period. */
const NORMAL_INCIDENCE = 1e-5;
const MORE_ROOM = "Leave at least one cell of the background between the two.";

/** Why a body may not touch the open space. `contact` says where it does. */
function describeContact(body: Scatterer, contact: string, names: string[]): string {
  if (body.kind === "material") {
    return `the material "${names[body.material]}" ${contact}, so the background is not uniform, ` +
      `and a plane wave is no solution in it. ${MORE_ROOM}`;
  }
  if (body.kind === "sheet") return `an impedance sheet ${contact}. ${MORE_ROOM}`;
  if (body.kind === "wire") return `a cell at a wire ${contact}. ${MORE_ROOM}`;
  const field = body.kind === "pec" ? "E, the polarization," : "H";
  return `a "${body.kind}" face ${contact}, and the wave breaks it as a mirror: for that, the ` +
    `wave's ${field} must be normal to the face. If it is a wall, open it (a wall is "pec" ` +
    `unless the case names it) or turn the wave. If it is a body: ${MORE_ROOM.toLowerCase()}`;
}

/** A period along which the wave's phase changes, if there is one. */
function obliquePeriod({ mesh, topology, periodic }: Domain, { direction }: GivenWave) {
  if (!periodic) return undefined;
  return [...periodic.twinOf.keys()].filter((face) => periodic.twinOf[face] > face)
    .map((face) => shiftOf(mesh, topology, periodic, face))
    .find((shift) => Math.abs(dot(shift, direction)) > NORMAL_INCIDENCE * Math.hypot(...shift));
}

export function placeWave(model: Model, path: KeyPath, given: GivenWave): IncidentWave {
  const { domain, materialNames } = model;
  const refuse = (message: string) => model.refuse(path, message);
  const fits = (mirror: Mirror) =>
    Math.abs(given.direction[mirror.axis]) < NORMAL_INCIDENCE &&
    norm(minus(imageOfField(given.polarization, [mirror]), given.polarization)) < NORMAL_INCIDENCE;
  const why = whyUnfit(
    model.spec,
    fits,
    "Let it travel along the plane, with E in it or across it",
  );
  if (why) throw refuse(`the plane wave ${why}`);
  const period = obliquePeriod(domain, given);
  if (period) {
    throw refuse(
      "periodic faces have no phase shift, so they take only normal incidence, and this wave is " +
        `oblique: it has a part along the period ${tuple(period.map((x) => rounded(x, 6)))}. ` +
        "Make its direction perpendicular to every period.",
    );
  }
  const open = openSpaceOf(domain);
  const background = backgroundOf(open);
  if (background === undefined) {
    throw refuse(
      'a plane wave comes from open space, and this mesh is closed. Add a "pml", or an ' +
        '"absorbing" boundary.',
    );
  }
  const impurity = impurityOf(domain, background);
  if (impurity) {
    throw refuse(
      `the wave comes in through "${materialNames[background]}", which ${IMPURITIES[impurity]}. ` +
        "Surround the bodies with a lossless material that has one epsilon and one mu.",
    );
  }
  const isOnBody = new Uint8Array(open.isOpen.length);
  for (const body of scatterersOf(domain, open, background, given)) {
    for (const vertex of body.vertices) {
      isOnBody[vertex] = 1;
      if (!open.isOpen[vertex]) continue;
      const what = domain.layer ? "the matched layer's cells" : "the open boundary";
      const contact = `reaches ${what} at ${showPoint(domain, vertexPoint(domain, vertex))}`;
      throw model.refuseCoarse(path, describeContact(body, contact, materialNames));
    }
  }
  const isTotal = totalRegion(domain, open, isOnBody);
  if (!isTotal.includes(1)) {
    const message =
      "every cell touches the open boundary or the layer. Refine or enlarge the mesh.";
    throw model.refuseCoarse(path, message);
  }
  const { epsilon: [epsilon], mu: [permeability] } = domain.materials[background];
  const { min, max } = meshBox(domain.mesh);
  const [x, y, z] = given.direction.map((part, axis) => part >= 0 ? min[axis] : max[axis]);
  const index = Math.sqrt(epsilon * permeability);
  return { ...given, index, permeability, origin: [x, y, z], isTotal };
}
