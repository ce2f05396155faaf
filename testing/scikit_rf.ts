/** Python with scikit-rf, for the tests that hand files to it. They are skipped without it. */
import { assert } from "@std/assert";

function python(...args: string[]) {
  return new Deno.Command("/usr/bin/python3", { args: ["-c", ...args] }).outputSync();
}

export function hasScikitRf(): boolean {
  try {
    return python("import importlib.util as u; exit(u.find_spec('skrf') is None)").success;
  } catch {
    return false;
  }
}

/** The JSON that a script prints last. scikit-rf may print a note on its plotting first. */
export function printedByPython(script: string, ...args: string[]): unknown {
  const { success, stdout, stderr } = python(script, ...args);
  assert(success, new TextDecoder().decode(stderr));
  return JSON.parse(new TextDecoder().decode(stdout).trim().split("\n").at(-1)!);
}
