import type { Metric } from "../../fem/tensor.ts";

/** The index of an earlier operation, standing for its result. */
export type Value = number;

export type Operation =
  | { kind: "input"; index: number }
  /** A number of the tetrahedron's row in the table of that name. */
  | { kind: "metric"; metric: Metric; index: number }
  /** A number that the tetrahedron has kept from the last step. */
  | { kind: "state"; index: number }
  | { kind: "constant"; value: number }
  /** add: a + b, sub: a − b, mul: a b, madd: a b + c, nmadd: c − a b. */
  | { kind: "add" | "sub" | "mul" | "madd" | "nmadd"; operands: Value[] };

/** Straight-line code for one tetrahedron, which each backend translates to its own language. */
export interface Program {
  operations: Operation[];
  outputs: Value[];
}

/** A coefficient times a value. */
export type Scaled = readonly [coefficient: number, value: Value];

export function operandsOf(operation: Operation): Value[] {
  return "operands" in operation ? operation.operands : [];
}

/** Floating-point instructions, a fused multiply-add counting as one. */
export function arithmeticCount({ operations }: Program): number {
  return operations.filter((operation) => "operands" in operation).length;
}

/** Collects operations, sharing those that are asked for twice. */
export class ProgramBuilder {
  #operations: Operation[] = [];
  #known = new Map<string, Value>();

  emit(operation: Operation): Value {
    const key = JSON.stringify(operation);
    const known = this.#known.get(key);
    if (known !== undefined) return known;
    const value = this.#operations.length;
    this.#operations.push(operation);
    this.#known.set(key, value);
    return value;
  }

  #constant(value: number): Value {
    return this.emit({ kind: "constant", value });
  }

  /** A linear combination, led by a term that needs no multiplication where there is one. */
  combine(terms: readonly Scaled[]): Value {
    if (terms.length === 0) return this.#constant(0);
    const lead = Math.max(0, terms.findIndex(([coefficient]) => coefficient === 1));
    const [scale, first] = terms[lead];
    let sum = scale === 1
      ? first
      : this.emit({ kind: "mul", operands: [this.#constant(scale), first] });
    for (const [coefficient, value] of terms.toSpliced(lead, 1)) {
      const size = Math.abs(coefficient);
      const plus = coefficient > 0;
      sum = this.emit(
        size === 1
          ? { kind: plus ? "add" : "sub", operands: [sum, value] }
          : { kind: plus ? "madd" : "nmadd", operands: [this.#constant(size), value, sum] },
      );
    }
    return sum;
  }

  /** start + Σ a[i] b[i] */
  dot(a: readonly Value[], b: readonly Value[], start?: Value): Value {
    let sum = start;
    a.forEach((value, i) => {
      sum = this.emit(
        sum === undefined
          ? { kind: "mul", operands: [value, b[i]] }
          : { kind: "madd", operands: [value, b[i], sum] },
      );
    });
    return sum ?? this.#constant(0);
  }

  /** The operations that the outputs need, in the order in which they were emitted. */
  finish(outputs: Value[]): Program {
    const needed = new Set(outputs);
    for (let value = this.#operations.length - 1; value >= 0; value--) {
      if (needed.has(value)) operandsOf(this.#operations[value]).forEach((v) => needed.add(v));
    }
    return reorder({ operations: this.#operations, outputs }, [...needed].sort((a, b) => a - b));
  }
}

/** The program with just the operations of `order`, in that order. */
export function reorder({ operations, outputs }: Program, order: readonly Value[]): Program {
  const renamed: Value[] = [];
  order.forEach((value, position) => {
    renamed[value] = position;
  });
  return {
    operations: order.map((value) => {
      const operation = operations[value];
      return "operands" in operation
        ? { ...operation, operands: operation.operands.map((v) => renamed[v]) }
        : operation;
    }),
    outputs: outputs.map((value) => renamed[value]),
  };
}
