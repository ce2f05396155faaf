/** Quantities with units, and the scales between a case and the solver, in which c = ε0 = μ0 = 1. */
import type * as MathJs from "mathjs";
import { rounded } from "../base/display.ts";
import { InputError } from "../base/errors.ts";
import { loadMath, parseExpression, parserFailure } from "./expression.ts";
import { evaluate } from "./field_code.ts";
import { readPlainQuantity } from "./plain_quantity.ts";
import { respellUnits, toAscii } from "./unit_spellings.ts";

const LIGHT_SPEED = 299792458;
/** CODATA 2022. */
const MU_0 = 1.25663706127e-6;

/** With more, the prefix's rounding would turn 3 ns into 3.0000000000000004e-9. */
const SI_DIGITS = 15;

const DIMENSIONS = {
  length: { unit: "m", example: "mm" },
  time: { unit: "s", example: "20 ns" },
  frequency: { unit: "Hz", example: "3 GHz" },
  conductivity: { unit: "S/m", example: "0.01 S/m" },
  resistance: { unit: "ohm", example: "50 ohm" },
  inductance: { unit: "H", example: "6 nH" },
  capacitance: { unit: "F", example: "42 fF" },
  "field strength": { unit: "V/m", example: "1 V/m" },
  "current moment": { unit: "A m", example: "1 mA cm" },
};
export type Dimension = keyof typeof DIMENSIONS;

/** What the solver's 1 is in the case's units. The solver's length is the mesh's, its E the case's. */
export interface Scales {
  si: boolean;
  length: number;
  time: number;
  conductivity: number;
  impedance: number;
  current: number;
  currentDensity: number;
  surfaceCurrent: number;
  currentMoment: number;
  energy: number;
}

/** For a mesh whose unit is `metres` long; without one, the case is in the solver's own units. */
export function scalesFor(metres?: number): Scales {
  const si = metres !== undefined;
  const length = metres ?? 1;
  const speed = si ? LIGHT_SPEED : 1;
  const mu = si ? MU_0 : 1;
  const admittance = 1 / (mu * speed);
  return {
    si,
    length,
    time: length / speed,
    conductivity: admittance / length,
    impedance: 1 / admittance,
    current: admittance * length,
    currentDensity: admittance / length,
    surfaceCurrent: admittance,
    currentMoment: admittance * length ** 2,
    energy: length / mu,
  };
}

/** mathjs evaluates arithmetic on numbers and units here, and is let near nothing else. */
function evaluateWithUnits(math: typeof MathJs, text: string): unknown {
  const tree = math.parse(text);
  tree.traverse((node) => {
    if (math.isSymbolNode(node)) {
      if (node.name === "pi" || math.Unit.isValuelessUnit(node.name)) return;
      throw new Error(`"${node.name}" is no unit`);
    }
    const isNumber = math.isConstantNode(node) && typeof node.value === "number";
    const isArithmetic = math.isOperatorNode(node) && "+-*/^".includes(node.op);
    if (isNumber || isArithmetic || math.isParenthesisNode(node)) return;
    throw new Error("only numbers, units and + - * / ^ are allowed");
  });
  return tree.evaluate();
}

async function inSiUnits(quantity: string | number, dimension: Dimension): Promise<number> {
  const { unit, example } = DIMENSIONS[dimension];
  const { text, ambiguous } = respellUnits(String(quantity), unit);
  const plain = readPlainQuantity(text, unit);
  if (plain !== undefined) return rounded(plain, SI_DIGITS);
  const math = await loadMath();
  const named = `${dimension === "inductance" ? "an" : "a"} ${dimension}`;
  /** The value, or why there is none. */
  const read = (spelling: string): number | string => {
    let value: unknown;
    try {
      value = evaluateWithUnits(math, spelling);
    } catch (error) {
      return `cannot be read: ${parserFailure(error)}`;
    }
    if (!math.isUnit(value)) return "has no unit, which a case in SI units needs";
    if (!value.equalBase(math.unit(unit))) return `is not ${named}`;
    if (value.value === null && dimension !== "length") return "has no number";
    return rounded(value.toNumber(unit), SI_DIGITS);
  };
  // What is sound as it was typed keeps its meaning: "1 h" is an hour, and no henry.
  const asTyped = read(toAscii(String(quantity)));
  const value = typeof asTyped === "number" ? asTyped : read(text);
  if (typeof value === "number") return value;
  const fault = ambiguous
    ? `has two meanings. Write "${ambiguous.readings.join('" or "')}" for "${ambiguous.typed}"`
    : `${value}. Write ${named} as "${example}"`;
  throw new InputError(`${JSON.stringify(quantity)} ${fault}.`);
}

async function withoutUnit(quantity: string | number, dimension: Dimension): Promise<number> {
  if (typeof quantity === "number") return quantity;
  try {
    return evaluate(await parseExpression(quantity, { variables: {} }), {});
  } catch (error) {
    const hasUnit = await inSiUnits(quantity, dimension).then(() => true, () => false);
    if (!hasUnit) throw error;
    throw new InputError(
      `"${quantity}" has a unit, but the mesh has none, so the case is dimensionless. ` +
        'Give the mesh a "unit", or write a plain number.',
    );
  }
}

/** A finite quantity in SI units, or as the plain number that a dimensionless case must give. */
export async function parseQuantity(
  quantity: string | number,
  dimension: Dimension,
  si: boolean,
): Promise<number> {
  const value = await (si ? inSiUnits : withoutUnit)(quantity, dimension);
  if (Number.isFinite(value)) return value;
  throw new InputError(`"${quantity}" is ${value}. Write a finite ${dimension}.`);
}

/** A warning if the quantity, whose SI value is `value`, has a prefix that looks like a slip. */
export function doubtPrefix(
  quantity: string | number,
  dimension: Dimension,
  value: number,
): string | undefined {
  const { unit } = DIMENSIONS[dimension];
  const { unlikely } = respellUnits(String(quantity), unit);
  if (!unlikely) return undefined;
  const literal = `${value < 1e6 ? value : value.toExponential()} ${unit}`;
  return `"${quantity}" is taken as ${literal}, since the ${unlikely.typed[0]} of ` +
    `"${unlikely.typed}" is ${unlikely.prefix}. Did you mean "${unlikely.likely}"? If not, write ` +
    `"${literal}".`;
}

const PREFIXES = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P"];

/** A time, a frequency or a length for a reader, as "2.957 GHz". */
export function formatQuantity(
  value: number,
  dimension: "time" | "frequency" | "length",
  si: boolean,
  digits = 4,
): string {
  const short = rounded(value, digits);
  if (!si) return String(short);
  const group = Math.floor(Math.log10(Math.abs(short)) / 3);
  const prefix = PREFIXES[group + PREFIXES.indexOf("")];
  const { unit } = DIMENSIONS[dimension];
  if (prefix === undefined) return `${short} ${unit}`;
  return `${rounded(value / 1000 ** group, digits)} ${prefix}${unit}`;
}
