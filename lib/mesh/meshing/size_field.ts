/** Gives Gmsh sizes at the vertices of an earlier mesh, as a background field. */
import { Buffer } from "node:buffer";
import { moved } from "../../linalg/vector3.ts";
import { pointInCell } from "../cell_map.ts";
import { isCurved, jacobian, type Mesh, pointIn, tetrahedronCount } from "../mesh.ts";
import { boundaryFaces, onFace, ownerOf, topologyOf } from "../topology.ts";
import type { Script } from "./scripts.ts";
import type { Edit } from "./tokens.ts";

export const VIEW_FILE = "tetwave_sizes.pos";

export interface SizeField {
  /** The content of `VIEW_FILE`. */
  view: Uint8Array;
  smallest: number;
  /** Whether Gmsh is to untangle curved cells. */
  untangles: boolean;
}

/** A cap's points on a face: its corners, the middles of its edges, and its centroid. */
const CAP_POINTS = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0, 0.5, 0.5],
  [0.5, 0, 0.5],
  [0.5, 0.5, 0],
  [1 / 3, 1 / 3, 1 / 3],
];
const CAP_CELLS = Uint32Array.from(
  [[1, 2, 3], [0, 2, 4], [0, 1, 5], [0, 4, 5], [1, 3, 5], [2, 3, 4], [3, 4, 5]]
    .flatMap((roof) => [...roof, 6]),
);
/** In bulges. Two would just hold a parabola, from which the true surface differs a little. */
const CAP_HEIGHT = 3;
/** A cap's cell below this share of the cell beneath is flat, and Gmsh cannot interpolate in it. */
const FLAT = 1e-6;

/** A tetrahedron as a view lists it: four of x, of y, of z and of the value. */
function record(points: Float64Array, values: ArrayLike<number>, corners: Uint32Array): number[] {
  const along = (axis: number) => Array.from(corners, (point) => points[3 * point + axis]);
  return [...along(0), ...along(1), ...along(2), ...Array.from(corners, (point) => values[point])];
}

/** A view's cells are straight. These cover what lies between a face and the curved surface. */
function capOn(mesh: Mesh, sizes: Float64Array, cell: number, local: number): number[][] {
  const lambdas = CAP_POINTS.map((point) => onFace(local, point));
  const points = Float64Array.from(lambdas.flatMap((lambda, i) => {
    const flat = pointIn(mesh.points, mesh.tetrahedra, cell, lambda);
    const bulge = moved(pointInCell(mesh, cell, lambda), -1, flat);
    return moved(flat, i === lambdas.length - 1 ? 0 : CAP_HEIGHT, bulge);
  }));
  const values = lambdas.map((lambda) =>
    lambda.reduce((sum, weight, k) => sum + weight * sizes[mesh.tetrahedra[4 * cell + k]], 0)
  );
  const j = new Float64Array(9);
  const least = FLAT * Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j));
  return Array.from({ length: CAP_CELLS.length / 4 }, (_, i) => i)
    .filter((i) => Math.abs(jacobian(points, CAP_CELLS, i, j)) > least)
    .map((i) => record(points, values, CAP_CELLS.subarray(4 * i, 4 * i + 4)));
}

/** In Gmsh's binary format for lists, which it reads much faster than a script. */
function viewOf(mesh: Mesh, sizes: Float64Array): Uint8Array {
  const topology = topologyOf(mesh);
  const caps = Array.from(boundaryFaces(topology), (face) => ownerOf(topology, face))
    .flatMap(({ cell, local }) => isCurved(mesh, cell) ? capOn(mesh, sizes, cell, local) : []);
  const own = tetrahedronCount(mesh);
  // The time of the only step comes first.
  const numbers = new Float64Array(1 + 16 * (own + caps.length));
  for (let i = 0; i < own + caps.length; i++) {
    const corners = mesh.tetrahedra.subarray(4 * i, 4 * i + 4);
    numbers.set(i < own ? record(mesh.points, sizes, corners) : caps[i - own], 1 + 16 * i);
  }
  // Of the 49 kinds of entries, scalar tetrahedra are the 13th.
  const counts = new Array(49).fill(0).with(12, own + caps.length).join(" ");
  return Buffer.concat([
    Buffer.from(`$PostFormat\n1.4 1 8\n$EndPostFormat\n$View\nsizes 1 ${counts}\n`),
    new Uint8Array(Int32Array.of(1).buffer),
    new Uint8Array(numbers.buffer),
    Buffer.from("\n$EndView\n"),
  ]);
}

export function sizeField(mesh: Mesh, sizes: Float64Array): SizeField {
  const smallest = sizes.reduce((a, b) => Math.min(a, b));
  return { view: viewOf(mesh, sizes), smallest, untangles: mesh.curvature !== undefined };
}

/** The list in which a script notes its own background field. */
export const OWN_FIELD = "tetwave_own()";

/** Gmsh cannot be asked which field is the background, so these make a script note its own. */
export function editsForOwnField({ tokens }: Script): Edit[] {
  return tokens.flatMap(({ text, offset }, i) => {
    if (text !== "Background") return [];
    const next = tokens[i + 1];
    if (next?.text === "Mesh") {
      return [{ start: offset, end: offset, text: `${OWN_FIELD} = newf; ` }];
    }
    const last = tokens.find((token, k) => k > i && token.text === ";");
    if (next?.text !== "Field" || !last) return [];
    return [
      { start: offset, end: next.offset + next.text.length, text: OWN_FIELD },
      { start: last.offset, end: last.offset, text: `; Background Field = ${OWN_FIELD}` },
    ];
  });
}

/**
 * Commands that follow all others. Whatever else sets a size stays as an upper limit. The lower limit
 * still holds for the script's own field, but yields to these sizes. They are in the saved mesh's
 * unit, and Gmsh multiplies them by its factor. The sizes on a surface would spread far into the
 * volume if they were extended, and not every algorithm for volumes follows a field.
 */
export function fieldCommands({ smallest, untangles }: SizeField): string {
  return `
Merge "${VIEW_FILE}";
tetwave_unit = Mesh.ScalingFactor * Mesh.CharacteristicLengthFactor;
tetwave_f = newf;
Field[tetwave_f] = PostView;
Field[tetwave_f].ViewIndex = PostProcessing.NbViews - 1;
Field[tetwave_f + 1] = Param;
Field[tetwave_f + 1].InField = tetwave_f;
Field[tetwave_f + 1].FX = Sprintf("x * %.17g", Mesh.ScalingFactor);
Field[tetwave_f + 1].FY = Sprintf("y * %.17g", Mesh.ScalingFactor);
Field[tetwave_f + 1].FZ = Sprintf("z * %.17g", Mesh.ScalingFactor);
Field[tetwave_f + 2] = MathEval;
Field[tetwave_f + 2].F = Sprintf("F%.0f / %.17g", tetwave_f + 1, tetwave_unit);
tetwave_fields() = {tetwave_f + 2};
If (Exists(tetwave_own))
  If (tetwave_own(0) > 0)
    Field[tetwave_f + 3] = MathEval;
    Field[tetwave_f + 3].F = Sprintf("%.17g", Mesh.CharacteristicLengthMin);
    Field[tetwave_f + 4] = Max;
    Field[tetwave_f + 4].FieldsList = {tetwave_own(0), tetwave_f + 3};
    tetwave_fields() += {tetwave_f + 4};
  EndIf
EndIf
Field[tetwave_f + 5] = Min;
Field[tetwave_f + 5].FieldsList = {tetwave_fields()};
Background Field = tetwave_f + 5;
If (Mesh.CharacteristicLengthMin > ${smallest} / tetwave_unit)
  Mesh.CharacteristicLengthMin = ${smallest} / tetwave_unit;
EndIf
Mesh.CharacteristicLengthExtendFromBoundary = 0;
Mesh.Algorithm3D = 1;
Mesh.LcIntegrationPrecision = 1e-4;
Mesh.Optimize = 1;
// The usual 0.3 leaves cells that shorten the time step by a fifth.
Mesh.OptimizeThreshold = 0.5;
If (Mesh.NbNodes > 0)
  // The script has meshed by itself. Meshing the curves again discards the rest.
  Mesh.ElementOrder = 1;
  Mesh.HighOrderOptimize = 0;
  Mesh 1;
  Mesh.ElementOrder = 2;
EndIf
Mesh.HighOrderOptimize = ${untangles ? 1 : 0};
`;
}
