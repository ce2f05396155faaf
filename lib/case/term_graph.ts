import type { ConstantNode, MathNode, SymbolNode } from "mathjs";
import { remembered } from "../base/remembered.ts";
import { FUNCTIONS, RECIPROCALS } from "./functions.ts";
import { operationOf } from "./interval.ts";

/** A constant, or a value that generated code holds under a name. */
export type Term = number | Computed;

export interface Computed {
  name: string;
  /** The JavaScript that computes it from its operands; absent for a variable. */
  code?: string;
  operands: Computed[];
  /** Set when the term is the negative of another. */
  negativeOf?: Computed;
}

export function spell(term: Term): string {
  if (typeof term !== "number") return term.name;
  return term < 0 ? `(${term})` : String(term);
}

const LARGEST_UNROLLED_POWER = 16;

/**
 * Turns syntax trees into terms, folding constants and giving equal subexpressions one term. Signs
 * are moved outward, so that a product and its negative, as derivatives are full of, share the work.
 */
export class TermGraph {
  #byCode = new Map<string, Computed>();
  #byNode = new Map<MathNode, Term>();

  /** `values` fixes variables to numbers. */
  constructor(private readonly values: Readonly<Record<string, number>> = {}) {}

  termOf(node: MathNode): Term {
    // Not through `remembered`: a long sum is a deep tree, and each call here costs depth.
    const term = this.#byNode.get(node) ?? this.#translate(node);
    this.#byNode.set(node, term);
    return term;
  }

  #translate(node: MathNode): Term {
    if (node.type === "ConstantNode") return Number((node as ConstantNode).value);
    if (node.type === "SymbolNode") {
      const { name } = node as SymbolNode;
      return this.values[name] ?? remembered(this.#byCode, name, () => ({ name, operands: [] }));
    }
    const { name, operands } = operationOf(node);
    const [a, b] = operands.map((operand) => this.termOf(operand));
    switch (name) {
      case "unaryPlus":
        return a;
      case "unaryMinus":
        return this.#negate(a);
      case "add":
        return this.#add(a, b);
      case "subtract":
        return this.#add(a, this.#negate(b));
      case "multiply":
        return this.#multiply(a, b);
      case "divide":
        return this.#divide(a, b);
      case "pow":
        return this.#power(a, b);
      default:
        return this.#call(name, a);
    }
  }

  #compute(code: string, inputs: Term[], negativeOf?: Computed): Computed {
    const operands = inputs.filter((input) => typeof input !== "number");
    return remembered(
      this.#byCode,
      code,
      () => ({ name: `v${this.#byCode.size}`, code, operands, negativeOf }),
    );
  }

  #negate(a: Term): Term {
    return typeof a === "number" ? -a : a.negativeOf ?? this.#compute(`-${a.name}`, [a], a);
  }

  #isNegative(a: Term): boolean {
    return typeof a === "number" ? a < 0 : a.negativeOf !== undefined;
  }

  #commute(operator: string, a: Term, b: Term): Term {
    return this.#compute([spell(a), spell(b)].sort().join(` ${operator} `), [a, b]);
  }

  #add(a: Term, b: Term): Term {
    if (typeof a === "number" && typeof b === "number") return a + b;
    if (a === 0 || b === 0) return a === 0 ? b : a;
    return this.#commute("+", a, b);
  }

  #multiply(a: Term, b: Term): Term {
    if (a === 0 || b === 0) return 0;
    if (typeof a === "number" && typeof b === "number") return a * b;
    if (a === 1 || b === 1) return a === 1 ? b : a;
    if (this.#isNegative(a)) return this.#negate(this.#multiply(this.#negate(a), b));
    if (this.#isNegative(b)) return this.#multiply(b, a);
    return this.#commute("*", a, b);
  }

  #divide(a: Term, b: Term): Term {
    if (typeof a === "number" && typeof b === "number") return a / b;
    if (a === 0 || b === 1) return a;
    return this.#compute(`${spell(a)} / ${spell(b)}`, [a, b]);
  }

  #power(base: Term, exponent: Term): Term {
    if (typeof exponent === "number") {
      if (typeof base === "number") return base ** exponent;
      if (exponent === 0) return 1;
      if (Number.isInteger(exponent) && Math.abs(exponent) <= LARGEST_UNROLLED_POWER) {
        if (exponent < 0) return this.#divide(1, this.#power(base, -exponent));
        const root = this.#power(base, Math.floor(exponent / 2));
        return this.#multiply(this.#multiply(root, root), exponent % 2 === 1 ? base : 1);
      }
    }
    if (base === Math.E) return this.#call("exp", exponent);
    return this.#compute(`Math.pow(${spell(base)}, ${spell(exponent)})`, [base, exponent]);
  }

  #call(name: string, a: Term): Term {
    const reciprocal = RECIPROCALS.get(name);
    if (reciprocal) return this.#divide(1, this.#call(reciprocal, a));
    if (!FUNCTIONS.includes(name)) throw new Error(`no code is known for the function ${name}`);
    if (typeof a === "number") return Math[name as "sin"](a);
    return this.#compute(`Math.${name}(${a.name})`, [a]);
  }
}
