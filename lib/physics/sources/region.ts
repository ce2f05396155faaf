/** The tetrahedra, triangles or edges on which a formula acts, and points in them. */
import type { Domain } from "../../fem/domain.ts";
import type { LoadForm } from "../../fem/load_form.ts";
import { dot, solve } from "../../linalg/dense.ts";
import { pointIn, tetrahedronCount, type Vector3 } from "../../mesh/mesh.ts";

/** A point of a simplex: of a tetrahedron, or of a face or an edge of the topology. */
export interface Site {
  simplex: number;
  lambda: number[];
  point: Vector3;
}

/** A point to be near, with a weight for each axis in the distance from it. */
export interface Target {
  point: readonly number[];
  weights: readonly number[];
}

/** By the number of corners. On a regular mesh the centre can be a zero of the field in every cell. */
const OFF_CENTRE = { 2: [0.39, 0.61], 3: [0.23, 0.31, 0.46], 4: [0.13, 0.22, 0.28, 0.37] };
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Numbers in [0, 1) that are spread evenly, and fall in step with no period. */
export function spreadEvenly(count: number): number[] {
  return Array.from({ length: count }, (_, i) => (i + 1) * GOLDEN_RATIO % 1);
}

export class Region {
  private constructor(
    private readonly points: Float64Array,
    /** [simplices × corners], of which `members` are the region's. */
    private readonly simplices: Uint32Array,
    readonly corners: 2 | 3 | 4,
    readonly members: Uint32Array,
  ) {}

  /** All tetrahedra, unless some are given. */
  static ofCells({ mesh }: Domain, cells?: Uint32Array): Region {
    const members = cells ?? new Uint32Array(tetrahedronCount(mesh)).map((_, cell) => cell);
    return new Region(mesh.points, mesh.tetrahedra, 4, members);
  }

  static ofFaces({ mesh, topology }: Domain, faces: Uint32Array): Region {
    return new Region(mesh.points, topology.faces, 3, faces);
  }

  static ofEdges({ mesh, topology }: Domain, edges: Uint32Array): Region {
    return new Region(mesh.points, topology.edges, 2, edges);
  }

  site(simplex: number, lambda: number[]): Site {
    return { simplex, lambda, point: pointIn(this.points, this.simplices, simplex, lambda) };
  }

  vertices(simplex: number): Vector3[] {
    return Array.from({ length: this.corners }, (_, corner) => {
      const at = 3 * this.simplices[this.corners * simplex + corner];
      return [this.points[at], this.points[at + 1], this.points[at + 2]];
    });
  }

  /** Those of all its simplices, by number. */
  allVertices(): Iterable<number> {
    const { simplices, corners } = this;
    return this.members.values().flatMap((at) =>
      simplices.subarray(corners * at, corners * (at + 1))
    );
  }

  /** A point inside each of up to `count` simplices from all over the region. */
  scatter(count: number): Site[] {
    const { members, corners } = this;
    const chosen = members.length <= count
      ? [...members]
      : spreadEvenly(count).map((share) => members[Math.floor(share * members.length)]);
    return chosen.map((simplex) => this.site(simplex, OFF_CENTRE[corners]));
  }

  /** Writes the least x, y and z of a simplex, then the greatest. */
  #writeBounds(simplex: number, out: Float64Array): void {
    const { points, simplices, corners } = this;
    for (let axis = 0; axis < 3; axis++) {
      let least = Infinity;
      let greatest = -Infinity;
      for (let at = corners * simplex; at < corners * (simplex + 1); at++) {
        const x = points[3 * simplices[at] + axis];
        if (x < least) least = x;
        if (x > greatest) greatest = x;
      }
      out[axis] = least;
      out[3 + axis] = greatest;
    }
  }

  /** The extent along x, y and z. */
  extent(): [number, number][] {
    const bounds = new Float64Array(6);
    const low = [Infinity, Infinity, Infinity];
    const high = [-Infinity, -Infinity, -Infinity];
    for (const simplex of this.members) {
      this.#writeBounds(simplex, bounds);
      for (let axis = 0; axis < 3; axis++) {
        low[axis] = Math.min(low[axis], bounds[axis]);
        high[axis] = Math.max(high[axis], bounds[3 + axis]);
      }
    }
    return low.map((least, axis) => [least, high[axis]]);
  }

  /** The target if the simplex holds it, and otherwise a point of the simplex on that side. */
  #towards(simplex: number, { point, weights }: Target): Site {
    const [origin, ...tips] = this.vertices(simplex);
    const offset = (to: readonly number[]) => origin.map((x, i) => weights[i] * (to[i] - x));
    const edges = tips.map(offset);
    const gram = edges.map((a) => edges.map((b) => dot(a, b)));
    const along = solve(gram, edges.map((edge) => [dot(edge, offset(point))])).flat();
    const lambda = [along.reduce((rest, x) => rest - x, 1), ...along].map((x) => Math.max(0, x));
    const total = lambda.reduce((sum, x) => sum + x);
    return this.site(simplex, lambda.map((x) => total < Infinity ? x / total : 1 / this.corners));
  }

  /** For each target, the point of the region that is about nearest. One pass serves them all. */
  nearest(targets: readonly Target[]): Site[] {
    const bounds = new Float64Array(6);
    const sites: Site[] = [];
    const squaredDistances = new Float64Array(targets.length).fill(Infinity);
    for (const simplex of this.members) {
      this.#writeBounds(simplex, bounds);
      for (let i = 0; i < targets.length; i++) {
        const { point, weights } = targets[i];
        let toBounds = 0;
        for (let axis = 0; axis < 3; axis++) {
          const outside = Math.max(0, bounds[axis] - point[axis], point[axis] - bounds[3 + axis]);
          toBounds += (weights[axis] * outside) ** 2;
        }
        if (toBounds >= squaredDistances[i]) continue;
        const site = this.#towards(simplex, targets[i]);
        const miss = site.point.map((x, axis) => weights[axis] * (x - point[axis]));
        if (dot(miss, miss) >= squaredDistances[i]) continue;
        squaredDistances[i] = dot(miss, miss);
        sites[i] = site;
      }
    }
    return sites;
  }
}

export function regionOf(domain: Domain, { volume, surface, line }: LoadForm): Region {
  if (line) return Region.ofEdges(domain, line.edges);
  return surface ? Region.ofFaces(domain, surface.faces) : Region.ofCells(domain, volume?.cells);
}
