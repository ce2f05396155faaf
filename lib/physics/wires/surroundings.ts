/** The cells round one connected wire, and what the exact fields are in each. */
import { remembered } from "../../base/remembered.ts";
import type { Domain } from "../../fem/domain.ts";
import { kindOfFace } from "../../fem/face_kinds.ts";
import { cellCentre, cellFinder, vertexPoint, verticesOfCell } from "../../fem/simplices.ts";
import { ALL_CORNERS } from "../../fem/sleeve.ts";
import type { Metric } from "../../fem/tensor.ts";
import { connected } from "../../linalg/connected.ts";
import { dot, sum } from "../../linalg/dense.ts";
import { minus, norm } from "../../linalg/vector3.ts";
import { type Exact, exactIn } from "./exact.ts";
import { addFields, type Filament } from "./filaments.ts";
import { NODES, writeNodeWeights } from "./local_spaces.ts";
import { integrateRoundWire } from "./rays.ts";
import { otherEnd, type PiecesAt } from "./wire.ts";
import type { Foot } from "./wiring.ts";

/** Beyond so many times a cell's reach from its centre, a filament's field is linear in it. */
const FAR = 4;

export interface NearCell {
  cell: number;
  /** As `Sleeve` has them, so 0 in the ring of cells round the sleeve. */
  corners: number;
  /** The wire's vertices that it counts for: its own, or else the nearest. */
  vertices: number[];
}

export type KnownCell = NearCell & Exact;

/** Those of the cells at a vertex that no sheet parts from all that are `inSight`. */
function onSameSide(domain: Domain, cells: number[], inSight: (cell: number) => boolean) {
  const openFaces = (cell: number) =>
    [...domain.topology.cellFaces.subarray(4 * cell, 4 * cell + 4)]
      .filter((face) => kindOfFace(domain, face) === "interior");
  if (cells.every((cell) => openFaces(cell).length === 4)) return cells;
  const sides = connected(cells, openFaces).filter((side) => side.some(inSight));
  return cells.filter((cell) => sides.some((side) => side.includes(cell)));
}

/** Whether a cell lies where a foot has its image, as one may round the rim of the foot's face. */
function isBehindFoot(
  domain: Domain,
  feet: Map<number, Foot>,
  { cell, corners, vertices }: NearCell,
) {
  return feet.entries().some(([foot, { inner, normal, onwards }]) => {
    // The cells at the piece's other end stay in the sleeve, however it leans.
    if (!normal || !vertices.every((v) => v === foot || (v === inner && !corners))) return false;
    const way = minus(cellCentre(domain, cell), vertexPoint(domain, foot));
    return dot(way, normal) * dot(onwards, normal) > 0;
  });
}

/**
 * Gives a function for the cells of a wire's sleeve, and of the ring round that. The wire's field is
 * not behind a sheet, so the cells end at one as they do at a wall.
 */
export function nearCellFinder(domain: Domain) {
  const cellsAt = cellFinder(domain);
  return (piecesAt: PiecesAt, feet: Map<number, Foot>): NearCell[] => {
    /** For each vertex of the sleeve, the wire's that share a cell with it. */
    const anchors = new Map<number, number[]>();
    const sleeve = new Set(
      piecesAt.entries().flatMap(([vertex, own]) => {
        const holdsPiece = (cell: number) =>
          own.some((piece) => verticesOfCell(domain, cell).includes(otherEnd(piece, vertex)));
        return onSameSide(domain, cellsAt(vertex), holdsPiece);
      }),
    );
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
    const around = anchors.keys()
      .flatMap((vertex) => onSameSide(domain, cellsAt(vertex), (cell) => sleeve.has(cell)));
    const ring = [...new Set(around).difference(sleeve)].map((cell) => {
      const centre = cellCentre(domain, cell);
      const distanceOf = (vertex: number) => norm(minus(vertexPoint(domain, vertex), centre));
      const candidates = [...verticesOfCell(domain, cell)].flatMap((v) => anchors.get(v) ?? []);
      const nearest = [...new Set(candidates)]
        .reduce((a, b) => distanceOf(b) < distanceOf(a) ? b : a);
      return { cell, vertices: [nearest], corners: 0 };
    });
    return [...inner, ...ring].filter((near) => !isBehindFoot(domain, feet, near));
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
  return exactIn(domain.mesh, cell, domain.materials[domain.materialOf[cell]], { means, squares });
}
