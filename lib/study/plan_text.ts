/** The plans of a case's runs, as they are printed. */
import { COLUMNS, wrapped } from "../base/columns.ts";
import { listed } from "../base/display.ts";

export interface RunPlan {
  id: string;
  lines: string[];
}

const stemOf = ({ id }: RunPlan) => id.replace(/\d+$/, "");

/** As "port 1, 2 and 3". */
function namesOf(plans: RunPlan[]): string {
  const stem = stemOf(plans[0]);
  return stem + listed(plans.map(({ id }) => id.slice(stem.length)));
}

/** The first run may say more than the rest. If they differ otherwise, a line says whose it is. */
function jointLines(plans: RunPlan[]): string[] {
  const all = [...plans[0].lines];
  for (const { lines } of plans) {
    for (const [i, line] of [...lines.entries()].reverse()) {
      if (all.includes(line)) continue;
      all.splice(i + 1 < lines.length ? all.indexOf(lines[i + 1]) : all.length, 0, line);
    }
  }
  if (all.length === plans[0].lines.length) return all;
  return all.map((line) => {
    const having = plans.filter(({ lines }) => lines.includes(line));
    return having.length < plans.length ? `${namesOf(having)}: ${line}` : line;
  });
}

/** Runs that differ in their number alone, and whose first lines give one size, share a plan. */
export function planTexts(name: string, plans: RunPlan[]): string[] {
  const groups = Map.groupBy(plans, (plan) => plan.lines[0] ? stemOf(plan) + plan.lines[0] : plan);
  return [...groups.values()].map((alike) => {
    const lines = jointLines(alike);
    const heading = `plan of ${name}: ${namesOf(alike)}${alike.length > 1 ? ", each" : ""}`;
    const parts = lines.length > 1
      ? [`${heading}:`, ...lines.map((line) => `  ${line}`)]
      : [[heading, ...lines].join(": ")];
    return parts.flatMap((part) => wrapped(part, COLUMNS, "    ")).join("\n");
  });
}
