import { assertEquals, assertGreater, assertLess, assertMatch } from "@std/assert";
import { assertStringIncludes } from "@std/assert";
import { readBench, writeBench } from "../lib/results/bench_record.ts";
import { readTable } from "../lib/formats/csv.ts";
import { SILENT } from "../lib/base/progress.ts";
import { SMALL_CFL } from "../testing/cases.ts";
import { scratchFolder, tetwave } from "../testing/command.ts";
import { gpuTest } from "../testing/gpu.ts";
import { timing } from "../testing/timings.ts";
import { disagreements } from "./contest.ts";
import { describeBench } from "./display.ts";
import { runBench } from "./run.ts";

const QUICK = {
  ...{ levels: [1], threads: 1, peers: false, progress: SILENT, streamBytes: 2 ** 20 },
  pace: { samples: 1, seconds: 0.002 },
};

Deno.test("without an adapter the benchmark says so, times the CPU and stores it", async () => {
  await using scratch = await scratchFolder();
  const directory = scratch.path();
  const gpu = { requestAdapter: () => Promise.resolve(null) };
  const { record, failures } = await runBench({ ...QUICK, directory, gpu, threads: 2 });
  assertEquals(failures, []);
  assertMatch(describeBench(record), /no WebGPU adapter.*apt-get install.*\n.*the CPU's alone/);

  await writeBench(directory, record);
  assertEquals(await readBench(directory), record);
  const { rows } = await readTable(scratch.path("bench/bench.csv"));
  const names = ["CPU, 1 thread", "CPU, 2 threads", "assembled baseline"];
  assertEquals(rows.map((row) => row.contestant), [...names, ...names]);
  assertEquals([rows[5].seconds, rows[5].software], [record.timings[5].seconds, "false"]);
  assertGreater(rows[5].difference, 0);
  assertMatch(await scratch.read("bench/ratios.csv"), /^measure,value,bound,target,status\n"step/);

  const path = await scratch.write("a.json", SMALL_CFL);
  for (const out of [directory, scratch.path("other")]) await tetwave("run", path, "--out", out);
  assertEquals((await tetwave("compare", scratch.path("other"), directory)).status, 0);
});

gpuTest("f32", "the benchmark names the adapter and gives its accuracy", async () => {
  await using scratch = await scratchFolder();
  const { record, failures } = await runBench({ ...QUICK, directory: scratch.path() });
  assertEquals(failures, []);
  const rows = record.timings.filter(({ precision }) => precision === "f32");
  assertEquals(rows.map(({ task }) => task), ["matvec", "step"]);
  for (const { difference, contestant, software, device } of rows) {
    assertGreater(difference, 1e-9);
    assertLess(difference, 1e-5);
    assertEquals(contestant.includes("software"), software);
    assertStringIncludes(record.answer.join(), device);
  }
});

Deno.test("a contestant whose result is off, or NaN, is a failure", () => {
  const rows = [1e-14, 1e-6, NaN].map((difference) => timing(1, 1, { difference }));
  assertEquals(rows.map((row) => disagreements([row]).length), [0, 1, 1]);
});

Deno.test("bench refuses a level too large, and a folder with a case's results", async () => {
  await using scratch = await scratchFolder();
  await tetwave("run", await scratch.write("bench.json", SMALL_CFL), "--out", scratch.path());
  for (const [levels, part] of [["2-9", "too large"], ["1", "holds the results of a case"]]) {
    const { status, stderr } = await tetwave("bench", "--levels", levels, "--out", scratch.path());
    assertStringIncludes(stderr, part);
    assertEquals(status, 2);
  }
});
