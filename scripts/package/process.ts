/** Starting other programs from a script. */
import { runProgram } from "../../lib/base/programs.ts";

type Options = Pick<Deno.CommandOptions, "cwd" | "env">;

export function execute([program, ...args]: string[], options?: Options) {
  return runProgram(program, { args, ...options });
}

/** Throws all that the program said, unless it exits with 0. */
export async function succeed(command: string[], options?: Options) {
  const ending = await execute(command, options);
  const { status, stdout, stderr } = ending;
  if (status === 0) return ending;
  throw new Error(`\`${command.join(" ")}\` exited with ${status}:\n${stdout}${stderr}`);
}
