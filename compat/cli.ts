/**
 * The part of `@std/cli` that tetwave uses. It agrees with @std on long options and operands.
 * tetwave has no short option, so of `-abc` only the first letter is reported, as unknown.
 */
export interface ParseOptions {
  boolean?: readonly string[];
  /** A flag without its value reads as "". Name "_" to keep operands as strings. */
  string?: readonly string[];
  /** Of `string`, those that may be repeated. Each gives a list. */
  collect?: readonly string[];
  /** Called with each argument that is not declared, operands too. `false` drops it. */
  unknown?: (argument: string, key?: string, value?: unknown) => unknown;
}

export type Args = { _: (string | number)[] } & Record<string, unknown>;

const LONG_OPTION = /^--(?<name>.[^=]*)(=(?<attached>.*))?$/s;

/** Whether the argument after an option is its value. A lone "-" or a negative number is not. */
function isValue(next: string | undefined, isSwitch: boolean): boolean {
  if (isSwitch) return next === "true" || next === "false";
  return next !== undefined && next !== "" && !next.startsWith("-");
}

export function parseArgs(args: readonly string[], options: ParseOptions = {}): Args {
  const { boolean = [], string = [], collect = [], unknown = () => true } = options;
  const parsed: Args = { _: [], ...Object.fromEntries(boolean.map((name) => [name, false])) };
  for (const name of collect) parsed[name] = [];
  const rest = [...args];
  while (rest.length > 0) {
    const argument = rest.shift()!;
    if (argument === "--") break;
    if (argument === "-" || !argument.startsWith("-")) {
      if (unknown(argument) !== false) parsed._.push(argument);
      continue;
    }
    const { name = argument[1], attached } = argument.match(LONG_OPTION)?.groups ?? {};
    const isSwitch = boolean.includes(name);
    let value: string | undefined = attached;
    if (value === undefined && isValue(rest[0], isSwitch)) value = rest.shift();

    if (isSwitch) parsed[name] = value !== "false";
    else if (collect.includes(name)) parsed[name] = [...parsed[name] as string[], value ?? ""];
    else if (string.includes(name)) parsed[name] = value ?? "";
    else if (unknown(argument, name, value ?? true) !== false) parsed[name] = value ?? true;
  }
  parsed._.push(...rest);
  return parsed;
}
