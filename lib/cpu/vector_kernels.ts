/** Loops over vectors. Lengths count pairs of slots; `halo` lists byte offsets of pairs. */
import { LOCAL_FUNCTIONS } from "../fem/element.ts";
import { type Code, set, type Variable, type WasmFunction } from "./wasm/encode.ts";
import { advance, i32, memory, plus, repeat, vector, VECTOR_BYTES } from "./wasm/instructions.ts";

export interface VectorKernels {
  /** Reads one word in every `TOUCH_BYTES`. The result means nothing. */
  touch(count: number, address: number): number;
  clear(pairs: number, out: number): void;
  copy(pairs: number, out: number, x: number): void;
  /** out = a x + b y */
  combine(pairs: number, out: number, x: number, y: number, a: number, b: number): void;
  /** out += a x */
  addScaled(pairs: number, out: number, x: number, a: number): void;
  dot(pairs: number, x: number, y: number): number;
  /** out [24] = the sum of the rows of `table` [rows × 24], each times its weight. */
  combineRows(rows: number, out: number, table: number, weights: number): void;
  /** out[j] = x[halo[j]] */
  copyHalo(pairs: number, out: number, halo: number, x: number): void;
  /** out[j] += a x[halo[j]] */
  addScaledHalo(pairs: number, out: number, halo: number, x: number, a: number): void;
  /** out[halo[j]] += x[j] */
  addToHalo(pairs: number, x: number, halo: number, out: number): void;
}

export const TOUCH_BYTES = 4096;

const { add, load, madd, mul, splat, store } = vector;

function stream(pairs: Variable, pointers: Variable[], ...body: Code[]): Code {
  return repeat(pairs, body, pointers.map((pointer) => advance(pointer, VECTOR_BYTES)));
}

function kernel(integers: number, reals: number, body: WasmFunction["body"]): WasmFunction {
  return { parameters: [...Array(integers).fill("i32"), ...Array(reals).fill("f64")], body };
}

const listed = (base: Variable, halo: Variable) => i32.add(base, i32.load(halo));

export const VECTOR_KERNELS: Record<keyof VectorKernels, WasmFunction> = {
  touch: {
    parameters: ["i32", "i32"],
    result: "i32",
    body([count, address], local) {
      const sum = local("i32");
      return [
        repeat(count, set(sum, i32.add(sum, i32.load(address))), advance(address, TOUCH_BYTES)),
        sum,
      ];
    },
  },
  clear: kernel(2, 0, ([pairs, out]) => memory.fill(out, i32.constant(0), i32.shiftLeft(pairs, 4))),
  copy: kernel(3, 0, ([pairs, out, x]) => memory.copy(out, x, i32.shiftLeft(pairs, 4))),
  combine: kernel(4, 2, ([pairs, out, x, y, a, b]) => {
    const value = madd(splat(a), load(x), mul(splat(b), load(y)));
    return stream(pairs, [out, x, y], store(out, value));
  }),
  addScaled: kernel(3, 1, ([pairs, out, x, a]) => {
    return stream(pairs, [out, x], store(out, madd(splat(a), load(x), load(out))));
  }),
  dot: {
    parameters: ["i32", "i32", "i32"],
    result: "f64",
    body([pairs, x, y], local) {
      const sum = local("v128");
      return [stream(pairs, [x, y], set(sum, add(sum, mul(load(x), load(y))))), vector.sum(sum)];
    },
  },
  combineRows: kernel(4, 0, ([rows, out, table, weights], local) => {
    const sums = Array.from({ length: LOCAL_FUNCTIONS / 2 }, () => local("v128"));
    const weight = local("v128");
    const addRow = sums.map((sum, k) =>
      set(sum, madd(weight, load(plus(table, VECTOR_BYTES * k)), sum))
    );
    const next = [advance(table, VECTOR_BYTES * sums.length), advance(weights, 8)];
    return [
      repeat(rows, set(weight, vector.loadSplat(weights)), addRow, next),
      sums.map((sum, k) => store(out, sum, VECTOR_BYTES * k)),
    ];
  }),
  copyHalo: kernel(4, 0, ([pairs, out, halo, x]) => {
    return stream(pairs, [out], store(out, load(listed(x, halo))), advance(halo, 4));
  }),
  addScaledHalo: kernel(4, 1, ([pairs, out, halo, x, a]) => {
    const value = madd(splat(a), load(listed(x, halo)), load(out));
    return stream(pairs, [out], store(out, value), advance(halo, 4));
  }),
  addToHalo: kernel(4, 0, ([pairs, x, halo, out], local) => {
    const at = local("i32");
    const update = [set(at, listed(out, halo)), store(at, add(load(at), load(x)))];
    return stream(pairs, [x], update, advance(halo, 4));
  }),
};
