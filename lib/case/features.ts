/**
 * Finds where a formula is concentrated. Samples can miss a thin wire or a brief burst altogether;
 * a search by interval arithmetic cannot step over one.
 */
import type { MathNode, SymbolNode } from "mathjs";
import type { VectorExpression } from "./expression.ts";
import {
  type Box,
  enclose,
  type Enclosure,
  type Interval,
  magnitude,
  operationOf,
  VARIABLES,
} from "./interval.ts";

/** A part of a formula whose peak may mark a narrow bump or a steep edge. */
export interface Feature {
  /** Bounds a measure that is not negative, and largest at the bump or the edge. */
  strength: Enclosure;
  /** The indices in `VARIABLES` of those that it depends on. */
  variables: number[];
}

const MOST_FEATURES = 48;
const MOST_SPLITS = 600;
/** The search ends when no box can hold a value this many times the best one found. */
const GOOD_ENOUGH = 1.02;

const BUMPS = ["exp", "sech"];
/** These are steepest, or their reciprocals largest, where the argument is zero. */
const EDGES = ["tanh", "atan", "cosh"];
const SUMS = ["add", "subtract"];

function variablesOf(node: MathNode): number[] {
  const names = node.filter(({ type }) => type === "SymbolNode").map((n) => (n as SymbolNode).name);
  return VARIABLES.flatMap((name, index) => names.includes(name) ? [index] : []);
}

function peakOf(node: MathNode): Feature {
  const values = enclose(node);
  return { strength: (box) => magnitude(values(box)), variables: variablesOf(node) };
}

function zeroOf(node: MathNode): Feature {
  const { strength, variables } = peakOf(node);
  const nearness = (box: Box): Interval => {
    const [low, high] = strength(box);
    return [1 / (1 + high), 1 / (1 + low)];
  };
  return { strength: nearness, variables };
}

/** Each component, then the terms of its sums and its bumps and edges, the outermost first. */
export function featuresOf(formula: VectorExpression): Feature[] {
  const found = new Map<string, Feature>();
  const add = (make: typeof peakOf, node: MathNode) => {
    const key = `${make === peakOf} ${node}`;
    if (found.size === MOST_FEATURES || found.has(key)) return;
    const feature = make(node);
    if (feature.variables.length > 0) found.set(key, feature);
  };
  const pending = formula.map(({ tree }) => ({ node: tree, isArgument: false }));
  pending.forEach(({ node }) => add(peakOf, node));
  for (const { node, isArgument } of pending) {
    const { name, operands } = operationOf(node);
    if (BUMPS.includes(name)) add(peakOf, node);
    if (EDGES.includes(name)) add(zeroOf, operands[0]);
    if (name === "divide" || name === "pow") add(peakOf, node);
    if (SUMS.includes(name) && !isArgument) {
      const terms = operands.filter((term) => !SUMS.includes(operationOf(term).name));
      terms.forEach((term) => add(peakOf, term));
    }
    const isInside = isArgument || node.type === "FunctionNode";
    pending.push(...operands.map((operand) => ({ node: operand, isArgument: isInside })));
  }
  return [...found.values()];
}

const middle = ([low, high]: Interval) => (low + high) / 2;

/** The x, y, z and t in `whole` at which a feature is strongest, by branch and bound. */
export function findPeak({ strength, variables }: Feature, whole: Box): number[] {
  const axes = variables.filter((axis) => whole[axis][0] < whole[axis][1]);
  let best = { point: whole.map(middle), value: -1 };
  const open: { box: Box; bound: number; depth: number }[] = [];
  const consider = (box: Box, depth: number) => {
    const point = box.map(middle);
    const [value] = strength(point.map((x) => [x, x]));
    if (value > best.value && value < Infinity) best = { point, value };
    const [, bound] = strength(box);
    open.push({ box, bound: Number.isNaN(bound) ? Infinity : bound, depth });
  };
  consider(whole, 0);
  for (let split = 0; split < MOST_SPLITS && axes.length > 0; split++) {
    // Of equal bounds the newest is taken, so that the search goes down a ridge and not along it.
    const most = open.reduce((at, { bound }, i) => bound >= open[at].bound ? i : at, 0);
    const [{ box, bound, depth }] = open.splice(most, 1);
    if (bound <= GOOD_ENOUGH * best.value) break;
    const axis = axes[depth % axes.length];
    const [low, high] = box[axis];
    consider(box.with(axis, [low, middle(box[axis])]), depth + 1);
    consider(box.with(axis, [middle(box[axis]), high]), depth + 1);
  }
  return best.point;
}
