/**
 * The load that lets a wave into its total region T. With L for the wave's interpolant on the slots
 * of the region's surface Γ, it is
 *
 *     v ↦ −(ε ∂tt L, v)_T − (μ⁻¹ curl L, curl v)_T − ∮_Γ (n × μ⁻¹ curl E) · v.
 *
 * The first two terms are the magnetic current on Γ, and the third is the electric one. They live on
 * the rim: the cells of T that have such a slot.
 */
import { neighbourOf } from "../../../fem/domain.ts";
import { LOCAL_FUNCTIONS, tabulate } from "../../../fem/element.ts";
import { kindOfFace } from "../../../fem/face_kinds.ts";
import { cellEntries } from "../../../fem/local_matrix.ts";
import { marksWithHalo, wholeCell } from "../../../fem/parts/whole.ts";
import { simplexRule } from "../../../fem/quadrature.ts";
import type { System } from "../../../fem/system.ts";
import { addMultiple } from "../../../linalg/combinations.ts";
import { dot } from "../../../linalg/dense.ts";
import type { SparseVector } from "../../../linalg/sparse.ts";
import { cross } from "../../../linalg/vector3.ts";
import { CellMap } from "../../../mesh/cell_map.ts";
import { outwardGradient } from "../../../mesh/measure.ts";
import { barycentricGradients } from "../../../mesh/mesh.ts";
import { LOCAL_FACES, onFace } from "../../../mesh/topology.ts";
import { CellInterpolant, delayAt, type IncidentWave, scatteredSlots } from "./wave.ts";

/** Several profiles, which are zero unless from ≤ delay < to. */
export interface Profiles {
  from: number;
  to: number;
  count: number;
  /** [3][count] Their values, and their first and second derivatives. The next call overwrites it. */
  at(delay: number): Float64Array[];
}

const FACE_RULE = simplexRule(2, 7);
/** A curved cell reaches past its samples by less than this share of their range. */
const OVERHANG = 0.25;

export class Rim {
  /** The least and the greatest delay in each of its cells, with some to spare. */
  readonly cells: { cell: number; from: number; to: number }[] = [];
  readonly #scattered: Uint8Array;
  readonly #fixed: Uint8Array;
  readonly #interpolant: CellInterpolant;
  readonly #stiffness: ReturnType<typeof cellEntries>;
  readonly #mass: ReturnType<typeof cellEntries>;
  /** [local faces][points][functions × 3] */
  readonly #faceBases: Float64Array[][];

  constructor(private readonly system: System, private readonly wave: IncidentWave) {
    const { domain: { mesh }, element, metrics } = system;
    this.#scattered = scatteredSlots(system, wave);
    this.#fixed = marksWithHalo(system, system.space.fixed);
    this.#interpolant = new CellInterpolant(system, wave);
    this.#stiffness = cellEntries(mesh, element, "stiffness", metrics.stiffness);
    this.#mass = cellEntries(mesh, element, element.lumped ? "lumped" : "mass", metrics.mass);
    this.#faceBases = LOCAL_FACES.map((_, local) =>
      FACE_RULE.points.map((point) => tabulate(element, onFace(local, point)).values)
    );
    system.domain.materialOf.forEach((_, cell) => {
      const isTotal = wave.isTotal[wholeCell(system, cell)];
      if (!isTotal || !this.#slotsOf(cell).some((slot) => this.#scattered[slot])) return;
      const { delays } = this.#interpolant.select(cell);
      const least = Math.min(...delays);
      const greatest = Math.max(...delays);
      const spare = OVERHANG * (greatest - least);
      this.cells.push({ cell, from: least - spare, to: greatest + spare });
    });
  }

  /** The load of each profile. They share their slots. */
  loads(profiles: Profiles): SparseVector[] {
    /** For each slot, its entry in every load. */
    const rows = new Map<number, Float64Array>();
    for (const { cell, from, to } of this.cells) {
      if (to < profiles.from || from >= profiles.to) continue;
      const own = Array.from(this.#slotsOf(cell), (slot) => {
        if (!rows.has(slot)) rows.set(slot, new Float64Array(profiles.count));
        return rows.get(slot)!;
      });
      this.#addMagneticCurrent(cell, profiles, own);
      for (let local = 0; local < 4; local++) {
        if (this.#isOnSurface(cell, local)) this.#addElectricCurrent(cell, local, profiles, own);
      }
    }
    const { fixed } = this.system.space;
    const slots = Uint32Array.from(rows.keys())
      .filter((slot) => !fixed[slot] && rows.get(slot)!.some(Boolean)).sort();
    const sorted = Array.from(slots, (slot) => rows.get(slot)!);
    return Array.from(
      { length: profiles.count },
      (_, k) => ({ slots, values: Float64Array.from(sorted, (row) => row[k]) }),
    );
  }

  #slotsOf(cell: number): Uint32Array {
    const { space, element } = this.system;
    const first = LOCAL_FUNCTIONS * cell;
    return space.slots.subarray(first, first + element.shapes.length);
  }

  #isOnSurface(cell: number, local: number): boolean {
    const { domain } = this.system;
    const neighbour = neighbourOf(domain, cell, local);
    if (neighbour >= 0) return !this.wave.isTotal[wholeCell(this.system, neighbour)];
    return kindOfFace(domain, domain.topology.cellFaces[4 * cell + local]) === "absorbing";
  }

  /** `rows` is [functions][profiles]. */
  #addMagneticCurrent(cell: number, profiles: Profiles, rows: Float64Array[]): void {
    const { weights, delays, factors } = this.#interpolant.select(cell);
    const fixed = this.#fixed;
    const slots = this.#slotsOf(cell);
    const lifted = [...slots.keys()].filter((j) => this.#scattered[slots[j]] && !fixed[slots[j]])
      .map((j) => ({
        j,
        field: new Float64Array(profiles.count),
        acceleration: new Float64Array(profiles.count),
      }));
    delays.forEach((delay, m) => {
      if (delay < profiles.from || delay >= profiles.to) return;
      const [values, , secondDerivatives] = profiles.at(delay);
      for (const { j, field, acceleration } of lifted) {
        addMultiple(field, weights[j][m] * factors[m], values);
        addMultiple(acceleration, weights[j][m] * factors[m], secondDerivatives);
      }
    });
    for (const { j, field, acceleration } of lifted) {
      rows.forEach((row, i) => {
        addMultiple(row, -this.#stiffness(cell, i, j), field);
        addMultiple(row, -this.#mass(cell, i, j), acceleration);
      });
    }
  }

  #addElectricCurrent(cell: number, local: number, profiles: Profiles, rows: Float64Array[]): void {
    const { direction, polarization, index, permeability } = this.wave;
    // μ⁻¹ curl E is this vector times G′.
    const magnetic = cross(direction, polarization).map((part) => part * index / permeability);
    const map = new CellMap(this.system.domain.mesh).select(cell);
    const gradients = new Float64Array(9);
    FACE_RULE.points.forEach((point, q) => {
      const { position, j, determinant } = map.moveTo(onFace(local, point));
      const delay = delayAt(this.wave, position);
      if (delay < profiles.from || delay >= profiles.to) return;
      barycentricGradients(j, determinant, gradients);
      // n dS is the outward gradient times |det J| / 2.
      const current = cross(outwardGradient(gradients, local), magnetic);
      const weight = FACE_RULE.weights[q] * Math.abs(determinant) / 2;
      const [a, b, c] = [0, 3, 6].map((at) => weight * dot(current, gradients.subarray(at)));
      const basis = this.#faceBases[local][q];
      const [, slopes] = profiles.at(delay);
      rows.forEach((row, i) => {
        addMultiple(row, -(a * basis[3 * i] + b * basis[3 * i + 1] + c * basis[3 * i + 2]), slopes);
      });
    });
  }
}
