import { createProgress } from "../base/progress.ts";
import { DEFAULT_OUT } from "./flags.ts";
import { shownPath, userPath, type Verb } from "./verb.ts";

/** Writes the report on all that a folder holds, and names it. */
export async function announceReport(directory: string): Promise<void> {
  // Loaded here, so that a command without a report starts sooner.
  const { writeReport } = await import("../report/write.ts");
  console.log("Report: %s", shownPath(await writeReport(directory, createProgress().warn)));
}

export const report: Verb = {
  name: "report",
  summary: "Rebuild a folder's report, images and tables from its stored results.",
  operands: "[DIR]",
  flags: [],
  examples: [["", `write ${DEFAULT_OUT}/report.html`], ["study", "write study/report.html"]],
  async run({ operands: [directory] }) {
    await announceReport(directory === undefined ? DEFAULT_OUT : userPath(directory));
    return 0;
  },
};
