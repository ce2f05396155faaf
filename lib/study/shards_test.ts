import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import fc from "fast-check";
import { SMALL_CFL, SMALL_CONVERGENCE } from "../../testing/cases.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { splitByCost } from "./shards.ts";

Deno.test("every run is in one shard, and shards differ by at most the dearest run", () => {
  const costs = fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1 });
  const property = fc.property(costs, fc.integer({ min: 1, max: 6 }), (costs, count) => {
    const parts = splitByCost(costs.map((cost, id) => ({ cost, id })), count);
    assertEquals(parts.flat().map(({ id }) => id).sort((a, b) => a - b), [...costs.keys()]);
    const loads = parts.map((part) => part.reduce((sum, { cost }) => sum + cost, 0));
    assert(Math.max(...loads) - Math.min(...loads) <= Math.max(...costs));
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("merged shards equal one run, and a missing or foreign shard is an error", async () => {
  await using scratch = await scratchFolder();
  const cases = [
    await scratch.write("a.json", SMALL_CONVERGENCE),
    await scratch.write("b.json", SMALL_CFL),
  ];
  const run = (out, ...flags) => tetwave("run", ...cases, "--out", scratch.path(out), ...flags);
  const merge = (...folders) =>
    tetwave("merge", ...folders.map((f) => scratch.path(f)), "--out", scratch.path("merged"));
  const refused = async (folders, part) => {
    const { status, stderr } = await merge(...folders);
    assertStringIncludes(stderr, part);
    assertEquals(status, 2);
  };
  await run("whole");
  await run("parts", "--shard", "1/3");
  await run("parts", "--shard", "3/3");
  await refused(["parts"], "missing shard 2/3");
  await run("foreign", "--shard", "2/3", "--levels", "0");
  await refused(["parts", "foreign"], "different studies");
  await refused(["whole"], "no finished shard");
  await run("late", "--shard", "2/3");
  assertEquals((await merge("parts", "late")).status, 0);
  for (const file of ["a/convergence.csv", "b/cfl.csv"]) {
    assertEquals(await scratch.read("merged", file), await scratch.read("whole", file));
  }
  const verdicts = async (out) => JSON.parse(await scratch.read(out, "b/run.json")).verdicts;
  assertEquals(await verdicts("merged"), await verdicts("whole"));
});
