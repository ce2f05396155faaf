/** What `run`, `reproduce` and `verify` have in common. */
import { counted } from "../base/counted.ts";
import { InputError } from "../base/errors.ts";
import { createProgress, SILENT } from "../base/progress.ts";
import { isLeader, world } from "../base/team.ts";
import { shardFolder } from "../study/shards.ts";
import { checkStudy, runStudy, type StudyOptions } from "../study/study.ts";
import { finish, type Outcome } from "./finish.ts";
import {
  chosenShard,
  ENGINE_FLAGS,
  engineSettings,
  LEVELS_FLAG,
  NO_REPORT_FLAG,
  OUT_FLAG,
  outDirectory,
  parseLevels,
  SHARD_FLAG,
} from "./flags.ts";
import { readCaseWithSettings } from "./set_flag.ts";
import { watchInterrupts } from "./signals.ts";
import { printRecord } from "./terminal.ts";
import { type Flag, type Invocation, shownPath } from "./verb.ts";

export const DRY_RUN_FLAG: Flag = {
  name: "dry-run",
  help: "Check the cases and print their plans only.",
};

export const STUDY_FLAGS: Flag[] = [
  OUT_FLAG,
  LEVELS_FLAG,
  ...ENGINE_FLAGS,
  SHARD_FLAG,
  DRY_RUN_FLAG,
  NO_REPORT_FLAG,
];

export const FULL_FLAG: Flag = { name: "full", help: "Run every level, not only those up to 4." };
const QUICK_LEVELS = [0, 1, 2, 3, 4];

type Selection = Pick<StudyOptions, "levels" | "listedLevelsOnly">;

/** For the verbs with `--full`: they choose among each case's levels, and add none. */
export function selectListedLevels({ values, switches }: Invocation): Selection {
  if (switches.has("full") && values.levels) {
    throw new InputError("--full and --levels both choose the levels. Give one of them.");
  }
  const levels = values.levels ? parseLevels(values.levels) : QUICK_LEVELS;
  return { levels: switches.has("full") ? undefined : levels, listedLevelsOnly: true };
}

/** Runs case files as the flags say, printing each as it ends. A shard or a dry run skips `end`. */
export async function runCaseFiles(
  paths: readonly string[],
  invocation: Invocation,
  selection: Selection,
  end: (outcome: Outcome) => Promise<number> = (outcome) => finish(outcome, invocation),
): Promise<number> {
  const directory = outDirectory(invocation);
  const shard = chosenShard(invocation);
  const options: StudyOptions = {
    ...selection,
    ...watchInterrupts(),
    directory,
    shard,
    engine: { ...engineSettings(invocation), team: world() },
    resume: invocation.switches.has("resume"),
    progress: isLeader() ? createProgress() : SILENT,
    onRecord: printRecord,
  };
  const sources = [];
  for (const path of paths) sources.push(await readCaseWithSettings(path, invocation));
  if (invocation.switches.has(DRY_RUN_FLAG.name)) {
    const { runs } = await checkStudy(sources, options);
    console.log(`Dry run: ${counted(runs.length, "run")} checked, and nothing written.`);
    return 0;
  }
  const records = await runStudy(sources, options);
  if (!isLeader()) return 0;
  if (!shard) return end({ directory, records });
  console.log(
    "Shard written: %s. `tetwave merge` joins the shards and gives the verdicts.",
    shownPath(shardFolder(directory, shard)),
  );
  return 0;
}
