/** What the results at chosen frequencies take of memory and disk. */
import { formatBytes } from "../../../base/display.ts";
import { memoryLimit } from "../../../base/machine.ts";
import { shareOfMachine } from "../../../base/team.ts";
import type { Watched } from "../../../physics/phasors/field_sums.ts";
import { transformSize } from "../../../physics/phasors/running_transform.ts";
import { formatCount } from "../../../solver/run_size.ts";
import type { Model } from "../model.ts";
import type { SetUp } from "../set_up.ts";
import { snapshotNodes } from "../snapshots.ts";
import { commonStretch, watchedNear, watchingCells } from "./transforms.ts";

/** Bounds the XML of a VTU file with its line in the index. */
const FRAME_BYTES = 2048;
/** Bound a row of a table in its CSV file and in `run.json`, and a pattern's cuts there. */
const ROW_BYTES = 900;
const CUT_BYTES = 24_000;

/** Of one file. Each point has its place, four vectors and an index, each cell 9 bytes more. */
export function phasorFileBytes({ phasors, domain }: Model): number {
  const order = phasors?.near?.order;
  if (!order) return 0;
  const cellBytes = snapshotNodes(order).length * (15 * 8 + 4) + 9;
  const base64 = 4 / 3;
  return FRAME_BYTES + Math.ceil(base64 * cellBytes * domain.materialOf.length);
}

/** A bound on the tables of one run. */
export function patternBytes({ phasors }: Model): number {
  const { near, far } = phasors ?? {};
  const ofPowers = near ? near.frequencies.length * near.surfaces.length * ROW_BYTES : 0;
  const ofPattern = far ? CUT_BYTES + far.theta.length * far.phi.length * ROW_BYTES : 0;
  return ofPowers + (far?.frequencies.length ?? 0) * ofPattern;
}

/** A bound on the bytes of a run's transforms. */
export function transformBytes(setUp: SetUp): number {
  const { model: { phasors, sources, domain }, system: { space }, schedule } = setUp;
  if (!phasors) return 0;
  const { near, far } = phasors;
  const samples = Math.ceil(schedule.end / commonStretch(setUp).stride);
  const bytesOf = ({ slots, spread }: Watched, { length }: number[]) =>
    Float64Array.BYTES_PER_ELEMENT * transformSize((spread ?? slots).length, length, samples);
  const ofNear = near ? bytesOf(watchedNear(setUp, near), near.frequencies) : 0;
  if (!far) return ofNear;
  const { cells, cutoff } = far.surroundings.shell;
  // Currents lie somewhere inside the shell.
  const enclosed = domain.materialOf.keys().filter((cell) =>
    cutoff[domain.mesh.tetrahedra[4 * cell]] === 1
  );
  const parts = sources.some((source) => source.kind !== "plane_wave")
    ? [cells, enclosed]
    : [cells];
  return parts.reduce(
    (sum, part) => sum + bytesOf(watchingCells(space, part), far.frequencies),
    ofNear,
  );
}

/** Refuses transforms that do not fit beside the `others` bytes. A checkpoint copies them twice. */
export function transformMemory(setUp: SetUp, others: number, hasFolder: boolean): number {
  const bytes = transformBytes(setUp) * (hasFolder ? 3 : 1) * shareOfMachine();
  const limit = memoryLimit();
  if (!limit || others > limit.bytes || others + bytes <= limit.bytes) return bytes;
  const { source, spec } = setUp.model;
  throw source.refuse(
    [spec.phasors ? "phasors" : "far_field", "frequencies"],
    `the transforms need about ${formatBytes(bytes)} of memory beside the run's ${
      formatBytes(others)
    }, ` +
      `and ${limit.phrase} ${formatBytes(limit.bytes)}. List fewer frequencies.`,
  );
}

export function phasorLines(setUp: SetUp): string[] {
  const { phasors } = setUp.model;
  if (!phasors) return [];
  const { stride } = commonStretch(setUp);
  const shell = phasors.far?.surroundings.shell;
  return [
    `the field is sampled for its transforms ${
      stride > 1 ? `every ${stride} steps` : "at every step"
    }`,
    ...shell ? [`far field from a shell of ${formatCount(shell.cells.length)} cells`] : [],
  ];
}
