/** The instructions that the kernels use, as expressions. A vector is two f64. */
import { type Code, set, signed, unsigned, type Variable } from "./encode.ts";

export const VECTOR_BYTES = 16;

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
const binary = (opcode: Code) => (a: Code, b: Code): Code => [a, b, opcode];
const ternary = (opcode: Code) => (a: Code, b: Code, c: Code): Code => [a, b, c, opcode];
const loader = (opcode: Code) => (address: Code, offset = 0): Code => [
  address,
  opcode,
  0,
  unsigned(offset),
];
const storer = (opcode: Code) => (address: Code, value: Code, offset = 0): Code => [
  address,
  value,
  opcode,
  0,
  unsigned(offset),
];

export const i32 = {
  constant: (value: number): Code => [0x41, signed(value)],
  add: binary(0x6a),
  sub: binary(0x6b),
  shiftLeft: (value: Code, bits: number): Code => [value, i32.constant(bits), 0x74],
  load: loader(0x28),
  lessThan: binary(0x49),
  load16: loader(0x2f),
};

/** These call the C library, whose wide registers and one bounds check beat a loop of vectors. */
export const memory = {
  copy: ternary([0xfc, 10, 0, 0]),
  fill: ternary([0xfc, 11, 0]),
};

export const f64 = { add: binary(0xa0), load: loader(0x2b), store: storer(0x39) };

/** Lanes 0 and 1 are those of a, lanes 2 and 3 those of b. */
function shuffle(a: Code, b: Code, lanes: [number, number]): Code {
  const bytes = lanes.map((lane) => Array.from({ length: 8 }, (_, byte) => 8 * lane + byte));
  return [a, b, simd(0x0d), bytes];
}

export const vector = {
  zero: [simd(0x0c), Array(VECTOR_BYTES).fill(0)] as Code,
  load: loader(simd(0x00)),
  store: storer(simd(0x0b)),
  loadSplat: loader(simd(0x0a)),
  /** One f64 from each of two addresses. */
  loadLanes: (low: Code, high: Code): Code => [high, low, simd(0x5d), 0, 0, simd(0x57), 0, 0, 1],
  splat: (value: Code): Code => [value, simd(0x14)],
  lane: (value: Code, lane: number): Code => [value, simd(0x21), lane],
  sum: (value: Variable): Code => f64.add(vector.lane(value, 0), vector.lane(value, 1)),
  shuffle,
  swap: (value: Code): Code => shuffle(value, value, [1, 0]),
  add: binary(simd(0xf0)),
  sub: binary(simd(0xf1)),
  mul: binary(simd(0xf2)),
  /** a b + c and c − a b, fused where the processor can. */
  madd: ternary(simd(0x107)),
  nmadd: ternary(simd(0x108)),
};

/**
 * Deno checks every access against a limit that depends on its static offset. Adding the offset to
 * the address instead lets all accesses share one limit, which stays in a register.
 */
export function plus(pointer: Code, bytes: number): Code {
  return bytes === 0 ? pointer : i32.add(pointer, i32.constant(bytes));
}

export function advance(pointer: Variable, bytes: number): Code {
  return set(pointer, plus(pointer, bytes));
}

/** Runs the body `count` times, counting the variable down to zero. */
export function repeat(count: Variable, ...body: Code[]): Code {
  return when(count, [0x03, 0x40, body, advance(count, -1), count, 0x0d, 0, 0x0b]);
}

export function when(condition: Code, then: Code, otherwise?: Code): Code {
  return [condition, 0x04, 0x40, then, otherwise === undefined ? [] : [0x05, otherwise], 0x0b];
}
