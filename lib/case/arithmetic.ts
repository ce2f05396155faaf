/** Works out an expression of named numbers, without the half second that mathjs takes to load. */
import { InputError } from "../base/errors.ts";
import { didYouMean, matchIgnoringCase } from "../base/suggest.ts";
import { FUNCTIONS, withPlainSigns } from "./functions.ts";

const CALLABLE = [...FUNCTIONS, "min", "max", "round", "floor", "ceil"];
const NAME = /[\p{L}_][\p{L}\p{N}_]*/u;
const TOKEN = new RegExp(`(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?|${NAME.source}|\\S`, "gu");
/** It also bounds how deeply brackets nest. */
const LONGEST = 1000;

export const isName = (text: string) => text.match(NAME)?.[0] === text;

export interface Names {
  known: readonly string[];
  valueOf(name: string): number;
}

function call(typed: string, values: number[]): number {
  const name = typed === "ln" ? "log" : matchIgnoringCase(typed, CALLABLE);
  if (name === undefined) {
    throw new InputError(
      `unknown function "${typed}".${didYouMean(typed, CALLABLE)} The functions are ` +
        `${CALLABLE.join(", ")}. A product needs a *.`,
    );
  }
  const wanted = name === "pow" ? 2 : 1;
  if (name !== "min" && name !== "max" && values.length !== wanted) {
    throw new InputError(`${name} takes ${wanted} argument(s), found ${values.length}.`);
  }
  return Reflect.get(Math, name)(...values);
}

function lookUp(name: string, { known, valueOf }: Names): number {
  if (known.includes(name)) return valueOf(name);
  // An "e" that is no number of the user's is more likely a slip than Euler's.
  if (name.toLowerCase() === "pi") return Math.PI;
  const others = known.length > 0 ? `Its numbers are ${known.join(", ")}.` : "";
  throw new InputError(
    `unknown number "${name}".${didYouMean(name, known)} Add it to mesh.numbers. ${others}`.trim(),
  );
}

/** Throws an `InputError` that says what is wrong, but not where. */
export function evaluate(text: string, names: Names): number {
  if (text.length > LONGEST) {
    throw new InputError(`the expression has ${text.length} characters; the limit is ${LONGEST}.`);
  }
  const tokens = withPlainSigns(text).match(TOKEN) ?? [];
  let at = 0;
  const takes = (token: string) => {
    if (tokens[at] !== token) return false;
    at++;
    return true;
  };
  const fail = (): never => {
    const found = at < tokens.length ? `"${tokens[at]}" is out of place` : "it ends too early";
    throw new InputError(
      `cannot read the expression "${text}": ${found}. Write products with *, powers with ^, ` +
        "decimals with a point, and lengths without a unit: they are in the mesh's.",
    );
  };
  const closed = <T>(inner: T) => takes(")") ? inner : fail();
  function operand(): number {
    if (takes("(")) return closed(sum());
    const token = tokens[at] ?? fail();
    if (!isName(token) && !/\d/.test(token)) fail();
    at++;
    if (!isName(token)) return Number(token);
    if (!takes("(")) return lookUp(token, names);
    const values = [sum()];
    while (takes(",")) values.push(sum());
    return call(token, closed(values));
  }
  function factor(): number {
    if (takes("-")) return -factor();
    if (takes("+")) return factor();
    const base = operand();
    return takes("^") ? base ** factor() : base;
  }
  function product(): number {
    for (let value = factor();;) {
      if (takes("*")) value *= factor();
      else if (takes("/")) value /= factor();
      else return value;
    }
  }
  function sum(): number {
    for (let value = product();;) {
      if (takes("+")) value += product();
      else if (takes("-")) value -= product();
      else return value;
    }
  }
  const value = sum();
  if (at < tokens.length) fail();
  if (Number.isFinite(value)) return value;
  throw new InputError(`"${text}" comes to ${value}. Check its divisors and its roots.`);
}
