/** The command as a process: signals, and output that cannot be written. */
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { SMALL_CFL, SMALL_CONVERGENCE } from "../../testing/cases.ts";
import { scratchFolder } from "../../testing/command.ts";
import { SMALL_SIMULATION } from "../../testing/simulation.ts";
import { permissionsOf } from "../../scripts/package/manifest.ts";
import { packagePath } from "../base/package_files.ts";

const ON_LINUX = { ignore: Deno.build.os !== "linux" };

/** Starts a run with the task's permissions. `redirection` is the shell's. */
async function start(scratch, spec, { redirection = "", env = {} } = {}) {
  const command = [
    ...[Deno.execPath(), "run", "--no-prompt", ...permissionsOf("tetwave")],
    ...[packagePath("lib/cli/main.ts"), "run", await scratch.write("a.json", spec)],
    ...["--out", scratch.path(), "--threads", "1", "--no-report"],
  ];
  const args = ["-c", `exec "$@" ${redirection}`, "sh", ...command];
  const child = new Deno.Command("sh", { args, env, stdout: "null", stderr: "piped" }).spawn();
  const chunks = child.stderr.pipeThrough(new TextDecoderStream()).getReader();
  let stderr = "";
  const readUntil = async (text) => {
    while (text === undefined || !stderr.includes(text)) {
      const { done, value } = await chunks.read();
      if (done) return;
      stderr += value;
    }
  };
  const end = async () => {
    await readUntil();
    return { ...await child.status, stderr };
  };
  return { child, readUntil, end };
}

Deno.test(
  "a simulation outlives its terminal, and SIGTERM leaves a checkpoint",
  ON_LINUX,
  async () => {
    await using scratch = await scratchFolder();
    await Deno.mkdir(scratch.path("a"));
    using watcher = Deno.watchFs(scratch.path("a"));
    const { child, readUntil, end } = await start(scratch, {
      ...SMALL_SIMULATION,
      time: { end: 1e5 },
    });
    await readUntil("plan of");
    child.kill("SIGHUP");
    const stepping = async () => {
      for await (const { paths } of watcher) if (paths[0].endsWith("probes.csv")) return;
    };
    await Promise.race([stepping(), child.status]);
    child.kill("SIGTERM");
    const { code, stderr } = await end();
    assertStringIncludes(stderr, "--resume");
    assertEquals(code, 3);
  },
);

Deno.test("Ctrl-C ends a run without checkpoints at once", ON_LINUX, async () => {
  await using scratch = await scratchFolder();
  const time = { ...SMALL_CONVERGENCE.time, end: 1e4 };
  const { child, readUntil, end } = await start(scratch, { ...SMALL_CONVERGENCE, time });
  await readUntil("plan of");
  child.kill("SIGINT");
  assertEquals((await end()).signal, "SIGINT");
});

Deno.test(
  "a full standard output costs no result, and gives 3 without a stack",
  ON_LINUX,
  async () => {
    await using scratch = await scratchFolder();
    const { code, stderr } = await (await start(scratch, SMALL_CFL, { redirection: ">/dev/full" }))
      .end();
    assertStringIncludes(stderr, "error: cannot write to standard output: No space left");
    assert(!stderr.includes("    at "), stderr);
    assertEquals([code, existsSync(scratch.path("a/run.json"))], [3, true]);
  },
);

Deno.test(
  "a failed expectation has the status that a parent asks for, also with a full log",
  ON_LINUX,
  async () => {
    await using scratch = await scratchFolder();
    const failing = { ...SMALL_CFL, expect: [{ of: "c", between: [5, 6] }] };
    const options = { redirection: "2>/dev/full", env: { TETWAVE_FAILED_STATUS: "10" } };
    const { code } = await (await start(scratch, failing, options)).end();
    assertEquals([code, existsSync(scratch.path("a/run.json"))], [10, true]);
  },
);
