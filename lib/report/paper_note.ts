/** How the results stand to the paper's, in words and numbers that come from both. */
import { formatCell, listed } from "../base/display.ts";
import { presentRecord } from "../kinds/kinds.ts";
import { caseTitle, type OtherMeasure } from "../results/presentation.ts";
import type { RunRecord } from "../results/record.ts";
import type { Section } from "./content.ts";

/** Values within this factor of each other are of one magnitude. */
const SAME_MAGNITUDE = 3;

const formatRatio = (ratio: number) => ratio.toFixed(ratio < 10 ? 2 : 1);

function formatRange(ratios: readonly number[]): string {
  return [...new Set([Math.min(...ratios), Math.max(...ratios)].map(formatRatio))].join(" to ");
}

/** For each measure, its ratios over all cases by level, and then what they mean. */
function describeOtherMeasures(measures: readonly OtherMeasure[]): string[] {
  return [...Map.groupBy(measures, ({ name }) => name).values()].flatMap((ofCases) => {
    const [{ quantity, name, explanation }] = ofCases;
    const all = ofCases.flatMap(({ ratios }) => ratios).sort((a, b) => a.level - b.level);
    const levels = [...Map.groupBy(all, ({ level }) => level)].map(([level, ratios]) =>
      `${formatRange(ratios.map(({ ratio }) => ratio))} on level ${level}`
    );
    return [`The paper's ${quantity} divided by ${name} are ${listed(levels)}.`, explanation];
  });
}

function describeMagnitudes(apart: readonly string[]): string {
  if (apart.length === 0) return `All agree within a factor of ${SAME_MAGNITUDE}.`;
  const list = listed(apart.map((quantity) => `the ${quantity}`));
  return `The magnitudes differ, by more than a factor of ${SAME_MAGNITUDE}, in ${list}.`;
}

/** Nothing, if no case has a value that the paper has too. */
export function paperSection(records: readonly RunRecord[]): Section | undefined {
  const compared = records.map((record) => ({
    title: caseTitle(record),
    ...presentRecord(record).paper,
  }));
  const rows = compared.flatMap(({ title, rows = [] }) => rows.map((row) => ({ title, ...row })));
  if (rows.length === 0) return undefined;
  const quantities = [...new Set(rows.flatMap(({ ratios }) => Object.keys(ratios)))];
  const ratiosOf = (quantity: string) => rows.flatMap(({ ratios }) => ratios[quantity] ?? []);
  const ranges = quantities.map((quantity) =>
    `${quantity} are ${formatRange(ratiosOf(quantity))} times these`
  );
  const apart = quantities.filter((quantity) =>
    ratiosOf(quantity).some((ratio) => Math.max(ratio, 1 / ratio) > SAME_MAGNITUDE)
  );
  return {
    title: "Beside the paper",
    paragraphs: [
      "These meshes are not the paper's, which were not published, so the digits differ: compare " +
      "orders, magnitudes and ratios.",
      `On the finest level run, the paper's ${ranges.join("; its ")}. ${describeMagnitudes(apart)}`,
      ...describeOtherMeasures(compared.flatMap(({ otherMeasure }) => otherMeasure ?? [])),
    ],
    tables: [{
      title: "The paper's values divided by these",
      header: ["case", "element", "level", ...quantities],
      rows: rows.map(({ title, element, level, ratios }) => [
        title,
        element,
        String(level),
        ...quantities.map((quantity) => formatCell(ratios[quantity], formatRatio)),
      ]),
    }],
    figures: [],
  };
}
