import type { Row } from "../formats/csv.ts";
import type { PaperComparison } from "../results/presentation.ts";
import { paperValue } from "./expectations.ts";
import type { StudyCase } from "./study_schema.ts";

/**
 * The paper's values over the computed ones, for each element on the finest level that both have.
 * `quantities` names the columns to compare. Only the built-in cubes are known not to be the
 * paper's meshes, so a case with mesh files gets no such comparison.
 */
export function compareWithPaper(
  spec: StudyCase,
  rows: readonly Row[],
  quantities: Record<string, string>,
): PaperComparison | undefined {
  if (spec.paper.length === 0 || Array.isArray(spec.meshes)) return undefined;
  const finest = new Map<string, PaperComparison["rows"][number]>();
  for (const row of rows) {
    const ratios: Record<string, number> = {};
    for (const [column, name] of Object.entries(quantities)) {
      const ratio = Number(paperValue(spec, row, column)) / Number(row[column]);
      if (Number.isFinite(ratio)) ratios[name] = ratio;
    }
    if (Object.keys(ratios).length === 0) continue;
    const element = String(row.element);
    finest.set(element, { element, level: Number(row.level), ratios });
  }
  return { table: spec.paper[0].table, rows: [...finest.values()] };
}
