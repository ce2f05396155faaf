/**
 * The mean powers of a steady field, by the matrices that the steps use. A phasor u solves
 *
 *     (K − ω² M + iω Σ Y B) u = f,
 *
 * with the stepped admittance Y and the mass B of each lossy place. So the loads give Im(uᴴf)/2ω,
 * and a place takes ½ Re Y · uᴴBu. Cells and faces have the numbers of the whole mesh.
 */
import { total } from "../base/team.ts";
import { massBlocks, sheetBlocks, wireBlocks } from "../fem/blocks.ts";
import { curvedIntegrator } from "../fem/curved_matrix.ts";
import { type Conduction, type Domain, neighbourOf } from "../fem/domain.ts";
import { functionsAtHome, LOCAL_FUNCTIONS } from "../fem/element.ts";
import { admittance as waveAdmittance } from "../fem/face.ts";
import { layerCells } from "../fem/layer.ts";
import { integrandOf, localEntry, localMatrixTable } from "../fem/local_matrix.ts";
import { NOT_HELD } from "../fem/parts/subdomain.ts";
import {
  heldCell,
  heldEdges,
  heldFaces,
  ownedCell,
  teamOf,
  wholeCell,
  wholeDomain,
  withHalo,
} from "../fem/parts/whole.ts";
import { EXACT_RULE } from "../fem/quadrature.ts";
import { verticesOfCell, verticesOfCells } from "../fem/simplices.ts";
import { blockAt, cellMetrics, type System } from "../fem/system.ts";
import { isotropic, type Metric } from "../fem/tensor.ts";
import type { Complex } from "../linalg/complex.ts";
import { packedIndex, packedLength } from "../linalg/packed.ts";
import { isCurved } from "../mesh/mesh.ts";
import { localize } from "../scheme/support.ts";
import type { Load } from "../solver/series.ts";
import { steppedAdmittance } from "./leapfrog.ts";
import { acrossTwins } from "./open_space/open_space.ts";
import type { Phasor } from "./phasors/phasor.ts";

/** On absorbing faces, the admittance is a multiple of that of the material's waves. */
export type Loss = Conduction & { isAbsorbing?: boolean };

/** A load vector, and its amplitude at one frequency. */
export type SteadyLoad = { vector: Load; amplitude: Complex };

/** A sum over some unknowns, and its part on those whose mass blocks touch the matched layer. */
interface Split {
  all: number;
  atLayer: number;
}

/** The form uᴴBu of a lossy place. */
interface Form {
  /** Sets the slots that it reads to 1. */
  mark(slots: Uint8Array): void;
  /** This process's part. */
  of(field: Phasor): Split;
}

/** [tetrahedra] 1 for the cells of the matched layer. */
export function layerMarks({ mesh, layer, materialOf }: Domain): Uint8Array {
  const isInLayer = new Uint8Array(materialOf.length);
  for (const cell of layer ? layerCells(mesh, layer) : []) isInLayer[cell] = 1;
  return isInLayer;
}

function forEachEntry(vector: Load, visit: (slot: number, value: number) => void): void {
  if ("slots" in vector) vector.values.forEach((value, k) => visit(vector.slots[k], value));
  else vector.forEach((value, slot) => visit(slot, value));
}

function markCells(system: System, cells: number[], marks: Uint8Array): void {
  const { slots } = system.space;
  for (const cell of cells.map((one) => heldCell(system, one))) {
    if (cell === NOT_HELD) continue;
    for (let i = 0; i < LOCAL_FUNCTIONS; i++) marks[slots[LOCAL_FUNCTIONS * cell + i]] = 1;
  }
}

/** Gives Σ A_ij conj(u_i) u_j on this process's cells. `pairsOf` lists a cell's i, and then its j. */
function cellSum(system: System, metric: Metric, metrics: Float64Array) {
  const { domain: { mesh }, element, space: { slots } } = system;
  const count = element.shapes.length;
  const table = localMatrixTable(element, metric, EXACT_RULE);
  const integrate = mesh.curvature && curvedIntegrator(mesh, integrandOf(element, metric, metrics));
  const matrix = new Float64Array(packedLength(LOCAL_FUNCTIONS));
  return (field: Phasor, cells: number[], pairsOf: (cell: number) => number[][]): Complex => {
    const [real, imag] = [field.real, field.imag].map((part) => withHalo(system, part));
    const sum = { re: 0, im: 0 };
    for (const inWhole of cells) {
      const cell = ownedCell(system, inWhole);
      if (cell === NOT_HELD) continue;
      const curved = integrate && isCurved(mesh, cell);
      if (curved) integrate(cell, matrix, 0);
      const [rows, columns] = pairsOf(inWhole);
      for (const i of rows) {
        const a = slots[LOCAL_FUNCTIONS * cell + i];
        for (const j of columns) {
          const b = slots[LOCAL_FUNCTIONS * cell + j];
          const entry = curved
            ? matrix[packedIndex(i, j)]
            : localEntry(table, i * count + j, metrics, cell);
          sum.re += entry * (real[a] * real[b] + imag[a] * imag[b]);
          sum.im += entry * (real[a] * imag[b] - imag[a] * real[b]);
        }
      }
    }
    return sum;
  };
}

/** What some lossy places, some loads and the matched layer exchange with a field. */
export class PowerBalance {
  /** [the whole's tetrahedra] */
  readonly #isInLayer: Uint8Array;
  /** [the whole's vertices] and [size] 1 at the mass blocks that touch the layer. */
  readonly #vertexAtLayer: Uint8Array;
  readonly #slotAtLayer: Uint8Array;
  /** The cells outside the layer that have such a block. All of its power passes through them. */
  readonly #ring: number[];
  readonly #stiffnessSum?: ReturnType<typeof cellSum>;
  readonly #forms: Form[];

  /** A material counts outside the layer only. */
  constructor(private readonly system: System, private readonly losses: readonly Loss[]) {
    const whole = wholeDomain(system);
    const { size, blockStart } = system.space;
    const isInLayer = layerMarks(whole);
    this.#isInLayer = isInLayer;
    const inLayer = [...isInLayer.keys().filter((cell) => isInLayer[cell])];
    const touched = new Uint8Array(whole.mesh.points.length / 3);
    for (const vertex of verticesOfCells(whole, inLayer)) touched[vertex] = 1;
    const atLayer = acrossTwins(whole, touched);
    this.#vertexAtLayer = atLayer;
    const isInRing = (cell: number) =>
      !isInLayer[cell] && verticesOfCell(whole, cell).some((vertex) => atLayer[vertex]);
    this.#ring = whole.layer ? [...isInLayer.keys().filter(isInRing)] : [];
    this.#slotAtLayer = new Uint8Array(size);
    const points = functionsAtHome(system.element).length;
    for (const cell of inLayer.map((one) => heldCell(system, one))) {
      for (let point = 0; cell !== NOT_HELD && point < points; point++) {
        const block = blockAt(system, cell, point);
        this.#slotAtLayer.fill(1, blockStart[block], blockStart[block + 1]);
      }
    }
    this.#stiffnessSum = whole.layer && cellSum(system, "stiffness", system.metrics.stiffness);
    this.#forms = losses.map((loss) => this.#formOf(loss));
  }

  /** [size] 1 for the slots of a field that `powers` reads, with these load vectors. */
  slotsRead(loads: readonly Load[]): Uint8Array {
    const marks = new Uint8Array(this.system.space.size);
    for (const form of this.#forms) form.mark(marks);
    markCells(this.system, this.#ring, marks);
    for (const load of loads) {
      forEachEntry(load, (slot, value) => {
        if (value !== 0) marks[slot] = 1;
      });
    }
    return marks;
  }

  /**
   * What the loads give, what each loss takes, and what enters the layer. The last comes from the
   * field beside the layer, so the three agree only as far as the field solves the equation.
   * `gross` is what the loads give without the signs of its terms.
   */
  powers(field: Phasor, loads: readonly SteadyLoad[], at: { frequency: number; step: number }) {
    const omega = 2 * Math.PI * at.frequency;
    const overTeam = (value: number) => total(teamOf(this.system), value);
    const given = { all: 0, atLayer: 0, gross: 0 };
    for (const { vector, amplitude: { re, im } } of loads) {
      forEachEntry(vector, (slot, value) => {
        const power = value * (field.real[slot] * im - field.imag[slot] * re) / (2 * omega);
        given.all += power;
        given.gross += Math.abs(power);
        if (this.#slotAtLayer[slot]) given.atLayer += power;
      });
    }
    let intoLayer = this.#fluxToLayer(field) / (2 * omega) + given.atLayer;
    const taken = this.#forms.map((form, k) => {
      const factor = steppedAdmittance(this.losses[k].admittance, at).re / 2;
      const { all, atLayer } = form.of(field);
      intoLayer -= factor * atLayer;
      return overTeam(factor * all);
    });
    return {
      given: overTeam(given.all),
      gross: overTeam(given.gross),
      taken,
      intoLayer: overTeam(intoLayer),
    };
  }

  /** Im(uᴴKu) with the rows of the other blocks and the columns of those at the layer. */
  #fluxToLayer(field: Phasor): number {
    const whole = wholeDomain(this.system);
    const atHome = functionsAtHome(this.system.element);
    const pairsOf = (cell: number) => {
      const sides: number[][] = [[], []];
      atHome.forEach((functions, point) => {
        const side = point < 4
          ? this.#vertexAtLayer[whole.mesh.tetrahedra[4 * cell + point]]
          : this.#isInLayer[neighbourOf(whole, cell, point - 4)] ?? 0;
        sides[side].push(...functions);
      });
      return sides;
    };
    return this.#stiffnessSum?.(field, this.#ring, pairsOf).im ?? 0;
  }

  #formOf({ place, isAbsorbing }: Loss): Form {
    const { system } = this;
    if ("faces" in place) {
      const weight = isAbsorbing ? waveAdmittance : () => 1;
      return this.#blockForm(sheetBlocks(system, heldFaces(system, place.faces), weight));
    }
    if ("edges" in place) return this.#blockForm(wireBlocks(system, heldEdges(system, place)));
    const tensorOf = (_: unknown, index: number) =>
      index === place.material ? place.tensor : isotropic(0);
    const metrics = cellMetrics(system.domain, "mass", tensorOf);
    for (const cell of system.domain.materialOf.keys()) {
      if (this.#isInLayer[wholeCell(system, cell)]) metrics.fill(0, 6 * cell, 6 * cell + 6);
    }
    if (system.element.lumped) return this.#blockForm(massBlocks(system, metrics));
    // N1 has the exact mass, and no layer.
    const { materialOf } = wholeDomain(system);
    const cells = [...materialOf.keys().filter((cell) => materialOf[cell] === place.material)];
    const functions = [...system.element.shapes.keys()];
    const sum = cellSum(system, "mass", metrics);
    return {
      mark: (marks) => markCells(system, cells, marks),
      of: (field) => ({ all: sum(field, cells, () => [functions, functions]).re, atLayer: 0 }),
    };
  }

  #blockForm(matrix: Float64Array): Form {
    const { support: { slots, blockStart, entryStart }, entries } = localize(
      this.system.space,
      matrix,
    );
    const forEachPair = (visit: (a: number, b: number, entry: number) => void) => {
      for (let block = 0; block + 1 < blockStart.length; block++) {
        const first = blockStart[block];
        for (let i = 0; first + i < blockStart[block + 1]; i++) {
          for (let j = 0; j <= i; j++) {
            const entry = entries[entryStart[block] + packedIndex(i, j)];
            if (entry !== 0) visit(slots[first + i], slots[first + j], entry);
          }
        }
      }
    };
    return {
      mark: (marks) =>
        forEachPair((a, b) => {
          if (a === b) marks[a] = 1;
        }),
      of: ({ real, imag }) => {
        const sum = { all: 0, atLayer: 0 };
        forEachPair((a, b, entry) => {
          const term = (a === b ? 1 : 2) * entry * (real[a] * real[b] + imag[a] * imag[b]);
          sum.all += term;
          if (this.#slotAtLayer[a]) sum.atLayer += term;
        });
        return sum;
      },
    };
  }
}
