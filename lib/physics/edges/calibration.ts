/**
 * Fits the edge correction to the cells. The element makes its projection of the exact field at each
 * stretch of rim, and the cells on that get the factors with which it has the exact energy.
 */
import type { Domain } from "../../fem/domain.ts";
import { CORRECTION } from "../../fem/sharp_edges.ts";
import { cellFinder } from "../../fem/simplices.ts";
import { ALL_CORNERS, type CellFactors, unitFactors } from "../../fem/sleeve.ts";
import type { Metric } from "../../fem/tensor.ts";
import { dot } from "../../linalg/dense.ts";
import { electricSpace, type LocalSpace, magneticSpace } from "../wires/local_spaces.ts";
import { projector } from "../wires/projection.ts";
import { rimFields } from "./rim_field.ts";
import { Rims } from "./rims.ts";
import { type Patch, patchRound } from "./straight_patch.ts";

/** Lower factors would shorten the step, and are asked for only by cells far too coarse. */
const LEAST: Record<Metric, number> = { mass: 0.5, stiffness: 0.6 };
const MOST_ROUNDS = 4;
/** The most by which a round may change a factor, and a change after which the next is slight. */
const CHANGE = { most: 1.5, settled: 1.04 };

function fitFactors(domain: Domain, { cells, faces, nearness }: Patch): Record<Metric, number> {
  const { materials, materialOf } = domain;
  const shares = cells.map(({ share }) => share);
  const own = cells.map(({ share, holdsRim }) => holdsRim ? share : 0);
  if (!own.includes(1)) return CORRECTION;
  const fields = cells
    .map(({ cell, corners }) => rimFields(corners, nearness, materials[materialOf[cell]]));
  const fit = (space: LocalSpace) => {
    const known = cells.map(({ cell, holdsRim }, k) => (
      { cell, corners: holdsRim ? ALL_CORNERS : 0, ...fields[k][space.metric] }
    ));
    const project = projector(known, space);
    let factor = CORRECTION[space.metric];
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const { energies, shortfalls } = project(cells.map(() => factor));
      const wanted = Math.exp(-dot(shares, shortfalls) / dot(own, energies));
      const change = Math.min(CHANGE.most, Math.max(1 / CHANGE.most, wanted));
      factor *= change;
      if (Math.max(change, 1 / change) < CHANGE.settled) break;
    }
    return Math.min(1, Math.max(LEAST[space.metric], factor));
  };
  return {
    mass: fit(electricSpace(domain, [], () => 0, faces)),
    stiffness: fit(magneticSpace(domain, faces)),
  };
}

/** A domain's `fittedFactors`, for its sharp `edges`. */
export function calibrateEdges(domain: Domain, edges: readonly number[]): CellFactors {
  const { materialOf, topology: { cellEdges } } = domain;
  const factors = unitFactors(materialOf.length);
  const rims = new Rims(domain, edges);
  const cellsAt = cellFinder(domain);
  for (const stretch of rims.stretches()) {
    const cells = stretch.flatMap(({ edge, ends }) =>
      cellsAt(ends[0]).filter((cell) => cellEdges.subarray(6 * cell, 6 * cell + 6).includes(edge))
    );
    const { mass, stiffness } = fitFactors(domain, patchRound(rims, stretch, cellsAt));
    // A cell in a corner holds two stretches, and takes the lower factors.
    for (const cell of cells) {
      factors.mass[cell] = Math.min(factors.mass[cell], mass);
      factors.stiffness[cell] = Math.min(factors.stiffness[cell], stiffness);
    }
  }
  return factors;
}
