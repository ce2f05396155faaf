import { escapeMarkdown, markdownTable } from "../lib/base/display.ts";
import type { RunRecord } from "../lib/results/record.ts";
import { describeVerdict, groupByClaim, tallyClaims } from "../lib/results/verdict.ts";
import { displayTables } from "../lib/kinds/kinds.ts";

/** A CI job's summary in Markdown: the verdict on each claim, then the tables. */
export function summaryMarkdown(records: readonly RunRecord[]): string {
  const { backend, precision, version, commit } = records[0];
  const device = backend.software ? `${backend.device} (a software adapter)` : backend.device;
  const origin = `tetwave ${version}${commit ? ` at ${commit.slice(0, 12)}` : ""}`;
  const rows = records.flatMap(({ name, verdicts }) =>
    groupByClaim(verdicts).map((claim) => {
      const found = claim.verdicts.map(describeVerdict).join(". ");
      return [claim.status.toUpperCase(), name, claim.claim, found];
    })
  );
  const header = ["verdict", "case", "claim", "found"];
  return [
    `## ${tallyClaims(records)}`,
    escapeMarkdown(`${origin}, on the ${backend.name} backend in ${precision}: ${device}.`),
    markdownTable({ title: "Claims", header, rows }, ":--"),
    ...records.flatMap(displayTables).map((table) => markdownTable(table)),
  ].join("\n\n") + "\n";
}
