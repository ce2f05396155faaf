/** Holds a formula of a field or a current against the case's mirrors. */
import type { VectorExpression } from "../../../case/expression.ts";
import type { KeyPath } from "../../../case/source.ts";
import type { Domain } from "../../../fem/domain.ts";
import { minus, norm } from "../../../linalg/vector3.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import { imagesIn, reflected } from "../../../mesh/mirrors.ts";
import type { Region } from "../../../physics/sources/region.ts";
import { Survey } from "./formulas.ts";
import { imageOfField, type Mirror, mirrorAxes, whyUnfit } from "./mirrors.ts";
import type { Model } from "./model.ts";

/** Of the formula's peak. */
const TOLERANCE = 1e-4;
/** A site is moved so far towards its simplex's middle: off the mirror, and off a curve's corner. */
const INWARDS = 0.01;

interface Subject {
  path: KeyPath;
  name: string;
  formula: VectorExpression;
  /** Where it acts, and until when. */
  regionIn(domain: Domain): Region;
  end: number;
  /** Makes a vector of a current along a curve. */
  vectorOf?(value: number[], point: Vector3): ArrayLike<number>;
}

export function checkParity({ spec, domain, refuse }: Model, subject: Subject): void {
  const { path, name, formula, regionIn, end, vectorOf = (value) => value } = subject;
  const axes = mirrorAxes(spec);
  if (axes.length === 0) return;
  // Each side is surveyed, since a narrow peak may lie on any.
  const surveys = imagesIn(axes).map((turned) => {
    const points = domain.mesh.points.map((at, i) => turned.includes(i % 3) ? -at : at);
    return new Survey(formula, regionIn({ ...domain, mesh: { ...domain.mesh, points } }), end);
  });
  const slack = TOLERANCE * Math.max(...surveys.map(({ peak }) => peak.size));
  const fits = (mirror: Mirror) =>
    surveys.every(({ spots, region, valueAt }) =>
      spots.every(({ simplex, lambda, t }) => {
        const inner = lambda.map((weight) => weight + INWARDS * (1 / lambda.length - weight));
        const { point } = region.site(simplex, inner);
        const [own, image] = [point, reflected(point, [mirror.axis])]
          .map((at) => vectorOf(valueAt(at, t), at));
        return !(norm(minus(image, imageOfField(own, [mirror]))) > slack);
      })
    );
  const why = whyUnfit(spec, fits, "Make the formula symmetric");
  if (why) throw refuse(path, `${name} ${why}`);
}
