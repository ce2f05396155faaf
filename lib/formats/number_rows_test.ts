import { assertEquals, assertRejects } from "@std/assert";
import fc from "fast-check";
import { Buffer } from "node:buffer";
import { scratchFolder } from "../../testing/command.ts";
import { forEachRow, readExtent } from "./number_rows.ts";

Deno.test("rows read back exactly, with any line end and encoding", async () => {
  await using scratch = await scratchFolder();
  const path = scratch.path("rows.csv");
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const table = fc.array(fc.tuple(number, number), { minLength: 2, maxLength: 3000, size: "max" });
  const form = fc.tuple(fc.constantFrom("\n", "\r\n"), fc.constantFrom("utf8", "utf16le"));
  await fc.assert(
    fc.asyncProperty(table, form, async (rows, [end, encoding]) => {
      const text = ['\ufefft,"two\nlines"', ...rows, ""].join(end);
      await Deno.writeFile(path, Buffer.from(text, encoding));
      const found = [];
      await forEachRow(path, 2, (row, index) => found[index] = [...row]);
      assertEquals(found, rows);
      assertEquals(await readExtent(path), {
        rows: rows.length,
        spacing: rows[1][0] - rows[0][0],
        last: rows.at(-1)[0],
      });
    }),
    { seed: 1, numRuns: 12 },
  );
});

Deno.test("a row that is not all numbers is named", async () => {
  await using scratch = await scratchFolder();
  for (const row of ["1", "1,", "1,x", "1,NaN", "1,2,3"]) {
    const path = await scratch.write("rows.csv", `t,a\n0,0\n${row}\n`);
    await assertRejects(() => forEachRow(path, 2, () => {}), Error, "rows.csv, row 2");
  }
});
