/** Loops over vectors. Lengths count pairs of slots; `halo` lists byte offsets of pairs. */
import { LOCAL_FUNCTIONS } from "../fem/element.ts";
import { type Code, type Local, set, type Variable, type WasmFunction } from "./wasm/encode.ts";
import { advance, i32, memory, plus, repeat, vector, VECTOR_BYTES } from "./wasm/instructions.ts";
import { REALS, type Reals } from "./wasm/reals.ts";

export interface VectorKernels {
  /** Reads one word in every `TOUCH_BYTES`. The result means nothing. */
  touch(count: number, address: number): number;
  clear(pairs: number, out: number): void;
  copy(pairs: number, out: number, x: number): void;
  /** out = a x + b y */
  combine(pairs: number, out: number, x: number, y: number, a: number, b: number): void;
  /** out += a x */
  addScaled(pairs: number, out: number, x: number, a: number): void;
  /** Summed in f64. */
  dot(pairs: number, x: number, y: number): number;
  /** out [24] = the sum of the rows of `table` [rows × 24], each times its weight, in f64. */
  combineRows(rows: number, out: number, table: number, weights: number): void;
  /** out[j] = x[halo[j]] */
  copyHalo(pairs: number, out: number, halo: number, x: number): void;
  /** out[j] += a x[halo[j]] */
  addScaledHalo(pairs: number, out: number, halo: number, x: number, a: number): void;
  /** out[halo[j]] += x[j] */
  addToHalo(pairs: number, x: number, halo: number, out: number): void;
}

export const TOUCH_BYTES = 4096;

const { f64 } = REALS;

function kernel(integers: number, reals: number, body: WasmFunction["body"]): WasmFunction {
  return { parameters: [...Array(integers).fill("i32"), ...Array(reals).fill("f64")], body };
}

/** A halo's pairs go this many to a turn of the loop, whose own work would be half of the time. */
const UNROLLED = 4;

export function vectorKernels(reals: Reals): Record<keyof VectorKernels, WasmFunction> {
  const { add, madd, mul, splat, widen, pairBytes, pair: { load, store } } = reals;
  const bytesIn = (pairs: Variable) => i32.shiftLeft(pairs, Math.log2(pairBytes));
  const stream = (pairs: Variable, pointers: Variable[], ...body: Code[]) =>
    repeat(pairs, body, pointers.map((pointer) => advance(pointer, pairBytes)));
  /** `move` takes the addresses of a pair of `packed` and of its place in `whole`. */
  const alongHalo = (
    [pairs, packed, halo, whole]: Variable[],
    local: Local,
    move: (packed: Code, place: Code) => Code,
  ): Code => {
    const [turns, place] = [local("i32"), local("i32")];
    const loop = (count: Variable, length: number) =>
      repeat(
        count,
        Array.from({ length }, (_, k) => [
          set(place, i32.add(whole, i32.load(plus(halo, 4 * k)))),
          move(plus(packed, pairBytes * k), place),
        ]),
        [advance(packed, pairBytes * length), advance(halo, 4 * length)],
      );
    return [
      [set(turns, i32.shiftRight(pairs, Math.log2(UNROLLED))), loop(turns, UNROLLED)],
      [set(pairs, i32.and(pairs, i32.constant(UNROLLED - 1))), loop(pairs, 1)],
    ];
  };
  return {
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
    clear: kernel(2, 0, ([pairs, out]) => memory.fill(out, i32.constant(0), bytesIn(pairs))),
    copy: kernel(3, 0, ([pairs, out, x]) => memory.copy(out, x, bytesIn(pairs))),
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
        return [
          stream(pairs, [x, y], set(sum, f64.add(sum, f64.mul(widen(load(x)), widen(load(y)))))),
          f64.scalar.add(f64.lane(sum, 0), f64.lane(sum, 1)),
        ];
      },
    },
    combineRows: kernel(4, 0, ([rows, out, table, weights], local) => {
      const sums = Array.from({ length: LOCAL_FUNCTIONS / 2 }, () => local("v128"));
      const weight = local("v128");
      const addRow = sums.map((sum, k) =>
        set(sum, f64.madd(weight, vector.load(plus(table, VECTOR_BYTES * k)), sum))
      );
      const next = [advance(table, VECTOR_BYTES * sums.length), advance(weights, 8)];
      return [
        repeat(rows, set(weight, vector.loadSplat(weights)), addRow, next),
        sums.map((sum, k) => vector.store(out, sum, VECTOR_BYTES * k)),
      ];
    }),
    copyHalo: kernel(
      4,
      0,
      (given, local) => alongHalo(given, local, (out, x) => store(out, load(x))),
    ),
    addScaledHalo: kernel(
      4,
      1,
      (given, local) =>
        alongHalo(given, local, (out, x) => store(out, madd(splat(given[4]), load(x), load(out)))),
    ),
    addToHalo: kernel(
      4,
      0,
      (given, local) => alongHalo(given, local, (x, out) => store(out, add(load(out), load(x)))),
    ),
  };
}
