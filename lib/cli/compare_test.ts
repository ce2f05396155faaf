import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { cpSync } from "node:fs";
import { basename } from "node:path";
import { SMALL_CFL } from "../../testing/cases.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { exists } from "../base/files.ts";
import { bundledCases, packagePath, PAPER_CASES } from "../base/package_files.ts";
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

Deno.test("every bundled case has a committed result", async () => {
  for (const path of await bundledCases()) {
    const name = basename(path, ".jsonc");
    assert(await exists(packagePath(`results/${name}/run.json`)), `${name}: see docs/nightly.md`);
  }
});

Deno.test("of the committed results only the paper's are a must, and a namesake is not compared", async () => {
  await using scratch = await scratchFolder();
  const compared = async (expected, part) => {
    const { status, stdout } = await tetwave("compare", scratch.path("out"));
    assertStringIncludes(stdout, part);
    assertEquals(status, expected);
  };
  for (const name of [...PAPER_CASES, "gamma_cfl", "small_dipole"]) {
    cpSync(packagePath(`results/${name}`), scratch.path("out", name), { recursive: true });
  }
  await tetwave(
    "run",
    await scratch.write("notch.json", SMALL_CFL),
    "--out",
    scratch.path("out"),
    "--no-report",
  );
  await compared(0, "NOT COMPARED  notch");

  const change = async (file, values) => {
    const table = await readTable(scratch.path(file));
    await writeTable(scratch.path(file), {
      ...table,
      rows: table.rows.map((row) => ({ ...row, ...values })),
    });
  };
  await change("out/small_dipole/radiation.csv", { phi: 12 });
  await compared(0, "AGREES  small_dipole");
  await change("out/gamma_cfl/cfl.csv", { c: 1 });
  await compared(1, "DRIFT  gamma_cfl");
  await Deno.remove(scratch.path("out/cfl"), { recursive: true });
  await compared(1, "DRIFT  cfl: missing");
});
