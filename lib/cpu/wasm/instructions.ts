/** The instructions that the kernels use, as expressions. Arithmetic is in `reals.ts`. */
import { type Code, set, signed, unsigned, type Variable } from "./encode.ts";

export const VECTOR_BYTES = 16;

export const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
export const binary = (opcode: Code) => (a: Code, b: Code): Code => [a, b, opcode];
export const ternary = (opcode: Code) => (a: Code, b: Code, c: Code): Code => [a, b, c, opcode];
export const loader = (opcode: Code) => (address: Code, offset = 0): Code => [
  address,
  opcode,
  0,
  unsigned(offset),
];
export const storer = (opcode: Code) => (address: Code, value: Code, offset = 0): Code => [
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
  shiftRight: (value: Code, bits: number): Code => [value, i32.constant(bits), 0x76],
  and: binary(0x71),
  load: loader(0x28),
  lessThan: binary(0x49),
  load16: loader(0x2f),
};

/** These call the C library, whose wide registers and one bounds check beat a loop of vectors. */
export const memory = {
  copy: ternary([0xfc, 10, 0, 0]),
  fill: ternary([0xfc, 11, 0]),
};

export interface MemoryAccess {
  load(address: Code): Code;
  store(address: Code, value: Code): Code;
}

export const vector = {
  zero: [simd(0x0c), Array(VECTOR_BYTES).fill(0)] as Code,
  load: loader(simd(0x00)),
  store: storer(simd(0x0b)),
  /** Eight bytes, in both halves. */
  loadSplat: loader(simd(0x0a)),
  /** Four lanes, which are all ones where four 16-bit integers are odd. */
  loadOddness: (address: Code): Code => [
    loader(simd(0x04))(address),
    [i32.constant(31), simd(0xab), i32.constant(31), simd(0xac)],
  ],
  and: binary(simd(0x4e)),
  andNot: binary(simd(0x4f)),
  /** The bits of a where the third has ones, and of b elsewhere. */
  select: ternary(simd(0x52)),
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
