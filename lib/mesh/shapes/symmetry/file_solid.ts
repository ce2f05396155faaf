/** The solids of a file, as far as a mesh of them shows their form. */
import { remembered } from "../../../base/remembered.ts";
import { minus, moved, norm, times, unit } from "../../../linalg/vector3.ts";
import { facePieces } from "../../drawing/pieces.ts";
import { joinPieces } from "../../drawing/surface.ts";
import { boundingBox, type Box, longestSide, meshBox } from "../../extent.ts";
import { isCurved, type Mesh, type Vector3 } from "../../mesh.ts";
import { topologyOf } from "../../topology.ts";
import { boxesMeet, placeOnSheet } from "../distances.ts";
import { areaVector, depthInOutline, sidesOf } from "../outline.ts";
import { type Site, STEP } from "./sites.ts";

const DIVISIONS = 4;
/** A curved face is known to this share of a divided edge, and of the file's size. */
const DOUBT = { ofEdge: 0.05, ofFile: 3e-4 };
/** Facets are sorted into so many columns along x and along y. */
const COLUMNS = 48;
/** The barycentric coordinates of a facet's sites: one inside, and one near each corner. */
const WEIGHTS = [[0.23, 0.31, 0.46], ...[0, 1, 2].map((k) => [3e-4, 4e-4].toSpliced(k, 0, 0.9993))];

export interface FileSolid {
  box: Box;
  sites: Site[];
  /** Its sign alone has a meaning. It is zero where the mesh cannot tell. */
  depth(point: Vector3): number;
}

const boxRound = (points: Vector3[]) => boundingBox(Float64Array.from(points.flat()));

function facetOf(corners: Vector3[], isBent: boolean, size: number) {
  const edge = Math.max(...sidesOf(corners).map((side) => norm(minus(...side))));
  return {
    corners,
    isBent,
    normal: unit(areaVector(corners)),
    box: boxRound(corners),
    place: placeOnSheet({ type: "polygon", corners }),
    doubt: isBent ? DOUBT.ofEdge * edge + DOUBT.ofFile * size : STEP * size / 10,
  };
}
type Facet = ReturnType<typeof facetOf>;

function facetsOf(mesh: Mesh, cells: Set<number>): Facet[] {
  const topology = topologyOf(mesh);
  const holds = (face: number, side: number) => cells.has(topology.faceCells[2 * face + side]);
  const faces = [...cells].flatMap((
    cell,
  ) => [...topology.cellFaces.subarray(4 * cell, 4 * cell + 4)])
    .filter((face) => holds(face, 0) !== holds(face, 1));
  const pieces = facePieces(mesh, topology, faces, (cell) => cells.has(cell));
  const box = meshBox(mesh);
  return [false, true].flatMap((isBent) => {
    const own = pieces.filter(({ cell }) => isCurved(mesh, cell) === isBent);
    const { points, triangles } = joinPieces(mesh, box, own, () => isBent ? DIVISIONS : 1);
    return Array.from({ length: triangles.length / 3 }, (_, k) => {
      const corners = triangles.slice(3 * k, 3 * k + 3).map((point) => points[point]);
      return facetOf(corners, isBent, longestSide(box));
    });
  });
}

function sitesOf({ corners, isBent, normal, doubt }: Facet, index: number): Site[] {
  if (isBent && index % DIVISIONS > 0) return [];
  return WEIGHTS.slice(0, isBent ? 1 : undefined).map((weights) => ({
    at: corners.reduce<Vector3>((sum, corner, k) => moved(sum, weights[k], corner), [0, 0, 0]),
    step: times(2 * doubt, normal),
  }));
}

/** `members` are its tetrahedra. A point is inside if the ray along z leaves an odd number of times. */
export function fileSolid(mesh: Mesh, members: Uint32Array): FileSolid {
  const facets = facetsOf(mesh, new Set(members));
  const box = boxRound(
    facets.flatMap((
      { box: { min, max }, doubt },
    ) => [moved(min, -doubt, [1, 1, 1]), moved(max, doubt, [1, 1, 1])]),
  );
  const columnOf = (at: number, axis: number) =>
    Math.floor((COLUMNS - 1) * (at - box.min[axis]) / (box.max[axis] - box.min[axis]));
  const columns = new Map<number, Facet[]>();
  for (const facet of facets) {
    const { box: { min, max }, doubt } = facet;
    for (let i = columnOf(min[0] - doubt, 0); i <= columnOf(max[0] + doubt, 0); i++) {
      for (let j = columnOf(min[1] - doubt, 1); j <= columnOf(max[1] + doubt, 1); j++) {
        remembered(columns, COLUMNS * i + j, () => []).push(facet);
      }
    }
  }
  function depth(point: Vector3): number {
    const [x, y] = point;
    const ray: Box = { min: point, max: [x, y, Infinity] };
    let sign = -1;
    for (const facet of columns.get(COLUMNS * columnOf(x, 0) + columnOf(y, 1)) ?? []) {
      if (!boxesMeet(ray, facet.box, facet.doubt)) continue;
      const [inside, height] = facet.place(point);
      if (Math.hypot(Math.min(0, inside), height) <= facet.doubt) return 0;
      if (height * facet.normal[2] < 0 && depthInOutline(facet.corners, x, y) > 0) sign = -sign;
    }
    return sign * Infinity;
  }
  return { box, sites: facets.flatMap(sitesOf), depth };
}
