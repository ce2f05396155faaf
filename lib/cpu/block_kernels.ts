/**
 * Products with a block diagonal matrix, one segment a call. A symmetric block is stored as the
 * 2×2 tiles of its lower triangle, each as its diagonal and its antidiagonal, so that one read of a
 * tile serves both its place and its mirror image.
 */
import { type Code, set, type Variable, type WasmFunction } from "./wasm/encode.ts";
import { advance, i32, repeat, vector, VECTOR_BYTES } from "./wasm/instructions.ts";

type BlockKernel<Rest extends number[]> = (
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

const { add, load, loadSplat, madd, mul, store, swap } = vector;
const TILE_BYTES = 2 * VECTOR_BYTES;

type Local = (type: "i32" | "v128") => Variable;
/** Takes one pair of the product, at a byte offset from the output pointers. */
type Sink = (value: Code, offset: number) => Code;

/** Any size: rows build up in `scratch`, since later rows add to earlier ones. */
function vertexBlock(
  [pairCounts, tiles, scratch, x]: Variable[],
  local: Local,
  sink: Sink,
  outputs: Variable[],
): Code {
  const [rows, row, columns, xColumn, partial] = Array.from({ length: 5 }, () => local("i32"));
  const [xRow, xSwapped, sum, mirror, diagonal, anti] = Array.from(
    { length: 6 },
    () => local("v128"),
  );
  const readTile = [
    set(diagonal, load(tiles)),
    set(anti, load(tiles, VECTOR_BYTES)),
    advance(tiles, TILE_BYTES),
  ];
  const offDiagonal = [
    readTile,
    set(sum, madd(diagonal, load(xColumn), sum)),
    set(anti, swap(anti)),
    set(mirror, madd(anti, load(xColumn), mirror)),
    store(partial, madd(anti, xSwapped, madd(diagonal, xRow, load(partial)))),
    [xColumn, partial].map((pointer) => advance(pointer, VECTOR_BYTES)),
  ];
  return [
    set(rows, i32.load(pairCounts)),
    set(row, i32.constant(0)),
    repeat(
      rows,
      set(xRow, load(i32.add(x, i32.shiftLeft(row, 4)))),
      set(xSwapped, swap(xRow)),
      readTile,
      set(sum, mul(diagonal, xRow)),
      set(mirror, mul(anti, xRow)),
      [set(columns, row), set(xColumn, x), set(partial, scratch)],
      repeat(columns, offDiagonal),
      store(partial, add(sum, swap(mirror))),
      advance(row, 1),
    ),
    set(partial, scratch),
    repeat(
      row,
      sink(load(partial), 0),
      [partial, x, ...outputs].map((pointer) => advance(pointer, VECTOR_BYTES)),
    ),
    advance(pairCounts, 4),
  ];
}

function faceBlock([tiles, x]: Variable[], local: Local, sink: Sink, outputs: Variable[]): Code {
  const [low, high, diagonal, anti] = Array.from({ length: 4 }, () => local("v128"));
  const lowSwapped = madd(loadSplat(tiles, 64), low, mul(anti, high));
  const highSum = madd(load(tiles, 16), high, mul(diagonal, low));
  return [
    [set(low, load(x)), set(high, load(x, VECTOR_BYTES))],
    [set(diagonal, load(tiles, 32)), set(anti, load(tiles, 48))],
    sink(madd(load(tiles), low, madd(diagonal, high, swapped(lowSwapped, local))), 0),
    sink(madd(loadSplat(tiles, 72), swap(high), madd(anti, swap(low), highSum)), VECTOR_BYTES),
    advance(tiles, 8 * FACE_ENTRIES.length),
    [x, ...outputs].map((pointer) => advance(pointer, 2 * VECTOR_BYTES)),
  ];
}

function swapped(value: Code, local: Local): Code {
  const held = local("v128");
  return [set(held, value), swap(held)];
}

function blockKernel(
  outputCount: number,
  reals: number,
  makeSink: (rest: Variable[], local: Local) => Sink,
): WasmFunction {
  return {
    parameters: [...Array(6 + outputCount).fill("i32"), ...Array(reals).fill("f64")],
    body([vertexBlocks, faceBlocks, pairCounts, tiles, scratch, x, ...rest], local) {
      const sink = makeSink(rest, local), outputs = rest.slice(0, outputCount);
      return [
        repeat(vertexBlocks, vertexBlock([pairCounts, tiles, scratch, x], local, sink, outputs)),
        repeat(faceBlocks, faceBlock([tiles, x], local, sink, outputs)),
      ];
    },
  };
}

export const BLOCK_KERNELS: Record<keyof BlockKernels, WasmFunction> = {
  blockProduct: blockKernel(1, 0, ([out]) => (value, offset) => store(out, value, offset)),
  addBlockProduct: blockKernel(1, 0, ([out]) => (value, offset) => {
    return store(out, add(value, load(out, offset)), offset);
  }),
  leap: blockKernel(2, 1, ([v, u, step], local) => (value, offset) => {
    const rate = local("v128");
    return [
      set(rate, add(value, load(v, offset))),
      store(v, rate, offset),
      store(u, madd(vector.splat(step), rate, load(u, offset)), offset),
    ];
  }),
};
