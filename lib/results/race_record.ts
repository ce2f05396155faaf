/** What the race against other solvers stores in `DIR/race/`: `race.csv`, and `race.json` with all. */
import { join } from "node:path";
import { z } from "zod";
import { folderHas, refusePresent } from "../base/files.ts";
import { readStored } from "../base/stored.ts";
import { type Measurement, measurementSchema, ratioSchema } from "./bench_record.ts";
import { writeResult } from "./record.ts";

const FOLDER = "race";
const FILES = { record: "race.json", table: "race.csv" };

/** One whole command. */
const pointSchema = z.object({
  /** tetwave's size of cells in mm, or what a peer's script says. Shapes have none. */
  resolution: z.number().nullable(),
  cells: z.number(),
  steps: z.number(),
  /** The median wall time. */
  seconds: z.number(),
  /** The largest relative error of the values, which are in Hz, m² or ratios. */
  error: z.number(),
  values: z.array(z.number()),
  /** What a run with `accuracy` says of itself. It may have ended at a limit, short of that. */
  stated: z.object({ bar: z.number(), passes: z.number(), at_limit: z.boolean() }).optional(),
});

/** One solver on one device, from its coarsest resolution to its finest. */
const entrySchema = z.object({
  solver: z.string(),
  /**
   * A peer runs as its tutorials do, and trimmed as tetwave's cases are. A newcomer's case is shapes
   * without sizes, which run as they are and with `accuracy`.
   */
  set_up: z.enum(["tutorial", "trimmed", "shapes", "accuracy"]),
  threads: z.number(),
  points: z.array(pointSchema),
  /** The time to the device's accuracy; null if no run reaches it. Only old records extrapolate. */
  finish: z.object({ seconds: z.number(), extrapolated: z.boolean() }).nullable(),
});

const raceSchema = measurementSchema.extend({
  kind: z.literal("race"),
  devices: z.array(z.object({
    name: z.string(),
    title: z.string(),
    accuracy: z.number(),
    /** What the errors are against, and a sentence on where that comes from. */
    reference: z.array(z.number()),
    origin: z.string(),
    entries: z.array(entrySchema),
    /** A race can be run in parts. In old records, all devices have the record's own. */
    measured: measurementSchema.extend({ notes: z.array(z.string()) }).optional(),
  })),
  ratios: z.array(ratioSchema),
  notes: z.array(z.string()),
});

export type RacePoint = z.infer<typeof pointSchema>;
export type RaceEntry = z.infer<typeof entrySchema>;
export type RaceRecord = z.infer<typeof raceSchema>;
export type RaceDevice = RaceRecord["devices"][number];

export const OWN_SOLVER = "tetwave";

/** The whole race by that name, or else each part by the names of its devices. */
export function raceParts(race: RaceRecord): Record<string, Measurement> {
  const parts = Map.groupBy(race.devices, ({ measured }) => (measured ?? race).started);
  return Object.fromEntries([...parts.values()].map((own) => [
    parts.size > 1 ? `race: ${own.map(({ name }) => name).join(", ")}` : "race",
    own[0].measured ?? race,
  ]));
}

export async function readRace(directory: string): Promise<RaceRecord | undefined> {
  const folder = join(directory, FOLDER);
  if (!await folderHas(folder, FILES.record)) return undefined;
  return await readStored(join(folder, FILES.record), raceSchema);
}

/** Refuses a `directory/race/` in which a race would replace anything but a race. */
export async function checkRaceFolder(directory: string): Promise<void> {
  if (await readRace(directory).catch(() => undefined)) return;
  await refusePresent(join(directory, FOLDER), Object.values(FILES));
}

export async function writeRace(directory: string, record: RaceRecord): Promise<void> {
  const rows = record.devices.flatMap(({ name: device, entries }) =>
    entries.flatMap(({ solver, set_up, threads, points }) =>
      points.map(({ values: _, stated: __, ...point }) => (
        { device, solver, set_up, threads, ...point }
      ))
    )
  );
  const measured = Object.keys(pointSchema.omit({ values: true, stated: true }).shape);
  const columns = ["device", "solver", "set_up", "threads", ...measured];
  const table = { name: FOLDER, columns, rows };
  await writeResult(join(directory, FOLDER, FILES.record), record, [table]);
}
