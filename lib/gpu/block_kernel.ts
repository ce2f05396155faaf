/** Translates a group of statements into a kernel. Its first workgroups take the faces. */
import { remembered } from "../base/remembered.ts";
import { FACE_BLOCK } from "../fem/space.ts";
import { accumulate } from "../mesh/topology.ts";
import {
  type AddSparse,
  APPLIED,
  type Assign,
  type Coefficient,
  type Combination,
  PRODUCT,
  type Vector,
} from "../scheme/routine.ts";
import {
  assemblyFunctions,
  FACE_SLOTS,
  productFunctions,
  sparseFunction,
  transferFunction,
} from "./block_functions.ts";
import type { Kernel, Store } from "./buffers.ts";
import { type Compilation, withRow } from "./compilation.ts";
import { joined } from "./connectivity.ts";
import type { Access } from "./device.ts";
import { type Group, type Statement, sumColumnsOf, usageOf } from "./fusion.ts";
import type { Blocks } from "./residents.ts";
import { summing } from "./sums.ts";

/** How code is written for a lane that has a face, or one that has a slot of a vertex. */
interface Dialect {
  name: "face" | "vertex";
  type: string;
  /** The arguments that a product function takes before its vector. */
  block: string;
  /** A value from an expression for each slot. */
  collect(code: (slot: string) => string): string;
  /** A statement for each slot, with that slot's part of the value. */
  spread(value: string, code: (slot: string, part: string) => string): string;
  dot(a: string, b: string): string;
}

const faceSlot = (k: number) => `${k}u * given.faces + at`;

const FACE: Dialect = {
  name: "face",
  type: "vec4<real>",
  block: "at",
  collect: (code) => `vec4(${FACE_SLOTS.map((k) => code(faceSlot(k)))})`,
  spread: (value, code) => FACE_SLOTS.map((k) => code(faceSlot(k), `${value}[${k}]`)).join("\n"),
  dot: (a, b) => `(${FACE_SLOTS.map((k) => `${a}[${k}] * ${b}[${k}]`).join(" + ")})`,
};

const VERTEX: Dialect = {
  name: "vertex",
  type: "real",
  block: "at, lane",
  collect: (code) => code("slot"),
  spread: (value, code) => code("slot", value),
  dot: (a, b) => `${a} * ${b}`,
};

type Code = (dialect: Dialect) => string;

/** Gathers a kernel's buffers, numbers and functions as its statements are translated. */
class KernelWriter {
  readonly stores: Record<Access, Record<string, Store>> = { read: {}, write: {}, update: {} };
  readonly reals: Record<string, number> = {};
  readonly counts: Record<string, number> = {};
  readonly functions: string[] = [];
  readonly #names = new Map<object, string>();
  #serial = 0;

  constructor(
    private readonly compilation: Compilation,
    private readonly blocks: Blocks,
    private readonly sumColumns: readonly number[],
    private readonly activeCells: number,
  ) {}

  /** Names depend on the order of first use alone, so equal statements share a shader. */
  #fresh(stem: string): string {
    this.#serial++;
    return stem + this.#serial;
  }

  #nameOf(thing: object, stem: string): string {
    return remembered(this.#names, thing, () => this.#fresh(stem));
  }

  /** The variable that holds a lane's part of a vector. */
  variable(vector: Vector): string {
    return this.#nameOf(vector, "x");
  }

  buffer(vector: Vector, access: Access): string {
    const { residents, holder } = this.compilation;
    const name = `${this.variable(vector)}_buffer`;
    this.stores[access][name] = residents.vector(vector, holder);
    return name;
  }

  #readTable(): void {
    this.stores.read.table = this.compilation.residents.table;
  }

  #real(value: number): string {
    const name = this.#fresh("factor");
    this.reals[name] = value;
    return `given.${name}`;
  }

  #coefficient(coefficient: Coefficient): string {
    if (typeof coefficient === "number") return this.#real(coefficient);
    const { factor, column, power } = coefficient;
    const name = this.#fresh("column");
    this.counts[name] = column;
    this.#readTable();
    const entry = `table[first_column() + given.${name}]`;
    if (power === undefined) return `${this.#real(factor)} * ${entry}`;
    const root = power > 0 ? `sqrt(${entry})` : `1 / sqrt(${entry})`;
    return `${this.#real(factor)} * select(real(), ${root}, ${entry} > 0)`;
  }

  #combination(terms: Combination, product = ""): Code {
    const parts = terms.map(([coefficient, vector]) => {
      const value = vector === PRODUCT ? product : this.variable(vector);
      if (coefficient === 1 || coefficient === -1) return coefficient === 1 ? value : `-${value}`;
      return `${this.#coefficient(coefficient)} * ${value}`;
    });
    return ({ type }) => parts.join(" + ") || `${type}()`;
  }

  #assign({ product, values }: Assign): Code[] {
    const { residents, holder } = this.compilation;
    const code: Code[] = [];
    const result = this.#fresh("product");
    if (product) {
      const matrix = this.#nameOf(product.matrix, "matrix");
      const factor = this.#combination(product.of);
      this.stores.read[matrix] = residents.matrix(product.matrix, this.blocks, holder);
      this.functions.push(productFunctions(result, matrix));
      code.push((own) => `let ${result} = ${result}_${own.name}(${own.block}, ${factor(own)});`);
    }
    for (const [target, terms] of values) {
      const value = this.#combination(terms, result);
      code.push((own) => `${this.variable(target)} = ${value(own)};`);
    }
    return code;
  }

  #addSparse({ target, factor, loads }: AddSparse): Code {
    const { buffers } = this.compilation;
    const { size, place } = this.blocks.layout;
    const entries = loads
      .flatMap(({ vector: { slots, values }, column }) =>
        Array.from(slots, (slot, i) => ({ at: place[slot], column, value: factor * values[i] }))
      )
      .sort((a, b) => a.at - b.at);
    const starts = new Uint32Array(size + 1);
    for (const { at } of entries) starts[at + 1]++;
    const columns = Uint32Array.from(entries, ({ column }) => column);
    const name = this.#fresh("loads");
    this.stores.read[`${name}_rows`] = buffers.indices(joined(accumulate(starts), columns));
    this.stores.read[`${name}_values`] = buffers.reals(entries.map(({ value }) => value));
    this.#readTable();
    this.functions.push(sparseFunction(name));
    return (own) => `${this.variable(target)} += ${own.collect((slot) => `${name}(${slot})`)};`;
  }

  #assemble(): Code {
    const { results, resultStride, space } = this.compilation.residents;
    this.stores.read.results = results;
    this.counts.result_stride = resultStride;
    this.counts.active_cells = this.activeCells;
    this.functions.push(assemblyFunctions(this.activeCells < space.patches.order.length));
    return (own) => `${this.variable(APPLIED)} = assemble_${own.name}(at);`;
  }

  translate(statement: Statement): Code[] {
    switch (statement.kind) {
      case "assign":
        return this.#assign(statement);
      case "add sparse":
        return [this.#addSparse(statement)];
      case "assemble":
        return [this.#assemble()];
      case "sum": {
        const { column, left, right } = statement;
        const total = `total[${this.sumColumns.indexOf(column)}]`;
        const factor = this.#real(statement.factor);
        const [a, b] = [left, right].map((vector) => this.variable(vector));
        return [(own) => `${total} += ${factor} * ${own.dot(a, b)};`];
      }
      case "gather":
      case "scatter": {
        const { kind, whole } = statement;
        const name = this.#fresh(kind);
        const part = this.variable(statement.part);
        const buffer = this.buffer(whole, kind === "gather" ? "read" : "update");
        this.functions.push(transferFunction(name, kind, buffer));
        return kind === "gather"
          ? [(own) => `${part} = ${own.collect((slot) => `${name}(${slot})`)};`]
          : [(own) => own.spread(part, (slot, value) => `${name}(${slot}, ${value});`)];
      }
    }
  }
}

/**
 * `isKept` says whether a vector that the group writes must reach memory. `activeCells` is how many
 * tetrahedra have left results.
 */
export function blockKernels(
  { support, depths, statements }: Group,
  isKept: (vector: Vector) => boolean,
  activeCells: number,
  compilation: Compilation,
): Kernel[] {
  const blocks = compilation.residents.blocks(support, compilation.holder);
  const { lanes, faces, vertexSlots, fromDepth } = blocks.layout;
  const first = fromDepth[depths.below];
  const end = fromDepth[depths.from];
  const ownFaces = end.faces - first.faces;
  const groups = (ownFaces + end.vertexSlots - first.vertexSlots) / lanes;
  if (groups === 0) return [];

  const sumColumns = sumColumnsOf(statements);
  const writer = new KernelWriter(compilation, blocks, sumColumns, activeCells);
  const { loaded, written } = usageOf(statements);
  const opening: Code[] = [];
  const closing: Code[] = [];
  for (const vector of new Set([...loaded, ...written])) {
    const variable = writer.variable(vector);
    const isStored = written.has(vector) && isKept(vector);
    opening.push(({ type }) => `var ${variable}: ${type};`);
    if (!isStored && !loaded.has(vector)) continue;
    const buffer = writer.buffer(
      vector,
      isStored ? loaded.has(vector) ? "update" : "write" : "read",
    );
    if (loaded.has(vector)) {
      opening.push((own) => `${variable} = ${own.collect((slot) => `${buffer}[${slot}]`)};`);
    }
    if (isStored) {
      closing.push((own) => own.spread(variable, (slot, part) => `${buffer}[${slot}] = ${part};`));
    }
  }
  const code = [...opening, ...statements.flatMap((one) => writer.translate(one)), ...closing];
  const body = (dialect: Dialect) => code.map((line) => line(dialect)).join("\n");

  const kernel: Kernel = {
    ...writer.stores,
    read: { indices: blocks.indices, ...writer.stores.read },
    groups,
    lanes,
    reals: writer.reals,
    counts: {
      ...writer.counts,
      faces,
      vertex_slots: vertexSlots,
      own_faces: ownFaces,
      first_face: first.faces,
      first_vertex_slot: first.vertexSlots,
    },
    functions: writer.functions.join("\n"),
    main: `
      if (group * LANES < given.own_faces) {
        let at = given.first_face + index;
        ${body(FACE)}
      } else {
        let at = given.first_vertex_slot + index - given.own_faces;
        let slot = ${FACE_BLOCK}u * given.faces + at;
        ${body(VERTEX)}
      }`,
  };
  return summing(withRow(kernel, compilation), sumColumns, compilation);
}
