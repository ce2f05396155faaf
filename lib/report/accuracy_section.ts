/** The benchmark of the error bar: each run's bar against its true error. */
import { type AccuracyRecord, type Trial, trialTable } from "../results/accuracy_record.ts";
import { logAxis } from "../results/axes.ts";
import { ratioTable } from "../results/bench_tables.ts";
import type { Figure, Point, Series } from "../results/figure.ts";
import type { Section } from "./content.ts";

function barFigure(trials: Trial[]): Figure {
  const marks = [...Map.groupBy(trials, ({ added }) => added)].map(
    ([added, own], group): Series => {
      const points = own.map(({ error, bar }): Point => [error, bar]);
      return { label: `added ${added} the rule was fixed`, style: "marks", group, points };
    },
  );
  const errors = trials.map(({ error }) => error);
  const guides = Object.entries({ equal: 1, "4 times": 4 }).map(([label, factor]): Series => {
    const ends = [Math.min(...errors), Math.max(...errors)];
    return { label, style: "guide", group: 0, points: ends.map((x) => [x, factor * x]) };
  });
  const series = [...marks, ...guides];
  const { min, max } = logAxis("", series);
  return {
    name: "accuracy_bars",
    title: "The error bar against the true error",
    caption:
      "Each marker is one device at one accuracy. On or above the lower line, its bar holds.",
    x: { label: "true error", log: true, min, max },
    y: { label: "error bar", log: true, min, max },
    series,
    square: true,
  };
}

export function accuracySection(record: AccuracyRecord): Section {
  return {
    title: "Accuracy on demand",
    paragraphs: record.notes,
    targets: record.ratios,
    tables: [trialTable(record), ratioTable(record)],
    figures: record.trials.length > 0 ? [barFigure(record.trials)] : [],
  };
}
