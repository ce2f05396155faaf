/**
 * An incident plane wave E = polarization · G(delay), for any function G, which is its profile.
 *
 * The unknowns hold the total field in the total region, which is a set of cells round the bodies,
 * and the scattered field in all other cells and on the surface between the two.
 */
import type { Domain } from "../../../fem/domain.ts";
import { LOCAL_FUNCTIONS } from "../../../fem/element.ts";
import { facesOfKind } from "../../../fem/face_kinds.ts";
import { interpolationOf } from "../../../fem/interpolation.ts";
import { marksWithHalo, wholeCell } from "../../../fem/parts/whole.ts";
import { vertexPoint, verticesOfCells } from "../../../fem/simplices.ts";
import { fixSlots } from "../../../fem/space.ts";
import type { System } from "../../../fem/system.ts";
import { dot } from "../../../linalg/dense.ts";
import { CellMap } from "../../../mesh/cell_map.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";

export interface IncidentWave {
  /** Of unit length, as is the polarization, to which it is perpendicular. */
  direction: Vector3;
  polarization: Vector3;
  /** The peak of E. */
  amplitude: number;
  /** √(εμ) and μ of the medium that it travels in. */
  index: number;
  permeability: number;
  /** The point that it reaches with no delay. */
  origin: Vector3;
  /** [the whole's tetrahedra] 1 in the total region. */
  isTotal: Uint8Array;
}

/** What does not depend on the domain. */
export type GivenWave = Pick<IncidentWave, "direction" | "polarization" | "amplitude">;

export function delayAt({ direction, index, origin }: IncidentWave, point: ArrayLike<number>) {
  return index * (direction[0] * (point[0] - origin[0]) + direction[1] * (point[1] - origin[1]) +
    direction[2] * (point[2] - origin[2]));
}

export const totalCells = ({ isTotal }: IncidentWave) =>
  isTotal.keys().filter((cell) => isTotal[cell]);

/** The delays with which the wave enters and leaves its total region. */
export function delayRange(domain: Domain, wave: IncidentWave) {
  let earliest = Infinity;
  let latest = 0;
  for (const vertex of verticesOfCells(domain, totalCells(wave))) {
    const delay = delayAt(wave, vertexPoint(domain, vertex));
    earliest = Math.min(earliest, delay);
    latest = Math.max(latest, delay);
  }
  return { earliest, latest };
}

/** The time that the wave takes from the origin to the middle of its total region. */
export function flightFromOrigin(domain: Domain, wave: IncidentWave): number {
  const { earliest, latest } = delayRange(domain, wave);
  return (earliest + latest) / 2 - delayAt(wave, [0, 0, 0]);
}

/** [size] 1 for the slots that hold the scattered field. */
export function scatteredSlots(system: System, wave: IncidentWave): Uint8Array {
  const { domain, element, space } = system;
  // The absorbing condition is for the scattered field, also where the total region touches it.
  const absorbing = facesOfKind(domain, "absorbing");
  const scattered = fixSlots(domain, absorbing, element, space.slots, space.size);
  space.slots.forEach((slot, at) => {
    if (!wave.isTotal[wholeCell(system, Math.floor(at / LOCAL_FUNCTIONS))]) scattered[slot] = 1;
  });
  return marksWithHalo(system, scattered);
}

/**
 * A cursor for the wave's interpolant in one cell. There the coefficient of local function i is
 * Σ weights[i][m] · factors[m] · G(delays[m]).
 */
export class CellInterpolant {
  /** [functions][samples] */
  readonly weights: Float64Array[];
  /** [samples] */
  readonly delays: Float64Array;
  /** [samples] */
  readonly factors: Float64Array;
  readonly #samples: ReturnType<typeof interpolationOf>["samples"];
  readonly #map: CellMap;

  constructor({ domain, element }: System, private readonly wave: IncidentWave) {
    const { samples, weights } = interpolationOf(element);
    this.weights = weights.map((row) => Float64Array.from(row));
    this.delays = new Float64Array(samples.length);
    this.factors = new Float64Array(samples.length);
    this.#samples = samples;
    this.#map = new CellMap(domain.mesh);
  }

  select(cell: number): this {
    const [x, y, z] = this.wave.polarization;
    this.#map.select(cell);
    this.#samples.forEach(({ lambda, tangent }, m) => {
      const { position, j } = this.#map.moveTo(lambda);
      let factor = 0;
      for (let k = 0; k < 3; k++) {
        factor += tangent[k] * (x * j[3 * k] + y * j[3 * k + 1] + z * j[3 * k + 2]);
      }
      this.delays[m] = delayAt(this.wave, position);
      this.factors[m] = factor;
    });
    return this;
  }
}

/** Adds the wave's interpolant to the slots that hold the scattered field, which makes u total. */
export function addIncident(
  system: System,
  wave: IncidentWave,
  profile: (delay: number) => number,
  u: Float64Array,
): void {
  const { slots } = system.space;
  const isLacking = scatteredSlots(system, wave);
  const interpolant = new CellInterpolant(system, wave);
  const { weights, delays, factors } = interpolant;
  const samples = new Float64Array(delays.length);
  for (let cell = 0; cell < system.domain.materialOf.length; cell++) {
    const own = slots.subarray(LOCAL_FUNCTIONS * cell, LOCAL_FUNCTIONS * cell + weights.length);
    if (!own.some((slot) => isLacking[slot])) continue;
    interpolant.select(cell);
    for (let m = 0; m < samples.length; m++) samples[m] = factors[m] * profile(delays[m]);
    own.forEach((slot, i) => {
      if (isLacking[slot]) u[slot] += dot(weights[i], samples);
      isLacking[slot] = 0;
    });
  }
}
