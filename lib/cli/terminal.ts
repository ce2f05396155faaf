/** Results as they are printed. They hold no timing, so the same digits make the same output. */
import { COLUMNS, fittedTable, wrapped } from "../base/columns.ts";
import type { RunRecord, Status } from "../results/record.ts";
import { describeVerdict, groupByClaim } from "../results/verdict.ts";
import { displayTables, presentRecord } from "../kinds/kinds.ts";

const COLOURS: Record<Status, number> = {
  "pass": 32,
  "fail": 31,
  "not checked": 2,
  "limited by precision": 33,
};

/** `Deno.noColor` follows NO_COLOR. */
function badge(status: Status): string {
  const text = status.toUpperCase();
  return Deno.noColor || !Deno.stdout.isTerminal()
    ? text
    : `\x1b[${COLOURS[status]}m${text}\x1b[0m`;
}

const indented = (text: string) => wrapped(text, COLUMNS, " ".repeat(8));

/** Prints a case's tables, the verdict on each claim with the numbers behind it, and its answer. */
export function printRecord(record: RunRecord): void {
  const claims = groupByClaim(record.verdicts).flatMap(({ claim, status, verdicts }) => [
    ...indented(`${status.toUpperCase()}  ${claim}`)
      .map((line, i) => i === 0 ? line.replace(status.toUpperCase(), badge(status)) : line),
    ...verdicts.flatMap((verdict) => indented(`      ${describeVerdict(verdict)}`)),
  ]);
  const { answer = [] } = presentRecord(record);
  // A sweep's has a paragraph for each value.
  const words = answer.map((part) => wrapped(part).join("\n")).join(
    record.case.sweep ? "\n\n" : "\n",
  );
  const blocks = [...displayTables(record).map(fittedTable), claims.join("\n"), words];
  console.log("%s\n", blocks.filter(Boolean).join("\n\n"));
}
