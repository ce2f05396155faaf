/** The commands that set the cells' sizes. Each field adds its number to `sizes()`. */
import type { Layer } from "../layers.ts";
import { cover } from "./pieces.ts";
import { drawn, layersIn, type Plan, won, wonBy } from "./plan.ts";

const EDGES_ROUND_A_CIRCLE = 12;
/** Along the scene's diagonal, where it has no size. */
const EDGES_ACROSS = 8;

/** A file's curvature is followed down to this share of the scene's diagonal. */
const FINEST_OF_A_FILE = 1e-3;

/** The curvature at a cone's tip has no bound, and Gmsh would follow it for ever. */
function leastSize({ shapes, size, lengths }: Plan): string {
  const radii = shapes.flatMap((shape) => {
    if (shape.type === "cone") {
      return Math.max(Math.min(...shape.radii), Math.max(...shape.radii) / 2);
    }
    return shape.type === "sphere" || shape.type === "disc" ? shape.radius : [];
  });
  const hasTip = shapes.some((shape) => shape.type === "cone" && shape.radii[0] !== shape.radii[1]);
  const hasFile = shapes.some(({ type }) => type === "model");
  if (!hasTip && !hasFile) return "0";
  const least = Math.min(
    ...radii.map((radius) => 2 * Math.PI * radius / EDGES_ROUND_A_CIRCLE),
    ...[size, ...shapes.map((shape) => shape.size)].map((own) => own ?? Infinity),
  );
  const bound = hasFile ? `${FINEST_OF_A_FILE} * width` : "Mesh.MeshSizeMax";
  return least < Infinity ? `Min(${lengths(least)}, ${bound})` : bound;
}

/** Gives `inFaces()` and `inCurves()`: a layer's own, and the sheets and wires within it. */
function partsOf(plan: Plan, layer: Layer): string {
  const within = (dimension: 1 | 2) =>
    cover(dimension, wonBy(layersIn(plan, dimension)), layer.dimension, drawn(layer));
  if (layer.dimension === 1) return `inFaces() = {}; inCurves() = ${won(layer)};`;
  const faces = layer.dimension === 2
    ? `inFaces() = ${won(layer)};`
    : `${within(2)}\ninFaces() = {covered(), Abs(Boundary{ Volume{${won(layer)}}; })};`;
  return `${faces}\n${within(1)}\ninCurves() = {covered(), Abs(Boundary{ Surface{inFaces()}; })};`;
}

function ownSize(plan: Plan, layer: Layer): string[] {
  if (layer.size === undefined) return [];
  return [`${partsOf(plan, layer)}
f = newf; Field[f] = MathEval; Field[f].F = "${plan.lengths(layer.size)}";
Field[f + 1] = Restrict; Field[f + 1].InField = f; sizes() += f + 1;
Field[f + 1].VolumesList = {${layer.dimension === 3 ? won(layer) : ""}};
Field[f + 1].SurfacesList = {inFaces()}; Field[f + 1].CurvesList = {inCurves()};`];
}

/** Gives `background`, the number of the field of all sizes, or 0 if there is none. */
export function setSizes(plan: Plan): string[] {
  const largest = plan.size === undefined ? `width / ${EDGES_ACROSS}` : plan.lengths(plan.size);
  return [
    `// The sizes of the cells.
Mesh.MeshSizeMax = ${largest};
Mesh.MeshSizeMin = ${leastSize(plan)};
Mesh.MeshSizeFromCurvature = ${EDGES_ROUND_A_CIRCLE};
Mesh.MeshSizeFromPoints = 0;
Mesh.LcIntegrationPrecision = 1e-4;
sizes() = {}; background = 0;`,
    ...plan.layers.flatMap((layer) => ownSize(plan, layer)),
    `If (#sizes() > 0)
  background = newf; Field[background] = Min; Field[background].FieldsList = {sizes()};
  Background Field = background;
EndIf`,
  ];
}
