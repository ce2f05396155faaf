import { prepareVerification, VERIFICATION_FLAGS } from "./verification.ts";
import { mergeShards } from "../study/shards.ts";
import { OUT_FLAG, outDirectory } from "./flags.ts";
import { printRecord } from "./terminal.ts";
import { userPath, type Verb } from "./verb.ts";

export const merge: Verb = {
  name: "merge",
  summary: "Join the shards of a study into the results of one whole run.",
  operands: "DIR...",
  flags: [OUT_FLAG, ...VERIFICATION_FLAGS],
  examples: [
    ["parts --out whole", "join the shards found in parts/"],
    ["a b --junit junit.xml", "join two folders and write the verdicts for a CI server"],
  ],
  async run(invocation) {
    const directory = outDirectory(invocation);
    const conclude = await prepareVerification(invocation);
    const records = await mergeShards(invocation.operands.map(userPath), directory);
    records.forEach(printRecord);
    return conclude({ directory, records });
  },
};
