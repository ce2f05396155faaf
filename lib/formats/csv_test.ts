import { assertEquals, assertRejects } from "@std/assert";
import fc from "fast-check";
import { scratchFolder } from "../../testing/command.ts";
import { InputError } from "../base/errors.ts";
import { csvLines, readTable, writeTable } from "./csv.ts";

Deno.test("a table reads back with every bit of its numbers", async () => {
  await using scratch = await scratchFolder();
  const numbers = fc.sample(fc.double(), { seed: 1, numRuns: 200 }).filter((x) => x !== 0);
  const rows = numbers.map((x) => ({ text: 'a, "b"\nc', x, none: null }));
  const table = { name: "t", columns: ["text", "x", "none"], rows };
  await writeTable(scratch.path("t.csv"), table);
  assertEquals(await readTable(scratch.path("t.csv")), table);
  assertEquals([...Deno.readDirSync(scratch.path())].length, 1);
});

Deno.test("text that a spreadsheet would run stays text, and a negative number a number", () => {
  assertEquals(csvLines([["=1+1", -2]]), "'=1+1,-2\n");
});

Deno.test("a table that is cut off is refused", async () => {
  await using scratch = await scratchFolder();
  const path = await scratch.write("t.csv", "a,b\n1,2\n3");
  await assertRejects(() => readTable(path), InputError, "row 2: expected 2 values, found 1");
});
