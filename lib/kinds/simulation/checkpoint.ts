/**
 * The checkpoint file: one line of JSON, then u and v as little-endian doubles. Nothing in it
 * depends on the program's version or on how that numbers the unknowns.
 */
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import type { State } from "../../scheme/backend.ts";
import type { Space } from "../../fem/space.ts";
import { readInput, writeAtomically } from "../../base/files.ts";

const count = z.int().min(0);
const mark = z.object({ bytes: count, crc: count });

const headerSchema = z.object({
  format: z.literal(1),
  /** The resolved case, and a hash of its mesh's vertices, tetrahedra and groups. */
  case: z.looseObject({}),
  mesh: z.string(),
  backend: z.string(),
  precision: z.string(),
  /** The time step, in the case's units. */
  step: z.number().positive(),
  /** The first step whose rows are not written yet. The state is that before it. */
  next: count,
  finished: z.boolean(),
  activity: z.object({ peaks: z.array(z.number()), quietFrom: count }),
  probes: mark,
  energy: mark,
});

export type Header = z.infer<typeof headerSchema>;

export interface Checkpoint {
  header: Header;
  /** The packed state. It is empty before the first step and after the last. */
  state: Uint8Array;
}

/** Visits the free slots in the order in which the mesh's tetrahedra first meet them. */
function forEachUnknown({ slots, fixed }: Space, visit: (slot: number, index: number) => void) {
  const seen = fixed.slice();
  for (let i = 0, index = 0; i < slots.length; i++) {
    if (seen[slots[i]]) continue;
    seen[slots[i]] = 1;
    visit(slots[i], index++);
  }
}

export function packState(space: Space, { u, v }: State): Uint8Array {
  const view = new DataView(new ArrayBuffer(16 * space.unknowns));
  forEachUnknown(space, (slot, index) => {
    view.setFloat64(8 * index, u[slot], true);
    view.setFloat64(8 * (space.unknowns + index), v[slot], true);
  });
  return new Uint8Array(view.buffer);
}

export function unpackState(space: Space, packed: Uint8Array): State {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.byteLength);
  const u = new Float64Array(space.size);
  const v = new Float64Array(space.size);
  forEachUnknown(space, (slot, index) => {
    u[slot] = view.getFloat64(8 * index, true);
    v[slot] = view.getFloat64(8 * (space.unknowns + index), true);
  });
  return { u, v };
}

/** The file ends with the CRC-32 of all that comes before. */
const CRC_BYTES = 4;

export function writeCheckpoint(path: string, { header, state }: Checkpoint): Promise<void> {
  const line = Buffer.from(JSON.stringify(header) + "\n");
  const bytes = Buffer.concat([line, state, new Uint8Array(CRC_BYTES)]);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, -CRC_BYTES)), bytes.length - CRC_BYTES);
  return writeAtomically(path, bytes);
}

export async function readCheckpoint(path: string): Promise<Checkpoint> {
  const content = await readInput(path, "the checkpoint");
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const format = bytes.toString("latin1", 0, 32).match(/^\{"format":(\d+)/)?.[1];
  if (format !== undefined && format !== "1") {
    throw new InputError(`${path} has format ${format}. Resume with the tetwave that wrote it.`);
  }
  const body = bytes.subarray(0, -CRC_BYTES);
  const lineEnd = body.indexOf("\n");
  const isWhole = format && lineEnd > 0 && crc32(body) === bytes.readUInt32LE(body.length);
  const header = isWhole &&
    headerSchema.safeParse(JSON.parse(body.toString("utf8", 0, lineEnd))).data;
  if (!header) throw new InputError(`${path} is damaged. Run without --resume to start again.`);
  return { header, state: body.subarray(lineEnd + 1) };
}
