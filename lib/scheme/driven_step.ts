/** A step with its loads and observations: the routine, and the meaning of its table's columns. */
import type { SparseVector } from "../linalg/sparse.ts";
import type { Batch, Drive, Observations } from "./backend.ts";
import { normsForm } from "./cell_form.ts";
import type { Equation } from "./equation.ts";
import type { Column, Combination, Routine, Vector } from "./routine.ts";
import { scaled, scaledForm, type Scaling } from "./scaling.ts";
import type { Step, StepInputs } from "./step.ts";

type Load = Drive["loads"][number];

/** A metered step also finds the energy, and an unmeasured one leaves the error out. */
export type Variant = "plain" | "metered" | "unmeasured";

const valuesOf = (load: Load) => load instanceof Float64Array ? load : load.values;

/** The size of field that a drive's loads make within a few steps. */
export function fieldSizeOf({ loads, peaks }: Drive, { length, magnitudesOf }: Scaling): number {
  const sizes = magnitudesOf(loads.map(valuesOf)).map((size, k) => (peaks?.[k] ?? 1) * size);
  return length * Math.max(0, ...sizes);
}

/** A row holds the amplitudes of the loads and the references, the probes, two norms and the energy. */
function columnsOf({ loads, references, probes }: Drive) {
  const firstReference = loads.length;
  const firstProbe = firstReference + references.length;
  const firstError = firstProbe + probes.length;
  const energy = firstError + 2;
  return { firstReference, firstProbe, firstError, energy, width: energy + 1 };
}

/** The backend holds each of a drive's vectors in a unit of that vector's own. */
function unitsOf({ loads, references, probes }: Drive, { unitOf, magnitudesOf }: Scaling) {
  const units = (vectors: Load[]) => magnitudesOf(vectors.map(valuesOf)).map(unitOf);
  return { loads: units(loads), references: units(references), probes: units(probes) };
}

function inUnit({ slots, values }: SparseVector, unit: number): SparseVector {
  return { slots, values: scaled(values, 1 / unit) };
}

function subtracted(values: Float64Array, unit: number, column: Column): Combination[number] {
  const vector: Vector = { name: "given", values: () => scaled(values, 1 / unit) };
  return [{ factor: -1, column }, vector];
}

export class DrivenStep {
  readonly #step: Step;
  readonly #length: number;
  readonly #columns: ReturnType<typeof columnsOf>;
  readonly #units: ReturnType<typeof unitsOf>;
  readonly #inputs: StepInputs;
  readonly #probes: SparseVector[];

  constructor({ system, scaling }: Equation, step: Step, drive: Drive) {
    const { loads, references, probes } = drive;
    const columns = columnsOf(drive);
    const units = unitsOf(drive, scaling);
    this.#step = step;
    this.#length = scaling.length;
    this.#columns = columns;
    this.#units = units;
    this.#probes = probes.map((probe, k) => inUnit(probe, units.probes[k]));
    this.#inputs = {
      denseLoads: loads.flatMap((load, k) =>
        load instanceof Float64Array ? [subtracted(load, units.loads[k], k)] : []
      ),
      sparseLoads: loads.flatMap((load, column) =>
        load instanceof Float64Array ? [] : [{ vector: inUnit(load, units.loads[column]), column }]
      ),
    };
    if (references.length === 0) return;
    this.#inputs.measure = {
      form: scaledForm(normsForm(system), scaling),
      plus: references.map((values, k) =>
        subtracted(values, units.references[k], columns.firstReference + k)
      ),
      columns: [columns.firstError, columns.firstError + 1],
    };
  }

  routine(variant: Variant): Routine {
    const { width, firstProbe, energy } = this.#columns;
    const sweeps = this.#step.sweeps({
      ...this.#inputs,
      measure: variant === "unmeasured" ? undefined : this.#inputs.measure,
      energy: variant === "metered" ? energy : undefined,
    });
    const functionals = this.#probes;
    const sample = { kind: "sample", of: this.#step.u, functionals, first: firstProbe } as const;
    return { columns: width, passes: functionals.length > 0 ? [sample, ...sweeps] : sweeps };
  }

  /** [steps × columns] with the amplitudes filled in. `unit` is the field's. */
  tableOf({ steps, loadAmplitudes, referenceAmplitudes }: Batch, unit: number): Float64Array {
    const { width, firstReference } = this.#columns;
    const table = new Float64Array(steps * width);
    const fill = (first: Column, amplitudes: Float64Array, units: number[], scale: number) => {
      for (let n = 0; n < steps; n++) {
        for (let k = 0; k < units.length; k++) {
          table[n * width + first + k] = amplitudes[n * units.length + k] * units[k] * scale;
        }
      }
    };
    fill(0, loadAmplitudes, this.#units.loads, this.#length / unit);
    fill(firstReference, referenceAmplitudes, this.#units.references, 1 / unit);
    return table;
  }

  observationsIn(table: Float64Array, { steps, energySteps }: Batch, unit: number): Observations {
    const { width, firstProbe, firstError, energy } = this.#columns;
    const take = (first: Column, units: number[]) => {
      const values = new Float64Array(steps * units.length);
      for (let n = 0; n < steps; n++) {
        for (let k = 0; k < units.length; k++) {
          values[n * units.length + k] = table[n * width + first + k] * units[k];
        }
      }
      return values;
    };
    const energyUnit = unit ** 2 / this.#length;
    const errorUnits = this.#inputs.measure ? [unit ** 2 * this.#length, energyUnit] : [];
    return {
      squaredErrors: take(firstError, errorUnits),
      probes: take(firstProbe, this.#units.probes.map((own) => own * unit)),
      energies: Float64Array.from(energySteps, (n) => table[n * width + energy] * energyUnit),
    };
  }
}
