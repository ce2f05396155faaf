import { assertEquals, assertStringIncludes } from "@std/assert";
import { SMALL_CFL } from "../../testing/cases.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { readTable, writeTable } from "../formats/csv.ts";

Deno.test("compare passes the same numbers and exits with 1 on any drift", async (t) => {
  await using scratch = await scratchFolder();
  const cases = [
    await scratch.write("a.json", SMALL_CFL),
    await scratch.write("b.json", SMALL_CFL),
  ];
  for (const out of ["old", "new"]) await tetwave("run", ...cases, "--out", scratch.path(out));
  const compared = async (folder, expected, part, ...flags) => {
    const result = await tetwave("compare", scratch.path(folder), scratch.path("old"), ...flags);
    assertStringIncludes(result.stdout + result.stderr, part);
    assertEquals(result.status, expected);
  };
  const file = scratch.path("new/a/cfl.csv");
  const table = await readTable(file);
  const withC = (c) =>
    writeTable(file, { ...table, rows: table.rows.with(1, { ...table.rows[1], c }) });

  await t.step("timings do not count", () => compared("new", 0, "for information"));
  await t.step("a number counts beyond the tolerance", async () => {
    await withC(table.rows[1].c * 1.001);
    await compared("new", 1, "cfl.csv, EJ1, level 1: c is");
    await compared("new", 0, "tolerance of 0.01", "--tolerance", "1e-2");
  });
  await t.step("NaN, a lost value and a lost row are drift", async () => {
    for (const c of [NaN, null]) await withC(c).then(() => compared("new", 1, "DRIFT  a"));
    await writeTable(file, { ...table, rows: table.rows.slice(1) });
    await compared("new", 1, "is missing");
  });
  await t.step("fewer levels are no drift, but a missing case is", async () => {
    await tetwave("run", cases[0], "--levels", "1", "--out", scratch.path("few"));
    await compared("few/a", 0, "not compared: 2 rows");
    await compared("few", 1, "DRIFT  b: missing");
  });
  await t.step("a signal is held to the size of its column", async () => {
    await scratch.write("old/b/probes.csv", "t,e\n0,1e-20\n1,1e-12\n");
    await scratch.write("new/b/probes.csv", "t,e\n0,-1e-20\n1,1e-12\n");
    await compared("new/b", 0, "AGREES");
    await scratch.write("new/b/probes.csv", "t,e\n0,1e-20\n1,2e-12\n");
    await compared("new/b", 1, "probes.csv, row 2: e is");
  });
  await t.step("a folder without results, or of a later format, is bad input", async () => {
    await compared("none", 2, "holds no run.json");
    await scratch.write("new/a/run.json", { format: 2 });
    await compared("new", 2, "not in a format");
  });
});
