import { paperSection } from "../report/paper_note.ts";
import { packagePath, PAPER_CASES } from "../base/package_files.ts";
import { finish } from "./finish.ts";
import { FULL_FLAG, runCaseFiles, selectListedLevels, STUDY_FLAGS } from "./study_command.ts";
import type { Verb } from "./verb.ts";

export const reproduce: Verb = {
  name: "reproduce",
  summary: "Recompute the paper's Tables 1 to 5 and give a verdict on each claim.",
  operands: "",
  flags: [FULL_FLAG, ...STUDY_FLAGS],
  examples: [
    ["", "levels 1 to 4"],
    ["--full", "all five levels, up to 2.9 million unknowns"],
    ["--full --shard 2/4 --out parts", "the second of four parts"],
  ],
  run(invocation) {
    const paths = PAPER_CASES.map((name) => packagePath(`cases/${name}.jsonc`));
    return runCaseFiles(paths, invocation, selectListedLevels(invocation), (outcome) => {
      for (const text of paperSection(outcome.records)?.paragraphs ?? []) console.log(`${text}\n`);
      return finish(outcome, invocation);
    });
  },
};
