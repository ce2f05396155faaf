const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

/** The standard output of a command, or nothing if it cannot be run. */
export function outputOf(command: string, ...args: string[]): string {
  try {
    return text(new Deno.Command(command, { args }).outputSync().stdout);
  } catch {
    return "";
  }
}

/** Runs a command to its end. */
export async function runProgram(command: string, options: Deno.CommandOptions) {
  const { code, stdout, stderr } = await new Deno.Command(command, options).output();
  return { status: code, stdout: text(stdout), stderr: text(stderr) };
}
