/** Says why a plane wave cannot be right in a domain. */
import type { Domain } from "../../../fem/domain.ts";
import type { Scatterer } from "../../../physics/sources/plane_wave/bodies.ts";
import type { WaveFault } from "../../../physics/sources/plane_wave/placing.ts";
import { IMPURITIES, rounded, showPoint } from "../advice/wording.ts";

const MORE_ROOM = "Leave at least one cell of the background between the two.";

/** Why a body may not touch the open space. `contact` says where it does. */
function describeContact(body: Scatterer, contact: string, names: string[]): string {
  if (body.kind === "material") {
    return `the material "${names[body.material]}" ${contact}, so the background is not uniform, ` +
      `and a plane wave is no solution in it. ${MORE_ROOM}`;
  }
  if (body.kind === "sheet") return `an impedance sheet ${contact}. ${MORE_ROOM}`;
  const field = body.kind === "pec" ? "E, the polarization," : "H";
  return `a "${body.kind}" face ${contact}, and the wave breaks it as a mirror: for that, the ` +
    `wave's ${field} must be normal to the face. If it is a wall, open it (a wall is "pec" ` +
    `unless the case names it) or turn the wave. If it is a body: ${MORE_ROOM.toLowerCase()}`;
}

/** `names` are the keys of the materials. */
export function describeWaveFault(domain: Domain, found: WaveFault, names: string[]): string {
  switch (found.fault) {
    case "oblique": {
      const period = found.period.map((x) => rounded(x, 6)).join(", ");
      return "periodic faces have no phase shift, so they take only normal incidence, and this " +
        `wave is oblique: it has a part along the period (${period}). Make its direction ` +
        "perpendicular to every period.";
    }
    case "closed":
      return 'a plane wave comes from open space, and this mesh is closed. Add a "pml", or an ' +
        '"absorbing" boundary.';
    case "background":
      return `the wave comes in through "${names[found.material]}", which ` +
        `${IMPURITIES[found.impurity]}. Surround the bodies with a lossless material that has ` +
        "one epsilon and one mu.";
    case "body in open space": {
      const what = domain.layer ? "the matched layer's cells" : "the open boundary";
      const contact = `reaches ${what} at ${showPoint(domain, found.point)}`;
      return describeContact(found.body, contact, names);
    }
    case "no room":
      return "every cell touches the open boundary or the layer. Refine or enlarge the mesh.";
  }
}
