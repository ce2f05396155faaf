/** A bilinear form over the mesh, as the programs that a backend runs on each tetrahedron. */
import { cellMetrics, type System } from "../fem/system.ts";
import { isotropic, type Metric } from "../fem/tensor.ts";
import { normsProgram, operatorProgram } from "./program/forms.ts";
import type { Program } from "./program/program.ts";

/** What a program's "metric" operations read. */
export interface CellTable {
  width: number;
  /** [the part's tetrahedra × width]. A backend loads the same array once. */
  values: Float64Array;
  /** Multiplies the values as they are loaded; 1 unless given. */
  scale?: number;
}

/** Tetrahedra that share one program. */
export interface CellPart {
  /** Equal for equal programs. */
  key: string;
  /** Its inputs are a tetrahedron's coefficients. It gives zeros where its tables hold zeros. */
  program: Program;
  /** Ascending; all of the mesh's if left out. A backend indexes the same array once. */
  cells?: Uint32Array;
  tables: Partial<Record<Metric, CellTable>>;
}

/** Each tetrahedron is in at most one part. */
export type CellForm = readonly CellPart[];

const METRIC_WIDTH = 6;

function tablesOf(system: System, metrics: readonly Metric[]): CellPart["tables"] {
  return Object.fromEntries(
    metrics.map((metric) => [metric, { width: METRIC_WIDTH, values: system.metrics[metric] }]),
  );
}

/** K, the exact M, or their sum. The outputs are added to the tetrahedron's slots. */
export function operatorForm(system: System, metrics: readonly Metric[]): CellForm {
  const { element } = system;
  const program = operatorProgram(element, metrics);
  return [{ key: `${element.key}: ${metrics}`, program, tables: tablesOf(system, metrics) }];
}

/** The exact mass with a · ε + b · σ for its coefficient. */
export function lossyMassForm(system: System, a: number, b: number): CellForm {
  const conduction = cellMetrics(system.domain, "mass", ({ sigma }) => isotropic(sigma));
  const mass = system.metrics.mass.map((value, i) => a * value + b * conduction[i]);
  return operatorForm({ ...system, metrics: { ...system.metrics, mass } }, ["mass"]);
}

/** Two outputs, which are summed over the mesh: the squared norms of a field and of its curl. */
export function normsForm(system: System): CellForm {
  const { element } = system;
  const tables = tablesOf(system, ["mass", "stiffness"]);
  return [{ key: `${element.key}: norms`, program: normsProgram(element), tables }];
}
