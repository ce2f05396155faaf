/** Reads back the points of a VTU file that a run wrote, and the vectors on them. */
import { Buffer } from "node:buffer";

const VECTORS = /type="Float64" Name="(\w+)" NumberOfComponents="3" format="binary">([^<]*)</g;
const LENGTH_BYTES = 8;

/** By name, with a row for each point. The coordinates are "Points". */
export function readVectors(path: string): Record<string, number[][]> {
  const arrays = Deno.readTextFileSync(path).matchAll(VECTORS).map(([, name, text]) => {
    const bytes = new Uint8Array(Buffer.from(text, "base64").subarray(LENGTH_BYTES));
    const values = [...new Float64Array(bytes.buffer)];
    return [
      name,
      Array.from({ length: values.length / 3 }, (_, i) => values.slice(3 * i, 3 * i + 3)),
    ];
  });
  return Object.fromEntries(arrays);
}
