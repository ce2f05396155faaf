/** The static fields that the element has in a sleeve: the gradients for E, and the curls for B. */
import { remembered } from "../../base/remembered.ts";
import type { Domain } from "../../fem/domain.ts";
import {
  createElement,
  FIRST_BUBBLE,
  FIRST_FACE_FUNCTION,
  hierarchical,
  tabulate,
} from "../../fem/element.ts";
import { localMatrixTable } from "../../fem/local_matrix.ts";
import { EXACT_RULE, LUMPING_RULE } from "../../fem/quadrature.ts";
import type { Shape } from "../../fem/shape.ts";
import {
  CELL_CORNERS,
  EDGE_MIDDLES,
  verticesOfCell,
  verticesOfFaces,
} from "../../fem/simplices.ts";
import type { Metric } from "../../fem/tensor.ts";
import { edgesOfFace, LOCAL_EDGES } from "../../mesh/topology.ts";
import { endsOf, type Piece } from "./wire.ts";

/** The nodes of a quadratic: the corners, and then the middles of the edges. */
export const NODES = [...CELL_CORNERS, ...EDGE_MIDDLES];

/** Writes the quadratics that are 1 at one node and 0 at the others. */
export function writeNodeWeights(lambda: Float64Array, out: Float64Array): void {
  for (let k = 0; k < 4; k++) out[k] = lambda[k] * (2 * lambda[k] - 1);
  for (let k = 0; k < 6; k++) {
    out[4 + k] = 4 * lambda[LOCAL_EDGES[k][0]] * lambda[LOCAL_EDGES[k][1]];
  }
}

export interface LocalSpace {
  metric: Metric;
  /** As `localMatrixTable` gives it. */
  table: Float64Array;
  /** [nodes][functions × 3] The reference fields. A field without sources sees no more of them. */
  atNodes: Float64Array[];
  /** [functions] The name of each one's unknown. */
  unknownsOf(cell: number): string[];
  /** The values of those that are given. */
  given: Map<string, number>;
}

/** ∇(λa λb …) */
const gradientOf = (factors: readonly number[]): Shape =>
  factors.map((gradient, k) => ({ coefficient: 1, factors: factors.toSpliced(k, 1), gradient }));

const tables = new Map<Metric, Pick<LocalSpace, "metric" | "table" | "atNodes">>();

function tablesOf(metric: Metric) {
  return remembered(tables, metric, () => {
    const whole = createElement({ name: "EJ1" });
    // An edge's two functions have opposite curls, and the bubbles' curls sum to zero.
    const shapes = metric === "mass"
      ? [[0], [1], [2], [3], ...LOCAL_EDGES, [0, 1, 2, 3]].map(gradientOf)
      : whole.shapes.filter((_, i) => i < FIRST_FACE_FUNCTION ? i % 2 === 0 : i !== FIRST_BUBBLE);
    const element = hierarchical({ ...whole, key: "static", shapes });
    return {
      metric,
      table: localMatrixTable(element, metric, metric === "mass" ? LUMPING_RULE : EXACT_RULE),
      atNodes: NODES.map((node) => tabulate(element, node)[metric === "mass" ? "values" : "curls"]),
    };
  });
}

const ofVertex = (vertex: number) => `vertex ${vertex}`;
const ofEdge = (edge: number) => `edge ${edge}`;
const ofFace = (face: number) => [`face ${face} 0`, `face ${face} 1`];
const edgesOf = ({ topology }: Domain, cell: number) =>
  Array.from(topology.cellEdges.subarray(6 * cell, 6 * cell + 6), ofEdge);
const zeros = (names: string[]) => names.map((name) => [name, 0] as const);

/** E has a quadratic potential and the quartic bubble. It is given on a wire, and 0 on some faces. */
export function electricSpace(
  domain: Domain,
  pieces: readonly Piece[],
  potentialAt: (vertex: number) => number,
  faces: number[] = [],
): LocalSpace {
  const edges = [
    ...pieces.map(({ edge }) => edge),
    ...faces.flatMap((face) => edgesOfFace(domain.topology, face)),
  ];
  return {
    ...tablesOf("mass"),
    unknownsOf: (cell) => [
      ...Array.from(verticesOfCell(domain, cell), ofVertex),
      ...edgesOf(domain, cell),
      `cell ${cell}`,
    ],
    given: new Map([
      ...zeros([...edges.map(ofEdge), ...verticesOfFaces(domain, faces).map(ofVertex)]),
      ...pieces.flatMap(endsOf).map((vertex) => [ofVertex(vertex), -potentialAt(vertex)] as const),
    ]),
  };
}

/** B has the element's curls, and does not pass through some faces. */
export function magneticSpace(domain: Domain, faces: number[]): LocalSpace {
  const { topology } = domain;
  const onFace = (face: number) => [...edgesOfFace(topology, face).map(ofEdge), ...ofFace(face)];
  return {
    ...tablesOf("stiffness"),
    unknownsOf: (cell) => [
      ...edgesOf(domain, cell),
      ...[...topology.cellFaces.subarray(4 * cell, 4 * cell + 4)].flatMap(ofFace),
      ...[0, 1, 2].map((k) => `cell ${cell} ${k}`),
    ],
    given: new Map(zeros(faces.flatMap(onFace))),
  };
}
