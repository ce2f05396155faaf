/** The checkpoint file: one line of JSON, the packed state, any transforms, and the CRC-32 of all. */
import { Buffer } from "node:buffer";
import { crc32, deflateSync, inflateSync } from "node:zlib";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { readInput, writeAtomically } from "../../base/files.ts";
import {
  bytesOfFile,
  piecesIn,
  type StoredBytes,
  type StreamedBytes,
  stretchOf,
} from "../../base/stored_bytes.ts";
import { isLeader, world } from "../../base/team.ts";
import type { PackedState } from "./packed_state.ts";

/** The format that is written. All earlier ones are read. */
const FORMAT = 2;
const CRC_BYTES = 4;

const count = z.int().min(0);
const mark = z.object({ bytes: count, crc: count });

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

const headerSchema = z.object({
  /** The resolved case, and a hash of its mesh's vertices, tetrahedra and groups. */
  case: z.looseObject({}),
  mesh: z.string(),
  /**
   * A hash of the mesh's curved edges, or "none". A run that began in format 1 has "ignored": its
   * cells are straight whatever the mesh holds.
   */
  curves: z.string().default("ignored"),
  /** The band that media were fitted over, in the solver's units, if any was. */
  band: z.tuple([z.number(), z.number()]).readonly().optional(),
  /** The strength and the shift of the matched layer, if there is one. */
  layer: z.tuple([z.number(), z.number()]).optional(),
  backend: z.string(),
  precision: z.string(),
  /** The time step, in the case's units. */
  step: z.number().positive(),
  /** A run goes on with the local steps that it began with, or without any. */
  local: localSchema.optional(),
  /** The first step whose rows are not written yet. The state is that before it. */
  next: count,
  finished: z.boolean(),
  activity: z.object({
    peaks: z.array(z.number()),
    sampled: z.array(z.boolean()).optional(),
    quietFrom: count,
  }).transform(({ peaks, sampled, quietFrom }) => {
    // Format 1 does not say whether a step has met a source, so none is said to be skipped.
    return { peaks, sampled: sampled ?? peaks.map(() => true), quietFrom };
  }),
  /** Format 1 has none, so the mean frequency is then that of the rest of the run. */
  oscillation: z.object({ squares: z.number(), changes: z.number(), latest: z.array(z.number()) })
    .optional(),
  /** What the start from the initial field warned of. */
  warnings: z.array(z.string()).default(() => []),
  /** How much of each growing file belongs to the steps before `next`. */
  probes: mark,
  energy: mark,
  samples: mark.optional(),
  ports: mark.optional(),
  echoes: mark.optional(),
});

/** The first line also says how to unpack the state. */
const lineSchema = headerSchema.extend({
  memory: count.optional(),
  cellMemory: count.optional(),
  unit: z.number().positive().optional(),
  transformBytes: count.optional(),
});

export type Header = z.infer<typeof headerSchema>;

/** What a run learns as it goes, and a resumed run cannot find out again. */
export type History = Pick<Header, "activity" | "oscillation" | "warnings">;

export interface Checkpoint<Bytes = StoredBytes> {
  header: Header;
  /** There is none before the first step and after the last. */
  state?: PackedState<Bytes>;
  /** The sums for results at chosen frequencies. A finished run keeps them too. */
  transforms?: Bytes;
}

/** What a team has in parts is gathered as it is written. */
export type NewCheckpoint = Checkpoint<StoredBytes | StreamedBytes>;

const NO_BYTES = new Uint8Array(0);

function* bodyPieces({ state, transforms }: Omit<NewCheckpoint, "header">): Generator<Uint8Array> {
  yield* piecesIn(state?.bytes ?? NO_BYTES);
  yield* piecesIn(transforms ?? NO_BYTES);
}

function* filePieces({ header, state, transforms }: NewCheckpoint): Generator<Uint8Array> {
  const { bytes: _, ...layout } = state ?? {};
  const local = header.local && z.encode(localSchema, header.local);
  const described = {
    format: FORMAT,
    ...header,
    local,
    ...layout,
    transformBytes: transforms?.length,
  };
  const line = Buffer.from(JSON.stringify(described) + "\n");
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
  const { memory, cellMemory, unit, transformBytes = 0, ...header } = line;
  const bodyEnd = content.length - CRC_BYTES;
  const stateEnd = bodyEnd - transformBytes;
  const bytes = stretchOf(content, Buffer.byteLength(text), stateEnd);
  const state = bytes.length > 0 ? { bytes, memory, cellMemory, unit } : undefined;
  const transforms = stretchOf(content, stateEnd, bodyEnd);
  return { header, state, ...transformBytes > 0 && { transforms } };
}
