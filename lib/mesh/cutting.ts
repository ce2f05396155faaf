/** Takes tetrahedra out of a mesh, and slits it open along interior faces. */
import { BULGE_NUMBERS } from "./cell_map.ts";
import type { Curvature, Curve, Geometry, Group, Mesh } from "./mesh.ts";
import {
  accumulate,
  edgeOwners,
  findEdge,
  findFace,
  LOCAL_EDGES,
  LOCAL_FACES,
  type Topology,
  topologyOf,
} from "./topology.ts";

const GONE = -1;

/** Some of the tetrahedra, in the order of `cells`, which ascends. The points are all kept. */
export function selectCells(geometry: Geometry, cells: Uint32Array): Geometry {
  const tetrahedra = new Uint32Array(4 * cells.length);
  cells.forEach((cell, i) => {
    tetrahedra.set(geometry.tetrahedra.subarray(4 * cell, 4 * cell + 4), 4 * i);
  });
  const curvature = geometry.curvature && selectCurvature(geometry.curvature, cells);
  return { points: geometry.points, tetrahedra, ...curvature && { curvature } };
}

function selectCurvature(whole: Curvature, kept: Uint32Array): Curvature | undefined {
  const cells = Uint32Array.from(kept.keys()).filter((i) => whole.indexOf[kept[i]] >= 0);
  if (cells.length === 0) return undefined;
  const indexOf = new Int32Array(kept.length).fill(-1);
  const bulges = new Float64Array(BULGE_NUMBERS * cells.length);
  cells.forEach((cell, index) => {
    const from = BULGE_NUMBERS * whole.indexOf[kept[cell]];
    indexOf[cell] = index;
    bulges.set(whole.bulges.subarray(from, from + BULGE_NUMBERS), BULGE_NUMBERS * index);
  });
  return { cells, indexOf, bulges };
}

/**
 * [tetrahedra × 4] For each corner of each tetrahedron, the number of its vertex's copy. Around a
 * vertex of the slit, the tetrahedra that still reach each other through faces share a copy.
 */
function copiesAtCorners(mesh: Mesh, topology: Topology, isKept: IsKept, slit: Set<number>) {
  const { tetrahedra } = mesh;
  const { faces, faceCells, cellFaces } = topology;
  const onSlit = new Set([...slit].flatMap((face) => [...faces.subarray(3 * face, 3 * face + 3)]));
  const copyAt = new Int32Array(tetrahedra.length).fill(GONE);
  /** [vertices + 1] The number of each vertex's copies, from index 1 on. */
  const counts = new Uint32Array(mesh.points.length / 3 + 1);
  const spread = (vertex: number, start: number, copy: number) => {
    // A set's iterator also visits what is added on the way.
    const reached = new Set([start]);
    for (const cell of reached) {
      const corner = tetrahedra.indexOf(vertex, 4 * cell);
      copyAt[corner] = copy;
      for (let at = 4 * cell; at < 4 * cell + 4; at++) {
        if (at === corner || slit.has(cellFaces[at])) continue;
        const sides = faceCells.subarray(2 * cellFaces[at], 2 * cellFaces[at] + 2);
        for (const side of sides) if (isKept(side)) reached.add(side);
      }
    }
  };
  tetrahedra.forEach((vertex, corner) => {
    const cell = Math.floor(corner / 4);
    if (!isKept(cell) || copyAt[corner] !== GONE) return;
    if (onSlit.has(vertex)) {
      spread(vertex, cell, counts[vertex + 1]);
      counts[vertex + 1]++;
    } else {
      copyAt[corner] = 0;
      counts[vertex + 1] = 1;
    }
  });
  return { copyAt, firstCopy: accumulate(counts) };
}

/** False for the −1 that stands for no tetrahedron. */
type IsKept = (cell: number) => boolean;

/** The new vertices at some local corners of an old tetrahedron. */
type Corners = (cell: number, local: readonly number[]) => number[];

/** The new triangles, and for each old one those that it has become: none, one or two. */
function cutTriangles(mesh: Mesh, topology: Topology, isKept: IsKept, corners: Corners) {
  const triangles: number[][] = [];
  const heirs: number[][] = [];
  for (let at = 0; at < mesh.triangles.length; at += 3) {
    const [a, b, c] = mesh.triangles.subarray(at, at + 3);
    const face = findFace(topology, a, b, c);
    const sides = [...topology.faceCells.subarray(2 * face, 2 * face + 2)].filter(isKept)
      .map((cell) =>
        corners(cell, LOCAL_FACES[topology.cellFaces.indexOf(face, 4 * cell) - 4 * cell])
      );
    const distinct = String(sides[0]) === String(sides[1]) ? sides.slice(0, 1) : sides;
    heirs.push(distinct.map((_, i) => triangles.length + i));
    triangles.push(...distinct);
  }
  return { triangles: Uint32Array.from(triangles.flat()), heirs };
}

function cutCurve(curve: Curve, topology: Topology, isKept: IsKept, corners: Corners): Curve {
  const { lines } = curve;
  const edges = new Uint32Array(lines.length / 2)
    .map((_, i) => findEdge(topology, lines[2 * i], lines[2 * i + 1]));
  const kept = edgeOwners(topology, edges, isKept).flatMap((owner, i) => {
    if (!owner) return [];
    const ends = corners(owner.cell, LOCAL_EDGES[owner.local]);
    return lines[2 * i] < lines[2 * i + 1] ? ends : ends.toReversed();
  });
  return { ...curve, lines: Uint32Array.from(kept) };
}

/**
 * The mesh of the tetrahedra `kept`, which ascend, with their groups and curves. Each face of `slit`
 * becomes two boundary faces, unless all of its vertices lie on the slit's rim. Vertices keep their
 * order, so a tetrahedron keeps its local numbering.
 */
export function cutMesh(mesh: Mesh, kept: Uint32Array, slit: Set<number>): Mesh {
  const topology = topologyOf(mesh);
  const newCell = new Int32Array(mesh.tetrahedra.length / 4).fill(GONE);
  kept.forEach((cell, i) => {
    newCell[cell] = i;
  });
  const isKept: IsKept = (cell) => cell >= 0 && newCell[cell] !== GONE;
  const { copyAt, firstCopy } = copiesAtCorners(mesh, topology, isKept, slit);

  const points = new Float64Array(3 * firstCopy[firstCopy.length - 1]);
  for (let vertex = 0; vertex + 1 < firstCopy.length; vertex++) {
    for (let copy = firstCopy[vertex]; copy < firstCopy[vertex + 1]; copy++) {
      points.set(mesh.points.subarray(3 * vertex, 3 * vertex + 3), 3 * copy);
    }
  }
  const renumbered = mesh.tetrahedra.map((vertex, corner) => firstCopy[vertex] + copyAt[corner]);
  const corners: Corners = (cell, local) => local.map((corner) => renumbered[4 * cell + corner]);

  const { triangles, heirs } = cutTriangles(mesh, topology, isKept, corners);
  const cutGroup = ({ members, ...label }: Group): Group => ({
    ...label,
    members: label.dimension === 3
      ? members.filter(isKept).map((cell) => newCell[cell])
      : Uint32Array.from([...members].flatMap((triangle) => heirs[triangle])),
  });
  const { elementTags, pointGroups } = mesh;
  return {
    ...selectCells({ points, tetrahedra: renumbered, curvature: mesh.curvature }, kept),
    triangles,
    groups: mesh.groups.map(cutGroup),
    curves: mesh.curves?.map((curve) => cutCurve(curve, topology, isKept, corners)),
    pointGroups,
    elementTags: elementTags && Float64Array.from(kept, (cell) => elementTags[cell]),
  };
}
