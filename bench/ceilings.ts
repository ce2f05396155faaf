/** The most that this processor gives WebAssembly: memory bandwidth, and SIMD multiply-adds. */
import { encodeModule, MAX_PAGES, MIN_PAGES, PAGE_BYTES, set } from "../lib/cpu/wasm/encode.ts";
import type { WasmFunction } from "../lib/cpu/wasm/encode.ts";
import { advance, repeat, vector, VECTOR_BYTES } from "../lib/cpu/wasm/instructions.ts";
import { REALS } from "../lib/cpu/wasm/reals.ts";
import { RunError } from "../lib/base/errors.ts";
import { clock, type Pace, sampleInTurns } from "./sampling.ts";

const LINE_BYTES = 64;
const IN_LINE = Array.from({ length: LINE_BYTES / VECTOR_BYTES }, (_, k) => k * VECTOR_BYTES);
/** Independent sums: enough to hide the latency of two multiply-add units, and all in registers. */
const CHAINS = 10;
const ROUNDS = 100_000;

const { load, store } = vector;
const { madd } = REALS.f64;

const KERNELS: Record<string, WasmFunction> = {
  /** y += x x, in place, so that no line is fetched only to be overwritten. */
  update: {
    parameters: ["i32", "i32", "i32"],
    body: ([lines, x, y]) =>
      repeat(
        lines,
        IN_LINE.map((at) => store(y, madd(load(x, at), load(x, at), load(y, at)), at)),
        [x, y].map((pointer) => advance(pointer, LINE_BYTES)),
      ),
  },
  multiplyAdd: {
    parameters: ["i32", "i32"],
    body([rounds, x], local) {
      const factor = local("v128");
      const sums = Array.from({ length: CHAINS }, () => local("v128"));
      return [
        [factor, ...sums].map((value, k) => set(value, load(x, k * VECTOR_BYTES))),
        repeat(rounds, sums.map((sum) => set(sum, madd(factor, factor, sum)))),
        sums.map((sum, k) => store(x, sum, (k + 1) * VECTOR_BYTES)),
      ];
    },
  },
};

const WORKER_SOURCE = `onmessage = ({ data: { module, memory, kernel, args, repeats } }) => {
  const run = new WebAssembly.Instance(module, { env: { memory } }).exports[kernel];
  for (let i = 0; i < repeats; i++) run(...args);
  postMessage(null);
};`;

function call(worker: Worker, message: object): Promise<unknown> {
  return new Promise((resolve, reject) => {
    worker.onmessage = resolve;
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new RunError(`a worker thread failed: ${event.message}.`));
    };
    worker.postMessage(message);
  });
}

/** The best sample of each, in 10⁹ a second, with `bytes` of memory streamed by all threads. */
export async function measureCeilings(
  threads: number,
  bytes: number,
  pace: Pace,
): Promise<{ stream_gb_per_second: number; peak_simd_rate: number }> {
  const initial = Math.max(MIN_PAGES, Math.ceil(bytes / PAGE_BYTES));
  const lines = Math.floor(bytes / threads / 2 / LINE_BYTES);
  const memory = new WebAssembly.Memory({ initial, maximum: MAX_PAGES, shared: true });
  // Pages that were never written are all one page of zeros, which stays in the cache.
  new Float64Array(memory.buffer).fill(1);
  const module = new WebAssembly.Module(new Uint8Array(encodeModule(KERNELS)));
  using stack = new DisposableStack();
  const url = stack.adopt(
    URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" })),
    (url) => URL.revokeObjectURL(url),
  );
  const workers = Array.from(
    { length: threads },
    () => stack.adopt(new Worker(url, { type: "module" }), (worker) => worker.terminate()),
  );
  const length = lines * LINE_BYTES;
  const trial = (kernel: string, count: number) => (repeats: number) =>
    clock(() =>
      Promise.all(workers.map((worker, k) => {
        const args = [count, 2 * k * length, (2 * k + 1) * length];
        return call(worker, { module, memory, kernel, args, repeats });
      }))
    );
  const [stream, peak] = await sampleInTurns(
    [trial("update", lines), trial("multiplyAdd", ROUNDS)],
    pace,
  );
  return {
    stream_gb_per_second: threads * 3 * length / stream.min / 1e9,
    peak_simd_rate: threads * CHAINS * ROUNDS / peak.min / 1e9,
  };
}
