/** What the race against other solvers stores in `DIR/race/`: `race.csv`, and `race.json` with all. */
import { join } from "node:path";
import { z } from "zod";
import { folderHas, refusePresent } from "../base/files.ts";
import { readStored } from "../base/stored.ts";
import { measurementSchema, ratioSchema } from "./bench_record.ts";
import { writeResult } from "./record.ts";

const FOLDER = "race";
const FILES = { record: "race.json", table: "race.csv" };

/** One whole command. */
const pointSchema = z.object({
  /** For tetwave the size of the cells in mm, and for a peer what its script says. */
  resolution: z.number(),
  cells: z.number(),
  steps: z.number(),
  /** The median wall time. */
  seconds: z.number(),
  /** The largest relative error of the values, which are in Hz or m². */
  error: z.number(),
  values: z.array(z.number()),
});

/** One solver on one device, from its coarsest resolution to its finest. */
const entrySchema = z.object({
  solver: z.string(),
  /** A peer runs as its tutorials do, and trimmed as tetwave's cases are. */
  set_up: z.enum(["tutorial", "trimmed"]),
  threads: z.number(),
  points: z.array(pointSchema),
  /** The time to the device's accuracy; null if the error does not fall towards it. */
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
  })),
  ratios: z.array(ratioSchema),
  notes: z.array(z.string()),
});

export type RacePoint = z.infer<typeof pointSchema>;
export type RaceEntry = z.infer<typeof entrySchema>;
export type RaceRecord = z.infer<typeof raceSchema>;
export type RaceDevice = RaceRecord["devices"][number];

export const OWN_SOLVER = "tetwave";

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
      points.map(({ values: _, ...point }) => ({ device, solver, set_up, threads, ...point }))
    )
  );
  const measured = Object.keys(pointSchema.shape).filter((column) => column !== "values");
  const columns = ["device", "solver", "set_up", "threads", ...measured];
  const table = { name: FOLDER, columns, rows };
  await writeResult(join(directory, FOLDER, FILES.record), record, [table]);
}
