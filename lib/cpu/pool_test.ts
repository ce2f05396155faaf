import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import fc from "fast-check";
import { RunError } from "../base/errors.ts";
import { CHUNK_PAIRS } from "./vector_tasks.ts";
import { commonModule } from "./kernels.ts";
import { Arena, ARENA_BYTES, Scope } from "./threads/arena.ts";
import { startPool } from "./pool.ts";

const workerOf = (source) => () =>
  new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });

/** The real worker, except that it does `mishap` in place of the first kernel that it needs. */
const failingWorker = (mishap) =>
  workerOf(`
    import ${JSON.stringify(import.meta.resolve("./worker.ts"))};
    WebAssembly.Module = function () { ${mishap} };`);

/** A job that sums 64 chunks of ones. */
function countingJob(pool, scope) {
  const ones = scope.vector(128 * CHUNK_PAIRS).fill(1);
  const sums = scope.vector(64);
  const call = Float64Array.of(ones.byteOffset, ones.byteOffset);
  const job = pool.prepare(scope, "dot", {
    common: commonModule(),
    pairs: ones.length / 2,
    call,
    sums,
  });
  return (chunks) => {
    sums.fill(0);
    job(chunks);
    return sums.filter((sum) => sum === 2 * CHUNK_PAIRS).length;
  };
}

Deno.test("every chunk of every job is done when it returns, with more threads than cores", async () => {
  using pool = await startPool(5);
  using scope = pool.scope();
  const count = countingJob(pool, scope);
  for (let run = 0; run < 1000; run++) assertEquals(count(run % 65), run % 65);
});

for (
  const [what, mishap, message] of [
    ["throws", "throw new Error('out of luck')", "out of luck"],
    ["stops for good", "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)", "has died"],
  ]
) {
  Deno.test(`a worker that ${what} ends the run with an error`, async () => {
    using pool = await startPool(2, {
      patienceSeconds: message === "has died" ? 0.5 : 60,
      createWorker: failingWorker(mishap),
    });
    const count = countingJob(pool, pool.scope());
    // The main thread does whatever the worker has not claimed, so it may take a few runs.
    assertThrows(() => Array.from({ length: 1e5 }, () => count(64)), RunError, message);
    assertThrows(() => count(1), RunError, message);
  });
}

Deno.test("a worker that cannot start is an error", async () => {
  const createWorker = workerOf("throw new Error('no such kernel')");
  await assertRejects(() => startPool(2, { createWorker }), RunError, "no such kernel");
});

Deno.test("arrays start as zeros and never overlap, in whatever order scopes end", () => {
  const arena = new Arena();
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(3), fc.option(fc.nat(5000)))), (actions) => {
      const scopes = [0, 1, 2, 3].map(() => new Scope(arena));
      const held = scopes.map(() => []);
      for (const [owner, length] of actions) {
        if (length === null) {
          scopes[owner][Symbol.dispose]();
          held[owner] = [];
          continue;
        }
        const array = scopes[owner].vector(length);
        assert(array.every((value) => value === 0));
        held[owner].push(array.fill(owner + 1));
      }
      held.forEach((arrays, owner) => assert(arrays.every((a) => a.every((v) => v === owner + 1))));
      for (const scope of scopes) scope[Symbol.dispose]();
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("more memory than can be addressed is a clear error", () => {
  assertThrows(() => new Arena().take(ARENA_BYTES), RunError, "limit is 4 GiB");
});
