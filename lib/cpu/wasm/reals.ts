/** The instructions that depend on the precision. A vector is two f64 or four f32. */
import type { Precision } from "../../scheme/backend.ts";
import type { Code } from "./encode.ts";
import {
  binary,
  loader,
  type MemoryAccess,
  simd,
  storer,
  ternary,
  vector,
  VECTOR_BYTES,
} from "./instructions.ts";

export interface ArrayType<T> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

export type RealArray = Float64Array | Float32Array;

const OPCODES = {
  f64: {
    ...{ array: Float64Array, scalarAdd: 0xa0, scalarLoad: 0x2b, scalarStore: 0x39 },
    ...{ loadFirst: 0x5d, loadLane: 0x57, splat: 0x14, lane: 0x21, add: 0xf0, madd: 0x107 },
  },
  f32: {
    ...{ array: Float32Array, scalarAdd: 0x92, scalarLoad: 0x2a, scalarStore: 0x38 },
    ...{ loadFirst: 0x5c, loadLane: 0x56, splat: 0x13, lane: 0x1f, add: 0xe4, madd: 0x105 },
  },
};
const DEMOTE = 0xb6;
const PROMOTE_LOW = simd(0x5f);

/** A pair is read into both halves of a vector, and written from the low one. */
const HALF_VECTOR: MemoryAccess = {
  load: vector.loadSplat,
  store: (address, value) => [storer(simd(0x5b))(address, value), 0],
};

function realsOf(precision: Precision) {
  const opcodes = OPCODES[precision];
  const isSingle = precision === "f32";
  const bytes = opcodes.array.BYTES_PER_ELEMENT;
  const lanes = VECTOR_BYTES / bytes;
  /** The lanes of b are counted on from those of a. */
  const shuffle = (a: Code, b: Code, chosen: number[]): Code => [
    [a, b, simd(0x0d)],
    chosen.map((lane) => Array.from({ length: bytes }, (_, byte) => bytes * lane + byte)),
  ];
  return {
    precision,
    array: opcodes.array as ArrayType<RealArray>,
    bytes,
    pairBytes: 2 * bytes,
    lanes,
    scalar: {
      add: binary(opcodes.scalarAdd),
      load: loader(opcodes.scalarLoad),
      store: storer(opcodes.scalarStore),
    },
    pair: isSingle ? HALF_VECTOR : vector as MemoryAccess,
    /** The lowest pair as two f64. */
    widen: (value: Code): Code => isSingle ? [value, PROMOTE_LOW] : value,
    /** An f64 in every lane. */
    splat: (value: Code): Code => [value, isSingle ? DEMOTE : [], simd(opcodes.splat)],
    /** The bytes of a vector with a number in every lane. */
    filled: (value: number) => new Uint8Array(new opcodes.array(lanes).fill(value).buffer),
    /** A number from each lane's address. */
    loadLanes: ([first, ...others]: Code[]): Code =>
      others.reduce(
        (loaded: Code, address, k) => [address, loaded, simd(opcodes.loadLane), 0, 0, k + 1],
        loader(simd(opcodes.loadFirst))(first),
      ),
    lane: (value: Code, lane: number): Code => [value, simd(opcodes.lane), lane],
    shuffle,
    permute: (value: Code, chosen: number[]) => shuffle(value, value, chosen),
    add: binary(simd(opcodes.add)),
    sub: binary(simd(opcodes.add + 1)),
    mul: binary(simd(opcodes.add + 2)),
    /** a b + c and c − a b, fused where the processor can. */
    madd: ternary(simd(opcodes.madd)),
    nmadd: ternary(simd(opcodes.madd + 1)),
  };
}

export type Reals = ReturnType<typeof realsOf>;

export const REALS: Record<Precision, Reals> = { f64: realsOf("f64"), f32: realsOf("f32") };

/**
 * Many processors take a hundred times as long on denormal numbers, WebAssembly cannot flush them,
 * and in f32 the front of every pulse passes through them. Fields are held in units of their own
 * size, so what lies below this is dropped. A product of two numbers that are kept is normal.
 */
export const NEGLIGIBLE_IN_F32 = 2 ** -62;
