import { prepareVerification, VERIFICATION_FLAGS } from "./verification.ts";
import { InputError } from "../base/errors.ts";
import { bundledCases } from "../base/package_files.ts";
import { FULL_FLAG, runCaseFiles, selectListedLevels, STUDY_FLAGS } from "./study_command.ts";
import { userPath, type Verb } from "./verb.ts";

export const verify: Verb = {
  name: "verify",
  summary: "Run every case in cases/, or those named, and assert its expectations.",
  operands: "[CASE...]",
  flags: [FULL_FLAG, ...STUDY_FLAGS, ...VERIFICATION_FLAGS],
  examples: [
    ["", "every case, on its levels up to 4"],
    ["--full --junit junit.xml --summary summary.md", "the nightly check"],
    ["--backend gpu --levels 1-3", "the same cases on the GPU"],
  ],
  async run(invocation) {
    const { operands, values } = invocation;
    if (values.shard && (values.junit || values.summary)) {
      throw new InputError("a shard has no verdicts. Give --junit and --summary to `merge`.");
    }
    const paths = operands.length > 0 ? operands.map(userPath) : await bundledCases();
    if (paths.length === 0) throw new InputError("cases/ holds no case. Name the case files.");
    const selection = selectListedLevels(invocation);
    return runCaseFiles(paths, invocation, selection, await prepareVerification(invocation));
  },
};
