/**
 * The product with a block diagonal matrix, over one segment. A symmetric block is stored as the
 * 2×2 tiles of its lower triangle, each as its diagonal and its antidiagonal, so that one read of a
 * tile serves both its place and its mirror image.
 */
import { type Code, type Local, set, type Variable } from "./wasm/encode.ts";
import { advance, i32, plus, repeat, vector, VECTOR_BYTES, when } from "./wasm/instructions.ts";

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

const { add, load, loadSplat, madd, mul, store, swap } = vector;
const TILE_BYTES = 2 * VECTOR_BYTES;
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
  /** The pair to multiply, at an address like x. */
  source(address: Code): Code;
  /** Takes the pair of the product that belongs to such an address. */
  sink(value: Code, address: Code): Code;
}

/** A tile's share of its own row, in `sum` and (swapped) in `mirror`, and of its column. */
function tileProduct({ tiles, local }: Frame) {
  const sum = local("v128");
  const mirror = local("v128");
  const diagonal = local("v128");
  const anti = local("v128");
  const xSwapped = local("v128");
  return {
    startRow: (offset: number, xRow: Variable): Code => [
      set(sum, mul(load(plus(tiles, offset)), xRow)),
      set(mirror, mul(load(plus(tiles, offset + VECTOR_BYTES)), xRow)),
      set(xSwapped, swap(xRow)),
    ],
    /** Evaluates to the column's new sum. */
    addTile: (offset: number, xRow: Variable, xColumn: Code, columnSum: Code): Code => [
      set(diagonal, load(plus(tiles, offset))),
      set(anti, load(plus(tiles, offset + VECTOR_BYTES))),
      set(sum, madd(diagonal, xColumn, sum)),
      set(mirror, madd(anti, xColumn, mirror)),
      madd(anti, xSwapped, madd(diagonal, xRow, columnSum)),
    ],
    rowSum: add(sum, swap(mirror)),
  };
}

function unrolledBlock(frame: Frame, pairs: number): Code {
  const { tiles, x, local, source, sink } = frame;
  const { startRow, addTile, rowSum } = tileProduct(frame);
  const xs = Array.from({ length: pairs }, () => local("v128"));
  const sums = Array.from({ length: pairs }, () => local("v128"));
  // A row's diagonal tile comes first, then those to the left of it.
  const rowStart = (row: number) => TILE_BYTES * row * (row + 1) / 2;
  const rows = xs.map((xRow, row) => [
    set(xRow, source(plus(x, VECTOR_BYTES * row))),
    startRow(rowStart(row), xRow),
    sums.slice(0, row).map((sum, column) =>
      set(sum, addTile(rowStart(row) + TILE_BYTES * (1 + column), xRow, xs[column], sum))
    ),
    set(sums[row], rowSum),
  ]);
  return [
    rows,
    sums.map((sum, row) => sink(sum, plus(x, VECTOR_BYTES * row))),
    advance(tiles, rowStart(pairs)),
    advance(x, VECTOR_BYTES * pairs),
  ];
}

/** Any size: the sums build up at `rows`, since later rows add to earlier ones. */
function loopedBlock(frame: Frame, pairs: Variable, rows: Variable): Code {
  const { tiles, x, local, source, sink } = frame;
  const { startRow, addTile, rowSum } = tileProduct(frame);
  const row = local("i32");
  const columns = local("i32");
  const xColumn = local("i32");
  const sum = local("i32");
  const xRow = local("v128");
  return [
    set(row, i32.constant(0)),
    repeat(
      pairs,
      set(xRow, source(i32.add(x, i32.shiftLeft(row, 4)))),
      [startRow(0, xRow), advance(tiles, TILE_BYTES)],
      [set(columns, row), set(xColumn, x), set(sum, rows)],
      repeat(
        columns,
        store(sum, addTile(0, xRow, source(xColumn), load(sum))),
        [advance(tiles, TILE_BYTES), advance(xColumn, VECTOR_BYTES), advance(sum, VECTOR_BYTES)],
      ),
      [store(sum, rowSum), advance(row, 1)],
    ),
    set(sum, rows),
    repeat(row, sink(load(sum), x), advance(sum, VECTOR_BYTES), advance(x, VECTOR_BYTES)),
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

function faceBlock({ tiles, x, local, source, sink }: Frame): Code {
  const low = local("v128");
  const high = local("v128");
  const diagonal = local("v128");
  const anti = local("v128");
  const mirror = local("v128");
  const entry = (index: number) => plus(tiles, 8 * index);
  const secondPair = plus(x, VECTOR_BYTES);
  const highSum = madd(load(entry(2)), high, mul(diagonal, low));
  return [
    [set(low, source(x)), set(high, source(secondPair))],
    [set(diagonal, load(entry(4))), set(anti, load(entry(6)))],
    set(mirror, madd(loadSplat(entry(8)), low, mul(anti, high))),
    sink(madd(load(entry(0)), low, madd(diagonal, high, swap(mirror))), x),
    sink(madd(loadSplat(entry(9)), swap(high), madd(anti, swap(low), highSum)), secondPair),
    advance(tiles, 8 * FACE_ENTRIES.length),
    advance(x, 2 * VECTOR_BYTES),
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
