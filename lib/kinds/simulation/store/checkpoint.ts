/** The checkpoint file: one line of JSON, the packed state, any transforms, and the CRC-32 of all. */
import { Buffer } from "node:buffer";
import { crc32, deflateSync, inflateSync } from "node:zlib";
import { z } from "zod";
import { InputError } from "../../../base/errors.ts";
import { readInput, writeAtomically } from "../../../base/files.ts";
import {
  bytesOfFile,
  piecesIn,
  type StoredBytes,
  type StreamedBytes,
  stretchOf,
} from "../../../base/stored_bytes.ts";
import { isLeader, world } from "../../../base/team.ts";
import type { PackedState } from "./packed_state.ts";

export const CHECKPOINT_FILE = "checkpoint.bin";
/** The format that is written. All earlier ones are read. */
const FORMAT = 2;
const CRC_BYTES = 4;

const count = z.int().min(0);
/** A byte for each tetrahedron, deflated and in base64. */
const depths = z.codec(z.base64(), z.instanceof(Uint8Array<ArrayBufferLike>), {
  decode: (text) => new Uint8Array(inflateSync(Buffer.from(text, "base64"))),
  encode: (bytes) => deflateSync(bytes).toString("base64"),
});

const localSchema = z.object({
  depths,
  substeps: z.array(z.object({ depth: count, weight: z.number().positive() })),
  layerWeight: z.number().positive().optional(),
});

/** Its further keys are the model's settings, and the values and marks that a `Store` keeps. */
const headerSchema = z.looseObject({
  /** The resolved case, and a hash of its mesh's vertices, tetrahedra and groups. */
  case: z.looseObject({}),
  mesh: z.string(),
  /**
   * A hash of the mesh's curved edges, or "none". A run that began in format 1 has "ignored": its
   * cells are straight whatever the mesh holds.
   */
  curves: z.string().default("ignored"),
  backend: z.string(),
  precision: z.string(),
  /** The time step, in the case's units. */
  step: z.number().positive(),
  /** A run goes on with the local steps that it began with, or without any. */
  local: localSchema.optional(),
  /** The first step whose rows are not written yet. The state is that before it. */
  next: count,
  finished: z.boolean(),
  /** The name of each transform, if any has one. */
  transformNames: z.array(z.string().nullable()).optional(),
});

/** The first line also says how to unpack the state. */
const lineSchema = headerSchema.extend({
  memory: count.optional(),
  cellMemory: count.optional(),
  unit: z.number().positive().optional(),
  transformBytes: count.optional(),
});

export type Header = z.infer<typeof headerSchema>;

/** What says whose checkpoint it is. */
export type Identity = Pick<Header, "case" | "mesh" | "curves" | "backend" | "precision">;

export interface Checkpoint<Bytes = StoredBytes> {
  header: Header;
  /** There is none before the first step and after the last. */
  state?: PackedState<Bytes>;
  /** Sums over the steps. A finished run keeps them too. */
  transforms?: Bytes;
}

/** What a team has in parts is gathered as it is written. */
type NewCheckpoint = Checkpoint<StoredBytes | StreamedBytes>;
const NO_BYTES = new Uint8Array(0);

function* bodyPieces({ state, transforms }: Omit<NewCheckpoint, "header">): Generator<Uint8Array> {
  yield* piecesIn(state?.bytes ?? NO_BYTES);
  yield* piecesIn(transforms ?? NO_BYTES);
}

function* filePieces({ header, state, transforms }: NewCheckpoint): Generator<Uint8Array> {
  const { bytes: _, ...layout } = state ?? {};
  const local = header.local && z.encode(localSchema, header.local);
  const keys = { format: FORMAT, ...header, local, ...layout, transformBytes: transforms?.length };
  const line = Buffer.from(JSON.stringify(keys) + "\n");
  let crc = crc32(line);
  yield line;
  for (const piece of bodyPieces({ state, transforms }).filter(({ length }) => length > 0)) {
    crc = crc32(piece, crc);
    yield piece;
  }
  const ending = Buffer.alloc(CRC_BYTES);
  ending.writeUInt32LE(crc);
  yield ending;
}

export function writeCheckpoint(path: string, checkpoint: NewCheckpoint): Promise<void> {
  return writeAtomically(path, filePieces(checkpoint));
}

/** What every other process of a team does while the leader writes. Making a piece sends its part. */
export function sendToCheckpoint(content: Omit<NewCheckpoint, "header">): void {
  bodyPieces(content).forEach(() => {});
}

function hasRightCrc(content: StoredBytes): boolean {
  const end = content.length - CRC_BYTES;
  let crc = 0;
  for (const piece of piecesIn(stretchOf(content, 0, end))) crc = crc32(piece, crc);
  return crc === Buffer.from(content.subarray(end, content.length)).readUInt32LE();
}

/** With its line break; empty if there is none. */
function firstLine(content: StoredBytes): string {
  const pieces: Uint8Array[] = [];
  for (const piece of piecesIn(content)) {
    const end = piece.indexOf("\n".charCodeAt(0));
    if (end >= 0) return Buffer.concat([...pieces, piece.subarray(0, end + 1)]).toString();
    pieces.push(piece);
  }
  return "";
}

/** Whether the run of a checkpoint has not ended. One that is damaged may not have. */
export const isInterrupted = (path: string) =>
  readCheckpoint(path).then(({ header }) => !header.finished, () => true);

/** A process of a team leaves the state in the file, and only the leader checks all of it. */
export async function readCheckpoint(path: string): Promise<Checkpoint> {
  const content = world() ? bytesOfFile(path) : await readInput(path, "the checkpoint");
  const text = firstLine(content);
  const format = Number(text.match(/^\{"format":(\d+)/)?.[1]);
  if (format > FORMAT) {
    throw new InputError(`${path} has format ${format}. Resume with the tetwave that wrote it.`);
  }
  const isWhole = format > 0 && (!isLeader() || hasRightCrc(content));
  const line = isWhole && lineSchema.safeParse(JSON.parse(text)).data;
  if (!line) throw new InputError(`${path} is damaged. Run without --resume to start again.`);
  const { format: _, memory, cellMemory, unit, transformBytes = 0, ...header } = line;
  const bodyEnd = content.length - CRC_BYTES;
  const stateEnd = bodyEnd - transformBytes;
  const bytes = stretchOf(content, Buffer.byteLength(text), stateEnd);
  const state = bytes.length > 0 ? { bytes, memory, cellMemory, unit } : undefined;
  const transforms = stretchOf(content, stateEnd, bodyEnd);
  return { header, state, ...transformBytes > 0 && { transforms } };
}
