import { prepareVerification, VERIFICATION_FLAGS } from "./verification.ts";
import { createProgress } from "../base/progress.ts";
import { mergeShards } from "../study/merge.ts";
import { NO_REPORT_FLAG, OUT_FLAG, outDirectory } from "./flags.ts";
import { printRecord } from "./terminal.ts";
import { userPath, type Verb } from "./verb.ts";

export const merge: Verb = {
  name: "merge",
  summary: "Join the shards of a study into the results of one whole run.",
  operands: "DIR...",
  flags: [OUT_FLAG, ...VERIFICATION_FLAGS, NO_REPORT_FLAG],
  examples: [
    ["parts --out whole", "join the shards found in parts/"],
    ["a b --junit junit.xml", "join two folders and write the verdicts for a CI server"],
  ],
  async run(invocation) {
    const directory = outDirectory(invocation);
    const conclude = await prepareVerification(invocation);
    const folders = invocation.operands.map(userPath);
    const records = await mergeShards(folders, directory, createProgress());
    records.forEach(printRecord);
    return conclude({ directory, records });
  },
};
