/** All that is checked, and said, before runs start. It writes nothing. */
import { formatBytes } from "../base/display.ts";
import { InputError } from "../base/errors.ts";
import { freeDiskBytes } from "../base/machine.ts";
import type { Progress } from "../base/progress.ts";
import { ALONE, fromLeader, type Team } from "../base/team.ts";
import type { PlannedRun } from "../kinds/kind.ts";
import { catchUp } from "./chain.ts";
import { planTexts } from "./plan_text.ts";
import { forecastFiles, mayGrow, pendingRuns, runsOf, totalCost, type Work } from "./work.ts";

/** The label of the task that makes the checks. */
export const CHECKING = "checking the input";

export const MORE_MAY_FOLLOW = "further runs may follow, depending on the results of these";

/** Runs of one case that are checked together. */
interface Due {
  work: Work;
  runs: PlannedRun[];
}

/** Cheap checks go first, so that a mistake common to all levels is met on the coarsest. */
async function checkRuns(due: readonly Due[], progress: Progress): Promise<void> {
  const checks = due
    .flatMap(({ work, runs }) => runs.map((run) => ({ work, run })))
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

function printForecasts({ work, runs }: Due, progress: Progress): void {
  const plans = runs.map((run) => ({ id: run.id, lines: work.forecasts.get(run)?.lines ?? [] }));
  for (const text of planTexts(work.heading.name, plans)) progress.note(text);
}

/** The cases are written one after another. At its start, each gives up its own earlier files. */
async function checkDisk(due: readonly Due[], isStart: boolean): Promise<void> {
  let taken = 0;
  for (const { work: { folder, forecasts, heading, context }, runs } of due) {
    const needed = runs.reduce((sum, run) => sum + (forecasts.get(run)?.diskBytes ?? 0), 0);
    if (!folder || needed === 0) continue;
    // An interrupted run stays on the disk, unless this one goes on with it.
    const reused = isStart && (folder.heldResult || context.resume) ? await folder.ownBytes() : 0;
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

async function checkFolders(due: readonly Due[], isStart: boolean): Promise<void> {
  // The disk comes first: a run that cannot fit it may list millions of files.
  await checkDisk(due, isStart);
  for (const { work, runs } of due) {
    await work.folder?.refuseForeign(runs.flatMap((run) => forecastFiles(work, run)));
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
  for (const work of works) await catchUp(work);
  const finished = works.flatMap(runsOf).length - works.flatMap(pendingRuns).length;
  if (finished > 0) progress.note(`resuming: ${finished} finished runs are not repeated`);
  const due = works.map((work) => ({ work, runs: pendingRuns(work) }));
  await checkRuns(due, progress);
  if (team.library) {
    progress.note(`plan: ${team.size} MPI process${team.size > 1 ? "es" : ""} on ${team.library}`);
  }
  for (const one of due) {
    printForecasts(one, progress);
    if (mayGrow(one.work)) progress.note(`plan of ${one.work.heading.name}: ${MORE_MAY_FOLLOW}`);
  }
  await fromLeader(team, () => checkFolders(due, true));
}

/** The same for the further runs of a chain. */
export async function checkFurther(due: Due, progress: Progress): Promise<void> {
  await checkRuns([due], progress);
  printForecasts(due, progress);
  await fromLeader(due.work.context.engine.team ?? ALONE, () => checkFolders([due], false));
}
