/** Starting other programs from a script. */

export interface Ending {
  status: number;
  stdout: string;
  stderr: string;
}

type Options = Pick<Deno.CommandOptions, "cwd" | "env">;

export async function execute([program, ...args]: string[], options?: Options): Promise<Ending> {
  const { code, stdout, stderr } = await new Deno.Command(program, { args, ...options }).output();
  const decoder = new TextDecoder();
  return { status: code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** Throws all that the program said, unless it exits with 0. */
export async function succeed(command: string[], options?: Options): Promise<Ending> {
  const ending = await execute(command, options);
  const { status, stdout, stderr } = ending;
  if (status === 0) return ending;
  throw new Error(`\`${command.join(" ")}\` exited with ${status}:\n${stdout}${stderr}`);
}
