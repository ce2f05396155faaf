/** The whole field at even intervals, as VTU files with their list in `fields.pvd`. */
import { join } from "node:path";
import { z } from "zod";
import { rounded } from "../../../../base/display.ts";
import { writeAtomically } from "../../../../base/files.ts";
import { isLeader } from "../../../../base/team.ts";
import { sampleField } from "../../../../fem/evaluate.ts";
import { teamOf, withHalo } from "../../../../fem/parts/whole.ts";
import type { System } from "../../../../fem/system.ts";
import { formatPvd, type Snapshot } from "../../../../formats/pvd.ts";
import type { VtuGrid } from "../../../../formats/vtu.ts";
import { totalField } from "../../../../physics/sources/plane_wave/plane_wave.ts";
import { snapshotMonitor } from "../../../../solver/monitors.ts";
import type { Feature, Needs, Run, Watch } from "../../core/feature.ts";
import { type CaseWith, gridOrder, quantity } from "../../core/keys.ts";
import { type Model, scheduleFor, type SetUp, WHOLE } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import {
  findGridFiles,
  gridBytes,
  gridFiles,
  gridNodes,
  gridOf,
  numberedGrid,
  writeGrid,
} from "../../store/grid_files.ts";
import { writeAt, writing } from "../../store/growing_file.ts";
import { LOST_FILES, type Resumption } from "../../store/store.ts";
import { wavesOf } from "../plane_waves/plane_waves.ts";

const keys = {
  fields: z.strictObject({
    every: quantity.describe("The time between two files."),
    order: gridOrder,
  })
    .optional().describe("Writes E and curl E for ParaView."),
};
type SnapshotsCase = CaseWith<typeof keys, "fields">;

interface Snapshots {
  every: number;
  order: number;
}

const INDEX = "fields.pvd";
/** A case that gives no end does not know how many there will be. */
const MOST = { toEnd: 10000, withoutEnd: 200 };

const fileOf = (index: number) => numberedGrid("fields", index);

/** An index is a fixed opening, a line for each snapshot, and fixed closing tags. All is ASCII. */
const EMPTY_INDEX = formatPvd([]);
const OPENING_BYTES = EMPTY_INDEX.lastIndexOf("  </Collection>");
const CLOSING_BYTES = EMPTY_INDEX.length - OPENING_BYTES;

/**
 * Adds a snapshot at a cost that does not grow with the index. One write puts its line and new
 * closing tags over the old tags, so that a killed run leaves valid XML.
 */
function extendIndex(path: string, snapshot: Snapshot): void {
  const encode = (text: string) => new TextEncoder().encode(text.slice(OPENING_BYTES));
  writing(path, () => {
    using file = Deno.openSync(path, { write: true });
    const length = file.seekSync(0, Deno.SeekMode.End);
    try {
      writeAt(file, length - CLOSING_BYTES, encode(formatPvd([snapshot])));
    } catch (error) {
      // A full disk takes only part of the line. The old tags need no new room.
      file.truncateSync(length);
      writeAt(file, length - CLOSING_BYTES, encode(EMPTY_INDEX));
      throw error;
    }
  });
}

/** `length` is the mesh's unit in the case's, which the curl is taken in. */
export function fieldGrid(
  system: System,
  owned: Float64Array,
  order: number,
  length: number,
): VtuGrid {
  const u = withHalo(system, owned);
  const nodes = gridNodes(order);
  const curls = sampleField(system, u, "curls", nodes);
  for (let i = 0; i < curls.length; i++) curls[i] /= length;
  const pointData = { E: sampleField(system, u, "values", nodes), curl_E: curls };
  return { ...gridOf(system.domain, order), pointData };
}

async function readSnapshots({ fields, time }: SnapshotsCase, { read, refuse }: Reader) {
  const every = await read.positive(["fields", "every"], fields.every, "time");
  const end = time?.end === undefined ? 0 : await read.positive(["time", "end"], time.end, "time");
  if (WHOLE * end / every <= MOST.toEnd) return { every, order: fields.order };
  const message = `that makes over ${MOST.toEnd} files before time.end. Make it longer.`;
  throw refuse(["fields", "every"], message);
}

/** The steps whose field is written up to a time, ascending. */
function snapshotSteps({ every }: Snapshots, model: Model, step: number, until = model.time.end) {
  const most = model.spec.time?.end === undefined ? MOST.withoutEnd : Infinity;
  const length = Math.min(most, Math.floor(until / every / WHOLE) + 1);
  return [...new Set(Array.from({ length }, (_, k) => Math.round(k * every / step)))];
}

/** The files of each. Those of an earlier one depend on the processes that wrote it. */
async function filesOf(steps: number[], { system, folder, first }: SetUp): Promise<string[][]> {
  const files = [];
  for (const [index, n] of steps.entries()) {
    const earlier = n < first ? await findGridFiles(folder!, fileOf(index)) : undefined;
    files.push(earlier ?? gridFiles(fileOf(index), system.space.part?.team));
  }
  return files;
}

async function whyRestart(own: Snapshots, { folder, header }: Resumption, model: Model) {
  const steps = snapshotSteps(own, model, scheduleFor(model, header.step).step);
  for (let index = 0; steps[index] < header.next; index++) {
    if (!await findGridFiles(folder, fileOf(index))) return LOST_FILES;
  }
}

async function forecast(own: Snapshots, setUp: SetUp): Promise<Needs> {
  const { model, schedule: { step, until }, first } = setUp;
  const largestFile = gridBytes(model.domain, own.order, 2);
  const likely = snapshotSteps(own, model, step, until).filter((n) => n >= first);
  const files = await filesOf(snapshotSteps(own, model, step), setUp);
  return {
    files: [INDEX, ...files.flat()],
    disk: { fields: likely.length * largestFile },
    largestFile,
  };
}

async function start(own: Snapshots, run: Run): Promise<Watch | undefined> {
  const { model, system, schedule: { step, writtenStep }, folder } = run;
  if (folder === undefined) return undefined;
  const steps = snapshotSteps(own, model, step);
  const entries = (await filesOf(steps, run))
    .map(([file], k) => ({ time: rounded(steps[k] * writtenStep, 15), file }));
  let hasIndex = false;
  const monitor = snapshotMonitor(steps, async (index, { u }) => {
    const total = totalField(system, wavesOf(model), u, steps[index] * step);
    const grid = fieldGrid(system, total, own.order, model.scales.length);
    await writeGrid(folder, fileOf(index), system.space, grid);
    if (!isLeader(teamOf(system))) return;
    if (hasIndex) return extendIndex(join(folder, INDEX), entries[index]);
    // A killed run may have listed snapshots past its checkpoint, so the first one starts anew.
    await writeAtomically(join(folder, INDEX), formatPvd(entries.slice(0, index + 1)));
    hasIndex = true;
  });
  return { monitors: () => [monitor] };
}

export const snapshots = {
  keys,
  key: "fields",
  ask: (spec, reader) => readSnapshots(spec, reader).then(() => []),
  async read(spec, model): Promise<Snapshots> {
    const own = await readSnapshots(spec, model);
    model.time.interval = own.every;
    return own;
  },
  whyRestart,
  forecast,
  start,
  report: {
    present: ({ spec }) => ({
      facts: { "Asked for": [`The whole field, every ${spec.fields.every}`] },
    }),
  },
} satisfies Feature<SnapshotsCase, Snapshots>;
