import { reasonOf } from "../base/files.ts";
import type { RunRecord } from "../results/record.ts";
import { describeVerdict, tallyClaims } from "../results/verdict.ts";
import { announceReport } from "./report.ts";
import { NO_REPORT_FLAG } from "./flags.ts";
import { type Invocation, shownPath } from "./verb.ts";

/** What a verb has computed and written. */
export interface Outcome {
  directory: string;
  records: readonly RunRecord[];
  /** What went against expectation; the failed verdicts unless given. */
  failures?: readonly string[];
}

function failedVerdicts({ name, verdicts }: RunRecord): string[] {
  const failed = verdicts.filter(({ status }) => status === "fail");
  return failed.map((verdict) => `${name}: ${describeVerdict(verdict)}`);
}

/** The last act of every verb that completes results. Returns the exit status. */
export async function finish(outcome: Outcome, invocation?: Invocation): Promise<number> {
  const { directory, records, failures = records.flatMap(failedVerdicts) } = outcome;
  for (const failure of failures) console.error("failed: %s", failure);
  if (records.some(({ verdicts }) => verdicts.length > 0)) console.log("%s.", tallyClaims(records));
  console.log("Results: %s", shownPath(directory));
  if (!invocation?.switches.has(NO_REPORT_FLAG.name)) {
    // The results are safe by now, and the exit status is about them.
    await announceReport(directory).catch((error) =>
      console.error("warning: the report is not written: %s", reasonOf(error))
    );
  }
  return failures.length > 0 ? 1 : 0;
}
