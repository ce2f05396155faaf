/**
 * A temporary folder and a program that works in it, neither of which outlives this process.
 *
 * No listener hears SIGKILL, and a library must not listen for signals at all. So a guard waits for
 * the end of a pipe from this process, which the system closes however the process ends.
 */
import { join, resolve } from "node:path";
import { RunError } from "../../base/errors.ts";
import { reasonOf } from "../../base/files.ts";

/** Holds the process group to end, while there is one. */
const GROUP_FILE = "group";

const GUARD = `read -r nothing
read -r group < "$1/${GROUP_FILE}" && kill -s KILL -- "-$group"
rm -rf -- "$1" || { sleep 1; rm -rf -- "$1"; }`;

/** In a session of its own, which no signal to the command's group reaches. */
function startGuard(folder: string): Deno.ChildProcess | undefined {
  const mayRun = Deno.permissions.querySync({ name: "run" }).state === "granted";
  if (!mayRun || Deno.build.os === "windows") return undefined;
  const streams = { stdin: "piped", stdout: "null", stderr: "null" } as const;
  const args = ["-c", GUARD, "tetwave-guard", folder];
  try {
    return new Deno.Command("/bin/sh", { ...streams, args, detached: true }).spawn();
  } catch {
    return undefined;
  }
}

function makeFolder(): string {
  try {
    return resolve(Deno.makeTempDirSync({ prefix: "tetwave-gmsh-" }));
  } catch (error) {
    throw new RunError(`cannot make a temporary folder for Gmsh: ${reasonOf(error)}. Set TMPDIR.`);
  }
}

export class Scratch implements AsyncDisposable {
  readonly folder = makeFolder();
  readonly #guard = startGuard(this.folder);
  #child?: Deno.ChildProcess;

  /** A guarded program leads a process group, so that all that a wrapper starts ends with it. */
  spawn(command: string, options: Deno.CommandOptions): Deno.ChildProcess {
    const child = new Deno.Command(command, { ...options, detached: !!this.#guard }).spawn();
    this.#watch(child);
    child.status.then(() => this.#watch(undefined));
    return child;
  }

  /** Ends the program, if it still runs. */
  kill(): void {
    try {
      if (this.#child && this.#guard) Deno.kill(-this.#child.pid, "SIGKILL");
      else this.#child?.kill("SIGKILL");
    } catch { /* It has ended by itself. */ }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.kill();
    await this.#child?.status;
    await this.#guard?.stdin.close().catch(() => {});
    await this.#guard?.status;
    await Deno.remove(this.folder, { recursive: true }).catch(() => {});
  }

  #watch(child: Deno.ChildProcess | undefined): void {
    this.#child = child;
    try {
      // At once, since a signal does not wait for a pending write.
      Deno.writeTextFileSync(join(this.folder, GROUP_FILE), child ? `${child.pid}\n` : "");
    } catch { /* Gmsh will report the full disk. */ }
  }
}
