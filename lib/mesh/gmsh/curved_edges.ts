/** The curvature of a mesh of order 2 or more. Each edge becomes the parabola through its middle. */
import { rounded } from "../../base/display.ts";
import { lagrangeWeights } from "../../linalg/lagrange.ts";
import { across, norm, unit } from "../../linalg/vector3.ts";
import { curveMesh } from "../curvature.ts";
import { boundingBox, formatPoint } from "../extent.ts";
import { type Mesh, pointIn } from "../mesh.ts";
import { LOCAL_EDGES, type Topology } from "../topology.ts";
import type { Cells } from "./cells.ts";
import type { Contents } from "./contents.ts";
import { GMSH_EDGES } from "./element_types.ts";
import type { Nodes } from "./nodes.ts";

/** An edge that leaves its chord by less than this share of its length is straight. */
const STRAIGHT = 1e-4;
/** One that leaves it by more than this share is curved, however few digits the file has. */
const CURVED = 1e-2;
/** A file with fewer digits than this has round coordinates, and not rounded ones. */
const FEWEST_DIGITS = 6;
const DIGIT_SAMPLES = 300;
const HIGHEST_ORDER = 10;

/** By order p: what each of an edge's p − 1 inner nodes adds to its middle, after Lagrange. */
const MIDDLE_WEIGHTS = Array.from({ length: HIGHEST_ORDER + 1 }, (_, order) => {
  const all = Array.from({ length: order + 1 }, (_, node) => node);
  return lagrangeWeights(all, order / 2).slice(1, -1);
});

/** How far the rounding of the file's coordinates may have moved a node off its chord. */
function roundingOf(points: Float64Array): number {
  const stride = Math.ceil(points.length / DIGIT_SAMPLES);
  let digits = FEWEST_DIGITS;
  let largest = 0;
  for (let i = 0; i < points.length; i++) {
    largest = Math.max(largest, Math.abs(points[i]));
    if (i % stride > 0) continue;
    while (rounded(points[i], digits) !== points[i]) digits++;
  }
  return 2 * 10 ** (Math.floor(Math.log10(largest)) + 1 - digits);
}

/** The bulge of the edge with these nodes from end to end, or nothing if the edge is straight. */
function bulgeOf(points: Float64Array, ranks: number[], rounding: number): number[] | undefined {
  const order = ranks.length - 1;
  const chord = [0, 0, 0];
  const bulge = [0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    const start = points[3 * ranks[0] + axis];
    chord[axis] = points[3 * ranks[order] + axis] - start;
    for (let i = 1; i < order; i++) {
      const offChord = points[3 * ranks[i] + axis] - start - chord[axis] * i / order;
      bulge[axis] += MIDDLE_WEIGHTS[order][i - 1] * offChord;
    }
  }
  const length = Math.hypot(chord[0], chord[1], chord[2]);
  const tolerance = Math.max(STRAIGHT * length, Math.min(rounding, CURVED * length));
  // Most edges have their nodes evenly on the chord.
  if (Math.abs(bulge[0]) + Math.abs(bulge[1]) + Math.abs(bulge[2]) < tolerance) return undefined;
  return norm(across(bulge, unit(chord))) > tolerance ? bulge : undefined;
}

/** [4 × 4] The local edge between two corners. */
const EDGE_BETWEEN = Array.from(
  { length: 16 },
  (_, at) => LOCAL_EDGES.findIndex(([a, b]) => at === 4 * a + b || at === 4 * b + a),
);

/** [edges × 3] The first tetrahedron that lists an edge's nodes decides its bulge. */
function edgeBulges(contents: Contents, nodes: Nodes, cells: Cells, topology: Topology) {
  const listed = contents.tetrahedra;
  const corners = listed.corners.values;
  const records = contents.edgeNodes.values;
  const rounding = roundingOf(nodes.points);
  const isKnown = new Uint8Array(topology.edges.length / 2);
  const bulges = new Float64Array(3 * isKnown.length);
  const ends = new Uint32Array(4);
  /** The place of each corner in the mesh, which has sorted them. */
  const sorted = new Uint8Array(4);
  for (let at = 0; at < records.length;) {
    const element = records[at];
    const innerNodes = records[at + 1] - 1;
    at += 2;
    const cell = cells.cellOf[element];
    for (let k = 0; k < 4; k++) ends[k] = nodes.rankIn(listed, element, corners[4 * element + k]);
    for (let k = 0; k < 4; k++) {
      sorted[k] = 0;
      for (let other = 0; other < 4; other++) if (ends[other] < ends[k]) sorted[k]++;
    }
    for (let k = 0; k < 6; k++, at += innerNodes) {
      const from = GMSH_EDGES[k][0];
      const to = GMSH_EDGES[k][1];
      const edge = topology.cellEdges[6 * cell + EDGE_BETWEEN[4 * sorted[from] + sorted[to]]];
      const ranks = [ends[from]];
      for (let i = 0; i < innerNodes; i++) {
        ranks.push(nodes.rankIn(listed, element, records[at + i]));
      }
      if (isKnown[edge]) continue;
      isKnown[edge] = 1;
      ranks.push(ends[to]);
      const bulge = bulgeOf(nodes.points, ranks, rounding);
      if (bulge) bulges.set(bulge, 3 * edge);
    }
  }
  return bulges;
}

/** The mesh with the file's curved edges. Warns of the cells that had to be straightened. */
export function withCurvedEdges(
  contents: Contents,
  nodes: Nodes,
  cells: Cells,
  topology: Topology,
): Mesh {
  if (contents.edgeNodes.length === 0) return cells.mesh;
  const bulges = edgeBulges(contents, nodes, cells, topology);
  if (!bulges.some(Boolean)) return cells.mesh;
  const { mesh, straightened } = curveMesh(cells.mesh, bulges);
  if (straightened.length === 0) return mesh;
  const [first] = straightened;
  const centre = pointIn(mesh.points, mesh.tetrahedra, first, [0.25, 0.25, 0.25, 0.25]);
  const count = straightened.length === 1
    ? "1 curved tetrahedron is inverted or nearly so, and was"
    : `${straightened.length} curved tetrahedra are inverted or nearly so, and were`;
  contents.warnings.push(
    `${contents.scanner.place(cells.offsets[first])}: ${count} straightened as far as needed. ` +
      `The first is element ${cells.mesh.elementTags[first]}, near ` +
      `${formatPoint(boundingBox(mesh.points), centre)}. The mesh follows the surface less ` +
      "closely there. Set Mesh.HighOrderOptimize = 2 or refine there, and mesh again.",
  );
  return mesh;
}
