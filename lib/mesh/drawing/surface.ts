/** Joins pieces into a surface with shared points, finds its outline, and thins it for a picture. */
import { remembered } from "../../base/remembered.ts";
import { dot } from "../../linalg/dense.ts";
import { cross, minus } from "../../linalg/vector3.ts";
import { pointInCell } from "../cell_map.ts";
import { type Box, longestSide } from "../extent.ts";
import type { Location } from "../locate.ts";
import type { Geometry, Vector3 } from "../mesh.ts";
import { type Axes, IN_MIRROR, reflected } from "../mirrors.ts";
import type { Piece } from "./pieces.ts";

export interface Surface {
  points: Vector3[];
  /** [points] One or two tetrahedra that hold each. */
  locations: Location[][];
  /** [points] Points of different regions are never joined. */
  regions: number[];
  /** [triangles × 3] */
  triangles: number[];
  /** [lines × 2] */
  lines: number[];
}

/** Points are joined on a grid with so many cells along the box's longest side. */
const FINEST_GRID = 2 ** 17 - 4;
/** Keeps the grid's walls off round coordinates, where rounding would part equal points. */
const GRID_SHIFT = 1.381966;
const COARSENING = 1.3;
/** Two triangles meet in a crease if the cosine between their normals is below this. */
const CREASE = 0.8;
const MOST_LOCATIONS = 2;

/** Twice the area, along the normal. */
export function areaVector(a: Vector3, b: Vector3, c: Vector3): Vector3 {
  return cross(minus(b, a), minus(c, a));
}

/** Gives one number to all points of a region that lie in one cell of a grid. */
class PointGrid {
  #count = 0;
  readonly #numbers = new Map<number, Map<number, number>>();
  readonly #spacing: number;

  constructor(private readonly box: Box, cells: number) {
    this.#spacing = longestSide(box) / cells;
  }

  numberOf(point: Vector3, region: number): number {
    let key = 0;
    for (let axis = 0; axis < 3; axis++) {
      const index = Math.floor((point[axis] - this.box.min[axis]) / this.#spacing + GRID_SHIFT);
      key = key * (FINEST_GRID + 4) + index;
    }
    const numbers = remembered(this.#numbers, region, () => new Map<number, number>());
    return remembered(numbers, key, () => this.#count++);
  }
}

function addTriangle(triangles: number[], a: number, b: number, c: number): void {
  if (a !== b && b !== c && c !== a) triangles.push(a, b, c);
}

/** Each side of piece number k is cut in `divisions(k)`. The surface has no lines yet. */
export function joinPieces(
  mesh: Geometry,
  box: Box,
  pieces: readonly Piece[],
  divisions: (k: number) => number,
  regionOf: (cell: number) => number = () => 0,
): Surface {
  const surface: Surface = { points: [], locations: [], regions: [], triangles: [], lines: [] };
  const grid = new PointGrid(box, FINEST_GRID);
  const addPoint = (cell: number, lambda: number[]) => {
    const point = pointInCell(mesh, cell, lambda);
    const number = grid.numberOf(point, regionOf(cell));
    const known = surface.locations[number];
    if (!known) {
      surface.points.push(point);
      surface.locations.push([{ cell, lambda }]);
      surface.regions.push(regionOf(cell));
    } else if (known.length < MOST_LOCATIONS && known[0].cell !== cell) {
      known.push({ cell, lambda });
    }
    return number;
  };
  pieces.forEach(({ cell, corners: [a, b, c] }, k) => {
    const n = divisions(k);
    let previous: number[] = [];
    for (let i = 0; i <= n; i++) {
      const row = [];
      for (let j = 0; j <= i; j++) {
        row.push(addPoint(cell, a.map((_, v) => ((n - i) * a[v] + (i - j) * b[v] + j * c[v]) / n)));
        if (j > 0) addTriangle(surface.triangles, previous[j - 1], row[j - 1], row[j]);
        if (j > 0 && j < i) addTriangle(surface.triangles, previous[j - 1], row[j], previous[j]);
      }
      previous = row;
    }
  });
  return surface;
}

type Drawn = Pick<Surface, "points" | "triangles" | "lines">;

/** With its mirror images, which share its points in the mirrors. Other lists by point are repeated. */
export function unfolded<Some extends Drawn & Partial<Surface>>(
  given: Some,
  box: Box,
  axes: Axes,
): Some {
  const slack = IN_MIRROR * longestSide(box);
  return axes.reduce((surface, axis) => {
    const { points, triangles, lines, locations, regions } = surface;
    const apart = [...points.keys()].filter((point) => Math.abs(points[point][axis]) > slack);
    const imageOf = new Map(apart.map((point, k) => [point, points.length + k]));
    const withImages = (list: number[], corners: number) =>
      list.concat(list.flatMap((_, at) => {
        const own = at % corners === 0 ? list.slice(at, at + corners) : [];
        if (!own.some((point) => imageOf.has(point))) return [];
        return own.map((point) => imageOf.get(point) ?? point).reverse();
      }));
    const repeated = <T>(list?: T[]) => list?.concat(apart.map((point) => list[point]));
    return {
      ...surface,
      points: points.concat(apart.map((point) => reflected(points[point], [axis]))),
      triangles: withImages(triangles, 3),
      lines: withImages(lines, 2),
      locations: repeated(locations),
      regions: repeated(regions),
    };
  }, given);
}

/** The surface with its rims and creases as lines. Its pieces must have been divided alike. */
export function outlined(surface: Surface): Surface {
  const { points, triangles } = surface;
  /** The edges that have one triangle so far, with its unit normal. */
  const open = new Map<number, number[]>();
  const creases = [];
  for (let first = 0; first < triangles.length; first += 3) {
    const corners = triangles.slice(first, first + 3);
    const area = areaVector(points[corners[0]], points[corners[1]], points[corners[2]]);
    const size = Math.hypot(...area);
    const normal = area.map((component) => component / size);
    for (let side = 0; side < 3; side++) {
      const from = corners[side];
      const to = corners[(side + 1) % 3];
      const edge = Math.min(from, to) * points.length + Math.max(from, to);
      const other = open.get(edge);
      if (!other) {
        open.set(edge, normal);
        continue;
      }
      open.delete(edge);
      if (Math.abs(dot(other, normal)) < CREASE) creases.push(edge);
    }
  }
  const lines = [...creases, ...open.keys()]
    .flatMap((edge) => [Math.floor(edge / points.length), edge % points.length]);
  return { ...surface, lines };
}

/** [points] 0 off the lines, 1 where a line runs straight through, and more at its corners. */
function prominence({ points, lines }: Surface): Float64Array {
  const pulls = new Map<number, number[]>();
  lines.forEach((point, at) => {
    const along = minus(points[lines[at % 2 === 0 ? at + 1 : at - 1]], points[point]);
    const length = Math.hypot(...along);
    const pull = pulls.get(point) ?? [0, 0, 0];
    pulls.set(point, pull.map((sum, axis) => sum + along[axis] / length));
  });
  const ranks = new Float64Array(points.length);
  for (const [point, pull] of pulls) ranks[point] = 1 + Math.hypot(...pull);
  return ranks;
}

/** Joins near points until at most `budget` are left. Corners and outlines keep their places. */
export function thinned(surface: Surface, box: Box, budget: number): Surface {
  const { points, regions, locations } = surface;
  if (points.length <= budget) return surface;
  const ranks = prominence(surface);
  const order = [...points.keys()].sort((a, b) => ranks[b] - ranks[a]);
  const heirs = new Uint32Array(points.length);
  let kept = order;
  for (let cells = 4 * Math.sqrt(budget); kept.length > budget && cells > 1; cells /= COARSENING) {
    const grid = new PointGrid(box, cells);
    kept = [];
    for (const point of order) {
      heirs[point] = grid.numberOf(points[point], regions[point]);
      if (heirs[point] === kept.length) kept.push(point);
    }
  }
  const triangles: number[] = [];
  for (let first = 0; first < surface.triangles.length; first += 3) {
    const [a, b, c] = surface.triangles.slice(first, first + 3).map((point) => heirs[point]);
    addTriangle(triangles, a, b, c);
  }
  const ends = surface.lines.map((point) => heirs[point]);
  return {
    points: kept.map((point) => points[point]),
    locations: kept.map((point) => locations[point]),
    regions: kept.map((point) => regions[point]),
    triangles,
    lines: ends.filter((end, at) => end !== ends[at % 2 === 0 ? at + 1 : at - 1]),
  };
}
