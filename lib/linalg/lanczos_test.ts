import { assert, assertAlmostEquals, assertEquals, assertGreater } from "@std/assert";
import { largestByLanczos } from "./lanczos.ts";

/** An endless chain of equal springs. Its k rows have the largest eigenvalue 2 + 2 cos(π / (k + 1)). */
function chain() {
  const recurrence = {
    rows: 0,
    leastBatch: 1,
    extend(count) {
      recurrence.rows += count;
      return Promise.resolve({ alpha: Array(count).fill(2), beta: Array(count).fill(1) });
    },
  };
  return recurrence;
}

Deno.test("Lanczos ends at bounds that are enough, but not before 30 iterations", async () => {
  const early = chain();
  const value = await largestByLanczos(early, 1e-3, undefined, (low, high) => {
    assert(low < 4 && 4 < high);
    return true;
  });
  assertEquals(early.rows, 30);
  assertAlmostEquals(value, 2 + 2 * Math.cos(Math.PI / 31), 1e-12);

  const whole = chain();
  assertAlmostEquals(await largestByLanczos(whole, 1e-3, undefined, () => false), 4, 4e-3);
  assertGreater(whole.rows, 60);
});
