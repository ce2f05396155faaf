import {
  assert,
  assertEquals,
  assertGreater,
  assertMatch,
  assertStringIncludes,
} from "@std/assert";
import { SMALL_CFL } from "../../testing/cases.ts";
import { denoTask, scratchFolder, tetwave } from "../../testing/command.ts";
import { runAndReport, SMALL_SIMULATION } from "../../testing/simulation.ts";
import { listFolder } from "../base/files.ts";
import { packagePath } from "../base/package_files.ts";

const lastLine = (text) => text.trimEnd().split("\n").at(-1);
const filesIn = async (scratch) => (await listFolder(scratch.path("report"))).map((e) => e.name);

Deno.test("a run ends by naming its report, which the verb rebuilds byte for byte", async () => {
  await using scratch = await scratchFolder();
  const expect = [{ of: "c", between: [1, 2] }];
  const { status, stdout } = await runAndReport(scratch, { ...SMALL_CFL, expect });
  assertEquals([status, lastLine(stdout)], [1, `Report: ${scratch.path("report.html")}`]);
  assertEquals(await filesIn(scratch), ["case-c.png", "case-c.svg", "tables.md", "tables.tex"]);
  const paths = ["report.html", "report/case-c.png", "report/tables.md", "report/tables.tex"];
  const contents = () => Promise.all(paths.map((path) => Deno.readFile(scratch.path(path))));
  const before = await contents();
  for (const path of ["report", "report.html", "case.json"]) {
    await Deno.remove(scratch.path(path), { recursive: true });
  }
  const rebuilt = await denoTask(scratch.path(), "tetwave", "report", ".");
  assertEquals([rebuilt.status, rebuilt.stderr], [0, ""]);
  assertEquals(await contents(), before);
});

Deno.test("the images hold data and text, in a font that is not the system's", async () => {
  await using scratch = await scratchFolder();
  await runAndReport(scratch, SMALL_CFL);
  const { createCanvas, GlobalFonts, loadImage } = await import("@napi-rs/canvas");
  assert(GlobalFonts.families.every(({ family }) => /^(DejaVu Sans|ReportSans)$/.test(family)));
  for (const extension of ["png", "svg"]) {
    const context = createCanvas(600, 420).getContext("2d");
    const bytes = await Deno.readFile(scratch.path(`report/case-c.${extension}`));
    context.drawImage(await loadImage(bytes), 0, 0, 600, 420);
    const count = (top, height, test) => {
      const { data } = context.getImageData(0, top, 600, height);
      return data.filter((red, i) => i % 4 === 0 && data[i + 3] > 0 && test(red, data[i + 2]))
        .length;
    };
    assertGreater(count(0, 28, (red) => red < 150), 30, `the title of the ${extension}`);
    assertGreater(count(80, 280, (red, blue) => Math.abs(red - blue) > 60), 500);
  }
});

Deno.test("images are redrawn when their data changes, and go when their case does", async () => {
  await using scratch = await scratchFolder();
  await runAndReport(scratch, SMALL_CFL);
  const png = scratch.path("report/case-c.png");
  const first = await Deno.readFile(png);
  await Deno.utime(png, 0, 0);
  await tetwave("report", scratch.path());
  assertEquals((await Deno.stat(png)).mtime.getTime(), 0);

  const csv = await scratch.read("case/cfl.csv");
  await scratch.write("case/cfl.csv", csv.replace(/[\d.]+,1\n$/, "0.123456,1\n"));
  assertStringIncludes((await tetwave("report", scratch.path())).stderr, "cfl.csv has changed");
  assertStringIncludes(await scratch.read("report/tables.md"), "0.123456");
  assert(String(await Deno.readFile(png)) !== String(first));

  await scratch.write("report/mine.svg", "<svg/>");
  await Deno.rename(scratch.path("case"), scratch.path("old"));
  await tetwave("report", scratch.path());
  assertEquals((await filesIn(scratch)).slice(0, 3), ["mine.svg", "old-c.png", "old-c.svg"]);
});

Deno.test("a damaged or foreign neighbour is a warning, and the rest is shown", async () => {
  await using scratch = await scratchFolder();
  await runAndReport(scratch, SMALL_SIMULATION);
  await Deno.rename(scratch.path("case"), scratch.path("cut"));
  await Deno.truncate(scratch.path("cut/probes.csv"), 300);
  const record = JSON.parse(await scratch.read("cut/run.json"));
  const neighbours = {
    broken: "{",
    foreign: [],
    bench: { kind: "bench" },
    newer: { ...record, format: 2 },
    alien: { ...record, case: { kind: "alien" } },
    hollow: { ...record, runs: [] },
  };
  for (const [name, content] of Object.entries(neighbours)) {
    await Deno.mkdir(scratch.path(name));
    await scratch.write(`${name}/run.json`, content);
  }
  const { status, stdout, stderr } = await runAndReport(scratch, SMALL_CFL);
  assertEquals([status, lastLine(stdout)], [0, `Report: ${scratch.path("report.html")}`]);
  const html = await scratch.read("report.html");
  for (const part of [...Object.keys(neighbours).map((n) => `${n} is left out`), "cut are not"]) {
    assertStringIncludes(stderr, part);
    assertStringIncludes(html, part);
  }
  assertStringIncludes(html, "<h2>case</h2>");
  assert(!html.includes(scratch.path()), "a report that is passed on names no path of its machine");
});

Deno.test("a user's own report.html is kept, and the run still succeeds", async () => {
  await using scratch = await scratchFolder();
  await scratch.write("report.html", "mine");
  const { status, stderr } = await runAndReport(scratch, SMALL_CFL);
  assertMatch(stderr, /warning: the report is not written: .*Move it away/);
  assertEquals([status, await scratch.read("report.html")], [0, "mine"]);
});

Deno.test("a user's images are kept, also a copy of ours and one with a figure's name", async () => {
  await using scratch = await scratchFolder();
  await runAndReport(scratch, SMALL_CFL);
  await Deno.rename(scratch.path("report/case-c.svg"), scratch.path("report/kept.svg"));
  await scratch.write("report/case-c.png", "mine");
  await scratch.write("report/tables.md", `mine\n${await scratch.read("report/tables.md")}`);
  const { status, stderr } = await tetwave("report", scratch.path());
  assertMatch(stderr, /case-c\.png is in the way.*\nwarning: .*tables\.md is in the way/);
  assertEquals([status, await scratch.read("report/case-c.png")], [0, "mine"]);
  assertEquals((await filesIn(scratch)).slice(0, 3), ["case-c.png", "case-c.svg", "kept.svg"]);
});

Deno.test("the images of the first release are known as ours, and replaced", async () => {
  await using scratch = await scratchFolder();
  await runAndReport(scratch, SMALL_CFL);
  const seal = `<!-- Written by tetwave report, of ${"0".repeat(64)} -->\n`;
  await scratch.write("report/case-c.svg", `<svg/>${seal}`);
  await scratch.write("report/case-c.png", "old");
  assertEquals((await tetwave("report", scratch.path())).stderr, "");
  assertStringIncludes(await scratch.read("report/case-c.png"), "PNG");
});

Deno.test("signals are read once, and again only when their file has changed", async () => {
  await using scratch = await scratchFolder();
  await runAndReport(scratch, SMALL_SIMULATION);
  const page = await scratch.read("report.html");
  assertStringIncludes(page, "The electric field at the probe");
  // Rubbish of the same size and date shows whether the file is opened.
  const path = scratch.path("case/probes.csv");
  const { mtime } = await Deno.stat(path);
  await Deno.writeTextFile(path, (await Deno.readTextFile(path)).replace(/\d/g, "x"));
  await Deno.utime(path, mtime, mtime);
  assertEquals((await tetwave("report", scratch.path())).stderr, "");
  assertEquals(await scratch.read("report.html"), page);

  await Deno.utime(path, 0, 0);
  assertStringIncludes((await tetwave("report", scratch.path())).stderr, "case are not drawn");
});

Deno.test("without the native canvas the page and the tables are still written", async () => {
  await using scratch = await scratchFolder();
  await runAndReport(scratch, SMALL_CFL);
  await Deno.remove(scratch.path("report"), { recursive: true });
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-RWE", packagePath("lib/cli/main.ts"), "report", scratch.path()],
  }).output();
  assertMatch(new TextDecoder().decode(stderr), /warning: .*image files .*--allow-ffi/);
  assertMatch(new TextDecoder().decode(stdout), /^Report: /);
  assertEquals([code, await filesIn(scratch)], [0, ["tables.md", "tables.tex"]]);
});

Deno.test("a folder without results exits with 2, and gets no report", async () => {
  await using scratch = await scratchFolder();
  const { status, stderr } = await tetwave("report", scratch.path());
  assertStringIncludes(stderr, "holds no run.json");
  assertEquals([status, await listFolder(scratch.path())], [2, []]);
});
