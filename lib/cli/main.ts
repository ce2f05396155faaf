/** The `tetwave` command. */
import { didYouMean } from "../base/suggest.ts";
import { InputError, RunError } from "../base/errors.ts";
import { environmentVariable } from "../base/machine.ts";
import { VERSION } from "../base/package_files.ts";
import { createProgress } from "../base/progress.ts";
import { world } from "../base/team.ts";
import { watchMeshing } from "../mesh/meshing/watcher.ts";
import { generalHelp, verbHelp } from "./help.ts";
import { MPI_FLAG } from "./mpi_flag.ts";
import { guardOutput } from "./output.ts";
import { outliveTerminal } from "./signals.ts";
import { parseInvocation, type Verb } from "./verb.ts";
import { allVerbs, VERB_LOADERS } from "./verbs.ts";

function findVerb(name: string): Promise<Verb> {
  const load = VERB_LOADERS.get(name.toLowerCase());
  if (load) return load();
  const names = [...VERB_LOADERS.keys()];
  const hint = /\.jsonc?$/i.test(name) ? ` Did you mean "run ${name}"?` : didYouMean(name, names);
  throw new InputError(`unknown verb "${name}".${hint} The verbs are ${names.join(", ")}.`);
}

function print(text: string): number {
  console.log("%s", text);
  return 0;
}

async function dispatch([name, ...args]: readonly string[]): Promise<number> {
  const isHelp = (argument: string) => argument === "--help" || argument === "-h";
  const overview = async () => generalHelp(await allVerbs());
  if (name === undefined) throw new InputError(`no verb is given.\n\n${await overview()}`);
  if (name === "--version" || name === "-V") return print(`tetwave ${VERSION}`);
  if (name === "help" || isHelp(name)) {
    return print(args.length > 0 ? verbHelp(await findVerb(args[0])) : await overview());
  }
  const verb = await findVerb(name);
  // npm's habit of "task -- --flag" reaches us with the "--" still in it.
  const rest = args[0] === "--" ? args.slice(1) : args;
  if (rest.some(isHelp)) return print(verbHelp(verb));
  const invocation = parseInvocation(verb, rest);
  if (invocation.switches.has(MPI_FLAG.name) && !world()) {
    throw new InputError(`--${MPI_FLAG.name} takes no value. Give it alone.`);
  }
  try {
    return await watchMeshing({ progress: createProgress() }, () => verb.run(invocation));
  } catch (error) {
    if (!verb.flags.includes(MPI_FLAG)) throw error;
    const { withMpiLine } = await import("./mpi.ts");
    throw withMpiLine(error, [verb.name, ...rest]);
  }
}

/** Prints a failure and returns its exit status. Only a fault of the program shows a stack. */
function explain(error: unknown): number {
  const isExplained = error instanceof InputError || error instanceof RunError ||
    error instanceof Deno.errors.NotCapable;
  if (isExplained) console.error("error: %s", error.message);
  else console.error("error: tetwave has a fault. Please report it.\n", error);
  return error instanceof InputError ? 2 : 3;
}

/** Runs a command and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  const command = () => dispatch(args);
  if (!args.includes(`--${MPI_FLAG.name}`)) return command().catch(explain);
  // The team is joined first, so that even a mistyped flag gets one message.
  const { runInTeam } = await import("./mpi.ts");
  return runInTeam(command, explain);
}

/**
 * Deno itself exits with 1 when it panics, as it does on a lost GPU. A parent process that wants to
 * tell that from a failed expectation names another status for the latter in this variable.
 */
const FAILED_STATUS_VARIABLE = "TETWAVE_FAILED_STATUS";

if (import.meta.main) {
  outliveTerminal();
  const output = guardOutput();
  const status = await main(Deno.args);
  if (status === 1) Deno.exit(Number(environmentVariable(FAILED_STATUS_VARIABLE)) || 1);
  Deno.exit(status === 0 && output.isLost ? 3 : status);
}
