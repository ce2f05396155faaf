/** How `verify` and `merge` end: they assert the computed cases and report to a CI server. */
import { dirname } from "node:path";
import { finish, type Outcome } from "./finish.ts";
import { DRY_RUN_FLAG, FULL_FLAG } from "./study_command.ts";
import { type Flag, type Invocation, userPath } from "./verb.ts";
import { prepareFolder, writeAtomically } from "../base/files.ts";
import { assertRecord } from "../../verify/assertions.ts";
import { junitXml } from "../../verify/junit.ts";
import { summaryMarkdown } from "../../verify/summary.ts";

export const VERIFICATION_FLAGS: Flag[] = [
  { name: "junit", value: "FILE", help: "Write the verdicts as JUnit XML." },
  { name: "summary", value: "FILE", help: "Write the verdicts and tables as Markdown." },
];

/** Proves at once that the files can be written, and returns the verb's last act. */
export async function prepareVerification(
  invocation: Invocation,
  withoutGmsh: readonly string[] = [],
): Promise<(outcome: Outcome) => Promise<number>> {
  const { values, switches } = invocation;
  const [junit, summary] = [values.junit, values.summary].map((path) => path && userPath(path));
  for (const path of [junit, summary]) {
    if (path && !switches.has(DRY_RUN_FLAG.name)) await prepareFolder(dirname(path));
  }
  return async (outcome) => {
    const suites = outcome.records.map((record) => ({
      name: record.name,
      seconds: record.timings.seconds,
      assertions: assertRecord(record, switches.has(FULL_FLAG.name)),
    }));
    const assertions = [{ name: "expectations", skipped: "the case needs Gmsh" }];
    suites.push(...withoutGmsh.map((name) => ({ name, seconds: 0, assertions })));
    if (junit) await writeAtomically(junit, junitXml(suites));
    if (summary) await writeAtomically(summary, summaryMarkdown(outcome.records));
    const failures = suites.flatMap(({ name, assertions }) =>
      assertions.flatMap(({ failure }) => failure ? `${name}: ${failure}` : [])
    );
    return finish({ ...outcome, failures }, invocation);
  };
}
