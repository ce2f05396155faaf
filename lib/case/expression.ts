/** The user's formulas. They are data: mathjs parses and differentiates, and never evaluates them. */
import type * as MathJs from "mathjs";
import { InputError } from "../base/errors.ts";
import { reasonOf } from "../base/files.ts";
import { CONSTANTS, FUNCTIONS, RECIPROCALS, withPlainSigns } from "./functions.ts";
import { at, type CaseSource, type KeyPath } from "./source.ts";
import { didYouMean, matchIgnoringCase } from "../base/suggest.ts";

/** mathjs takes over half a second to load, so only a case that needs it pays. */
export function loadMath(): Promise<typeof MathJs> {
  return import("mathjs");
}

/** A checked formula. */
export interface Expression {
  /** Holds only numbers, variables, + − × / ^ and the known functions. */
  tree: MathJs.MathNode;
  derivative(variable: string): Expression;
  minus(other: Expression): Expression;
}

export type VectorExpression = readonly Expression[];

/** How a formula's variables and value relate to the solver's. */
export interface Scaling {
  /** The variables that may appear. Each stands for its number here times the solver's variable. */
  variables: Readonly<Record<string, number>>;
  /** Multiplies the value. */
  factor?: number;
}

const SPACE_TIME: Scaling = { variables: { x: 1, y: 1, z: 1, t: 1 } };

const OPERATORS = ["pow", "unaryMinus", "unaryPlus"];
const CALLABLE = [...FUNCTIONS, ...RECIPROCALS.keys()];
const LONGEST = 4000;
/** Of the levels that `depthOf` counts. The recursion over a second derivative ends near 1000. */
const DEEPEST = 600;

/** A level other than a sum counts fourfold, since each derivative makes several levels of it. */
function depthOf(math: typeof MathJs, node: MathJs.MathNode): number {
  if (!math.isOperatorNode(node) && !math.isFunctionNode(node)) return 0;
  const isSum = math.isOperatorNode(node) && "+-".includes(node.op);
  return (isSum ? 1 : 4) + Math.max(...node.args.map((argument) => depthOf(math, argument)));
}

/** A longer chain of terms or factors is put in groups, so that its tree stays shallow. */
const LONGEST_CHAIN = 50;
const SUM = { op: "+", fn: "add", links: ["add", "subtract"], neutral: 0 } as const;
const PRODUCT = { op: "*", fn: "multiply", links: ["multiply", "divide"], neutral: 1 } as const;

/** Rebuilds a chain such as a − b + c with what `visit` makes of its operands. */
function rebuildChain(
  math: typeof MathJs,
  root: MathJs.MathNode,
  { op, fn, links, neutral }: typeof SUM | typeof PRODUCT,
  visit: (node: MathJs.MathNode) => MathJs.MathNode,
): MathJs.MathNode {
  const chain: MathJs.OperatorNode[] = [];
  let first = root;
  for (; isOperator(math, first, links); first = first.args[0]) chain.unshift(first);
  const groups = [visit(first)];
  chain.forEach((link, i) => {
    if (i > 0 && i % LONGEST_CHAIN === 0) groups.push(new math.ConstantNode(neutral));
    groups.push(new math.OperatorNode(link.op, link.fn, [groups.pop()!, visit(link.args[1])]));
  });
  return groups.reduce((all, group) => new math.OperatorNode(op, fn, [all, group]));
}

function isOperator(
  math: typeof MathJs,
  node: MathJs.MathNode,
  names: readonly string[],
): node is MathJs.OperatorNode {
  return math.isOperatorNode(node) && names.includes(node.fn) && !node.op.startsWith(".");
}

function wrap(math: typeof MathJs, tree: MathJs.MathNode): Expression {
  return {
    tree,
    // mathjs's simplifier is slow and rounds constants to fractions.
    derivative: (variable) => wrap(math, math.derivative(tree, variable, { simplify: false })),
    minus: (other) => wrap(math, new math.OperatorNode("-", "subtract", [tree, other.tree])),
  };
}

/** Builds a new tree from the allowed nodes of a parsed one, so that nothing else gets through. */
function rebuild(math: typeof MathJs, root: MathJs.MathNode, scaling: Scaling): MathJs.MathNode {
  const variables = Object.keys(scaling.variables);
  const constants = [...CONSTANTS.keys()];
  const times = (factor: number, node: MathJs.MathNode) =>
    factor === 1
      ? node
      : new math.OperatorNode("*", "multiply", [new math.ConstantNode(factor), node]);
  const symbol = (name: string) => {
    if (variables.includes(name)) return times(scaling.variables[name], new math.SymbolNode(name));
    // A capital E or T more likely means the field or the end time than e or t.
    const constant = CONSTANTS.get(name.length > 1 ? name.toLowerCase() : name);
    if (constant !== undefined) return new math.ConstantNode(constant);
    const known = [...variables, ...constants];
    throw new InputError(
      `unknown name "${name}".${didYouMean(name, known)} The names here are ${known.join(", ")}.`,
    );
  };
  const call = (typed: string, args: MathJs.MathNode[]) => {
    const name = typed === "ln" ? "log" : matchIgnoringCase(typed, CALLABLE);
    if (name === undefined) {
      const hint = [...variables, ...constants].includes(typed)
        ? ` For a product write ${typed} * (...).`
        : `${didYouMean(typed, CALLABLE)} The functions are ${CALLABLE.join(", ")}.`;
      throw new InputError(`unknown function "${typed}".${hint}`);
    }
    const wanted = name === "pow" ? 2 : 1;
    if (args.length !== wanted) {
      throw new InputError(`${name} takes ${wanted} argument(s), found ${args.length}.`);
    }
    if (name === "pow") return new math.OperatorNode("^", "pow", args.map(visit));
    return new math.FunctionNode(name, args.map(visit));
  };
  const visit = (node: MathJs.MathNode): MathJs.MathNode => {
    if (math.isParenthesisNode(node)) return visit(node.content);
    if (math.isConstantNode(node) && Number.isFinite(node.value)) return node;
    if (math.isSymbolNode(node)) return symbol(node.name);
    if (math.isFunctionNode(node) && math.isSymbolNode(node.fn)) {
      return call(node.fn.name, node.args);
    }
    const chain = [SUM, PRODUCT].find(({ links }) => isOperator(math, node, links));
    if (chain) return rebuildChain(math, node, chain, visit);
    if (isOperator(math, node, OPERATORS)) {
      return new math.OperatorNode(node.op, node.fn, node.args.map(visit));
    }
    throw new InputError(
      `${node} is not allowed. Use finite numbers, variables, + - * / ^ and mathematical functions.`,
    );
  };
  return times(scaling.factor ?? 1, visit(root));
}

/** Why mathjs has given up on a text. */
export function parserFailure(error: unknown): string {
  return error instanceof RangeError ? "it nests too deeply" : reasonOf(error);
}

/** Parses and checks a formula. Throws an `InputError` that says what is wrong, but not where. */
export async function parseExpression(
  formula: string | number,
  scaling: Scaling = SPACE_TIME,
): Promise<Expression> {
  const text = withPlainSigns(String(formula)).trim();
  if (text === "") throw new InputError("the expression is empty. Write 0 for nothing.");
  if (text.length > LONGEST) {
    throw new InputError(`the expression has ${text.length} characters; the limit is ${LONGEST}.`);
  }
  const math = await loadMath();
  try {
    const tree = rebuild(math, math.parse(text), scaling);
    if (depthOf(math, tree) <= DEEPEST) return wrap(math, tree);
    const mend = `Put at most ${DEEPEST / 4} functions, powers or products inside each other.`;
    throw new InputError(`the expression nests too deeply. ${mend}`);
  } catch (error) {
    if (error instanceof InputError || !(error instanceof Error)) throw error;
    const hint = text.includes("**") ? " Write a power with ^." : "";
    throw new InputError(`cannot parse the expression "${text}": ${parserFailure(error)}.${hint}`);
  }
}

/** Parses the three components that stand at `path` in a case. */
export async function parseVector(
  source: CaseSource,
  path: KeyPath,
  components: readonly (string | number)[],
  scaling: Scaling = SPACE_TIME,
): Promise<VectorExpression> {
  const vector = [];
  for (const [i, formula] of components.entries()) {
    vector.push(await at(source, [...path, i], () => parseExpression(formula, scaling)));
  }
  return vector;
}

export function timeDerivative(vector: VectorExpression): VectorExpression {
  return vector.map((component) => component.derivative("t"));
}

export function curl(vector: VectorExpression): VectorExpression {
  return [[1, 2], [2, 0], [0, 1]].map(([i, j]) =>
    vector[j].derivative("xyz"[i]).minus(vector[i].derivative("xyz"[j]))
  );
}
