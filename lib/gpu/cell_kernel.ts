/** Kernels with one lane for each tetrahedron, translated from the element's programs. */
import type { Precision } from "../scheme/backend.ts";
import { FIRST_BUBBLE, FIRST_FACE_FUNCTION } from "../fem/element.ts";
import { normsProgram, operatorProgram } from "../scheme/program/forms.ts";
import type { Metric } from "../fem/tensor.ts";
import type { Operation, Program } from "../scheme/program/program.ts";
import { resultPlane } from "./connectivity.ts";
import type { Dispatch } from "./device.ts";
import type { Grid } from "./grid.ts";
import type { Kernel, Store, Workspace } from "./workspace.ts";

const plane = (table: string, k: number) => `${table}[${k}u * given.cells + index]`;

const FACE_LINKS = [0, 1, 2, 3]
  .map((face) => `let link${face} = ${plane("table", FIRST_FACE_FUNCTION + face)};`).join("\n");

function slotOf(local: number): string {
  if (local < FIRST_FACE_FUNCTION) return plane("table", local);
  const bubble = local >= FIRST_BUBBLE;
  const link = `link${bubble ? local - FIRST_BUBBLE : (local - FIRST_FACE_FUNCTION) >> 1}`;
  return `${bubble ? `(2u + (${link} & 1u))` : `${local & 1}u`} * given.faces + (${link} >> 1u)`;
}

function expression(operation: Operation, precision: Precision): string {
  if (operation.kind === "input") return `x[${slotOf(operation.index)}]`;
  if (operation.kind === "metric") return plane(operation.metric, operation.index);
  if (operation.kind === "constant") {
    return operation.value.toExponential() + (precision === "f64" ? "lf" : "f");
  }
  const [a, b, c] = operation.operands.map((value) => `t${value}`);
  // Not fma(): where the hardware has none, it may be emulated. Drivers fuse these where it pays.
  return {
    add: `${a} + ${b}`,
    sub: `${a} - ${b}`,
    mul: `${a} * ${b}`,
    madd: `${a} * ${b} + ${c}`,
    nmadd: `${c} - ${a} * ${b}`,
  }[operation.kind];
}

function cellKernel(
  { device }: Workspace,
  { layout: { cells, faces, lanes }, cellTable }: Grid,
  { operations, outputs }: Program,
  inputs: { x: Store } & Partial<Record<Metric, Store>>,
  finish: (outputs: string[]) => string[],
): Kernel {
  const statements = operations.map((op, i) => `let t${i} = ${expression(op, device.precision)};`);
  return {
    groups: cells / lanes,
    lanes,
    counts: { cells, faces },
    read: { table: cellTable, ...inputs },
    main: [FACE_LINKS, ...statements, ...finish(outputs.map((value) => `t${value}`))].join("\n"),
  };
}

/** Leaves in the grid's `results` each tetrahedron's matrix of the given form, applied to x. */
export function cellProduct(
  work: Workspace,
  grid: Grid,
  x: Store,
  form: Metric = "stiffness",
  metric: Store = grid.stiffnessMetric,
): Dispatch {
  const program = operatorProgram(grid.system.element, [form]);
  const save = (outputs: string[]) =>
    outputs.map((value, local) => `${plane("results", resultPlane(local))} = ${value};`);
  const kernel = cellKernel(work, grid, program, { x, [form]: metric }, save);
  return work.bind({ ...kernel, write: { results: grid.results } });
}

/** For `summation`: the squared norms of x and of its curl. */
export function normsKernel(work: Workspace, grid: Grid, x: Store, mass: Store): Kernel {
  const inputs = { x, mass, stiffness: grid.stiffnessMetric };
  const sum = (outputs: string[]) => [`total = vec2(${outputs});`];
  return cellKernel(work, grid, normsProgram(grid.system.element), inputs, sum);
}
