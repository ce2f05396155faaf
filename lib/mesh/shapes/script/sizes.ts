/** The commands that set the cells' sizes. Each field adds its number to `sizes()`. */
import { InputError } from "../../../base/errors.ts";
import { minus, norm } from "../../../linalg/vector3.ts";
import { boxesMeet } from "../distances.ts";
import { anyPair, type Layer } from "../layers.ts";
import type { Focus } from "../shapes.ts";
import { cover } from "./cover.ts";
import { layersIn, type Plan, won, wonBy } from "./plan.ts";

/** Along the scene's diagonal, where it has no size. */
export const EDGES_ACROSS = 8;
/** Foci within this ratio share a field, since Gmsh asks every field at every point. */
const ALIKE = 1.2;
/** A focus is a row of points, with so many to a size. */
const POINTS_A_SIZE = 2;
/** Each brings over ten cells, so no mesh file holds the mesh of more. */
const MOST_POINTS = 5e5;
/** A file's curvature gets so many edges a circle, down to this share of the scene's diagonal. */
const OF_A_FILE = { edges: 12, finest: 1e-3 };

const FOCUS_MACRO =
  `// Cells have the size near rows of points, and grow from there. Each row in rows() has its two
// ends and its number of points.
Macro Focus
  first = newp; p = first;
  For i In {0 : #rows() - 1 : 7}
    For k In {0.5 : rows(i + 6)}
      t = k / rows(i + 6); u = 1 - t;
      Point(p) = {u * rows(i) + t * rows(i + 3), u * rows(i + 1) + t * rows(i + 4),
        u * rows(i + 2) + t * rows(i + 5)};
      p += 1;
    EndFor
  EndFor
  f = newf; Field[f] = Distance; Field[f].PointsList = {first : p - 1};
  Field[f + 1] = Threshold; Field[f + 1].InField = f; sizes() += f + 1;
  Field[f + 1].SizeMin = size; Field[f + 1].SizeMax = size + growth * width;
  Field[f + 1].DistMin = near; Field[f + 1].DistMax = near + width;
Return`;

const pointsOf = ({ from, to, size }: Focus) =>
  Math.ceil(POINTS_A_SIZE * norm(minus(to, from)) / size) || 1;

/** Sets of foci that are alike, each with its least size first. */
function gather(foci: Focus[]): Focus[][] {
  const sets: Focus[][] = [];
  for (const focus of foci.toSorted((a, b) => a.size - b.size)) {
    const own = sets.find(([{ size, radius, growth }]) =>
      focus.growth === growth &&
      focus.size <= ALIKE * size && Math.abs(focus.radius - radius) <= (ALIKE - 1) * radius
    );
    if (own) own.push(focus);
    else sets.push([focus]);
  }
  return sets;
}

function focusFields({ foci = [], lengths }: Plan): string[] {
  if (foci.length === 0) return [];
  if (foci.reduce((sum, focus) => sum + pointsOf(focus), 0) > MOST_POINTS) {
    throw new InputError(
      "the shapes would need millions of cells along their edges alone. Check the frequencies, " +
        "their unit and the mesh's, and look for long gaps that are very thin.",
    );
  }
  const row = (focus: Focus) => `  ${lengths(...focus.from, ...focus.to)}, ${pointsOf(focus)}`;
  const fields = gather(foci).map((set) => {
    const radius = set.reduce((most, { radius }) => Math.max(most, radius), 0);
    return `size = ${lengths(set[0].size)}; near = ${lengths(radius)}; growth = ${
      set[0].growth ?? 1
    };
rows() = {\n${set.map(row).join(",\n")}};\nCall Focus;`;
  });
  return [FOCUS_MACRO, ...fields];
}

/** Only Gmsh knows a file's curvature and small faces. That at a tip has no bound. */
function sizesOfFiles({ shapes, size, foci = [], lengths }: Plan): string {
  if (!shapes.some(({ type }) => type === "model")) return "Mesh.MeshSizeExtendFromBoundary = 0;";
  const least = [...shapes, ...foci]
    .reduce((least, own) => Math.min(least, own.size ?? Infinity), size ?? Infinity);
  const finest = `${OF_A_FILE.finest} * width`;
  return `Mesh.MeshSizeMin = ${least < Infinity ? `Min(${lengths(least)}, ${finest})` : finest};
Mesh.MeshSizeFromCurvature = ${OF_A_FILE.edges};`;
}

/** Gives `inFaces()` and `inCurves()`: a layer's own, and the sheets and wires within it. */
function partsOf(plan: Plan, layer: Layer): string {
  const within = (dimension: 1 | 2) => {
    // A sheet that only touches a volume is among its faces anyway.
    const margin = layer.dimension === 3 && dimension === 2 ? -plan.touching : plan.touching;
    const near = layersIn(plan, dimension)
      .filter((other) => anyPair(other, layer, (a, b) => boxesMeet(a, b, margin)));
    return cover(dimension, wonBy(near), layer);
  };
  if (layer.dimension === 1) return `inFaces() = {}; inCurves() = ${won(layer)};`;
  const faces = layer.dimension === 2
    ? `inFaces() = ${won(layer)};`
    : `${within(2)}\ninFaces() = {covered(), Abs(Boundary{ Volume{${won(layer)}}; })};`;
  return `${faces}\n${within(1)}\ninCurves() = {covered(), Abs(Boundary{ Surface{inFaces()}; })};`;
}

/** `lists` has what stands between the braces of each list of entities. */
function sizeWithin({ lengths }: Plan, size: number, lists: Record<string, string>): string {
  const each = Object.entries(lists).map(([kind, list]) => `Field[f + 1].${kind}List = {${list}};`);
  return `f = newf; Field[f] = MathEval; Field[f].F = "${lengths(size)}";
Field[f + 1] = Restrict; Field[f + 1].InField = f; sizes() += f + 1;
${each.join(" ")}`;
}

function ownSize(plan: Plan, layer: Layer): string[] {
  if (layer.size === undefined) return [];
  const volumes = layer.dimension === 3 && { Volumes: won(layer) };
  const lists = { ...volumes, Surfaces: "inFaces()", Curves: "inCurves()" };
  return [`${partsOf(plan, layer)}\n${sizeWithin(plan, layer.size, lists)}`];
}

/** Without vertices inside, a cylinder has cells with two faces on its side, which curving flattens. */
function insideCylinders(plan: Plan, layer: Layer): string[] {
  const radii = layer.shapes.map((shape) => shape.type === "cone" ? shape.radii : Infinity);
  const size = Math.max(...radii.flat()) / 2;
  return size < Infinity ? [sizeWithin(plan, size, { Volumes: won(layer) })] : [];
}

/** Gives `background`, the number of the field of all sizes, or 0 if there is none. */
export function setSizes(plan: Plan): string[] {
  const largest = plan.size === undefined ? `width / ${EDGES_ACROSS}` : plan.lengths(plan.size);
  return [
    `// The sizes of the cells.
Mesh.MeshSizeMax = ${largest};
${sizesOfFiles(plan)}
Mesh.MeshSizeFromPoints = 0;
// The usual 0.3 leaves cells that cost a run a tenth more.
Mesh.OptimizeThreshold = 0.5;
Mesh.LcIntegrationPrecision = 1e-4;
sizes() = {}; background = 0;`,
    ...plan.layers.flatMap((layer) => [...ownSize(plan, layer), ...insideCylinders(plan, layer)]),
    ...focusFields(plan),
    `If (#sizes() > 0)
  background = newf; Field[background] = Min; Field[background].FieldsList = {sizes()};
  Background Field = background;
EndIf`,
  ];
}
