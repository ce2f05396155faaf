/** Currents among mirrors: whether they fit them, and the share of them that the mesh has. */
import type { VectorExpression } from "../../../../case/expression.ts";
import type { KeyPath } from "../../../../case/source.ts";
import type { Domain } from "../../../../fem/domain.ts";
import type { LoadForm } from "../../../../fem/load_form.ts";
import { minus, moved, norm, times, unit } from "../../../../linalg/vector3.ts";
import { longestSide, meshBox } from "../../../../mesh/extent.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { folded, IN_MIRROR, reflected } from "../../../../mesh/mirrors.ts";
import { distanceToSegment, segmentsOf } from "../../../../mesh/shapes/distances.ts";
import { isWire, type Shape } from "../../../../mesh/shapes/shapes.ts";
import type { Dipole } from "../../../../physics/sources/currents.ts";
import { regionOf } from "../../../../physics/sources/region.ts";
import {
  copiesOf,
  imageOfField,
  type Mirror,
  mirrorAxes,
  mirrorsBefore,
  mirrorsOf,
  showMirror,
  whyUnfit,
} from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import { checkParity } from "../../core/parity.ts";

/** Of a dipole's moment. */
const TOLERANCE = 1e-4;

const slackOf = ({ mesh }: Domain) => IN_MIRROR * longestSide(meshBox(mesh));

/**
 * Refuses dipoles that are not each other's images. Each acts in the mesh with an equal share, so a
 * pair makes one, and one in a mirror half of one. They are given by their places in "sources".
 */
export function foldDipoles(model: Model, dipoles: Map<number, Dipole>): Map<number, Dipole> {
  const { spec, domain, refuse } = model;
  if (copiesOf(spec) === 1) return dipoles;
  const slack = slackOf(domain);
  for (const [i, { position, moment, pulse }] of dipoles) {
    const momentAt = (point: Vector3) =>
      dipoles.values().filter((one) =>
        norm(minus(one.position, point)) <= slack && one.pulse.frequency === pulse.frequency &&
        one.pulse.bandwidth === pulse.bandwidth
      ).reduce<Vector3>((sum, one) => moved(sum, 1, one.moment), [0, 0, 0]);
    const fits = (mirror: Mirror) => {
      const image = momentAt(reflected(position, [mirror.axis]));
      return norm(minus(image, imageOfField(momentAt(position), [mirror]))) <=
        TOLERANCE * norm(moment);
    };
    const mend = 'Put it in the plane, along it for "pmc" and across it for "pec". Or add its ' +
      "image, with the same pulse and amplitude";
    const why = whyUnfit(spec, fits, mend);
    if (why) throw refuse(["sources", i, "dipole"], `the dipole ${why}`);
  }
  return new Map(
    dipoles.entries().map(([i, dipole]) => {
      const { position, moment } = dipole;
      const share = times(1 / copiesOf(spec), imageOfField(moment, mirrorsBefore(spec, position)));
      return [i, { ...dipole, position: folded(position, mirrorAxes(spec)), moment: share }];
    }),
  );
}

/** A surface or a curve in a mirror has half of its current on each side. */
export function shareInMesh(
  { spec, domain, refuse }: Model,
  path: KeyPath,
  form: LoadForm,
): number {
  if (form.volume || copiesOf(spec) === 1) return 1;
  const region = regionOf(domain, form);
  const slack = slackOf(domain);
  const holding = mirrorsOf(spec).filter((mirror) => {
    const { length } = region.members
      .filter((one) => region.vertices(one).every((at) => at[mirror.axis] <= slack));
    if (length === 0 || length === region.members.length) return length > 0;
    const message = `only a part of the group lies in ${showMirror(mirror)}. Give that part a ` +
      "group and a source of its own.";
    throw refuse([...path, "group"], message);
  });
  return 2 ** -holding.length;
}

/** Turns a current along the wires among some shapes into a vector. */
function alongWires(shapes: Shape[]) {
  const pieces = shapes.filter(isWire).flatMap(({ points }) => segmentsOf(points))
    .map(([from, to]) => ({ distanceTo: distanceToSegment(from, to), way: unit(minus(to, from)) }));
  return ([current]: number[], point: Vector3) =>
    times(current, pieces.reduce((a, b) => b.distanceTo(point) < a.distanceTo(point) ? b : a).way);
}

/** `shapes` are those of its group. */
export function checkCurrent(
  model: Model,
  path: KeyPath,
  { form, formula, end }: { form: LoadForm; formula: VectorExpression; end: number },
  shapes: Shape[],
): void {
  const regionIn = (domain: Domain) => regionOf(domain, form);
  const vectorOf = form.line && alongWires(shapes);
  checkParity(model, { path, name: "the current", formula, regionIn, end, vectorOf });
}
