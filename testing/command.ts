/** Runs the command line in tests. */
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { format } from "node:util";
import { runProgram } from "../lib/base/programs.ts";
import { main } from "../lib/cli/main.ts";
import { packagePath } from "../lib/base/package_files.ts";

export interface CommandResult {
  status: number;
  stdout: string;
  stderr: string;
}

/** Runs a command in this process, which spares each test the loading of mathjs. */
export async function tetwave(...args: string[]): Promise<CommandResult> {
  const { log, error } = console;
  const { writeSync } = Deno.stderr;
  let stdout = "";
  let stderr = "";
  console.log = (...parts) => stdout += format(...parts) + "\n";
  console.error = (...parts) => stderr += format(...parts) + "\n";
  Deno.stderr.writeSync = (bytes) => {
    stderr += new TextDecoder().decode(bytes);
    return bytes.length;
  };
  try {
    const status = await main(args);
    return { status, stdout, stderr };
  } finally {
    Object.assign(console, { log, error });
    Deno.stderr.writeSync = writeSync;
  }
}

/** Runs `deno task` as a user who stands in `cwd` would, with the task's own permissions. */
export function denoTask(cwd: string, ...args: string[]): Promise<CommandResult> {
  const task = ["task", "--quiet", "--config", packagePath("deno.json"), ...args];
  return runProgram(Deno.execPath(), { args: task, cwd, env: { INIT_CWD: cwd } });
}

/** A temporary folder that goes away at the end of an `await using` block. */
export interface Scratch extends AsyncDisposable {
  path(...parts: string[]): string;
  /** Writes text, or an object as indented JSON, and returns the file's path. */
  write(name: string, content: string | object): Promise<string>;
  read(...parts: string[]): Promise<string>;
}

export async function scratchFolder(): Promise<Scratch> {
  const root = await Deno.makeTempDir({ prefix: "tetwave-test-" });
  return {
    path: (...parts) => join(root, ...parts),
    async write(name, content) {
      const text = typeof content === "string" ? content : JSON.stringify(content, null, 2);
      await Deno.writeTextFile(join(root, name), text);
      return join(root, name);
    },
    read: (...parts) => Deno.readTextFile(join(root, ...parts)),
    [Symbol.asyncDispose]: () => Deno.remove(root, { recursive: true }),
  };
}

/** Every file in and below a folder, by its path from there and in order, with its bytes as text. */
export function contentsOf(folder: string): Record<string, string> {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(
    paths.sort().map((path) => {
      return [relative(folder, path).replaceAll("\\", "/"), readFileSync(path, "latin1")];
    }),
  );
}
