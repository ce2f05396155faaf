/** Kernels with one lane for each tetrahedron, translated from the programs of a form. */
import { FIRST_BUBBLE, FIRST_FACE_FUNCTION } from "../fem/element.ts";
import type { Metric } from "../fem/tensor.ts";
import type { Precision } from "../scheme/backend.ts";
import type { CellForm, CellPart } from "../scheme/cell_form.ts";
import type { Operation } from "../scheme/program/program.ts";
import type { Column } from "../scheme/routine.ts";
import type { Kernel, Store } from "./buffers.ts";
import type { Compilation } from "./compilation.ts";
import { CELL_PLANES, resultPlane } from "./connectivity.ts";
import type { Cells } from "./residents.ts";
import { summing } from "./sums.ts";

const plane = (table: string, k: number) => `${table}[${k}u * given.stride + index]`;

const FACE_LINKS = [0, 1, 2, 3]
  .map((face) => `let link${face} = ${plane("indices", FIRST_FACE_FUNCTION + face)};`).join("\n");

/** A link is twice a face's number, plus the side. */
function slotOf(local: number): string {
  if (local < FIRST_FACE_FUNCTION) return plane("indices", local);
  if (local >= FIRST_BUBBLE) {
    const link = `link${local - FIRST_BUBBLE}`;
    return `(2u + ${link} % 2u) * given.faces + ${link} / 2u`;
  }
  const link = `link${Math.floor((local - FIRST_FACE_FUNCTION) / 2)}`;
  return `${local % 2}u * given.faces + ${link} / 2u`;
}

type TableEntry = (metric: Metric, index: number) => string;

function expression(operation: Operation, precision: Precision, entry: TableEntry): string {
  if (operation.kind === "input") return `x[${slotOf(operation.index)}]`;
  if (operation.kind === "metric") return entry(operation.metric, operation.index);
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

/** A kernel over all of a part's tetrahedra that ends with their outputs in the named values. */
function partKernel(part: CellPart, cells: Cells, x: Store, { residents, holder }: Compilation) {
  const { lanes, faces } = residents.allBlocks.layout;
  const read: Record<string, Store> = { indices: cells.indices, x };
  const entry: TableEntry = (metric, index) => {
    const { planesPerBank, banks } = residents.cellValues(part.tables[metric]!, cells, holder);
    const bank = Math.floor(index / planesPerBank);
    read[metric + bank] = banks[bank];
    return plane(metric + bank, index % planesPerBank);
  };
  const statements = part.program.operations
    .map((operation, i) =>
      `let t${i} = ${expression(operation, residents.device.precision, entry)};`
    );
  const kernel: Kernel = {
    groups: cells.stride / lanes,
    lanes,
    counts: { stride: cells.stride, faces },
    read,
    main: [FACE_LINKS, ...statements].join("\n"),
  };
  return { kernel, outputs: part.program.outputs.map((value) => `t${value}`) };
}

/** Leaves in the results the form's matrix times x, for the first `count` tetrahedra of the order. */
export function productKernels(
  form: CellForm,
  x: Store,
  count: number,
  compilation: Compilation,
): Kernel[] {
  const { residents, holder } = compilation;
  return form.flatMap((part) => {
    const cells = residents.cells(part.cells, holder);
    const { positions } = cells;
    const own = positions ? positions.findLastIndex((position) => position < count) + 1 : count;
    if (own === 0) return [];
    const { kernel, outputs } = partKernel(part, cells, x, compilation);
    const stores = outputs.map((value, local) =>
      `results[${resultPlane(local)}u * given.result_stride + position] = ${value};`
    );
    return {
      ...kernel,
      groups: Math.ceil(own / kernel.lanes),
      counts: { ...kernel.counts, count: own, result_stride: residents.resultStride },
      write: { results: residents.results },
      main: `
        if (index >= given.count) { return; }
        let position = ${positions ? plane("indices", CELL_PLANES) : "index"};
        ${kernel.main}
        ${stores.join("\n")}`,
    };
  });
}

/** Adds the form's two outputs for x, summed over the mesh, to the columns. */
export function measureKernels(
  form: CellForm,
  x: Store,
  columns: readonly Column[],
  compilation: Compilation,
): Kernel[] {
  return form.flatMap((part) => {
    const cells = compilation.residents.cells(part.cells, compilation.holder);
    const { kernel, outputs } = partKernel(part, cells, x, compilation);
    const main = `${kernel.main}\ntotal = vec2(${outputs});`;
    return summing({ ...kernel, main }, columns, compilation);
  });
}
