/** The cell sizes that spread a mesh's error evenly. A size is what Gmsh takes for one. */
import { cellVolumes, distance, triangleArea } from "./measure.ts";
import { type Mesh, tetrahedronCount } from "./mesh.ts";
import { twinVertices } from "./periodic/ordering.ts";
import { topologyOf } from "./topology.ts";

/** Of Gmsh's cells of size 1. */
const UNIT_VOLUME = 0.21;
const UNIT_AREA = Math.sqrt(3) / 4;
/** How far one pass may change a size. */
const MOST_REFINEMENT = 2.5;
const MOST_GROWTH = 1.15;
/** The most that a size grows over a unit of length. */
export const GRADING = 0.6;
/** η² goes with this power of a cell's size. */
const ERROR_POWER = 5;
/** The range of the factor by which the worst cell would be refined if nothing limited it. */
const GAINS = { least: 0.5, most: 1e6, halvings: 20 };

export const sizeOfVolume = (volume: number) => Math.cbrt(volume / UNIT_VOLUME);

/** What is asked of the next mesh. */
export interface Refinement {
  /** Gmsh's last mesh, with its periodic twins. */
  whole: Mesh;
  /** The cells of it that were solved on, known by their `elementTags`. It may be slit. */
  part: Pick<Mesh, "elementTags">;
  /** [cells of the part] η². */
  errors: ArrayLike<number>;
  /** [cells of the part] The largest size that each may get, or Infinity. */
  limits?: ArrayLike<number>;
  /** How many cells the part should have next. */
  cells: number;
}

/** [cells of the part] Its index in the whole. */
export function cellsOfPart({ whole, part }: Refinement): Uint32Array {
  if (part === whole) return new Uint32Array(tetrahedronCount(whole)).map((_, cell) => cell);
  const cellOf = new Map(Array.from(whole.elementTags ?? [], (tag, cell) => [tag, cell]));
  if (!part.elementTags?.every((tag) => cellOf.has(tag))) {
    throw new Error("the part has cells that the whole mesh has not");
  }
  return Uint32Array.from(part.elementTags, (tag) => cellOf.get(tag)!);
}

/** [vertices] The sum of a value over the simplices at each. */
function sumAtVertices(
  mesh: Mesh,
  simplices: ArrayLike<number>,
  corners: number,
  valueOf: (simplex: number) => number,
): Float64Array {
  const sums = new Float64Array(mesh.points.length / 3);
  for (let at = 0; at < simplices.length; at += corners) {
    const value = valueOf(at / corners);
    for (let corner = at; corner < at + corners; corner++) sums[simplices[corner]] += value;
  }
  return sums;
}

/**
 * [vertices] The sizes with which Gmsh would make much the same mesh again. On a surface the
 * triangles tell: the tetrahedra there are smaller than their size, most of all in a thin layer.
 */
export function presentSizes(mesh: Mesh): Float64Array {
  const topology = topologyOf(mesh);
  const { faces, faceCells } = topology;
  const groupOf = new Int32Array(tetrahedronCount(mesh));
  for (const { tag, members } of mesh.groups.filter(({ dimension }) => dimension === 3)) {
    for (const cell of members) groupOf[cell] += tag;
  }
  const surface = [...mesh.triangles];
  for (let face = 0; 2 * face < faceCells.length; face++) {
    const [inner, outer] = faceCells.subarray(2 * face, 2 * face + 2);
    if (outer >= 0 && groupOf[inner] === groupOf[outer]) continue;
    surface.push(...faces.subarray(3 * face, 3 * face + 3));
  }
  const triangles = Uint32Array.from(surface);
  const meanAt = (simplices: Uint32Array, corners: number, valueOf: (index: number) => number) => {
    const counts = sumAtVertices(mesh, simplices, corners, () => 1);
    return sumAtVertices(mesh, simplices, corners, valueOf).map((sum, v) => sum / (counts[v] || 1));
  };
  const volumes = cellVolumes(mesh);
  const areas = meanAt(triangles, 3, (index) => triangleArea(mesh.points, triangles, index));
  return meanAt(mesh.tetrahedra, 4, (cell) => volumes[cell]).map((volume, vertex) =>
    areas[vertex] > 0 ? Math.sqrt(areas[vertex] / UNIT_AREA) : sizeOfVolume(volume)
  );
}

/** Returns a function that lowers sizes until they are graded, and the same on periodic twins. */
function grader(mesh: Mesh): (sizes: Float64Array) => Float64Array {
  const { edges } = topologyOf(mesh);
  const links = Uint32Array.from([...edges, ...twinVertices(mesh, mesh.twinTriangles).flat()]);
  const rises = new Float64Array(links.length / 2).map((_, i) =>
    2 * i < edges.length ? GRADING * distance(mesh.points, links[2 * i], links[2 * i + 1]) : 0
  );
  return (sizes) => {
    for (let isSettled = false; !isSettled;) {
      isSettled = true;
      for (let end = 0; end < links.length; end++) {
        const most = sizes[links[end ^ 1]] + rises[end >> 1];
        if (!(sizes[links[end]] > most)) continue;
        sizes[links[end]] = most;
        isSettled = false;
      }
    }
    return sizes;
  };
}

/**
 * [vertices of the whole] The sizes for the next mesh, and the `cells` that the part should get with
 * them. That is the wish, unless the limits need more, or one pass cannot make so many.
 */
export function wantedSizes(
  refinement: Refinement,
  mayGrow = true,
): { sizes: Float64Array; cells: number } {
  const { whole, limits } = refinement;
  const { tetrahedra } = whole;
  const solved = cellsOfPart(refinement);
  const errors = Float64Array.from(refinement.errors);
  const isSound = (error: number, i: number) =>
    error >= 0 && error < Infinity && (!limits || limits[i] > 0);
  if (errors.length !== solved.length || !errors.every(isSound)) {
    throw new Error("each cell needs a finite error and a positive limit");
  }
  const corners = new Uint32Array(4 * solved.length)
    .map((_, at) => tetrahedra[4 * solved[at >> 2] + at % 4]);
  const present = presentSizes(whole);
  const growth = mayGrow ? MOST_GROWTH : 1;
  const largest = present.map((size) => growth * size);
  corners.forEach((vertex, at) => {
    largest[vertex] = Math.min(largest[vertex], limits?.[at >> 2] ?? Infinity);
  });

  const worst = errors.reduce((a, b) => Math.max(a, b), 0);
  const needs = errors.map((error) => worst > 0 ? (error / worst) ** (1 / ERROR_POWER) : 1);
  const volumes = cellVolumes(whole);
  const around = sumAtVertices(whole, corners, 4, (i) => volumes[solved[i]]);
  const grade = grader(whole);
  const sizesAt = (gain: number) => {
    const cellsIn = (i: number) => volumes[solved[i]] * Math.max(gain * needs[i], 1 / growth) ** 3;
    // The factor is limited after the mean, so that calm cells do not dilute it at an edge.
    const sizes = sumAtVertices(whole, corners, 4, cellsIn).map((sum, vertex) => {
      const factor = sum > 0 ? Math.min(Math.cbrt(sum / around[vertex]), MOST_REFINEMENT) : 0;
      return Math.min(present[vertex] / factor, largest[vertex]);
    });
    return grade(sizes);
  };
  // Against the present sizes, so that it is exact for the present mesh.
  const countWith = (sizes: Float64Array) => {
    let count = 0;
    for (let at = 0; at < corners.length; at += 4) {
      let ratio = 0;
      for (let k = at; k < at + 4; k++) ratio += sizes[corners[k]] / present[corners[k]] / 4;
      count += 1 / ratio ** 3;
    }
    return count;
  };

  let { least, most } = GAINS;
  for (let step = 0; step < GAINS.halvings; step++) {
    const gain = Math.sqrt(least * most);
    if (countWith(sizesAt(gain)) < refinement.cells) least = gain;
    else most = gain;
  }
  const sizes = sizesAt(most);
  return { sizes, cells: countWith(sizes) };
}
