/** What the audits of a scene's mesh share. */
import { rounded } from "../../../base/display.ts";
import { minus, moved } from "../../../linalg/vector3.ts";
import { type Box, formatPoint, longestSide, meshBox } from "../../extent.ts";
import type { Mesh, Vector3 } from "../../mesh.ts";
import { buildPointTree, visitLeaves } from "../../point_tree.ts";
import { type Topology, topologyOf } from "../../topology.ts";
import { boxesMeet, boxOf, depthIn, type Distance } from "../distances.ts";
import { sidesOf } from "../outline.ts";
import {
  describeShape,
  dimensionOf,
  type Form,
  groupTags,
  isSolid,
  type Scene,
  type Shape,
  ShapeError,
} from "../shapes.ts";

export const NONE = -1;

/** Points of the mesh lie within this share of its size from their true places. */
const ROUNDING = 1e-8;
/** A flat cell leaves a round surface by up to this share of the radius. */
const SAGITTA = 0.08;
/** A sheet or a wire with less of itself in the mesh is reported. A disc's area is not exact. */
const WHOLE = { straight: 1 - 1e-6, round: 0.95 };

export interface Site extends Scene {
  mesh: Mesh;
  topology: Topology;
  box: Box;
  slack: number;
  tags: Map<string, number>;
  warnings: ShapeError[];
}

export function siteOf(scene: Scene, mesh: Mesh): Site {
  const box = meshBox(mesh);
  const slack = ROUNDING * longestSide(box);
  const tags = groupTags(scene.shapes);
  return { ...scene, mesh, topology: topologyOf(mesh), box, slack, tags, warnings: [] };
}

/** How far from a shape's surface a point of the mesh may be on the wrong side of it. */
export function doubtOf({ slack }: Site, form: Form): number {
  if (form.type === "cone") return SAGITTA * Math.max(...form.radii);
  return form.type === "sphere" || form.type === "disc" ? SAGITTA * form.radius : slack;
}

/** Nothing for a shape that is no solid, or whose form only Gmsh knows. */
export function knownDepth(shape: Shape): Distance | undefined {
  return isSolid(shape) && shape.type !== "model" ? depthIn(shape) : undefined;
}

/** Points, of which those near a shape are found without a look at the others. */
export class Cloud {
  readonly #tree;

  /** `points` is [points × 3]. */
  constructor(private readonly points: Float64Array) {
    this.#tree = buildPointTree(points);
  }

  static of(count: number, pointOf: (index: number) => ArrayLike<number>): Cloud {
    const points = new Float64Array(3 * count);
    for (let index = 0; index < count; index++) points.set(pointOf(index), 3 * index);
    return new Cloud(points);
  }

  at(index: number): Vector3 {
    const { points } = this;
    return [points[3 * index], points[3 * index + 1], points[3 * index + 2]];
  }

  /** Visits at least the points within `margin` of the form's box. */
  near(form: Form, margin: number, visit: (index: number, point: Vector3) => void): void {
    const { min, max } = boxOf(form);
    const box = [...min.map((low) => low - margin), ...max.map((high) => high + margin)];
    visitLeaves(this.#tree, box, (leaf) => leaf.forEach((index) => visit(index, this.at(index))));
  }
}

/** What the mirrors leave of a polygon, or of a straight piece as a polygon of two corners. */
export function keptPart({ mirrors = [], slack }: Site, corners: readonly Vector3[]): Vector3[] {
  return mirrors.reduce((left, axis) => {
    const isKept = (point: Vector3) => point[axis] > -slack;
    return sidesOf(left).flatMap(([a, b]) => [
      ...isKept(a) ? [a] : [],
      ...isKept(a) === isKept(b) ? [] : [moved(a, a[axis] / (a[axis] - b[axis]), minus(b, a))],
    ]);
  }, [...corners]);
}

/** Such a shape may show only beyond a mirror, and have another for its image. */
function leansAway({ mirrors = [], slack }: Site, shape: Shape): boolean {
  const { min, max } = boxOf(shape);
  return mirrors.some((axis) => !(min[axis] + max[axis] > -slack));
}

export function mismatch({ box }: Site, shape: Shape, point: Vector3): ShapeError {
  return new ShapeError(
    shape,
    `differs from the mesh that Gmsh has made of it near ${formatPoint(box, point)}. Look there ` +
      "for shapes that only just touch or miss each other, and let them overlap or stand clear.",
  );
}

/**
 * Refuses a shape of which no copy has won anything. `winners` holds the index of the shape that has
 * won each element, and `rivals` that of a shape that has taken something from each shape.
 */
export function refuseHidden(
  site: Site,
  isJudged: (shape: Shape) => boolean,
  winners: Iterable<number>,
  rivals: Map<number, number>,
): void {
  const { shapes } = site;
  const seen = new Set([...new Set(winners)].map((index) => shapes[index]?.origin));
  const index = shapes
    .findIndex((shape) =>
      shape.origin >= 0 && isJudged(shape) && !seen.has(shape.origin) && !leansAway(site, shape)
    );
  if (index < 0) return;
  const rival = shapes[rivals.get(index) ?? NONE];
  const such = rival ? `, such as ${describeShape(rival)}` : "";
  const finding = `is wholly hidden by later shapes${such}. The later of two shapes wins, so ` +
    "list this one after them, or remove it.";
  throw new ShapeError(shapes[index], finding);
}

/**
 * `measures` has the area or length of some shapes, by their index: in the mesh, and as drawn on its
 * side of the mirrors.
 */
export function reportOutside(site: Site, measures: Map<number, [found: number, drawn: number]>) {
  const voids = site.shapes.filter(({ isVoid }) => isVoid).map(boxOf);
  const copies = Map.groupBy(measures, ([index]) => site.shapes[index].origin);
  for (const own of copies.values()) {
    const shape = site.shapes[own[0][0]];
    const total = (k: number) => own.reduce((sum, [, measure]) => sum + measure[k], 0);
    if (total(1) <= ROUNDING * longestSide(boxOf(shape)) ** dimensionOf(shape)) continue;
    const share = total(0) / total(1);
    const mend = "Move it, or put a volume round it.";
    if (share === 0) throw new ShapeError(shape, `lies outside every volume. ${mend}`);
    if (share >= WHOLE[shape.type === "disc" ? "round" : "straight"]) continue;
    const boxes = own.map(([index]) => boxOf(site.shapes[index]));
    if (voids.some((hole) => boxes.some((box) => boxesMeet(hole, box, site.slack)))) continue;
    const finding = `has ${rounded(100 * (1 - share), 2)} % of itself outside every volume, and ` +
      `that part is left out. ${mend}`;
    site.warnings.push(new ShapeError(shape, finding));
  }
}
