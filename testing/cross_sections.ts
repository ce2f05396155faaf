/** Short guides along z, whose end z = 0 is a cross-section with a known shape. */
import { type Domain, type Material, uniformDomain, VACUUM } from "../lib/fem/domain.ts";
import { viewFace } from "../lib/fem/face.ts";
import { withFaces } from "../lib/fem/face_kinds.ts";
import { crossSectionOf } from "../lib/physics/ports/guide/cross_section.ts";
import { Guide } from "../lib/physics/ports/guide/guide.ts";
import { type Mesh, pointIn } from "../lib/mesh/mesh.ts";
import { bentMesh } from "./curved.ts";

/** Layers of prisms on triangles, each cut in three. */
function extruded(points: number[][], triangles: number[][], zs = [0, 1]): Mesh {
  const count = points.length;
  const stacked = zs.slice(1).flatMap((_, layer) =>
    triangles.map((corners) => corners.map((corner) => corner + layer * count))
  );
  const tetrahedra = stacked.flatMap((triangle) => {
    const [a, b, c] = triangle.toSorted((p, q) => p - q);
    const chain = [a, b, c, a + count, b + count, c + count];
    return [0, 1, 2].flatMap((first) => chain.slice(first, first + 4));
  });
  return {
    points: Float64Array.from(zs.flatMap((z) => points.flatMap(([x, y]) => [x, y, z]))),
    tetrahedra: Uint32Array.from(tetrahedra),
    triangles: new Uint32Array(0),
    groups: [],
  };
}

export function steps(from: number, to: number, cells: number): number[] {
  return Array.from({ length: cells + 1 }, (_, i) => from + (to - from) * i / cells);
}

/** Lines that lie closer together towards `from`. */
export function gradedSteps(from: number, to: number, cells: number): number[] {
  return steps(0, 1, cells).map((share) => from + (to - from) * share ** 3);
}

/** A rectangle with a vertex wherever two of the lines cross. */
export function gridMesh(xLines: number[], yLines: number[], zLines?: number[]): Mesh {
  const [xs, ys] = [xLines, yLines].map((lines) => [...new Set(lines)].sort((a, b) => a - b));
  const triangles = xs.slice(1).flatMap((_, i) =>
    ys.slice(1).flatMap((_, j) => {
      const corner = i * ys.length + j;
      return [1, ys.length].map((side) => [corner, corner + side, corner + ys.length + 1]);
    })
  );
  return extruded(xs.flatMap((x) => ys.map((y) => [x, y])), triangles, zLines);
}

/** A disc of radius 1 in curved rings, less the first `hole` of them. */
export function discMesh(rings: number, hole = 0): Mesh {
  // A hexagon of the triangular lattice, in the lattice's coordinates.
  const ringOf = ([i, j]: number[]) => Math.max(Math.abs(i), Math.abs(j), Math.abs(i + j));
  const isInside = (point: number[]) => ringOf(point) >= hole && ringOf(point) <= rings;
  const range = steps(-rings, rings, 2 * rings).map(Math.round);
  const lattice = range.flatMap((i) => range.map((j) => [i, j]));
  const points = lattice.filter(isInside);
  const numbers = new Map(points.map((point, number) => [String(point), number]));
  const triangles = lattice
    .flatMap(([i, j]) => [[i, j], [i + 1, j + 1]].map((tip) => [tip, [i + 1, j], [i, j + 1]]))
    .filter((corners) => corners.every(isInside) && corners.some((at) => ringOf(at) > hole))
    .map((corners) => corners.map((corner) => numbers.get(String(corner))!));
  return bentMesh(extruded(points, triangles), ([i, j, z]) => {
    // Equal steps along a side of the hexagon become equal arcs.
    const bearing = Math.atan2(j * Math.sqrt(3) / 2, i + j / 2);
    const middle = Math.PI / 3 * (Math.floor(bearing / (Math.PI / 3)) + 0.5);
    const angle = middle + Math.PI / 6 * Math.tan(bearing - middle) * Math.sqrt(3);
    const radius = ringOf([i, j]) / rings;
    return [radius * Math.cos(angle), radius * Math.sin(angle), z];
  });
}

export interface Filling {
  /** Vacuum unless given. */
  materials?: Material[];
  materialAt?: (x: number, y: number) => number;
  /** Whether a face along z is a conductor, by its middle. All walls are unless given. */
  isMetal?: (x: number, y: number, isWall: boolean) => boolean;
}

/** The domain, with the faces of its two ends. */
export function filled(mesh: Mesh, filling: Filling = {}) {
  const { materials = [VACUUM], materialAt = () => 0 } = filling;
  const { isMetal = (_x, _y, isWall) => isWall } = filling;
  const bare = uniformDomain(mesh);
  const { faceCells } = bare.topology;
  const views = Array.from({ length: faceCells.length / 2 }, (_, face) => viewFace(bare, face));
  const facesWhere = (holds: (face: number) => boolean) =>
    Uint32Array.from(views.keys().filter(holds));
  const conductors = facesWhere((face) => {
    const { normal, position: [x, y] } = views[face];
    return Math.abs(normal[2]) < 1e-9 && isMetal(x, y, faceCells[2 * face + 1] < 0);
  });
  const domain: Domain = {
    ...withFaces(bare, "pec", conductors),
    materials,
    materialOf: bare.materialOf.map((_, cell) => {
      const [x, y] = pointIn(mesh.points, mesh.tetrahedra, cell, [0.25, 0.25, 0.25, 0.25]);
      return materialAt(x, y);
    }),
  };
  const ends = [0, 1].map((z) =>
    facesWhere((face) => Math.abs(views[face].position[2] - z) < 1e-9)
  );
  return { domain, ends };
}

export function guideOf(mesh: Mesh, filling?: Filling): Guide {
  const { domain, ends } = filled(mesh, filling);
  return new Guide(crossSectionOf(domain, ends[0]));
}
