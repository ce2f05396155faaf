/** Draws the numbers in a sweep's tables against the swept value. */
import type { Cell, Row } from "../../formats/csv.ts";
import { logAxis } from "../../results/axes.ts";
import type { Axis, Figure, Point, Series } from "../../results/figure.ts";
import { caseTitle } from "../../results/presentation.ts";
import type { RunRecord } from "../../results/record.ts";
import { axisUnit } from "../axis_unit.ts";
import { joinedName } from "./tables.ts";

/** The columns that are drawn from a table of levels, on its last level. */
const LEVEL_TRENDS = [
  { table: "convergence", column: "l2", label: "L2 error", log: true },
  { table: "convergence", column: "curl", label: "curl error", log: true },
  { table: "cfl", column: "c", label: "CFL constant", log: false },
  { table: "resonance", column: "error", label: "|relative error|", log: true },
];

/** The room beside the outermost values, as a share of their range. */
const MARGIN = 0.06;

interface ValueAxis {
  axis: Axis;
  positionOf(value: Cell): number;
}

/** Numbers, also with one unit for all, stand at their size. Other values stand in their order. */
function valueAxis(name: string, values: readonly Cell[]): ValueAxis {
  const parts = values.map((value) =>
    String(value).match(/^([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(\p{L}\S*)?$/iu)
  );
  const unit = parts[0]?.[2];
  const isNumeric = parts.every((part) => part && part[2] === unit && !isNaN(Number(part[1])));
  const positions = parts.map((part, i) => isNumeric ? Number(part![1]) : i);
  const low = Math.min(...positions);
  const high = Math.max(...positions);
  const margin = MARGIN * (high - low) || 1;
  const axis: Axis = {
    label: isNumeric && unit ? `${name} (${unit})` : name,
    min: low - margin,
    max: high + margin,
    ticks: isNumeric ? undefined : values.map((value, i) => [i, String(value)]),
  };
  return { axis, positionOf: (value) => positions[values.map(String).indexOf(String(value))] };
}

const byPosition = (points: Point[]) => points.toSorted(([a], [b]) => a - b);

function resonanceTrend(rows: Row[], { positionOf }: ValueAxis, si: boolean) {
  const highest = rows.reduce((most, row) => Math.max(most, Number(row.frequency)), 0);
  const { label, factor } = axisUnit("frequency", highest, si);
  const points = rows.map((row): Point => [positionOf(row.value), Number(row.frequency) * factor]);
  const series: Series[] = [{ label: "", style: "marks", group: 0, points }];
  return { y: { label }, series };
}

function levelTrend(rows: Row[], { positionOf }: ValueAxis, trend: typeof LEVEL_TRENDS[number]) {
  const byElement = Map.groupBy(rows, (row) => String(row.element));
  const series = [...byElement].map(([label, own], group): Series => {
    const lastLevels = [...Map.groupBy(own, (row) => row.value).values()].map((all) => all.at(-1)!);
    const points = lastLevels
      .map((row): Point => [positionOf(row.value), Math.abs(Number(row[trend.column]))])
      .filter(([, y]) => y > 0 && y < Infinity);
    return { label, style: "computed", group, points: byPosition(points) };
  }).filter(({ points }) => points.length > 0);
  return { y: trend.log ? logAxis(trend.label, series) : { label: trend.label }, series };
}

/** `name` is the swept key's. `si` says whether the case has units. */
export function trendFigures(
  record: RunRecord,
  name: string,
  values: readonly Cell[],
  si: boolean,
): Figure[] {
  const rowsOf = (table: string) =>
    record.tables.find(({ name }) => name === joinedName(table))?.rows ?? [];
  const across = valueAxis(name, values);
  const heading = (stem: string, subject: string) => ({
    name: `${record.name}-sweep-${stem}`,
    title: `${caseTitle(record)}: ${subject} against ${name}`,
    x: across.axis,
  });
  const figures = LEVEL_TRENDS.map((trend): Figure => ({
    ...heading(trend.column, trend.label),
    caption: "On the last level of each run.",
    ...levelTrend(rowsOf(trend.table), across, trend),
  }));
  const resonances = rowsOf("resonances");
  if (resonances.length > 0) {
    figures.push({
      ...heading("resonances", "resonances"),
      caption: "The marks are not joined, since modes may cross, or leave the band.",
      ...resonanceTrend(resonances, across, si),
    });
  }
  return figures.filter(({ series }) => series.length > 0);
}
