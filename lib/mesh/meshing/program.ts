/** Starts the program Gmsh: directly, never through a shell. */
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { stripVTControlCharacters } from "node:util";
import { InputError } from "../../base/errors.ts";
import { reasonOf } from "../../base/files.ts";
import { environmentVariable } from "../../base/machine.ts";

const PROGRAM_VARIABLE = "TETWAVE_GMSH";
const programName = () => environmentVariable(PROGRAM_VARIABLE) || "gmsh";

/** Gmsh is not there, or may not be started. The message says how to mend that. */
export class NoGmshError extends InputError {}

function start(args: string[], options?: Deno.CommandOptions): Deno.ChildProcess {
  const command = programName();
  try {
    const streams = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
    return new Deno.Command(command, { ...options, ...streams, args }).spawn();
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) {
      throw new NoGmshError("this program may not start it. Run Deno with --allow-run.");
    }
    const cause = error instanceof Deno.errors.NotFound ? "not found" : reasonOf(error);
    throw new NoGmshError(
      `"${command}" cannot be started: ${cause}. Install it with \`apt install gmsh\`, ` +
        "`brew install gmsh` or `pip install gmsh`, or from https://gmsh.info, and put it on the " +
        `PATH or name its file in the variable ${PROGRAM_VARIABLE}.`,
    );
  }
}

/** By the program's name. Asking takes a fifth of a second. */
const versions = new Map<string, string>();

export async function gmshVersion(): Promise<string> {
  const known = versions.get(programName());
  if (known) return known;
  const { stdout, stderr, success } = await start(["-version"]).output();
  const said = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join("\n").trim();
  const version = said.match(/^\d+\.\d+\S*/m)?.[0];
  if (!success || !version) {
    throw new NoGmshError(
      `"${programName()} -version" fails. Install Gmsh again. It says: ${said}`,
    );
  }
  versions.set(programName(), version);
  return version;
}

export interface GmshLog {
  /** The first one. Gmsh is ended there, since it would go on to mesh what it has understood. */
  error?: string;
  /** How Gmsh ended, if it failed without an error. */
  crash?: string;
  /** As its first line gives it. */
  version?: string;
  warnings: string[];
  /** The files that Gmsh says it has read. */
  read: string[];
}

/** Runs Gmsh in `folder`. `home` stands for the user's home, whose options would change the mesh. */
export async function runGmsh(args: string[], folder: string, home: string): Promise<GmshLog> {
  const child = start(args, { cwd: folder, env: { GMSH_HOME: home } });
  const log: GmshLog = { warnings: [], read: [] };
  const listen = async (stream: ReadableStream<Uint8Array>) => {
    for await (const line of createInterface({ input: Readable.from(stream) })) {
      const [, level, text] = stripVTControlCharacters(line).match(/^(\w+)\s*: (.*)/) ?? [];
      if (level === "Info") log.read.push(...text.match(/^Reading '(.*)'\.\.\.$/)?.slice(1) ?? []);
      if (level === "Info") log.version ??= text.match(/^Running '.*' \[Gmsh (\d[^\s,]*)/)?.[1];
      if (level === "Warning") log.warnings.push(text);
      if (level !== "Error" && level !== "Fatal" || log.error !== undefined) continue;
      log.error = text;
      try {
        child.kill("SIGKILL");
      } catch { /* It has ended by itself. */ }
    }
  };
  const [{ success, signal, code }] = await Promise.all([
    child.status,
    listen(child.stdout),
    listen(child.stderr),
  ]);
  if (success || log.error !== undefined) return log;
  return { ...log, crash: signal ?? `status ${code}` };
}
