import { Buffer } from "node:buffer";
import { endianness } from "node:os";
import { jacobian } from "../mesh/mesh.ts";
import { xmlAttribute } from "./xml.ts";

type Values = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

/** The corners between which a quadratic tetrahedron's nodes 4 to 9 lie. */
export const VTK_EDGES = [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]] as const;

export interface VtuGrid {
  /** x, y, z of each point. */
  points: Float64Array;
  /** The points of each triangle, or tetrahedron of either orientation: corners, then by `VTK_EDGES`. */
  cells: Uint32Array;
  nodesPerCell: 3 | 4 | 10;
  /** Arrays by name, interleaved. An array's length gives its number of components. */
  pointData?: Record<string, Values>;
  cellData?: Record<string, Values>;
}

const CELL_TYPES = { 3: 5, 4: 10, 10: 24 };
/** A cell's nodes with corners 1 and 2 exchanged. */
const MIRRORED = [0, 2, 1, 3, 6, 5, 4, 7, 9, 8];
/** A multiple of three, so that the pieces of base64 join, and far below the longest string. */
const PIECE_BYTES = 3 << 16;

/** VTK takes a left-handed cell's volume as negative, which would spoil ParaView's integrals. */
export function rightHanded({ points, cells, nodesPerCell }: VtuGrid): Int32Array {
  const nodes = new Int32Array(cells);
  if (nodesPerCell === 3) return nodes;
  const corners = new Uint32Array(4);
  const j = new Float64Array(9);
  for (let first = 0; first < cells.length; first += nodesPerCell) {
    for (let i = 0; i < 4; i++) corners[i] = cells[first + i];
    if (jacobian(points, corners, 0, j) >= 0) continue;
    for (let i = 0; i < nodesPerCell; i++) nodes[first + i] = cells[first + MIRRORED[i]];
  }
  return nodes;
}

/** The attributes that declare an array. */
export function arrayAttributes(name: string, values: Values, components: number): string {
  const type = values[Symbol.toStringTag].replace("Array", "").replace("Uint", "UInt");
  const shape = components === 1 ? "" : ` NumberOfComponents="${components}"`;
  return `type="${type}" Name=${xmlAttribute(name)}${shape}`;
}

/** Base64 keeps the file well-formed XML, which raw appended data would not. */
function* dataArray(name: string, values: Values, components: number): Generator<string> {
  yield `<DataArray ${arrayAttributes(name, values, components)} format="binary">`;
  const block = Buffer.concat([
    new Uint8Array(BigUint64Array.of(BigInt(values.byteLength)).buffer),
    new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
  ]);
  for (let at = 0; at < block.length; at += PIECE_BYTES) {
    yield block.toString("base64", at, at + PIECE_BYTES);
  }
  yield "</DataArray>\n";
}

function* arrays(tag: string, named: Record<string, Values>, count: number): Generator<string> {
  yield `<${tag}>\n`;
  for (const [name, values] of Object.entries(named)) {
    const components = values.length / count;
    if (!Number.isInteger(components) || components === 0) {
      throw new RangeError(
        `${tag} "${name}" needs a multiple of ${count} values: ${values.length}`,
      );
    }
    yield* dataArray(name, values, components);
  }
  yield `</${tag}>\n`;
}

function* document(grid: VtuGrid): Generator<string> {
  const { points, cells, nodesPerCell, pointData = {}, cellData = {} } = grid;
  const pointCount = points.length / 3;
  const cellCount = cells.length / nodesPerCell;
  const order = endianness() === "LE" ? "LittleEndian" : "BigEndian";
  yield '<?xml version="1.0" encoding="UTF-8"?>\n';
  yield `<VTKFile type="UnstructuredGrid" version="1.0" byte_order="${order}" header_type="UInt64">\n`;
  yield `<UnstructuredGrid>\n<Piece NumberOfPoints="${pointCount}" NumberOfCells="${cellCount}">\n`;
  yield* arrays("Points", { Points: points }, pointCount);
  yield "<Cells>\n";
  yield* dataArray("connectivity", rightHanded(grid), 1);
  yield* dataArray("offsets", new Int32Array(cellCount).map((_, i) => (i + 1) * nodesPerCell), 1);
  yield* dataArray("types", new Uint8Array(cellCount).fill(CELL_TYPES[nodesPerCell]), 1);
  yield "</Cells>\n";
  yield* arrays("PointData", pointData, pointCount);
  yield* arrays("CellData", cellData, cellCount);
  yield "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

/** The values' bytes of an array in a file of `encodeVtu`. Undefined unless it is there, and whole. */
export function decodeVtuArray(file: Uint8Array, name: string): ArrayBuffer | undefined {
  const text = Buffer.from(file.buffer, file.byteOffset, file.length);
  const tag = text.indexOf(`Name=${xmlAttribute(name)}`);
  if (tag < 0) return undefined;
  const base64 = text.toString("latin1", text.indexOf(">", tag) + 1, text.indexOf("<", tag));
  const { buffer } = new Uint8Array(Buffer.from(base64, "base64"));
  const values = buffer.slice(BigUint64Array.BYTES_PER_ELEMENT);
  const isWhole = values.byteLength > 0 &&
    new BigUint64Array(buffer, 0, 1)[0] === BigInt(values.byteLength);
  return isWhole ? values : undefined;
}

/** The bytes of a binary VTU file of triangles, or of linear or quadratic tetrahedra. */
export function encodeVtu(grid: VtuGrid): Uint8Array {
  return Buffer.concat(Array.from(document(grid), (text) => Buffer.from(text)));
}
