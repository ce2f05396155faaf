/** All that is checked, and said, before the first run starts. It writes nothing. */
import { formatBytes } from "../base/display.ts";
import { InputError } from "../base/errors.ts";
import { freeDiskBytes } from "../base/machine.ts";
import type { Progress } from "../base/progress.ts";
import { ALONE, fromLeader, type Team } from "../base/team.ts";
import { forecastFiles, pendingRuns, runLabel, totalCost, type Work } from "./work.ts";

/** The label of the task that makes the checks. */
export const CHECKING = "checking the input";

/** Cheap checks go first, so that a mistake common to all levels is met on the coarsest. */
async function checkRuns(works: readonly Work[], progress: Progress): Promise<void> {
  const checks = works
    .flatMap((work) => pendingRuns(work).map((run) => ({ work, run })))
    .filter(({ run }) => run.check)
    .sort((a, b) => a.run.cost - b.run.cost);
  if (checks.length === 0) return;
  const total = totalCost(checks.map(({ run }) => run));
  progress.stage(total);
  await progress.task(CHECKING, total, async (advanceAll) => {
    let done = 0;
    for (const { work, run } of checks) {
      work.context.signal?.throwIfAborted();
      const advance = (fraction: number) => advanceAll((done + fraction * run.cost) / total);
      const forecast = await run.check!({ ...work.context, advance });
      if (forecast) work.forecasts.set(run, forecast);
      done += run.cost;
    }
  });
}

function printForecasts(work: Work, progress: Progress): void {
  for (const run of pendingRuns(work)) {
    const lines = work.forecasts.get(run)?.lines ?? [];
    const separator = lines.length > 1 ? "\n  " : " ";
    const heading = `plan of ${runLabel(work, run)}${lines.length > 0 ? ":" : ""}`;
    progress.note([heading, ...lines].join(separator));
  }
}

/** The cases are written one after another, and each first gives up its own earlier files. */
async function checkDisk(works: readonly Work[]): Promise<void> {
  let taken = 0;
  for (const { folder, forecasts, heading, context } of works) {
    const needed = [...forecasts.values()].reduce((sum, { diskBytes }) => sum + diskBytes, 0);
    if (!folder || needed === 0) continue;
    // An interrupted run stays on the disk, unless this one goes on with it.
    const reused = folder.heldResult || context.resume ? await folder.ownBytes() : 0;
    const free = (freeDiskBytes(folder.path) ?? Infinity) + reused - taken;
    if (needed > free) {
      const after = taken > 0 ? " after the cases before it" : "";
      throw new InputError(
        `${heading.name} would write about ${formatBytes(needed)} to ${folder.path}, and the ` +
          `disk has ${formatBytes(Math.max(0, free))} free${after}. Check time.end and its unit, ` +
          "write less with rows.every and fields.every, or choose another disk with --out.",
      );
    }
    taken += needed - reused;
  }
}

export async function preflight(
  works: readonly Work[],
  progress: Progress,
  team: Team = ALONE,
): Promise<void> {
  // These names are known at once, whereas a check may take minutes.
  await fromLeader(team, async () => {
    for (const { folder, resultFiles } of works) await folder?.refuseForeign(resultFiles);
  });
  const finished = works.flatMap(({ runs }) => runs).length - works.flatMap(pendingRuns).length;
  if (finished > 0) progress.note(`resuming: ${finished} finished runs are not repeated`);
  await checkRuns(works, progress);
  if (team.library) {
    progress.note(`plan: ${team.size} MPI process${team.size > 1 ? "es" : ""} on ${team.library}`);
  }
  for (const work of works) printForecasts(work, progress);
  await fromLeader(team, () => checkFolders(works));
}

async function checkFolders(works: readonly Work[]): Promise<void> {
  // The disk comes first: a run that cannot fit it may list millions of files.
  await checkDisk(works);
  for (const work of works) {
    await work.folder?.refuseForeign(pendingRuns(work).flatMap((run) => forecastFiles(work, run)));
  }
}
