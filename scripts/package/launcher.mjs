#!/usr/bin/env node
// The `tetwave` command of the npm package. Node.js only starts Deno, which does the work.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";
import process from "node:process";

const require = createRequire(import.meta.url);
const { optionalDependencies, permissions } = require("../package.json");

/** The Deno that npm installed with the package, or else the one on the PATH. */
function findDeno() {
  try {
    // The binary itself: the wrapper that is the package's command passes no signal on.
    return require("deno/install_api.cjs").runInstall();
  } catch {
    return "deno";
  }
}

/** Deno exits with 1 when it crashes, so the program is asked to report its own 1 as this. */
const FAILED_STATUS = 10;

/** The status that the manual promises for the way in which Deno ended. */
function exitStatus(status, signal) {
  if (signal) return 128 + constants.signals[signal];
  if (status === FAILED_STATUS) return 1;
  if (status !== 1) return status;
  console.error(
    "error: Deno crashed. With --backend gpu, the usual cause is a device that was lost, as in a " +
      "driver's reset. The same command goes on after the finished runs, and with --resume from " +
      "a simulation's last checkpoint.",
  );
  return 3;
}

/** MPICH's launchers talk to a process through a descriptor, which Node.js would not hand on. */
function inheritedStreams() {
  const streams = ["inherit", "inherit", "inherit"];
  const descriptor = Number(process.env.PMI_FD);
  if (!(descriptor >= streams.length) || !process.argv.includes("--mpi")) return streams;
  return [...streams, ...Array(descriptor - streams.length).fill("ignore"), descriptor];
}

// A message that cannot be written must not change the status.
process.stderr.on("error", () => {});

const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", TETWAVE_FAILED_STATUS: FAILED_STATUS };
const args = process.argv.slice(2);
const child = spawn(findDeno(), [
  "run",
  // Whatever project the user stands in has no say, and nothing is fetched.
  ...["--no-config", "--no-lock", "--node-modules-dir=manual", "--cached-only", "--no-prompt"],
  ...(args[0]?.toLowerCase() === "bench" ? permissions.bench : permissions.tetwave),
  require.resolve("../lib/bundled/main.js"),
  ...args,
], { stdio: inheritedStreams(), env });

// A simulation writes its checkpoint on a signal. On Windows Ctrl-C reaches Deno by itself, and
// `kill` would end it at once.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => process.platform !== "win32" && child.kill(signal));
}

child.on("exit", (status, signal) => process.exit(exitStatus(status, signal)));
child.on("error", (error) => {
  console.error(
    `error: tetwave runs on Deno, which could not be started (${error.code}). ` +
      `Install it with \`npm install --global deno@${optionalDependencies.deno}\`.`,
  );
  process.exit(3);
});
