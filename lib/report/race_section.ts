/** The race against other solvers: for each device, the error against the time. */
import { counted } from "../base/counted.ts";
import { logAxis } from "../results/axes.ts";
import type { Axis, Figure, Series } from "../results/figure.ts";
import type { RaceDevice, RaceRecord } from "../results/race_record.ts";
import { entryLabel, isNewcomer, raceTables, showAccuracy } from "../results/race_tables.ts";
import type { Section } from "./content.ts";

const LEFT_ROOM = 1.3;
/** For the label of the accuracy. */
const RIGHT_ROOM = 2.5;

function timeAxis(times: readonly number[]): Axis & { min: number; max: number } {
  const min = Math.min(...times) / LEFT_ROOM;
  const max = Math.max(...times) * RIGHT_ROOM;
  const ticks = [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000, 1e4, 3e4, 1e5]
    .filter((time) => min <= time && time <= max)
    .map((time): [number, string] => [time, String(time)]);
  return { label: "wall time of the whole command (s)", log: true, min, max, ticks };
}

function raceFigure(device: RaceDevice): Figure {
  const { name, title, accuracy, origin } = device;
  const entries = device.entries.filter(({ points }) => points.length > 0);
  const labels = [...new Set(entries.map(entryLabel))];
  const measured = entries.map((entry): Series => ({
    label: `${entryLabel(entry)}, ${counted(entry.threads, "thread")}`,
    style: isNewcomer(entry) ? "marks" : entry.threads === 1 ? "computed" : "published",
    group: labels.indexOf(entryLabel(entry)),
    // In old records, the run that is the reference has no error to draw.
    points: entry.points.filter(({ error }) => error > 0)
      .map(({ seconds, error }) => [seconds, error]),
  }));
  const times = measured.flatMap(({ points }) => points.map(([seconds]) => seconds));
  const x = timeAxis(times);
  const goal: Series = {
    label: showAccuracy(device),
    style: "guide",
    group: 0,
    points: [[x.min, accuracy], [LEFT_ROOM * Math.max(...times), accuracy]],
  };
  const series = [...measured, goal];
  const caption = `Each marker is one command, and lower left is better. ${origin}`;
  return { name: `race_${name}`, title, caption, x, y: logAxis("relative error", series), series };
}

export function raceSection(race: RaceRecord): Section {
  return {
    title: "Time to the answer",
    paragraphs: race.notes,
    targets: race.ratios.filter(({ status }) => status !== "not judged"),
    tables: raceTables(race),
    figures: race.devices.map(raceFigure),
  };
}
