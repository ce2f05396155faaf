/** A bilinear form over the mesh, as the programs that a backend runs on each tetrahedron. */
import { remembered } from "../base/remembered.ts";
import type { Curvature } from "../mesh/mesh.ts";
import { curvedMatrices, curvedRule } from "../fem/curved_matrix.ts";
import { cellMetrics, type System } from "../fem/system.ts";
import { isotropic, type Metric } from "../fem/tensor.ts";
import { denseBasis } from "./program/dense_form.ts";
import { type CellShape, normsProgram, operatorProgram } from "./program/forms.ts";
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

/** Each tetrahedron is in exactly one part, and no part is empty. */
export type CellForm = readonly CellPart[];

const METRIC_WIDTH = 6;

// Backends know an array by its identity, so each is made once, and lives as long as its source.
const straightLists = new WeakMap<Curvature, Uint32Array>();
const straightTables = new WeakMap<Float64Array, CellTable>();
/** By the straight metrics, and then by the element's shapes. */
const curvedTables = new WeakMap<Float64Array, WeakMap<WeakKey, CellTable>>();

function straightCells(curvature: Curvature): Uint32Array {
  const { indexOf } = curvature;
  const list = () => Uint32Array.from(indexOf.keys()).filter((cell) => indexOf[cell] < 0);
  return remembered(straightLists, curvature, list);
}

/** The metrics of the straight cells among curved ones, or of all cells. */
function straightTable(all: Float64Array, cells?: Uint32Array): CellTable {
  if (!cells) return { width: METRIC_WIDTH, values: all };
  return remembered(straightTables, all, () => {
    const values = new Float64Array(METRIC_WIDTH * cells.length);
    cells.forEach((cell, index) => {
      for (let i = 0; i < METRIC_WIDTH; i++) {
        values[METRIC_WIDTH * index + i] = all[METRIC_WIDTH * cell + i];
      }
    });
    return { width: METRIC_WIDTH, values };
  });
}

function curvedTable({ domain, element, metrics }: System, metric: Metric): CellTable {
  const byShapes = remembered(curvedTables, metrics[metric], () => new WeakMap());
  return remembered(byShapes, element.shapes, () =>
    curvedMatrices(domain.mesh, {
      metric,
      metrics: metrics[metric],
      rule: curvedRule(element, metric),
      functionsAt: denseBasis(element, metric).functionsAt,
    }));
}

/** One part for the straight tetrahedra and one for the curved ones, where there are any. */
function partsOf(
  system: System,
  name: string,
  metrics: readonly Metric[],
  programFor: (shape: CellShape) => Program,
): CellForm {
  const key = `${system.element.key}: ${name}`;
  const tablesBy = (tableOf: (metric: Metric) => CellTable) =>
    Object.fromEntries(metrics.map((metric) => [metric, tableOf(metric)]));
  const { curvature } = system.domain.mesh;
  const cells = curvature && straightCells(curvature);
  const parts: CellPart[] = [];
  if (cells?.length !== 0) {
    const tables = tablesBy((metric) => straightTable(system.metrics[metric], cells));
    parts.push({ key, program: programFor("straight"), cells, tables });
  }
  if (curvature) {
    parts.push({
      key: `${key}, curved`,
      program: programFor("curved"),
      cells: curvature.cells,
      tables: tablesBy((metric) => curvedTable(system, metric)),
    });
  }
  return parts;
}

/** K, the exact M, or their sum. The outputs are added to the tetrahedron's slots. */
export function operatorForm(system: System, metrics: readonly Metric[]): CellForm {
  const programFor = (shape: CellShape) => operatorProgram(system.element, metrics, shape);
  return partsOf(system, metrics.join(), metrics, programFor);
}

/** The exact mass with a · ε + b · σ for its coefficient. */
export function lossyMassForm(system: System, a: number, b: number): CellForm {
  const conduction = cellMetrics(system.domain, "mass", ({ sigma }) => isotropic(sigma));
  const mass = system.metrics.mass.map((value, i) => a * value + b * conduction[i]);
  return operatorForm({ ...system, metrics: { ...system.metrics, mass } }, ["mass"]);
}

/** Several processes hold a tetrahedron at a cut, and a sum must count it once. */
function onOwnCells(part: CellPart, ownsCell: Uint8Array): CellPart {
  const masked = ({ width, values }: CellTable): CellTable => ({
    width,
    values: values.map((value, at) => {
      const row = Math.floor(at / width);
      return ownsCell[part.cells?.[row] ?? row] * value;
    }),
  });
  const tables = Object.entries(part.tables).map(([metric, table]) => [metric, masked(table)]);
  return { ...part, tables: Object.fromEntries(tables) };
}

/** Two outputs, which are summed over the mesh: the squared norms of a field and of its curl. */
export function normsForm(system: System): CellForm {
  const programFor = (shape: CellShape) => normsProgram(system.element, shape);
  const parts = partsOf(system, "norms", ["mass", "stiffness"], programFor);
  const ownsCell = system.space.part?.ownsCell;
  return ownsCell ? parts.map((part) => onOwnCells(part, ownsCell)) : parts;
}
