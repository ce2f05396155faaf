/** Runs one solver on one device as a user would: a whole command, in an empty folder. */
import { join } from "node:path";
import { z } from "zod";
import { RunError } from "../../lib/base/errors.ts";
import { exists } from "../../lib/base/files.ts";
import { packagePath } from "../../lib/base/package_files.ts";
import { runProgram } from "../../lib/base/programs.ts";
import { spreadOf } from "../../lib/base/spread.ts";
import { readStored } from "../../lib/base/stored.ts";
import type { RunValues } from "../../lib/kinds/simulation/core/results.ts";
import { outcomeOfPasses } from "../../lib/kinds/simulation/features/accuracy/accuracy.ts";
import type { FarFieldValues } from "../../lib/kinds/simulation/features/far_field/pattern.ts";
import type { RaceEntry, RacePoint } from "../../lib/results/race_record.ts";
import { readRecords } from "../../lib/results/record.ts";
import { lastLines, ONE_THREAD } from "../peers/python.ts";
import type { Device } from "./devices.ts";
import type { Tools } from "./tools.ts";

export type Measured = Omit<RacePoint, "error">;
type Answer = Pick<Measured, "values" | "cells" | "steps" | "stated">;
type Rung = Pick<RaceEntry, "threads" | "set_up"> & Pick<RacePoint, "resolution">;

/** A quick command is timed several times, which also takes a cold disk cache out of its median. */
const REPEATS = { count: 3, belowSeconds: 6 };
/** Spares an MPI build of Meep that runs alone the start of a daemon, and the search for a network. */
const MPI_ALONE = {
  OMPI_MCA_ess_singleton_isolated: "1",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self",
};

interface Command<Found = Answer> {
  program: string[];
  env?: Record<string, string>;
  read(folder: string): Promise<Found>;
}

const answerSchema = z.object({
  values: z.array(z.number()),
  cells: z.number(),
  steps: z.number(),
});

export async function timeOnce<Found>({ program: [name, ...args], env, read }: Command<Found>) {
  const folder = await Deno.makeTempDir({ prefix: "tetwave-race-" });
  try {
    // An empty cache makes tetwave mesh its geometry every time.
    const options = { args, cwd: folder, env: { ...env, TETWAVE_CACHE: folder } };
    const begun = performance.now();
    const { status, stderr } = await runProgram(name, { ...options, stdin: "null" });
    const seconds = (performance.now() - begun) / 1000;
    if (status === 0) return { seconds, ...await read(folder) };
    throw new RunError(lastLines(stderr));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

async function time(command: Command): Promise<Answer & { seconds: number }> {
  const runs = [await timeOnce(command)];
  while (runs[0].seconds < REPEATS.belowSeconds && runs.length < REPEATS.count) {
    runs.push(await timeOnce(command));
  }
  // openEMS stops by the clock, so a time belongs with the answer of its own run.
  const { median } = spreadOf(runs.map(({ seconds }) => seconds));
  return runs.find(({ seconds }) => seconds === median)!;
}

/** A checkout needs its import map, and the npm package is one bundle. */
export async function tetwaveProgram(): Promise<string[]> {
  const source = packagePath("lib/cli/main.ts");
  const entry = await exists(source)
    ? ["--config", packagePath("deno.json"), source]
    : ["--no-config", "--node-modules-dir=manual", packagePath("lib/bundled/main.js")];
  return [Deno.execPath(), "run", "--allow-all", ...entry];
}

/** The case of a set-up of tetwave's, and its flags. */
function argumentsFor(
  { name, accuracy, newcomer }: Device,
  { set_up, resolution }: Rung,
): string[] {
  const file = (prefix: string) => packagePath(`bench/race/cases/${prefix}${name}.jsonc`);
  if (set_up === "trimmed") {
    return [file(""), "--set", `mesh.numbers.size=${resolution}`, "--precision", "f32"];
  }
  const goal = JSON.stringify({ within: accuracy, passes: newcomer?.passes });
  return [file("drawn_"), ...set_up === "accuracy" ? ["--set", `accuracy=${goal}`] : []];
}

async function readOwnAnswer({ read }: Device, { set_up }: Rung, scratch: string): Promise<Answer> {
  const [{ folder, record }] = await readRecords(join(scratch, "out"));
  const outcome = set_up === "accuracy" ? outcomeOfPasses(record.runs) : undefined;
  const found = (outcome?.standing ?? record.runs)[0].values as RunValues & FarFieldValues;
  const answer = { values: await read(folder, found), cells: found.tetrahedra, steps: found.steps };
  if (!outcome) return answer;
  const { passes, shortfall } = outcome;
  const bar = passes.at(-1)!.error;
  if (bar === null) throw new RunError("its passes have no error bar.");
  return { ...answer, stated: { bar, passes: passes.length, at_limit: Boolean(shortfall) } };
}

export async function timeTetwave(device: Device, rung: Rung, tools: Tools): Promise<Measured> {
  const measured = await time({
    program: [
      ...tools.confine(rung.threads),
      ...await tetwaveProgram(),
      ...["run", ...argumentsFor(device, rung), "--out", "out", "--no-report"],
      ...["--threads", String(rung.threads)],
    ],
    read: (scratch) => readOwnAnswer(device, rung, scratch),
  });
  return { resolution: rung.resolution, ...measured };
}

export async function timePeer(
  { peer }: Device,
  { resolution, threads, set_up }: Rung,
  { confine, pythons, meepLauncher }: Tools,
): Promise<Measured> {
  const script = packagePath(`bench/race/peers/${peer.script}.py`);
  const alone = [pythons[peer.name]!, "-B", script, String(resolution), String(threads), set_up];
  const isSpread = peer.name === "Meep" && threads > 1 && meepLauncher;
  const [launcher, job] = isSpread ? meepLauncher.job(threads, alone) : [];
  const measured = await time({
    program: [...confine(threads), ...launcher ? [launcher, ...job!.args!] : alone],
    env: { ...ONE_THREAD, ...job?.env ?? MPI_ALONE },
    read: (folder) => readStored(join(folder, "answer.json"), answerSchema),
  });
  return { resolution, ...measured };
}
