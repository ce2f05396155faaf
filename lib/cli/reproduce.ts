import { convergenceSchema } from "../case/study_schema.ts";
import type { RunRecord } from "../output/record.ts";
import { packagePath } from "../package_files.ts";
import { paperValue } from "../study/expectations.ts";
import { finish } from "./finish.ts";
import { FULL_FLAG, runCaseFiles, selectListedLevels, STUDY_FLAGS } from "./study_command.ts";
import type { Verb } from "./verb.ts";

/** In the order of the paper's tables. */
const PAPER_CASES = ["divergence_free", "non_divergence_free", "cfl"];

/** The range of the paper's errors over ours, on the finest level that was run. */
function errorRatios(records: readonly RunRecord[], norm: "l2" | "curl"): string {
  const ratios = records.filter((record) => record.case.kind === "convergence").flatMap(
    (record) => {
      const spec = convergenceSchema.parse(record.case), { rows } = record.tables[0];
      return rows.filter((row) => row.level === rows.at(-1)?.level)
        .map((row) => Number(paperValue(spec, row, norm)) / Number(row[norm]));
    },
  );
  return `${Math.min(...ratios).toFixed(1)} to ${Math.max(...ratios).toFixed(1)} times`;
}

function meshNote(records: readonly RunRecord[]): string {
  return `These meshes are not the paper's, which were not published, so the digits differ: compare
orders, magnitudes and ratios. On the finest level run, the paper's errors are
${errorRatios(records, "l2")} these in L2, and ${errorRatios(records, "curl")} these in the curl.
`;
}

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
      console.log(meshNote(outcome.records));
      return finish(outcome);
    });
  },
};
