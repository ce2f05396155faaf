/** What mirrors leave of the sheets of a lumped port, or why its field does not fit them. */
import { verticesOfFaces } from "../../../../fem/simplices.ts";
import { minus, norm, unit } from "../../../../linalg/vector3.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { mirrorTest } from "../../../../mesh/mirrors.ts";
import { imageOfField, type Mirror, mirrorsOf, showMirror, whyUnfit } from "../../core/mirrors.ts";
import type { PortContext } from "./port_kind.ts";

type Direction = Vector3 | "radial";
type GivenSheet = { group: string | number; direction: Direction };

/** A whole sheet's length and width, over those in the mesh. */
export type Stretch = { length: number; width: number };

/** Directions that are typed with three digits agree so well. */
const TYPED_ROUNDING = 3e-3;

function isImage(one: Direction, other: Direction, mirror: Mirror): boolean {
  if (one === "radial" || other === "radial") return one === other && mirror.kind === "pmc";
  return norm(minus(imageOfField(unit(one), [mirror]), unit(other))) < TYPED_ROUNDING;
}

/** [sheets] One that is cut away has no faces, and its stretch no meaning. */
export function stretchesOf(sheets: GivenSheet[], context: PortContext): Stretch[] {
  const { model, path, domain, faces } = context;
  const { symmetry } = model;
  if (!symmetry) return sheets.map(() => ({ length: 1, width: 1 }));
  const liesIn = mirrorTest(domain.mesh);
  const cuts = sheets.map(({ group, direction }, k) => {
    const refuse = (why: string) => model.refuse([...path, "lumped", k], `the port ${why}`);
    const fits = (mirror: Mirror) =>
      sheets.filter((other) => symmetry.areImages(group, other.group, mirror.axis))
        .every((other) => isImage(direction, other.direction, mirror));
    const why = whyUnfit(model.spec, fits, 'Give it a symmetric "direction"');
    if (why) throw refuse(why);
    const vertices = [...verticesOfFaces(domain, faces[k])];
    const own = mirrorsOf(model.spec).filter(({ axis }) => symmetry.areImages(group, group, axis));
    const halving = own.find(({ kind }) => kind === "pec");
    if (halving && vertices.length > 0 && !vertices.some((at) => liesIn(at, halving.axis))) {
      throw refuse(`has a part on each side of ${showMirror(halving)}. Give each its own group.`);
    }
    const widening = own
      .filter(({ axis, kind }) => kind === "pmc" && !vertices.every((at) => liesIn(at, axis)));
    return { count: own.length, length: halving ? 2 : 1, width: 2 ** widening.length };
  });
  // The mesh gives the sheets equal shares of the current, as the whole does.
  if (cuts.every(({ count, length }) => count === cuts[0].count && length === cuts[0].length)) {
    return cuts;
  }
  const message = "a mirror cuts some of this port's sheets, while others have their images " +
    "beyond it, so they would not share the current equally. Remove that mirror.";
  throw model.refuse([...path, "lumped"], message);
}
