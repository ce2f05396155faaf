/** Looks a mesh of another format over before Gmsh does, whose readers take a part for the whole. */
import { Buffer } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import { decodeText, narrowed } from "../../base/text.ts";
import { nameOtherFormat } from "../gmsh/other_formats.ts";
import type { Format } from "./formats.ts";

const END_BYTES = 4096;

/** UTF-8 with LF and no byte-order mark, and a break after the last line, as Gmsh needs it. */
function cleanText(bytes: Uint8Array): Uint8Array {
  const text = Buffer.from(narrowed(bytes)).toString("latin1");
  return Buffer.from(text.replace(/\r+\n?/g, "\n").replace(/\n?$/, "\n"), "latin1");
}

function refuseOtherContent(path: string, format: Format, bytes: Uint8Array): never {
  const other = nameOtherFormat(bytes);
  throw new InputError(
    other
      ? `${path}: this is ${other.what}, which cannot be read under this name. ${other.mend}`
      : `${path}: this is not ${format.what}, as its name says. Export it again.`,
  );
}

/** The bytes to give to Gmsh. Refuses a file that is not what its name says, or is cut off. */
export function prepareForeign(path: string, format: Format, raw: Uint8Array): Uint8Array {
  const isBinary = format.isBinary?.(decodeText(raw.subarray(0, END_BYTES))) ?? false;
  const bytes = isBinary ? raw : cleanText(raw);
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (format.mark && !format.mark.test(text.toString("latin1", 0, 16 * END_BYTES))) {
    refuseOtherContent(path, format, bytes);
  }
  const tail = text.toString("latin1", Math.max(0, text.length - END_BYTES));
  const ending = new RegExp(`\\n *${format.lastLine}\\s*(\\n[$#].*\\s*)*$`, "i");
  if (!format.lastLine || ending.test(tail)) return bytes;
  throw new InputError(
    `${path} does not end with the line "${format.lastLine}", so it may be cut off. Copy or ` +
      "export it again, or add that line if it is whole.",
  );
}
