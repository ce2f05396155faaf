/** Checks the options that a program passes, since JavaScript's callers have no types. */
import { InputError } from "../base/errors.ts";
import { didYouMean, quoteAll } from "../base/suggest.ts";

/** Where and how to compute. The options are those of the command line. */
export interface ComputeOptions {
  /** What steps in time: the CPU unless given. */
  backend?: "cpu" | "gpu";
  /** The arithmetic: f64 where the device has it. */
  precision?: "f64" | "f32";
  /** How many CPU threads work: one for each core unless given. */
  threads?: number;
}

/** What an option must be, in words and as a test. */
export type Rule = readonly [expected: string, holds: (value: unknown) => boolean];
export type Rules<Options> = Record<keyof Options, Rule>;

export const isWhole = (value: unknown): value is number => Number.isInteger(value);
export const isObject = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const TEXT: Rule = [
  "text that is not empty",
  (value) => typeof value === "string" && !!value,
];
export const FUNCTION: Rule = ["a function", (value) => typeof value === "function"];
export const OBJECT: Rule = ["an object", isObject];

const oneOf = (...choices: string[]): Rule => [
  choices.map((choice) => `"${choice}"`).join(" or "),
  (value) => choices.includes(value as string),
];

export const COMPUTE_RULES: Rules<ComputeOptions> = {
  backend: oneOf("cpu", "gpu"),
  precision: oneOf("f64", "f32"),
  threads: ["a positive whole number", (value) => isWhole(value) && value > 0],
};

/** Refuses an option that has no rule, or breaks it. One that is undefined is left out. */
export function checkOptions(options: unknown, rules: Record<string, Rule>, noun = "option"): void {
  if (!isObject(options)) throw new InputError(`the ${noun}s must be given as an object.`);
  const known = Object.keys(rules);
  for (const [name, value] of Object.entries(options)) {
    if (!known.includes(name)) {
      throw new InputError(
        `unknown ${noun} "${name}".${didYouMean(name, known)} The ${noun}s are ${quoteAll(known)}.`,
      );
    }
    const [expected, holds] = rules[name];
    if (value === undefined || holds(value)) continue;
    throw new InputError(`the ${noun} ${name} must be ${expected}.`);
  }
}

export function engineOptions({ backend = "cpu", precision, threads }: ComputeOptions) {
  return { backend, precision, threads };
}
