/** The cells round one connected wire, and what the exact fields are in each. */
import { remembered } from "../../base/remembered.ts";
import type { Domain } from "../../fem/domain.ts";
import { cellCentre, cellFinder, vertexPoint, verticesOfCell } from "../../fem/simplices.ts";
import { ALL_CORNERS } from "../../fem/sleeve.ts";
import { isotropic, meanValue, type Metric, writeGram } from "../../fem/tensor.ts";
import { dot, sum } from "../../linalg/dense.ts";
import { minus, norm } from "../../linalg/vector3.ts";
import { barycentricGradients, jacobian } from "../../mesh/mesh.ts";
import { addFields, type Filament } from "./filaments.ts";
import { NODES, writeNodeWeights } from "./local_spaces.ts";
import { integrateRoundWire } from "./rays.ts";
import { otherEnd, type PiecesAt } from "./wire.ts";

/** Beyond so many times a cell's reach from its centre, a filament's field is linear in it. */
const FAR = 4;

export interface NearCell {
  cell: number;
  /** As `Sleeve` has them, so 0 in the ring of cells round the sleeve. */
  corners: number;
  /** The wire's vertices that it counts for: its own, or else the nearest. */
  vertices: number[];
}

/** What one kind of field is in one cell. */
interface Exact {
  /** [6] The cell's own metric. */
  metric: Float64Array;
  /** Twice the energy outside the wire. */
  energy: number;
  /** [nodes × 3] The integrals of the flux against each node's quadratic, on the reference cell. */
  moments: Float64Array;
}

export type KnownCell = NearCell & Exact;

/** Gives a function for the cells of a wire's sleeve, and of the ring round that. */
export function nearCellFinder(domain: Domain): (piecesAt: PiecesAt) => NearCell[] {
  const cellsAt = cellFinder(domain);
  return (piecesAt) => {
    /** For each vertex of the sleeve, the wire's that share a cell with it. */
    const anchors = new Map<number, number[]>();
    const sleeve = new Set(piecesAt.keys().flatMap(cellsAt));
    const inner = [...sleeve].map((cell) => {
      const all = [...verticesOfCell(domain, cell)];
      const vertices = all.filter((vertex) => piecesAt.has(vertex));
      for (const vertex of all) remembered(anchors, vertex, () => []).push(...vertices);
      const [first, ...others] = vertices;
      const isOnePiece = others.length < 2 &&
        others.every((v) => piecesAt.get(v)!.some((piece) => otherEnd(piece, v) === first));
      const corners = sum(vertices.map((vertex) => 1 << all.indexOf(vertex)));
      return { cell, vertices, corners: isOnePiece ? corners : ALL_CORNERS };
    });
    const ring = [...new Set(anchors.keys().flatMap(cellsAt)).difference(sleeve)].map((cell) => {
      const centre = cellCentre(domain, cell);
      const distanceOf = (vertex: number) => norm(minus(vertexPoint(domain, vertex), centre));
      const candidates = [...verticesOfCell(domain, cell)].flatMap((v) => anchors.get(v) ?? []);
      const nearest = [...new Set(candidates)]
        .reduce((a, b) => distanceOf(b) < distanceOf(a) ? b : a);
      return { cell, vertices: [nearest], corners: 0 };
    });
    return [...inner, ...ring];
  };
}

/** Gives a function that writes E and H [6] at a point of a cell. */
function fieldsIn(domain: Domain, filaments: Filament[], cell: number) {
  const corners = Array.from(verticesOfCell(domain, cell), (vertex) => vertexPoint(domain, vertex));
  const [x, y, z] = cellCentre(domain, cell);
  const distanceOf = (at: readonly number[]) =>
    Math.sqrt((at[0] - x) ** 2 + (at[1] - y) ** 2 + (at[2] - z) ** 2);
  const reach = Math.max(...corners.map(distanceOf));
  const { near = [], far = [] } = Object.groupBy(
    filaments,
    ({ start, end, length }) =>
      distanceOf(start) + distanceOf(end) - length > 2 * FAR * reach ? "far" : "near",
  );
  const atCorners = corners.map(() => new Float64Array(6));
  corners.forEach((corner, k) => addFields(far, corner, atCorners[k]));
  const position = new Float64Array(3);
  return (lambda: Float64Array, out: Float64Array) => {
    position.fill(0);
    out.fill(0);
    for (let corner = 0; corner < 4; corner++) {
      for (let k = 0; k < 3; k++) position[k] += lambda[corner] * corners[corner][k];
      for (let k = 0; k < 6; k++) out[k] += lambda[corner] * atCorners[corner][k];
    }
    addFields(near, position, out);
  };
}

/** E and H are those of vacuum, which is right for a wire in an interface or across it. */
export function exactFields(
  domain: Domain,
  { piecesAt, filaments }: { piecesAt: PiecesAt; filaments: Filament[] },
  cell: number,
): Record<Metric, Exact> {
  const writeFields = fieldsIn(domain, filaments, cell);
  const [fields, weights] = [6, NODES.length].map((count) => new Float64Array(count));
  /** [nodes × 6] and [6] The cell's means of each weight times the fields, and of their squares. */
  const means = new Float64Array(6 * NODES.length);
  const squares = new Float64Array(6);
  integrateRoundWire(domain, piecesAt, cell, (lambda, share, isInWire) => {
    writeFields(lambda, fields);
    writeNodeWeights(lambda, weights);
    for (let k = 0; k < 6; k++) {
      const part = share * fields[k];
      if (!isInWire) squares[k] += part * fields[k];
      for (let node = 0; node < NODES.length; node++) means[6 * node + k] += part * weights[node];
    }
  });

  const [j, gradients] = [new Float64Array(9), new Float64Array(9)];
  const determinant = jacobian(domain.mesh.points, domain.mesh.tetrahedra, cell, j);
  barycentricGradients(j, determinant, gradients);
  const size = Math.abs(determinant);
  /** A reference field's three parts are multiples of the `frame` [3 × 3]. */
  const exact = (first: number, frame: Float64Array, inMetric: number, inFlux: number): Exact => {
    const metric = new Float64Array(6);
    writeGram(isotropic(inMetric), frame, size, metric, 0);
    const moments = new Float64Array(3 * NODES.length).map((_, at) => {
      const mean = means.subarray(6 * Math.floor(at / 3) + first);
      return inFlux * size / 6 * dot(frame.subarray(3 * (at % 3), 3 * (at % 3) + 3), mean);
    });
    const square = squares[first] + squares[first + 1] + squares[first + 2];
    return { metric, moments, energy: inFlux ** 2 / inMetric * square * size / 6 };
  };
  const { epsilon, mu } = domain.materials[domain.materialOf[cell]];
  return {
    mass: exact(0, gradients, meanValue(epsilon), meanValue(epsilon)),
    stiffness: exact(3, j.map((entry) => entry / determinant), 1 / meanValue(mu), 1),
  };
}
