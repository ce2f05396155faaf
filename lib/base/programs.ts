/** The standard output of a command, or nothing if it cannot be run. */
export function outputOf(command: string, ...args: string[]): string {
  try {
    return new TextDecoder().decode(new Deno.Command(command, { args }).outputSync().stdout);
  } catch {
    return "";
  }
}
