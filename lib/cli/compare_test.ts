import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { SMALL_CFL } from "../../testing/cases.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { exists } from "../base/files.ts";
import { bundledCases, packagePath, PAPER_CASES } from "../base/package_files.ts";
import { readTable, writeTable } from "../formats/csv.ts";
import { LIST_FILE } from "../study/case_folder.ts";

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
    await compared("few/a", 0, "not compared: level 0, which the result did not run");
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
    assert(
      await exists(packagePath(`results/${name}/run.json`)),
      `${name}: see docs/contributing.md`,
    );
  }
});

Deno.test("of the committed results only the paper's are a must, and a namesake of another kind is not compared", async () => {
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

function editRecord(folder, edit) {
  const record = JSON.parse(readFileSync(join(folder, "run.json"), "utf8"));
  edit(record);
  writeFileSync(join(folder, "run.json"), JSON.stringify(record));
}

async function editTable(path, edit) {
  const table = await readTable(path);
  edit(table);
  await writeTable(path, table);
}

async function assertCompares(args, expected, ...parts) {
  const { status, stdout, stderr } = await tetwave("compare", ...args);
  for (const part of parts) assertStringIncludes(stdout + stderr, part);
  assertEquals(status, expected, stdout);
}

/** A folder with committed results. */
function copyCommitted(folder, ...names) {
  for (const name of names) {
    cpSync(packagePath(`results/${name}`), join(folder, name), { recursive: true });
  }
  return folder;
}

Deno.test("no edit of a case takes it out of the comparison", async () => {
  const edits = [
    [(keys) => keys.title = "Another title", undefined],
    [(keys) => keys.new_default = 0, 'the two cases differ in "new_default"\n'],
    [(keys) => keys.meshes.cube = "regular", 'the two cases differ in "meshes"\n'],
  ];
  for (const [edit, hint] of edits) {
    await using scratch = await scratchFolder();
    const out = copyCommitted(scratch.path(), ...PAPER_CASES, "gamma_cfl");
    editRecord(join(out, "gamma_cfl"), (record) => edit(record.case));
    await assertCompares([out], 0, "AGREES  gamma_cfl");
    await editTable(join(out, "gamma_cfl/cfl.csv"), ({ rows }) => rows[0].c *= 1.01);
    await assertCompares([out], 1, "DRIFT  gamma_cfl", hint ?? "in the reference\n      time");
  }
});

const withoutColumn = (table) => table.columns = table.columns.filter((name) => name !== "c");
const withoutElement = (table) => table.rows = table.rows.filter((row) => row.element !== "N1");
/** Changes the table of `cfl` in its file and in its record, as if it had been computed so. */
async function computeCfl(folder, edit) {
  await editTable(join(folder, "cfl/cfl.csv"), edit);
  editRecord(join(folder, "cfl"), (record) => {
    edit(record.tables[0]);
    const { rows } = record.tables[0];
    record.runs = record.runs.filter(({ values }) =>
      rows.some(({ element, level }) => element === values.element && level === values.level)
    );
  });
}
const removing = (path) => (folder) => rmSync(join(folder, path), { recursive: true });
const editingCfl = (edit) => (folder) => editTable(join(folder, "cfl/cfl.csv"), edit);

for (
  const [what, lose, message] of [
    ["a table", removing("box_resonances/resonances.csv"), "resonances.csv is missing"],
    ["a series", removing("box_resonances/energy.csv"), "energy.csv is missing"],
    ["a column", editingCfl(withoutColumn), "the column c of cfl.csv is missing"],
    ["a row", editingCfl(({ rows }) => rows.pop()), "level 5 is missing"],
    [
      "a level",
      editingCfl((table) => table.rows = table.rows.filter(({ level }) => level < 5)),
      "level 5 is missing",
    ],
    ["an element's runs", (folder) => computeCfl(folder, withoutElement), "N1, level 1 is missing"],
    ["a case", removing("cfl"), "DRIFT  cfl"],
    ["a record", removing("cfl/run.json"), "DRIFT  cfl"],
  ]
) {
  Deno.test(`a side that has lost ${what} does not agree`, async () => {
    await using scratch = await scratchFolder();
    const [whole, damaged] = ["whole", "damaged"]
      .map((name) => copyCommitted(scratch.path(name), "cfl", "box_resonances"));
    await lose(damaged);
    await assertCompares([whole, damaged], 1, message);
    await assertCompares([damaged, whole], 1, message);
  });
}

Deno.test("only an earlier release may be without a column, and that is said", async () => {
  await using scratch = await scratchFolder();
  const [now, then, damaged] = ["now", "then", "damaged"]
    .map((name) => copyCommitted(scratch.path(name), "cfl"));
  await computeCfl(then, withoutColumn);
  await assertCompares([now, then], 1, "the column c of cfl.csv is missing from the reference");
  await editingCfl(withoutColumn)(damaged);
  for (const folder of [then, damaged]) {
    editRecord(join(folder, "cfl"), (record) => record.version = "0.0.10");
  }
  const gap = "not compared: the column c of cfl.csv, which the";
  await assertCompares([now, then], 0, `${gap} reference, of release 0.0.10`, "as far as");
  await assertCompares([then, now], 0, `${gap} result, of release 0.0.10`);
  await assertCompares([now, then, "--all"], 1, "DRIFT  cfl", gap);
  await assertCompares([now, damaged], 1, "the column c of cfl.csv is missing");
});

Deno.test("--all demands every bundled case on both sides, and each level that it is told of", async () => {
  await using scratch = await scratchFolder();
  const out = copyCommitted(scratch.path("out"), ...PAPER_CASES);
  await assertCompares([out], 0);
  await assertCompares([out, "--all"], 1, "AGREES  cfl", "DRIFT  notch: missing");
  await assertCompares([out, out, "--all"], 1, "DRIFT  notch: missing");
  await computeCfl(out, (table) => table.rows = table.rows.filter(({ level }) => level < 4));
  await assertCompares([out, "--all"], 1, "DRIFT  cfl", "level 4, which the result did not run");
  await assertCompares([out, "--all", "--levels", "1-4"], 1, "DRIFT  cfl");
  await assertCompares([out, "--all", "--levels", "1-3"], 1, "AGREES  cfl");
  await assertCompares([out, "--levels", "1-3"], 2, "--levels narrows --all");

  const names = (await bundledCases()).map((path) => basename(path, ".jsonc"));
  const all = scratch.path("all");
  for (const name of names) {
    cpSync(packagePath("results/gamma_cfl"), join(all, name), { recursive: true });
    editRecord(join(all, name), (record) => record.name = name);
  }
  await assertCompares([all, all, "--all"], 0, "tolerance of 0.0001.");
});

Deno.test("the signals of a sweep are compared, and a run's probes are missed", async () => {
  await using scratch = await scratchFolder();
  const [now, then] = ["now", "then"].map((name) => copyCommitted(scratch.path(name), "box_sweep"));
  const write = (side, file, value) => {
    Deno.mkdirSync(scratch.path(side, "box_sweep/value_2"), { recursive: true });
    return scratch.write(`${side}/box_sweep/value_2/${file}`, `t,e\n0,${value}\n`);
  };
  await write("now", "energy.csv", 1);
  await write("then", "energy.csv", 1.1);
  await assertCompares([now, then], 1, "value_2/energy.csv, row 1: e is 1, and 1.1");
  await write("then", "energy.csv", 1);
  await write("now", "probes.csv", 1);
  await assertCompares([now, then], 0);
  await scratch.write(`then/box_sweep/${LIST_FILE}`, { format: 1, files: {} });
  await assertCompares([now, then], 1, "value_2/probes.csv is missing from the reference");
});
