import { gunzipSync } from "node:zlib";
import { InputError } from "../../base/errors.ts";
import { readInput, reasonOf } from "../../base/files.ts";
import { checkGmshSize, MAX_GMSH_BYTES } from "../gmsh/read.ts";

const GZIP_MAGIC = [0x1f, 0x8b];

/** The content of a mesh file, unpacked if it is gzipped. */
export async function readUnpacked(path: string, what = "the mesh"): Promise<Uint8Array> {
  // A file that cannot be examined cannot be read either, and that error says more.
  checkGmshSize(await Deno.stat(path).then(({ size }) => size, () => 0), path);
  const bytes = await readInput(path, what);
  if (!GZIP_MAGIC.every((byte, i) => bytes[i] === byte)) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_GMSH_BYTES });
  } catch (error) {
    const cause = error instanceof RangeError
      ? `it holds more than the limit of ${MAX_GMSH_BYTES / 1e6} MB. Mesh more coarsely`
      : `${reasonOf(error)}. The file is damaged: copy it again`;
    throw new InputError(`cannot unpack ${path}: ${cause}.`);
  }
}
