/** Kernels with one lane for each tetrahedron, translated from the programs of a form. */
import { FIRST_BUBBLE, FIRST_FACE_FUNCTION, LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { Metric } from "../fem/tensor.ts";
import type { Precision } from "../scheme/backend.ts";
import type { CellForm, CellPart } from "../scheme/cell_form.ts";
import type { Operation } from "../scheme/program/program.ts";
import type { CellFilter, Column, Vector } from "../scheme/routine.ts";
import type { Kernel, Store } from "./buffers.ts";
import type { Compilation } from "./compilation.ts";
import { CELL_PLANES, resultPlane } from "./connectivity.ts";
import type { Planes } from "./planes.ts";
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

/** Names a number of a table or of the state. */
type Entry = (source: Metric | "state", index: number) => string;

function expression(operation: Operation, precision: Precision, entry: Entry): string {
  if (operation.kind === "input") {
    const vector = operation.index < LOCAL_FUNCTIONS ? "x" : "second";
    return `${vector}[${slotOf(operation.index % LOCAL_FUNCTIONS)}]`;
  }
  if (operation.kind === "metric") return entry(operation.metric, operation.index);
  if (operation.kind === "state") return entry("state", operation.index);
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

/**
 * A kernel over all of a part's tetrahedra. It ends with its first 24 outputs in the named values,
 * and stores any others as the state.
 */
function partKernel(
  part: CellPart,
  cells: Cells,
  x: Store,
  compilation: Compilation,
  state?: Planes,
) {
  const { residents, holder } = compilation;
  const { lanes, faces } = residents.allBlocks.layout;
  const read: Record<string, Store> = { indices: cells.indices, x };
  const update: Record<string, Store> = {};
  const entry: Entry = (source, index) => {
    const isState = source === "state";
    const { perBank, banks } = isState
      ? state!
      : residents.cellValues(part.tables[source]!, cells, holder);
    const bank = Math.floor(index / perBank);
    (isState ? update : read)[source + bank] = banks[bank];
    return plane(source + bank, index % perBank);
  };
  const { operations, outputs } = part.program;
  const statements = operations
    .map((operation, i) =>
      `let t${i} = ${expression(operation, residents.device.precision, entry)};`
    );
  const stores = outputs.slice(LOCAL_FUNCTIONS).map((value, k) =>
    `${entry("state", k)} = t${value};`
  );
  const kernel: Kernel = {
    groups: cells.stride / lanes,
    lanes,
    counts: { stride: cells.stride, faces },
    read,
    update,
    main: [FACE_LINKS, ...statements, ...stores].join("\n"),
  };
  return { kernel, outputs: outputs.slice(0, LOCAL_FUNCTIONS).map((value) => `t${value}`) };
}

/** The kernel on the first `count` of its tetrahedra, with its outputs stored in the results or added. */
function withResults(
  { kernel, outputs }: ReturnType<typeof partKernel>,
  { positions }: Cells,
  count: number,
  access: "write" | "update",
  { residents: { results, resultStride } }: Compilation,
): Kernel {
  const stores = outputs.map((value, local) =>
    `results[${resultPlane(local)}u * given.result_stride + position] ` +
    `${access === "write" ? "=" : "+="} ${value};`
  );
  return {
    ...kernel,
    groups: Math.ceil(count / kernel.lanes),
    counts: { ...kernel.counts, count, result_stride: resultStride },
    [access]: { ...kernel[access], results },
    main: `
      if (index >= given.count) { return; }
      let position = ${positions ? plane("indices", CELL_PLANES) : "index"};
      ${kernel.main}
      ${stores.join("\n")}`,
  };
}

/** Leaves in the results the form's matrix times x, for the first `count` tetrahedra of the order. */
export function productKernels(
  form: CellForm,
  x: Store,
  count: number,
  compilation: Compilation,
): Kernel[] {
  return form.flatMap((part) => {
    const cells = compilation.residents.cells(part.cells, compilation.holder);
    const { positions } = cells;
    const own = positions ? positions.findLastIndex((position) => position < count) + 1 : count;
    if (own === 0) return [];
    return withResults(partKernel(part, cells, x, compilation), cells, own, "write", compilation);
  });
}

/** Moves a filter's state on, and adds its force to the results. */
export function filterKernel(
  { part, state, second }: CellFilter & { second: Vector },
  x: Store,
  compilation: Compilation,
): Kernel {
  const { residents, holder } = compilation;
  const cells = residents.cells(state.cells, holder);
  const translated = partKernel(
    part,
    cells,
    x,
    compilation,
    residents.cellState(state, cells, holder),
  );
  const kernel = withResults(translated, cells, state.cells.length, "update", compilation);
  return { ...kernel, read: { ...kernel.read, second: residents.vector(second, holder) } };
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
