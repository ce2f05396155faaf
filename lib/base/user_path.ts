/** Paths as the user means them: relative to where the user stands. */
import { isAbsolute, join, resolve } from "node:path";
import { environmentVariable } from "./machine.ts";
import { packagePath } from "./package_files.ts";

/**
 * `deno task` moves to the package's root and leaves the user's place in INIT_CWD. Anywhere else the
 * variable is another tool's.
 */
export function userPath(path: string): string {
  const here = Deno.cwd();
  const origin = here === packagePath() ? environmentVariable("INIT_CWD") : undefined;
  return !origin || isAbsolute(path) || resolve(origin) === here ? path : join(origin, path);
}

/** The file that a variable names, as an absolute path. A bare name is left to the system's search. */
export function fileInVariable(variable: string): string | undefined {
  const name = environmentVariable(variable) || undefined;
  return name && /[/\\]/.test(name) ? resolve(userPath(name)) : name;
}
