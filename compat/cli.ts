/** The part of `@std/cli` that tetwave uses, over `node:util`. */
import { parseArgs as tokenize } from "node:util";

export interface ParseOptions {
  boolean?: readonly string[];
  /** As in @std, a flag without its value reads as "". Name "_" to keep operands as strings. */
  string?: readonly string[];
  /** Called with each argument that is not declared, operands too. `false` drops it. */
  unknown?: (argument: string, key?: string, value?: unknown) => unknown;
}

export type Args = { _: (string | number)[] } & Record<string, unknown>;

export function parseArgs(args: readonly string[], options: ParseOptions = {}): Args {
  const { boolean = [], string = [], unknown = () => true } = options;
  const parsed: Args = { _: [], ...Object.fromEntries(boolean.map((name) => [name, false])) };
  const { tokens } = tokenize({ args: [...args], strict: false, tokens: true });
  let pastTerminator = false;
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    const next = tokens[i + 1];
    if (token.kind === "option-terminator") {
      pastTerminator = true;
    } else if (token.kind === "positional") {
      if (pastTerminator || unknown(token.value) !== false) parsed._.push(token.value);
    } else if (boolean.includes(token.name)) {
      parsed[token.name] = token.value !== "false";
    } else {
      const follows = token.value === undefined && next?.kind === "positional";
      const value = follows ? next.value : token.value;
      if (follows) i++;
      if (string.includes(token.name)) parsed[token.name] = value ?? "";
      else if (unknown(args[token.index], token.name, value) !== false) {
        parsed[token.name] = value ?? true;
      }
    }
  }
  return parsed;
}
