/** A device and slices of its field, as plain data. A run stores it, and the report draws it. */
import { Buffer } from "node:buffer";
import { gunzipSync, gzipSync } from "node:zlib";
import { z } from "zod";

/** A scene's coordinates are whole numbers about its middle. Its longest side has this length. */
export const SCENE_SIZE = 60000;
/** A field's magnitude is stored as the byte 255 · (magnitude / peak)^(1 / LEVEL_POWER). */
export const LEVEL_POWER = 3;
/** Far above any scene that a run writes. It keeps a foreign file from filling the memory. */
const MOST_BYTES = 2 ** 28;

const triple = z.tuple([z.number(), z.number(), z.number()]);
const numbers = z.custom<number[]>((list) => Array.isArray(list) && list.every(Number.isFinite));

const shapeKeys = {
  /** [points × 3] */
  points: numbers,
  /** [triangles × 3], anticlockwise as seen from the front. */
  triangles: numbers,
  /** [lines × 2] */
  lines: numbers,
};

const partSchema = z.object({
  label: z.string(),
  role: z.enum([
    "medium",
    "conductor",
    "sheet",
    "pmc",
    "absorbing",
    "periodic",
    "layer",
    "port",
    "source",
    "probe",
    "volume",
    "surface",
    "limit",
    // Shown on its own, in place of a field.
    "error",
  ]),
  ...shapeKeys,
  /** A wall faces the field, and is drawn from that side alone, so that one can look in. */
  isWall: z.boolean().optional(),
  /** Named points. */
  pins: z.array(z.object({ at: triple, text: z.string() })).optional(),
});

const sliceSchema = z.object({
  /** As "z = 0.4 mm". */
  label: z.string(),
  /** The axis that it is normal to. */
  axis: z.int().min(0).max(2),
  ...shapeKeys,
});

const frameSchema = z.object({
  /** As "t = 2 ns". */
  label: z.string(),
  /** For each slice, the largest magnitude, and a magnitude that only 1 % of its area exceeds. */
  peaks: z.array(z.number()),
  tops: z.array(z.number()),
  /** For each slice, a byte for each point, in base64. */
  levels: z.array(z.string()),
});

const filmSchema = z.object({
  subject: z.enum(["time", "frequency", "resonance"]),
  /** As "in time". */
  label: z.string(),
  /** As "|E| (V/m)". */
  quantity: z.string(),
  caption: z.string(),
  frames: z.array(frameSchema).min(1),
  /** The frame and the slice that are shown first. */
  start: z.object({ frame: z.int().min(0), slice: z.int().min(0) }),
});

const sceneSchema = z.object({
  format: z.literal(1),
  /** Half of the bounding box's sides. */
  reach: triple,
  /** Its sides in words, as "x: 40 mm". */
  sides: z.tuple([z.string(), z.string(), z.string()]),
  parts: z.array(partSchema),
  slices: z.array(sliceSchema),
  films: z.array(filmSchema),
});

export type Part = z.infer<typeof partSchema>;
export type Shape = Pick<Part, "points" | "triangles" | "lines">;
export type Slice = z.infer<typeof sliceSchema>;
/** The field's magnitude on all slices, at one time or frequency. */
export type Frame = z.infer<typeof frameSchema>;
/** Frames that one slider runs through. */
export type Film = z.infer<typeof filmSchema>;
export type Scene = z.infer<typeof sceneSchema>;

/** A scene in a report. */
export interface View {
  /** Its image files' names start with this. */
  name: string;
  title: string;
  scene: Scene;
}

export function encodeScene(scene: Scene): Uint8Array {
  return gzipSync(JSON.stringify(scene));
}

function isConsistent({ parts, slices, films }: Scene): boolean {
  const hasItsPoints = ({ points, triangles, lines }: Shape) =>
    [triangles, lines].every((list) => list.every((index) => 3 * index + 2 in points));
  const fitsSlices = ({ levels, peaks, tops }: Frame) =>
    [levels, peaks, tops].every(({ length }) => length === slices.length) &&
    slices.every(({ points }, k) => 3 * Buffer.byteLength(levels[k], "base64") === points.length);
  return [...parts, ...slices].every(hasItsPoints) &&
    films.every(({ frames, start }) =>
      frames.every(fitsSlices) && start.frame in frames && start.slice in slices
    );
}

/** Undefined unless the bytes are a whole scene. */
export function decodeScene(bytes: Uint8Array): Scene | undefined {
  try {
    const text = gunzipSync(bytes, { maxOutputLength: MOST_BYTES }).toString();
    const scene = sceneSchema.parse(JSON.parse(text));
    return isConsistent(scene) ? scene : undefined;
  } catch {
    return undefined;
  }
}
