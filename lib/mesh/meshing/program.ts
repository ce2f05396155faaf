/** Starts the program Gmsh: directly, never through a shell. */
import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { stripVTControlCharacters } from "node:util";
import { InputError } from "../../base/errors.ts";
import { reasonOf } from "../../base/files.ts";
import { fileInVariable } from "../../base/user_path.ts";
import { Scratch } from "./scratch.ts";

const PROGRAM_VARIABLE = "TETWAVE_GMSH";
const programName = () => fileInVariable(PROGRAM_VARIABLE) ?? "gmsh";

const LOG_LINE = /^(Info {3}|Warning|Error {2}|Fatal {2}) : (.*)/;
const LAST_WORDS = { lines: 8, characters: 400 };

/** Gmsh is not there, or does not start. The message says how to mend that. */
export class NoGmshError extends InputError {}

function whyNotStarted(command: string, error: unknown): string {
  if (error instanceof Deno.errors.PermissionDenied) {
    return "permission denied. It must be a file that may be executed: see `chmod +x`.";
  }
  const isAbsent = error instanceof Deno.errors.NotFound;
  if (isAbsent && isAbsolute(command) && existsSync(command)) {
    return "the file is there, but not the interpreter or loader that it names. Install it again.";
  }
  return `${isAbsent ? "not found" : reasonOf(error)}. Install it with \`apt install gmsh\`, ` +
    "`brew install gmsh` or `pip install gmsh`, or from https://gmsh.info, and put it on the " +
    `PATH or name its file in the variable ${PROGRAM_VARIABLE}.`;
}

/** The scratch folder stands for the user's home, whose options would change the mesh. */
function start(scratch: Scratch, args: string[], cwd?: string): Deno.ChildProcess {
  const command = programName();
  try {
    const streams = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
    return scratch.spawn(command, { ...streams, args, cwd, env: { GMSH_HOME: scratch.folder } });
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) {
      throw new NoGmshError("this program may not start it. Run Deno with --allow-run.");
    }
    throw new NoGmshError(`"${command}" cannot be started: ${whyNotStarted(command, error)}`);
  }
}

export interface Line {
  /** Absent for a line that is not of Gmsh's log, as a loader's or a wrapper's is not. */
  level?: "Info" | "Warning" | "Error" | "Fatal";
  text: string;
}

export interface Ending {
  success: boolean;
  /** Whether any line was of Gmsh's log. */
  hasLogged: boolean;
  /** How it ended, with the last of the other lines, as in "ended with status 1, and said: ...". */
  account: string;
}

/** Runs Gmsh to its end, or to `scratch.kill()`. */
export async function runGmsh(
  scratch: Scratch,
  args: string[],
  cwd: string | undefined,
  onLine: (line: Line) => void,
): Promise<Ending> {
  const child = start(scratch, args, cwd);
  let hasLogged = false;
  let words: string[] = [];
  const listen = async (stream: ReadableStream<Uint8Array>) => {
    for await (const raw of createInterface({ input: Readable.from(stream) })) {
      const whole = stripVTControlCharacters(raw);
      const [, level, text = whole] = whole.match(LOG_LINE) ?? [];
      if (level) hasLogged = true;
      else if (text.trim()) words = [...words, text].slice(-LAST_WORDS.lines);
      onLine({ level: level?.trim() as Line["level"], text });
    }
  };
  const [{ success, signal, code }] = await Promise.all([
    child.status,
    listen(child.stdout),
    listen(child.stderr),
  ]);
  const quoted = words.map((line) => `\n  ${line.slice(0, LAST_WORDS.characters)}`).join("");
  const said = quoted ? `said:${quoted}\n` : "gave no reason. ";
  return { success, hasLogged, account: `ended with ${signal ?? `status ${code}`}, and ${said}` };
}

export function failedStart({ account }: Ending): NoGmshError {
  return new NoGmshError(
    `"${programName()}" does not start. It ${account}Mend or reinstall it, or name another in ` +
      `the variable ${PROGRAM_VARIABLE}.`,
  );
}

/** By the program's name. Asking takes a fifth of a second. */
const versions = new Map<string, string>();

export async function gmshVersion(): Promise<string> {
  let version = versions.get(programName());
  if (version) return version;
  await using scratch = new Scratch();
  const ending = await runGmsh(scratch, ["-version"], undefined, ({ text }) => {
    version ??= text.match(/^\d+\.\d+\S*/)?.[0];
  });
  if (!ending.success || !version) throw failedStart(ending);
  versions.set(programName(), version);
  return version;
}

/** Why Gmsh cannot be used, and the mend. Nothing if it can. */
export async function whyNoGmsh(): Promise<string | undefined> {
  try {
    await gmshVersion();
  } catch (error) {
    if (error instanceof NoGmshError) return error.message;
    throw error;
  }
}
