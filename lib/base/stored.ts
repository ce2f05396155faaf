/** The JSON files that tetwave writes and reads back. Each has a `format` number. */
import type { z } from "zod";
import { InputError } from "./errors.ts";
import { decodeText } from "./text.ts";
import { readInput, reasonOf } from "./files.ts";

export function storedText(value: { format: number }): string {
  return JSON.stringify(value, null, 2) + "\n";
}

export async function readStored<T>(path: string, schema: z.ZodType<T>): Promise<T> {
  const text = decodeText(await readInput(path, "the file"));
  const damaged = (why: string) => new InputError(`${path} is damaged (${why}). Compute it again.`);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw damaged(reasonOf(error));
  }
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path: key, message }] = result.error.issues;
  if (key[0] !== "format") throw damaged(`${key.join(".")}: ${message}`);
  throw new InputError(
    `${path} is not in a format that this version reads. Use the tetwave that wrote it.`,
  );
}
