/** Interval arithmetic: bounds on a formula over a whole box of x, y, z and t. */
import type { ConstantNode, FunctionNode, MathNode, OperatorNode, SymbolNode } from "mathjs";
import { RECIPROCALS } from "./functions.ts";

export type Interval = readonly [low: number, high: number];
/** An interval for each of `VARIABLES`. */
export type Box = readonly Interval[];
/** Encloses a formula's values in a box, up to rounding. */
export type Enclosure = (box: Box) => Interval;

export const VARIABLES = ["x", "y", "z", "t"];

const EVERYTHING: Interval = [-Infinity, Infinity];

/** Where the increasing functions that are not defined everywhere are defined. */
const DOMAINS: Record<string, Interval> = {
  asin: [-1, 1],
  atanh: [-1, 1],
  acosh: [1, Infinity],
  log: [0, Infinity],
  log10: [0, Infinity],
  sqrt: [0, Infinity],
};

const negative = ([low, high]: Interval): Interval => [-high, -low];
const sum = (a: Interval, b: Interval): Interval => [a[0] + b[0], a[1] + b[1]];
const shifted = (a: Interval, by: number) => sum(a, [by, by]);

function product(a: Interval, b: Interval): Interval {
  // Zero times an unbounded value is zero, not NaN.
  const corners = [a[0] * b[0] || 0, a[0] * b[1] || 0, a[1] * b[0] || 0, a[1] * b[1] || 0];
  return [Math.min(...corners), Math.max(...corners)];
}

function reciprocal([low, high]: Interval): Interval {
  if (low > 0 || high < 0) return [1 / high, 1 / low];
  return low === 0 ? [1 / Math.abs(high), Infinity] : EVERYTHING;
}

export function magnitude([low, high]: Interval): Interval {
  return [Math.max(0, low, -high), Math.max(-low, high)];
}

function sine([low, high]: Interval): Interval {
  const holds = (phase: number) =>
    Math.ceil((low - phase) / (2 * Math.PI)) <= (high - phase) / (2 * Math.PI);
  return [
    holds(-Math.PI / 2) ? -1 : Math.min(Math.sin(low), Math.sin(high)),
    holds(Math.PI / 2) ? 1 : Math.max(Math.sin(low), Math.sin(high)),
  ];
}

function increasing(name: string, a: Interval): Interval {
  const [from, to] = DOMAINS[name] ?? EVERYTHING;
  const at = (x: number) => Math[name as "exp"](Math.min(to, Math.max(from, x)));
  return [at(a[0]), at(a[1])];
}

function power(base: Interval, exponent: Interval): Interval {
  const [p, highest] = exponent;
  if (p !== highest) return increasing("exp", product(exponent, increasing("log", base)));
  if (p < 0) return reciprocal(power(base, negative(exponent)));
  const [low, high] = p % 2 === 1 ? base : magnitude(base);
  return [low ** p, high ** p];
}

function call(name: string, a: Interval): Interval {
  const inverse = RECIPROCALS.get(name);
  if (inverse) return reciprocal(call(inverse, a));
  switch (name) {
    case "unaryPlus":
      return a;
    case "unaryMinus":
      return negative(a);
    case "abs":
      return magnitude(a);
    case "sin":
      return sine(a);
    case "cos":
      return sine(shifted(a, Math.PI / 2));
    case "tan":
      return product(sine(a), reciprocal(call("cos", a)));
    case "acos":
      return shifted(negative(increasing("asin", a)), Math.PI / 2);
    case "cosh":
      return increasing("cosh", magnitude(a));
    default:
      return increasing(name, a);
  }
}

const BINARY: Record<string, (a: Interval, b: Interval) => Interval> = {
  add: sum,
  subtract: (a, b) => sum(a, negative(b)),
  multiply: product,
  divide: (a, b) => product(a, reciprocal(b)),
  pow: power,
};

/** The name of a node's operator or function, and its operands. A leaf has neither. */
export function operationOf(node: MathNode): { name: string; operands: MathNode[] } {
  if (!("args" in node)) return { name: "", operands: [] };
  const { fn, args } = node as OperatorNode | FunctionNode;
  return { name: typeof fn === "string" ? fn : fn.name, operands: args };
}

/** `node` is the tree of a checked formula, or a part of it. */
export function enclose(node: MathNode): Enclosure {
  if (node.type === "ConstantNode") {
    const value = Number((node as ConstantNode).value);
    return () => [value, value];
  }
  if (node.type === "SymbolNode") {
    const variable = VARIABLES.indexOf((node as SymbolNode).name);
    return (box) => box[variable];
  }
  const { name, operands } = operationOf(node);
  const [a, b] = operands.map(enclose);
  if (!b) return (box) => call(name, a(box));
  // As a product of two independent factors, a square could be negative.
  if (name === "multiply" && operands[0].equals(operands[1])) return (box) => power(a(box), [2, 2]);
  const operator = BINARY[name];
  return (box) => operator(a(box), b(box));
}
