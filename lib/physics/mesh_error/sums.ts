/** The indicator of a run: each cell's η² and energy, summed over some moments. */
import { sumEach, total } from "../../base/team.ts";
import { LOCAL_FUNCTIONS } from "../../fem/element.ts";
import { teamOf, wholeCell, wholeDomain, withHalo } from "../../fem/parts/whole.ts";
import { sleeveCells } from "../../fem/sleeve.ts";
import type { System } from "../../fem/system.ts";
import { selectCells } from "../../mesh/cutting.ts";
import { cellVolumes, edgeLengths } from "../../mesh/measure.ts";
import type { State } from "../../scheme/backend.ts";
import { refractiveIndex } from "../media/refraction.ts";
import { watchingAll } from "../phasors/field_sums.ts";
import { layerMarks } from "../power_balance.ts";
import type { Source } from "../sources/source.ts";
import { shiftIn } from "../wires/fit.ts";
import { cellsNear, drivenMoments } from "./at_sources.ts";
import { Jumps } from "./jumps.ts";
import { type Indicator, waveIndicator, wireIndicator } from "./ranges.ts";

export interface Sampling {
  sources: readonly Source[];
  step: number;
  /** The middle of the band, as an angular frequency. */
  omega: number;
  /** A moment is static, and does not count, if its energy is below this share of ω² ∫ ε |u|². */
  staticShare: number;
}

/** Every process of a team has all of the sums. */
export class IndicatorSums {
  readonly watched = watchingAll(0);
  /** [the whole's tetrahedra] */
  readonly isInLayer: Uint8Array;
  /** [2 × the whole's tetrahedra + 1] η², the energies, and their sum while sources acted. */
  readonly #sums: Float64Array;
  #jumps?: Jumps;
  #driven?: ReturnType<typeof drivenMoments>;
  #near?: number[];

  constructor(private readonly system: System, private readonly sampling: Sampling) {
    this.isInLayer = layerMarks(wholeDomain(system));
    this.#sums = new Float64Array(2 * this.isInLayer.length + 1);
  }

  /** `drivenAt` is the step's number, if any source still acts. */
  add({ u, v }: State, weight: number, drivenAt?: number): void {
    const { system, sampling: { sources, step, omega, staticShare }, isInLayer } = this;
    const isDriven = drivenAt !== undefined && sources.length > 0;
    if (isDriven) this.#driven ??= drivenMoments(system, sources, this.#cellsNear(), step);
    this.#jumps ??= new Jumps(system, omega);
    const driven = isDriven ? this.#driven!(drivenAt) : undefined;
    const { squares, energies } = this.#jumps
      .measure(withHalo(system, u), withHalo(system, v), driven);
    const cells = isInLayer.length;
    const added = new Float64Array(2 * cells + 1);
    let size = 0;
    for (let own = 0; own < squares.length; own++) {
      const cell = wholeCell(system, own);
      added[cell] = squares[own];
      added[cells + cell] = energies[own];
      if (isInLayer[cell] || energies[own] === 0) continue;
      added[2 * cells] += energies[own];
      // One unknown of each cell tells ∫ ε |u|² well enough.
      size += system.metrics.mass[6 * own] * u[system.space.slots[LOCAL_FUNCTIONS * own]] ** 2 / 6;
    }
    sumEach(teamOf(system), added);
    if (added[2 * cells] <= staticShare * omega ** 2 * total(teamOf(system), size)) return;
    if (!isDriven) added[2 * cells] = 0;
    for (let i = 0; i < added.length; i++) this.#sums[i] += weight * added[i];
  }

  /** Undefined if the field never moved. */
  result(): Indicator | undefined {
    const { isInLayer } = this;
    const cells = isInLayer.length;
    const sumOf = (values: Float64Array, inLayer: number) =>
      values.reduce((sum, value, cell) => isInLayer[cell] === inLayer ? sum + value : sum, 0);
    const energy = sumOf(this.#sums.subarray(cells, 2 * cells), 0);
    if (!(energy > 0 && energy < Infinity)) return undefined;
    const shares = this.#sums.map((value) => value / energy);
    const squares = shares.subarray(0, cells);
    const energies = shares.subarray(cells, 2 * cells);
    if (shares[2 * cells] > 0) this.#fillNearField(squares, energies, shares[2 * cells]);
    const whole = wholeDomain(this.system);
    for (const cell of sleeveCells(whole.sleeve)) {
      squares[cell] += energies[cell] * wireIndicator(shiftIn(whole, cell, this.sampling.omega));
    }
    return { squares, energies, indicator: sumOf(squares, 0), layer: sumOf(squares, 1), isInLayer };
  }

  pack(): Float64Array[] {
    return [this.#sums];
  }

  restore(packed: Float64Array): void {
    this.#sums.set(packed);
  }

  layoutOf(): { lead: number; widths: number[] } {
    return { lead: this.#sums.length, widths: [] };
  }

  #cellsNear(): number[] {
    this.#near ??= cellsNear(wholeDomain(this.system), this.sampling.sources, this.sampling.omega);
    return this.#near;
  }

  /**
   * By reciprocity, what a source radiates is as wrong as a wave that arrives at it. So the cells
   * that were left out count as if they held such a wave, with the `share` of the energy.
   */
  #fillNearField(squares: Float64Array, energies: Float64Array, share: number): void {
    const { mesh, materials, materialOf } = wholeDomain(this.system);
    const near = Uint32Array.from(this.#cellsNear()).sort();
    const volumes = cellVolumes(selectCells(mesh, near));
    const volume = volumes.reduce((sum, own) => sum + own, 0);
    const indices = materials.map(refractiveIndex);
    near.forEach((cell, k) => {
      const edge = edgeLengths(mesh, cell).reduce((sum, length) => sum + length) / 6;
      const energy = share * volumes[k] / volume;
      const frequency = this.sampling.omega / (2 * Math.PI);
      squares[cell] += energy * waveIndicator(frequency, edge * indices[materialOf[cell]]);
      energies[cell] += energy;
    });
  }
}
