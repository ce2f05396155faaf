/**
 * Products with a block diagonal matrix, one segment a call. A symmetric block is stored as the
 * 2×2 tiles of its lower triangle, each as its diagonal and its antidiagonal, so that one read of a
 * tile serves both its place and its mirror image.
 */
import { type Code, set, type ValueType, type Variable, type WasmFunction } from "./wasm/encode.ts";
import { advance, i32, plus, repeat, vector, VECTOR_BYTES, when } from "./wasm/instructions.ts";

export type BlockKernel<Rest extends number[]> = (
  vertexBlocks: number,
  faceBlocks: number,
  pairCounts: number,
  tiles: number,
  scratch: number,
  x: number,
  ...rest: Rest
) => void;

export interface BlockKernels {
  /** out = A x */
  blockProduct: BlockKernel<[out: number]>;
  /** out += A x */
  addBlockProduct: BlockKernel<[out: number]>;
  /** v += A x, then u += step · v */
  leap: BlockKernel<[v: number, u: number, step: number]>;
  /** The same with x − amplitude · f in place of x. */
  drivenLeap: BlockKernel<[v: number, u: number, f: number, step: number, amplitude: number]>;
}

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

const { add, load, loadSplat, madd, mul, nmadd, splat, store, swap } = vector;
const TILE_BYTES = 2 * VECTOR_BYTES;
/** Blocks of up to this many pairs get straight-line code. Nearly every vertex has fewer edges. */
const UNROLLED_PAIRS = 11;

/** The variables of a kernel. */
interface Frame {
  tiles: Variable;
  x: Variable;
  local(type: ValueType): Variable;
  /** The pair of the input at an address in x. */
  source(address: Code): Code;
  /** Takes a pair of the product, `offset` bytes on from x. */
  sink(value: Code, offset: number): Code;
}

/** A tile's share of its own row, in `sum` and (swapped) in `mirror`, and of its column. */
function tileProduct({ tiles, local }: Frame) {
  const [sum, mirror, diagonal, anti, xSwapped] = Array.from({ length: 5 }, () => local("v128"));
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
  const [xs, sums] = [0, 1].map(() => Array.from({ length: pairs }, () => local("v128")));
  let tile = 0;
  const rows = xs.map((xRow, row) => [
    set(xRow, source(plus(x, VECTOR_BYTES * row))),
    startRow(TILE_BYTES * tile++, xRow),
    sums.slice(0, row).map((sum, j) => set(sum, addTile(TILE_BYTES * tile++, xRow, xs[j], sum))),
    set(sums[row], rowSum),
  ]);
  return [
    rows,
    sums.map((sum, row) => sink(sum, VECTOR_BYTES * row)),
    advance(tiles, TILE_BYTES * tile),
    advance(x, VECTOR_BYTES * pairs),
  ];
}

/** Any size: the sums build up in `scratch`, since later rows add to earlier ones. */
function loopedBlock(frame: Frame, pairs: Variable, scratch: Variable): Code {
  const { tiles, x, local, source, sink } = frame;
  const { startRow, addTile, rowSum } = tileProduct(frame);
  const [row, columns, xColumn, sum] = Array.from({ length: 4 }, () => local("i32"));
  const xRow = local("v128");
  return [
    set(row, i32.constant(0)),
    repeat(
      pairs,
      set(xRow, source(i32.add(x, i32.shiftLeft(row, 4)))),
      [startRow(0, xRow), advance(tiles, TILE_BYTES)],
      [set(columns, row), set(xColumn, x), set(sum, scratch)],
      repeat(
        columns,
        store(sum, addTile(0, xRow, source(xColumn), load(sum))),
        [advance(tiles, TILE_BYTES), advance(xColumn, VECTOR_BYTES), advance(sum, VECTOR_BYTES)],
      ),
      [store(sum, rowSum), advance(row, 1)],
    ),
    set(sum, scratch),
    repeat(row, sink(load(sum), 0), advance(sum, VECTOR_BYTES), advance(x, VECTOR_BYTES)),
  ];
}

function vertexBlock(frame: Frame, pairCounts: Variable, scratch: Variable): Code {
  const pairs = frame.local("i32");
  const choose = (low: number, high: number): Code => {
    if (low > UNROLLED_PAIRS) return loopedBlock(frame, pairs, scratch);
    if (low === high) return unrolledBlock(frame, low);
    const middle = low + high + 1 >> 1;
    return when(
      i32.lessThan(pairs, i32.constant(middle)),
      choose(low, middle - 1),
      choose(middle, high),
    );
  };
  // A vertex has three edges at least.
  return [set(pairs, i32.load(pairCounts)), advance(pairCounts, 4), choose(2, UNROLLED_PAIRS + 1)];
}

function faceBlock({ tiles, x, local, source, sink }: Frame): Code {
  const [low, high, diagonal, anti, mirror] = Array.from({ length: 5 }, () => local("v128"));
  const entry = (index: number) => plus(tiles, 8 * index);
  const highSum = madd(load(entry(2)), high, mul(diagonal, low));
  return [
    [set(low, source(x)), set(high, source(plus(x, VECTOR_BYTES)))],
    [set(diagonal, load(entry(4))), set(anti, load(entry(6)))],
    set(mirror, madd(loadSplat(entry(8)), low, mul(anti, high))),
    sink(madd(load(entry(0)), low, madd(diagonal, high, swap(mirror))), 0),
    sink(madd(loadSplat(entry(9)), swap(high), madd(anti, swap(low), highSum)), VECTOR_BYTES),
    advance(tiles, 8 * FACE_ENTRIES.length),
    advance(x, 2 * VECTOR_BYTES),
  ];
}

/** What sets the kernels apart. They get their vectors' addresses for one pair of x, and their scalars. */
interface Variant {
  vectors: number;
  scalars: number;
  read?(value: Code, vectors: Code[], scalars: Variable[]): Code;
  write(product: Variable, vectors: Code[], scalars: Variable[]): Code;
}

function blockKernel({ read = (value) => value, write, ...count }: Variant): WasmFunction {
  return {
    parameters: [...Array(6 + count.vectors).fill("i32"), ...Array(count.scalars).fill("f64")],
    body([vertexBlocks, faceBlocks, pairCounts, tiles, scratch, x, ...rest], local) {
      const vectors = rest.slice(0, count.vectors);
      const scalars = rest.slice(count.vectors);
      const beside = (address: Code) => vectors.map((distance) => i32.add(address, distance));
      const product = local("v128");
      const frame: Frame = {
        tiles,
        x,
        local,
        source: (address) => read(load(address), beside(address), scalars),
        sink: (
          value,
          offset,
        ) => [set(product, value), write(product, beside(plus(x, offset)), scalars)],
      };
      return [
        // As distances from x, the other vectors need no pointers of their own.
        vectors.map((address) => set(address, i32.sub(address, x))),
        repeat(vertexBlocks, vertexBlock(frame, pairCounts, scratch)),
        repeat(faceBlocks, faceBlock(frame)),
      ];
    },
  };
}

const leap: Variant["write"] = (product, [v, u], [step]) => [
  set(product, add(product, load(v))),
  store(v, product),
  store(u, madd(splat(step), product, load(u))),
];

export const BLOCK_KERNELS: Record<keyof BlockKernels, WasmFunction> = {
  blockProduct: blockKernel({
    vectors: 1,
    scalars: 0,
    write: (product, [out]) => store(out, product),
  }),
  addBlockProduct: blockKernel({
    vectors: 1,
    scalars: 0,
    write: (product, [out]) => store(out, add(product, load(out))),
  }),
  leap: blockKernel({ vectors: 2, scalars: 1, write: leap }),
  drivenLeap: blockKernel({
    vectors: 3,
    scalars: 2,
    read: (value, [, , f], [, amplitude]) => nmadd(splat(amplitude), load(f), value),
    write: leap,
  }),
};
