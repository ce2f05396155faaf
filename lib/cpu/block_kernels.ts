/**
 * The product with a block diagonal matrix, over one segment. A symmetric block is stored as the
 * 2×2 tiles of its lower triangle, each as its diagonal and its antidiagonal, so that one read of a
 * tile serves both its place and its mirror image.
 */
import { type Code, type Local, set, type Variable } from "./wasm/encode.ts";
import {
  advance,
  i32,
  type MemoryAccess,
  plus,
  repeat,
  vector,
  VECTOR_BYTES,
  when,
} from "./wasm/instructions.ts";
import type { Reals } from "./wasm/reals.ts";

/** The entries of a face's block in storage order. The two diagonal tiles share one antidiagonal. */
export const FACE_ENTRIES = [
  [0, 0],
  [1, 1],
  [2, 2],
  [3, 3],
  [2, 0],
  [3, 1],
  [2, 1],
  [3, 0],
  [1, 0],
  [3, 2],
] as const;

const { load, loadSplat, store } = vector;
/** A vertex has three edges at least. */
const LEAST_PAIRS = 2;
/** Blocks of up to this many pairs get straight-line code. Nearly every vertex has fewer edges. */
const UNROLLED_PAIRS = 11;

/** How a product meets the kernel around it. A block's reads all come before its first sink. */
export interface Frame {
  /** The addresses of the current block's tiles and of its first pair. Both move on. */
  tiles: Variable;
  x: Variable;
  local: Local;
  reals: Reals;
  /** What is to be multiplied, at an address like x: a pair or a whole vector, as `access` says. */
  source(address: Code, access: MemoryAccess): Code;
  /** Takes the part of the product that belongs to such an address. */
  sink(value: Code, address: Code, access: MemoryAccess): Code;
}

/** A tile's shares of its own row and of its column. Sums are in a form that `total` makes a pair of. */
interface TileProduct {
  startRow(offset: number, xRow: Variable): Code;
  /** Evaluates to the column's new sum. */
  addTile(offset: number, xRow: Variable, xColumn: Code, columnSum: Code): Code;
  rowSum: Code;
  total(sum: Code): Code;
}

/** A tile is two vectors. The row's share is in `sum` and, swapped, in `mirror`. */
function twoVectorTiles({ tiles, local, reals: { add, madd, mul, permute } }: Frame): TileProduct {
  const [sum, mirror, diagonal, anti, xSwapped] = Array.from({ length: 5 }, () => local("v128"));
  return {
    startRow: (offset, xRow) => [
      set(sum, mul(load(plus(tiles, offset)), xRow)),
      set(mirror, mul(load(plus(tiles, offset + VECTOR_BYTES)), xRow)),
      set(xSwapped, permute(xRow, [1, 0])),
    ],
    addTile: (offset, xRow, xColumn, columnSum) => [
      set(diagonal, load(plus(tiles, offset))),
      set(anti, load(plus(tiles, offset + VECTOR_BYTES))),
      set(sum, madd(diagonal, xColumn, sum)),
      set(mirror, madd(anti, xColumn, mirror)),
      madd(anti, xSwapped, madd(diagonal, xRow, columnSum)),
    ],
    rowSum: add(sum, permute(mirror, [1, 0])),
    total: (pair) => pair,
  };
}

/** A tile is one vector. A sum has the diagonals' share in one half, and the rest in the other. */
function oneVectorTiles({ tiles, local, reals: { add, madd, mul, permute } }: Frame): TileProduct {
  const [sum, tile, xCrossed] = Array.from({ length: 3 }, () => local("v128"));
  return {
    startRow: (offset, xRow) => [
      set(sum, mul(load(plus(tiles, offset)), xRow)),
      set(xCrossed, permute(xRow, [0, 1, 1, 0])),
    ],
    addTile: (offset, _, xColumn, columnSum) => [
      set(tile, load(plus(tiles, offset))),
      set(sum, madd(tile, xColumn, sum)),
      madd(tile, xCrossed, columnSum),
    ],
    rowSum: permute(sum, [0, 1, 3, 2]),
    total: (halves) => add(halves, permute(halves, [2, 3, 0, 1])),
  };
}

const tileProduct = (frame: Frame) =>
  frame.reals.lanes === 2 ? twoVectorTiles(frame) : oneVectorTiles(frame);

function unrolledBlock(frame: Frame, pairs: number): Code {
  const { tiles, x, local, source, sink, reals: { pair, pairBytes } } = frame;
  const { startRow, addTile, rowSum, total } = tileProduct(frame);
  const tileBytes = 2 * pairBytes;
  const xs = Array.from({ length: pairs }, () => local("v128"));
  const sums = Array.from({ length: pairs }, () => local("v128"));
  // A row's diagonal tile comes first, then those to the left of it.
  const rowStart = (row: number) => tileBytes * row * (row + 1) / 2;
  const rows = xs.map((xRow, row) => [
    set(xRow, source(plus(x, pairBytes * row), pair)),
    startRow(rowStart(row), xRow),
    sums.slice(0, row).map((sum, column) =>
      set(sum, addTile(rowStart(row) + tileBytes * (1 + column), xRow, xs[column], sum))
    ),
    set(sums[row], rowSum),
  ]);
  return [
    rows,
    sums.map((sum, row) => sink(total(sum), plus(x, pairBytes * row), pair)),
    advance(tiles, rowStart(pairs)),
    advance(x, pairBytes * pairs),
  ];
}

/** Any size: the sums build up at `rows`, since later rows add to earlier ones. */
function loopedBlock(frame: Frame, pairs: Variable, rows: Variable): Code {
  const { tiles, x, local, source, sink, reals: { pair, pairBytes } } = frame;
  const { startRow, addTile, rowSum, total } = tileProduct(frame);
  const nextTile = advance(tiles, 2 * pairBytes);
  const row = local("i32");
  const columns = local("i32");
  const xColumn = local("i32");
  const sum = local("i32");
  const xRow = local("v128");
  return [
    set(row, i32.constant(0)),
    repeat(
      pairs,
      set(xRow, source(i32.add(x, i32.shiftLeft(row, Math.log2(pairBytes))), pair)),
      [startRow(0, xRow), nextTile],
      [set(columns, row), set(xColumn, x), set(sum, rows)],
      repeat(
        columns,
        store(sum, addTile(0, xRow, source(xColumn, pair), load(sum))),
        [nextTile, advance(xColumn, pairBytes), advance(sum, VECTOR_BYTES)],
      ),
      [store(sum, rowSum), advance(row, 1)],
    ),
    set(sum, rows),
    repeat(row, sink(total(load(sum)), x, pair), advance(sum, VECTOR_BYTES), advance(x, pairBytes)),
  ];
}

function vertexBlock(frame: Frame, pairCounts: Variable, rows: Variable): Code {
  const pairs = frame.local("i32");
  /** A binary search for the code of the block's size. */
  const choose = (low: number, high: number): Code => {
    if (low > UNROLLED_PAIRS) return loopedBlock(frame, pairs, rows);
    if (low === high) return unrolledBlock(frame, low);
    const middle = Math.ceil((low + high) / 2);
    const isBelow = i32.lessThan(pairs, i32.constant(middle));
    return when(isBelow, choose(low, middle - 1), choose(middle, high));
  };
  return [
    set(pairs, i32.load(pairCounts)),
    advance(pairCounts, 4),
    choose(LEAST_PAIRS, UNROLLED_PAIRS + 1),
  ];
}

function twoVectorFace({ tiles, x, local, source, sink, reals }: Frame): Code {
  const { madd, mul, permute, bytes } = reals;
  const [low, high, diagonal, anti, mirror] = Array.from({ length: 5 }, () => local("v128"));
  const swap = (value: Code) => permute(value, [1, 0]);
  const entry = (index: number) => plus(tiles, bytes * index);
  const secondPair = plus(x, VECTOR_BYTES);
  const highSum = madd(anti, swap(low), madd(load(entry(2)), high, mul(diagonal, low)));
  return [
    [set(low, source(x, vector)), set(high, source(secondPair, vector))],
    [set(diagonal, load(entry(4))), set(anti, load(entry(6)))],
    set(mirror, madd(loadSplat(entry(8)), low, mul(anti, high))),
    sink(madd(load(entry(0)), low, madd(diagonal, high, swap(mirror))), x, vector),
    sink(madd(loadSplat(entry(9)), swap(high), highSum), secondPair, vector),
  ];
}

/** Lane i takes the entries (i, i xor k) for k = 0 to 3. */
function oneVectorFace({ tiles, x, local, source, sink, reals }: Frame): Code {
  const { add, madd, mul, permute, bytes } = reals;
  const [own, tile, inPairs] = Array.from({ length: 3 }, () => local("v128"));
  const partners = (k: number) => permute(own, [0, 1, 2, 3].map((lane) => lane ^ k));
  const near = madd(permute(inPairs, [0, 0, 1, 1]), partners(1), mul(load(tiles), own));
  const across = mul(permute(tile, [0, 1, 0, 1]), partners(2));
  return [
    set(own, source(x, vector)),
    [set(tile, load(plus(tiles, 4 * bytes))), set(inPairs, loadSplat(plus(tiles, 8 * bytes)))],
    sink(add(near, madd(permute(tile, [3, 2, 2, 3]), partners(3), across)), x, vector),
  ];
}

function faceBlock(frame: Frame): Code {
  const { lanes, bytes, pairBytes } = frame.reals;
  return [
    lanes === 2 ? twoVectorFace(frame) : oneVectorFace(frame),
    advance(frame.tiles, bytes * FACE_ENTRIES.length),
    advance(frame.x, 2 * pairBytes),
  ];
}

interface SegmentVariables {
  vertexBlocks: Variable;
  faceBlocks: Variable;
  /** The address of half the size of each vertex block. */
  pairCounts: Variable;
  /** The address of room for the largest block's sums. */
  rows: Variable;
}

export function blockLoop(frame: Frame, segment: SegmentVariables): Code {
  return [
    repeat(segment.vertexBlocks, vertexBlock(frame, segment.pairCounts, segment.rows)),
    repeat(segment.faceBlocks, faceBlock(frame)),
  ];
}
