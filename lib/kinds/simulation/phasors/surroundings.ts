/** Says why a case has no far field. */
import { SIDES } from "../../../linalg/vector3.ts";
import type { DevicePart, SurroundingsFault } from "../../../physics/radiation/surroundings.ts";
import { IMPURITIES, showPoint } from "../advice/wording.ts";
import type { Setting } from "./setting.ts";

const CLEAR_IT = "End it short of there, with at least one layer of tetrahedra between";
const RING = "the ring of tetrahedra around the bodies, where the plane wave enters,";

function describePart({ spec, sources }: Setting, part: DevicePart): [name: string, mend: string] {
  switch (part.kind) {
    case "material":
      return [`the material "${Object.keys(spec.materials)[part.index]}"`, CLEAR_IT];
    case "sheet":
      return ["a port or a sheet", CLEAR_IT];
    case "wall":
      return ["a wall", `${CLEAR_IT}. Only a whole side of the mesh's box can be a mirror plane`];
    case "source":
      return [
        sources[part.index].kind === "plane_wave" ? RING : `sources[${part.index}]`,
        "Leave at least one more layer of tetrahedra around it",
      ];
  }
}

export function describeSurroundingsFault(setting: Setting, found: SurroundingsFault): string {
  switch (found.fault) {
    case "periodic":
      return 'an endless array has no far field. Ask for the "power" through a plane, under "phasors".';
    case "closed":
      return 'the mesh is closed, so nothing radiates. Add "pml", or an "absorbing" boundary.';
    case "background":
      return `the material "${Object.keys(setting.spec.materials)[found.material]}" around the ` +
        `device ${
          IMPURITIES[found.impurity]
        }. A far field needs a medium with a plain ε and μ there.`;
    case "mixed side":
      return `the side ${found.side.name} is partly pec and partly pmc where it meets open space, ` +
        "so it is no mirror plane. End the conductor on it short of open space.";
    case "two walls":
      return `both ${SIDES[2 * found.side.axis]} and ${found.side.name} are walls, which repeat ` +
        'the device without end. Open one of them with "pml" or "absorbing".';
    case "part in open space": {
      const [name, mend] = describePart(setting, found.part);
      return `${name} reaches the matched layer or the absorbing boundary at ` +
        `${showPoint(setting.domain, found.point)}, so no closed surface in one medium surrounds ` +
        `the device. ${mend}.`;
    }
    case "sealed":
      return "nothing joins the device to open space, so nothing radiates. Check the mesh.";
  }
}
