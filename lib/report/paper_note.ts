/** How the results stand to the paper's, in words and numbers that come from both. */
import type { StudyCase } from "../kinds/study_schema.ts";
import { paperValue } from "../kinds/expectations.ts";
import { resolveRecord } from "../kinds/kinds.ts";
import { formatCell } from "../base/display.ts";
import type { RunRecord } from "../results/record.ts";
import { caseTitle, type Section } from "./content.ts";

const QUANTITIES = { dofs: "unknowns", l2: "L2 errors", curl: "curl errors", c: "CFL constants" };
/** Values within this factor of each other are of one magnitude. */
const SAME_MAGNITUDE = 3;

/** The case, if it quotes the paper. Meshes from files might be the paper's; our cubes are not. */
export function paperCase(record: RunRecord): StudyCase | undefined {
  const spec = resolveRecord(record).spec as Partial<StudyCase>;
  return spec.paper?.length && !Array.isArray(spec.meshes) ? spec as StudyCase : undefined;
}

/** The paper's values over ours, for each element on the finest level that both have. */
function ratiosOf(record: RunRecord) {
  const spec = paperCase(record);
  if (!spec) return [];
  const compared = record.tables[0].rows.map((row) => {
    const ratios = Object.keys(QUANTITIES)
      .map((column) =>
        [column, Number(paperValue(spec, row, column)) / Number(row[column])] as const
      )
      .filter(([, ratio]) => Number.isFinite(ratio));
    return { record, row, ratios: new Map(ratios) };
  }).filter(({ ratios }) => ratios.size > 0);
  return [...Map.groupBy(compared, ({ row }) => row.element).values()].map((rows) => rows.at(-1)!);
}

const formatRatio = (ratio: number) => ratio.toFixed(ratio < 10 ? 2 : 1);

/** Nothing, if no case quotes the paper. */
export function paperSection(records: readonly RunRecord[]): Section | undefined {
  const compared = records.flatMap(ratiosOf);
  const found = Object.entries(QUANTITIES).map(([column, words]) => (
    { column, words, ratios: compared.flatMap(({ ratios }) => ratios.get(column) ?? []) }
  )).filter(({ ratios }) => ratios.length > 0);
  if (found.length === 0) return undefined;
  const ranges = found.map(({ words, ratios }) => {
    const ends = new Set([Math.min(...ratios), Math.max(...ratios)].map(formatRatio));
    return `${words} are ${[...ends].join(" to ")} times these`;
  });
  const apart = found.filter(({ ratios }) =>
    ratios.some((ratio) => Math.max(ratio, 1 / ratio) > SAME_MAGNITUDE)
  ).map(({ words }) => `the ${words}`);
  const list = new Intl.ListFormat("en-GB");
  const magnitudes = apart.length > 0
    ? `The magnitudes differ, by more than a factor of ${SAME_MAGNITUDE}, in ${list.format(apart)}.`
    : `All agree within a factor of ${SAME_MAGNITUDE}.`;
  return {
    title: "Beside the paper",
    paragraphs: [
      "These meshes are not the paper's, which were not published, so the digits differ: compare " +
      "orders, magnitudes and ratios.",
      `On the finest level run, the paper's ${ranges.join("; its ")}. ${magnitudes}`,
    ],
    tables: [{
      title: "The paper's values divided by these",
      header: ["case", "element", "level", ...found.map(({ words }) => words)],
      rows: compared.map(({ record, row, ratios }) => [
        ...[caseTitle(record), row.element, row.level].map(String),
        ...found.map(({ column }) => formatCell(ratios.get(column), formatRatio)),
      ]),
    }],
    figures: [],
  };
}
