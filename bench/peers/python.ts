/** Finding the peers' Python, and talking to a script. channel.py is the other end. */
import { InputError, RunError } from "../../lib/base/errors.ts";
import { packagePath } from "../../lib/base/package_files.ts";

/** Debian's packages are for its own interpreter, which need not be the one on the PATH. */
const INTERPRETERS = ["/usr/bin/python3", "python3"];
/** The peers are compared with one thread of ours. */
export const ONE_THREAD = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };
/** What a program that has failed said last. */
export const lastLines = (errors: string) => errors.trim().split("\n").slice(-5).join("\n");

type Numbers = Float64Array | Uint32Array;

/** The interpreter that has a module, if any has. */
export function pythonWith(module: string): string | undefined {
  const args = ["-c", `import importlib.util as u; exit(u.find_spec("${module}") is None)`];
  return INTERPRETERS.find((interpreter) => {
    try {
      return new Deno.Command(interpreter, { args }).outputSync().success;
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return false;
      if (!(error instanceof Deno.errors.NotCapable)) throw error;
      throw new InputError(
        `the benchmark may not start Python (${error.message}). Use \`deno task bench\`, or ` +
          "give Deno --allow-run.",
      );
    }
  });
}

/** The interpreter for each module. Each is the Debian package python3-MODULE. */
export function requirePythons(modules: readonly string[]): string[] {
  const found = modules.map(pythonWith);
  const missing = modules.filter((_, k) => !found[k]);
  if (missing.length === 0) return found as string[];
  throw new RunError(
    `--peers needs ${missing.join(" and ")} for ${INTERPRETERS.join(" or ")}. On Debian or ` +
      `Ubuntu: apt-get install ${missing.map((module) => `python3-${module}`).join(" ")}`,
  );
}

/** A running script. Arrays cross its pipes as raw bytes, so a gigabyte needs no file. */
export class Script implements AsyncDisposable {
  readonly #name: string;
  readonly #child: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: ReadableStreamDefaultReader<Uint8Array>;
  readonly #errors: Promise<string>;
  #unread: Uint8Array = new Uint8Array(0);

  constructor(python: string, name: string) {
    this.#name = name;
    this.#child = new Deno.Command(python, {
      args: ["-B", packagePath(`bench/peers/${name}`)],
      env: ONE_THREAD,
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    this.#input = this.#child.stdin.getWriter();
    this.#output = this.#child.stdout.getReader();
    this.#errors = new Response(this.#child.stderr).text();
  }

  async #failure(): Promise<RunError> {
    const { code, signal } = await this.#child.status;
    const said = lastLines(await this.#errors);
    return new RunError(
      `the peer ${this.#name} ended with ${signal ?? `status ${code}`}.\n${said}`,
    );
  }

  async #read(length: number): Promise<ArrayBuffer> {
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const piece = this.#unread.length > 0 ? this.#unread : (await this.#output.read()).value;
      if (!piece) throw await this.#failure();
      const used = piece.subarray(0, length - done);
      bytes.set(used, done);
      done += used.length;
      this.#unread = piece.subarray(used.length);
    }
    return bytes.buffer;
  }

  /** Sends a request with named arrays, and waits for the reply and its vector. */
  async ask<Reply>(
    request: object,
    arrays: Record<string, Numbers> = {},
  ): Promise<Reply & { vector: Float64Array }> {
    const listed = Object.entries(arrays)
      .map(([name, array]) => [name, array instanceof Float64Array ? "f8" : "i4", array.length]);
    const line = new TextEncoder().encode(JSON.stringify({ ...request, arrays: listed }) + "\n");
    try {
      for (const { buffer, byteOffset, byteLength } of [line, ...Object.values(arrays)]) {
        await this.#input.write(new Uint8Array(buffer, byteOffset, byteLength));
      }
    } catch {
      throw await this.#failure();
    }
    const [textBytes, vectorBytes] = new Uint32Array(await this.#read(8));
    const reply = JSON.parse(new TextDecoder().decode(await this.#read(textBytes)));
    return { ...reply, vector: new Float64Array(await this.#read(vectorBytes)) };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // The end of its input ends the script. The pipe is broken if it has ended already.
    await this.#input.close().catch(() => {});
    await Promise.all([this.#output.cancel(), this.#errors, this.#child.status]);
  }
}
