/**
 * Finds a sleeve's factors. A charged wire, and one with a steady current, have exact fields. The
 * element makes its projection of each, with the real cells and their lumped mass. Each vertex of a
 * wire gets the factor with which that has the energy of the exact field outside the wire. The energy
 * is stationary, so what lies further out than one more ring of cells hardly matters.
 */
import type { Domain } from "../../fem/domain.ts";
import { ALL_CORNERS, type Sleeve, unitFactors } from "../../fem/sleeve.ts";
import { meanValue, type Metric } from "../../fem/tensor.ts";
import { sum } from "../../linalg/dense.ts";
import { edgeLengths } from "../../mesh/measure.ts";
import { chargedWire, type Charging } from "./charges.ts";
import { electricSpace, type LocalSpace, magneticSpace } from "./local_spaces.ts";
import { projector } from "./projection.ts";
import { exactFields, type KnownCell, type NearCell, nearCellFinder } from "./surroundings.ts";
import { endsOf, lengthOf, meansRound, type Piece, piecesAtVertices } from "./wire.ts";
import { distancesAlong, type Wiring } from "./wiring.ts";

/** A tip's ε takes longest. More rounds for μ would only make its factors alternate. */
const ROUNDS: Record<Metric, number> = { mass: 12, stiffness: 4 };
/** By how much one round may change a factor, and the change at which all have settled. */
const CHANGE = { most: 3, settled: 1.01 };
/** A gap's field is followed for so many of the longest edges at it. */
const GAP_REACH = 2.5;

/**
 * The charge on a wire's last piece crowds to its flat end. This is by how much that lowers twice the
 * energy, for a unit density at the tip. It is a fit to verify/references/wire_tip.py.
 */
function tipRelief({ length, radius }: Piece): number {
  const radii = length / radius;
  const relief = Math.max(-0.06, radii / (16 * Math.log(3.6 + radii / 72)) - 0.28);
  return relief * radius / (2 * Math.PI);
}

/** [cells] `reliefAt` a vertex is taken from the exact energy there. */
function findFactors(
  cells: KnownCell[],
  space: LocalSpace,
  reliefAt: (vertex: number) => number = () => 0,
): number[] {
  const project = projector(cells, space);
  const onWire = [...new Set(cells.flatMap(({ vertices }) => vertices))];
  let factors = cells.map(() => 1);
  for (let round = 0; round < ROUNDS[space.metric]; round++) {
    const { energies, shortfalls } = project(factors);
    const sums = new Map(onWire.map((vertex) => [vertex, { held: 0, lacking: -reliefAt(vertex) }]));
    cells.forEach(({ vertices, corners }, k) => {
      for (const own of vertices.map((vertex) => sums.get(vertex)!)) {
        if (corners) own.held += energies[k] / vertices.length;
        own.lacking += shortfalls[k] / vertices.length;
      }
    });
    // For a given flux, the energy in the sleeve goes inversely with the factor.
    const gainAt = (vertex: number) => {
      const { held, lacking } = sums.get(vertex)!;
      return Math.min(CHANGE.most, Math.max(1 / CHANGE.most, 1 + lacking / held));
    };
    factors = cells.map(({ vertices, corners }, k) =>
      corners ? vertices.reduce((f, v) => f / gainAt(v) ** (1 / vertices.length), factors[k]) : 1
    );
    if (onWire.map(gainAt).every((gain) => Math.max(gain, 1 / gain) < CHANGE.settled)) break;
  }
  return factors;
}

/** Takes each connected wire on its own. */
export class Calibration {
  readonly sleeve: Sleeve;
  readonly #cellsNear: ReturnType<typeof nearCellFinder>;
  /** By tip, for a unit density. */
  readonly #reliefs: Map<number, number>;

  constructor(private readonly domain: Domain, private readonly wiring: Wiring) {
    const { materials, materialOf } = domain;
    const factors = unitFactors(materialOf.length);
    this.sleeve = { corners: new Uint8Array(materialOf.length), factors };
    this.#cellsNear = nearCellFinder(domain);
    const tips = [...wiring.piecesAt.keys().filter((vertex) => wiring.isTip(vertex))];
    const last = tips.map((tip) => wiring.piecesAt.get(tip)![0]);
    const epsilons = meansRound(domain, last, (c) => meanValue(materials[materialOf[c]].epsilon));
    this.#reliefs = new Map(tips.map((tip, k) => [tip, epsilons[k] * tipRelief(last[k])]));
    for (const part of wiring.parts) this.#calibrate(part);
  }

  /**
   * The capacitance that the cells put across a gap, beyond the true one. They spread the field of its
   * voltage over their own width, and no factor that suits the rest of the wire can undo that.
   */
  strayCapacitance(gap: readonly Piece[]): number {
    const { domain, wiring, sleeve } = this;
    const ends = [gap[0].from, gap.at(-1)!.to];
    const [grounded, ...others] = [...new Set(gap.flatMap(endsOf))]
      .filter((vertex) => wiring.conductorsAt(vertex).length > 0);
    const part = wiring.parts.find((pieces) => pieces.some(({ edge }) => edge === gap[0].edge))!;
    const feet = wiring.feetOf(part);
    // The field is the mesh's to resolve between two conductors, across one, and at a sheet's rim.
    const hasImage = (foot: number) => ends.includes(foot) && feet.get(foot)?.normal;
    if (others.length > 0 || (grounded !== undefined && !hasImage(grounded))) return 0;
    const shareAt = sharesOfVoltage(part, gap);
    const zero = grounded === undefined ? 1 / 2 : shareAt(grounded);
    const potentialAt = (vertex: number) => shareAt(vertex) - zero;

    const piecesAt = piecesAtVertices(part);
    const all = this.#cellsNear(piecesAt, feet);
    const own = new Set(gap.flatMap(endsOf));
    const edges = all.filter(({ corners, vertices }) => corners && own.has(vertices[0]))
      .flatMap(({ cell }) => edgeLengths(domain.mesh, cell));
    const reach = lengthOf(gap) + GAP_REACH * Math.max(...edges);
    const near = new Set(
      ends.flatMap((end) => [...distancesAlong(piecesAt, end, reach).keys()]),
    );
    const cells = all.filter(({ vertices }) => vertices.some((vertex) => near.has(vertex)));
    const { mass, reliefAt } = this.#survey(part, cells, { potentialAt, grounded });
    const ground = grounded === undefined ? [] : wiring.conductorsAt(grounded);
    const project = projector(mass, electricSpace(domain, part, potentialAt, ground));
    const { shortfalls } = project(cells.map(({ cell }) => sleeve.factors.mass[cell]));
    return sum([...shortfalls]) - sum([...near].map(reliefAt));
  }

  #survey(part: readonly Piece[], cells: NearCell[], charging: Charging) {
    const { domain, wiring } = this;
    const { filaments, densityAt } = chargedWire(domain, part, wiring.feetOf(part), charging);
    const wire = { piecesAt: piecesAtVertices(part), filaments };
    const fields = cells.map(({ cell }) => exactFields(domain, wire, cell));
    const known = (metric: Metric) => cells.map((cell, k) => ({ ...cell, ...fields[k][metric] }));
    return {
      mass: known("mass"),
      stiffness: known("stiffness"),
      reliefAt: (vertex: number) => (this.#reliefs.get(vertex) ?? 0) * densityAt(vertex) ** 2,
    };
  }

  #calibrate(part: readonly Piece[]): void {
    const { domain, wiring, sleeve } = this;
    const cells = this.#cellsNear(piecesAtVertices(part), wiring.feetOf(part));
    const potentialAt = () => 1;
    const known = this.#survey(part, cells, { potentialAt });
    const conductors = part.flatMap(endsOf).map((vertex) => wiring.conductorsAt(vertex));
    const stiffness = findFactors(known.stiffness, magneticSpace(domain, conductors.flat()));
    // One edge between two conductors holds no charge, and leaves their own field as it is.
    const mass = conductors.every((faces) => faces.length > 0)
      ? stiffness.map((factor) => Math.max(1, factor))
      : findFactors(known.mass, electricSpace(domain, part, () => 0), known.reliefAt);
    const found = [[sleeve.factors.mass, mass], [sleeve.factors.stiffness, stiffness]] as const;
    cells.forEach(({ cell, corners }, k) => {
      if (!corners) return;
      // Two wires that share a cell give it their mean.
      const isShared = sleeve.corners[cell] > 0;
      sleeve.corners[cell] = isShared ? ALL_CORNERS : corners;
      for (const [all, own] of found) all[cell] = isShared ? Math.sqrt(all[cell] * own[k]) : own[k];
    });
  }
}

/** It rises from 0 to 1 along the gap, and falls again on the way round a loop, if there is one. */
function sharesOfVoltage(part: readonly Piece[], gap: readonly Piece[]) {
  const [first, last] = [gap[0].from, gap.at(-1)!.to];
  const inGap = new Set(gap.map(({ edge }) => edge));
  const rest = piecesAtVertices(part.filter(({ edge }) => !inGap.has(edge)));
  const along = distancesAlong(piecesAtVertices(gap), first);
  const [fromFirst, fromLast] = [first, last].map((end) => distancesAlong(rest, end));
  return (vertex: number) => {
    if (along.has(vertex)) return along.get(vertex)! / lengthOf(gap);
    const [a, b] = [fromFirst.get(vertex), fromLast.get(vertex)];
    if (a !== undefined && b !== undefined) return a / (a + b);
    return a === undefined ? 1 : 0;
  };
}
