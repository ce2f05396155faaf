/** Predicts, from the rates of the blocks, which step and which depths cost least. */
import { inverseMass, stiffnessBlocks } from "../../fem/blocks.ts";
import { largestOverParts, wholeDomain } from "../../fem/parts/whole.ts";
import type { System } from "../../fem/system.ts";
import { cellVolumes } from "../../mesh/measure.ts";
import { dampingBlocks } from "../../scheme/equation.ts";
import { largestMagnitude } from "../../scheme/scaling.ts";
import { withViscousStiffness } from "../../scheme/terms/layer.ts";
import { largestAtCells, largestInBlocks } from "./block_rates.ts";

/** A substep's weight times the largest eigenvalue below it. Short of 1, it keeps W positive. */
export const FOLD = 0.954;
/** By this factor each substep lowers the largest eigenvalue: the square of the steps' ratio. */
const RELIEF = 4 * FOLD;
/** Above this share of a block's M + τS/2, the damping τS/2 is called strong. */
export const STRONG_DAMPING = 0.7;
/** A deep tetrahedron shares more of its blocks between patches, and a sweep has to be started. */
const COST = { deepVisit: 1.15, sweep: 40 };
const MOST_DEPTH = 10;
/** Tetrahedra are counted in bins of rates this far apart. */
const BIN_RATIO = 1.04;

/** Tetrahedra of about the same rate. */
interface Bin {
  cells: number;
  /** Their share of the volume. */
  volume: number;
  /** The largest eigenvalue of M⁻¹S in any of their blocks. */
  damping: number;
}

/** What the choice needs to know of a system. */
export interface Survey {
  /** [the whole's tetrahedra] Bin k holds the rates from `fastest` / BIN_RATIO^k down. */
  binOf: Uint16Array;
  bins: Bin[];
  /** The largest eigenvalue of M⁻¹K within any block. */
  fastest: number;
}

/** `step` is a guess, which only filters and a matched layer depend on. */
export function surveyRates(system: System, step: number): Survey {
  const inverse = inverseMass(system);
  // One part may lack the damping that another has.
  const atCells = (matrix?: Float64Array) =>
    largestOverParts(
      system,
      matrix
        ? largestAtCells(system, largestInBlocks(system.space, inverse, matrix))
        : new Float64Array(system.domain.materialOf.length),
    );
  const rates = atCells(stiffnessBlocks(withViscousStiffness(system, step)));
  const dampingRates = atCells(dampingBlocks(system, step));
  const volumes = cellVolumes(wholeDomain(system).mesh);
  const volume = volumes.reduce((total, own) => total + own, 0);
  const fastest = rates.reduce((most, rate) => Math.max(most, rate), 0);
  const lastBin = Math.ceil((MOST_DEPTH + 1) * Math.log(RELIEF) / Math.log(BIN_RATIO));
  const bins = Array.from({ length: lastBin + 1 }, () => ({ cells: 0, volume: 0, damping: 0 }));
  const binOf = new Uint16Array(rates.length);
  for (let cell = 0; cell < rates.length; cell++) {
    binOf[cell] = Math.min(lastBin, Math.log(fastest / rates[cell]) / Math.log(BIN_RATIO));
    const bin = bins[binOf[cell]];
    bin.cells++;
    bin.volume += volumes[cell] / volume;
    bin.damping = Math.max(bin.damping, dampingRates[cell]);
  }
  return { binOf, bins, fastest };
}

/** What local steps of a given length would be like. */
export interface Prediction {
  step: number;
  /** [bins] */
  binDepths: number[];
  /** The largest share that τS/2 has of M + τS/2 in the blocks of deep tetrahedra. */
  dampingShare: number;
  /** The sum of the substeps' weights. */
  weight: number;
  /** The share of the volume that has substeps. */
  deepVolume: number;
  /** In visits to a plain tetrahedron, for a unit of time. */
  cost: number;
}

/** The work of one step, in visits to a plain tetrahedron. `counts` has the cells of each depth. */
export function visitsOf(counts: readonly number[]): number {
  const sweeps = 2 ** (counts.length - 1);
  const visits = counts.map((cells, depth) =>
    cells * (depth > 0 ? COST.deepVisit * 2 ** depth : 1)
  );
  return COST.sweep * sweeps + visits.reduce((total, own) => total + own, 0);
}

/**
 * `limit` is that of a single step. A tetrahedron is left at a depth whose step is stable for
 * `caution` times its rate. Undefined if the step would need too many depths.
 */
export function predict(
  { bins, fastest }: Survey,
  { step, limit, caution }: { step: number; limit: number; caution: number },
): Prediction | undefined {
  /** How far the eigenvalue of a bin's tetrahedra lies above what the step allows. */
  const excess = (bin: number) => caution * fastest / BIN_RATIO ** bin * step ** 2 / 4;
  const deep = bins.filter((_, bin) => excess(bin) > 1);
  const damping = step / 2 * Math.max(0, ...deep.map((bin) => bin.damping));
  const dampingShare = damping / (1 + damping);
  // The first substep must leave room for the damping, and so gives less relief.
  const firstRatio = dampingShare > STRONG_DAMPING ? 1 : 1 + Math.sqrt(1 - dampingShare);
  const firstRelief = FOLD * firstRatio ** 2;
  const depthFor = (over: number) =>
    over <= 1 ? 0 : Math.max(1, 1 + Math.ceil(Math.log(over / firstRelief) / Math.log(RELIEF)));
  const deepest = depthFor((step / limit) ** 2);
  if (deepest === 0 || deepest > MOST_DEPTH || deep.length === 0) return undefined;

  // The fastest tetrahedra take the greatest depth, even if their rates are underestimated.
  const binDepths = bins.map((_, bin) =>
    bin === 0 ? deepest : Math.min(deepest, depthFor(excess(bin)))
  );
  const counts = Array<number>(deepest + 1).fill(0);
  bins.forEach(({ cells }, bin) => {
    counts[binDepths[bin]] += cells;
  });
  return {
    step,
    binDepths,
    dampingShare,
    weight: step ** 2 / (4 * firstRatio ** 2) * RELIEF / (RELIEF - 1),
    deepVolume: deep.reduce((total, bin) => total + bin.volume, 0),
    cost: visitsOf(counts) / step,
  };
}

/** [tetrahedra] */
export function cellDepths({ binOf }: Survey, { binDepths }: Prediction): Uint8Array {
  return Uint8Array.from(binOf, (bin) => binDepths[bin]);
}

/** [deepest + 1] The tetrahedra of each depth. */
export function countDepths(depths: Uint8Array): number[] {
  const counts = Array<number>(1 + largestMagnitude(depths)).fill(0);
  for (const depth of depths) counts[depth]++;
  return counts;
}
