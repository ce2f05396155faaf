/** What a verb of the command line declares. `verbs.ts` lists the verbs. */
import { parseArgs } from "@std/cli";
import { resolve } from "node:path";
import { didYouMean } from "../base/suggest.ts";
import { InputError } from "../base/errors.ts";
import { userPath } from "../base/user_path.ts";

export { userPath };

export interface Flag {
  name: string;
  /** What the help calls its value. A flag without one is a switch. */
  value?: string;
  /** Whether every value counts, and not only the last. */
  repeats?: boolean;
  help: string;
}

export interface Invocation {
  operands: string[];
  /** The flags that were given with a value. */
  values: Readonly<Record<string, string | undefined>>;
  /** The values of each flag that repeats. */
  lists: Readonly<Record<string, string[] | undefined>>;
  switches: ReadonlySet<string>;
}

export interface Verb {
  name: string;
  summary: string;
  /** As the help shows them: "FILE" is needed, "[FILE]" is optional, and "..." repeats. */
  operands: string;
  flags: readonly Flag[];
  /** Arguments that follow the verb's name, each with what they do. */
  examples: readonly (readonly [args: string, purpose: string])[];
  /** Returns the exit status: 0, or 1 if an expectation failed. */
  run(invocation: Invocation): Promise<number>;
}

export function parseInvocation(verb: Verb, args: readonly string[]): Invocation {
  const refuse = (message: string) =>
    new InputError(`${message} See \`tetwave ${verb.name} --help\`.`);
  const withValue = verb.flags.filter((flag) => flag.value);
  const repeating = withValue.filter((flag) => flag.repeats).map((flag) => flag.name);
  const switches = verb.flags.filter((flag) => !flag.value).map((flag) => flag.name);
  const parsed = parseArgs([...args], {
    string: ["_", ...withValue.map((flag) => flag.name)],
    collect: repeating,
    boolean: switches,
    unknown(argument: string, key?: string) {
      if (key === undefined) return true;
      const typed = argument.split("=")[0];
      const known = verb.flags.map((flag) => `--${flag.name}`);
      throw refuse(`${verb.name} has no option ${typed}.${didYouMean(typed, known)}`);
    },
  });
  const lists = Object.fromEntries(repeating.map((name) => [name, parsed[name] as string[]]));
  const single = withValue.filter((flag) => !flag.repeats);
  const values = Object.fromEntries(single.map(({ name, value }) => {
    if (parsed[name] === "") throw refuse(`--${name} needs a value: ${value}.`);
    return [name, parsed[name] as string | undefined];
  }));
  const operands = parsed._.map(String);
  const wanted = verb.operands.split(" ").filter(Boolean);
  const needed = wanted.filter((operand) => !operand.startsWith("["));
  if (operands.length < needed.length) throw refuse(`${verb.name} needs ${needed.join(" ")}.`);
  if (operands.length > wanted.length && !verb.operands.includes("...")) {
    throw refuse(`${verb.name} does not take "${operands[wanted.length]}".`);
  }
  return { operands, values, lists, switches: new Set(switches.filter((name) => parsed[name])) };
}

/** A path as it is shown: one that is valid from where the user stands. */
export function shownPath(path: string): string {
  return userPath(".") === "." ? path : resolve(path);
}
