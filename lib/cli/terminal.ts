/** Results as they are printed. They hold no timing, so the same digits make the same output. */
import { plainTable } from "../base/display.ts";
import type { RunRecord, Status } from "../results/record.ts";
import { describeVerdict, groupByClaim } from "../results/verdict.ts";
import { displayTables } from "../kinds/kinds.ts";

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

/** Prints a case's tables, and the verdict on each of its claims with the numbers behind it. */
export function printRecord(record: RunRecord): void {
  const claims = groupByClaim(record.verdicts).flatMap(({ claim, status, verdicts }) => [
    `${badge(status)}  ${claim}`,
    ...verdicts.map((verdict) => `      ${describeVerdict(verdict)}`),
  ]);
  const blocks = [...displayTables(record).map(plainTable), claims.join("\n")];
  console.log("%s\n", blocks.filter(Boolean).join("\n\n"));
}
