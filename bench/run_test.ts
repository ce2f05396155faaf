import { assertEquals, assertGreater, assertLess, assertMatch } from "@std/assert";
import { assertRejects, assertStringIncludes } from "@std/assert";
import { InputError } from "../lib/base/errors.ts";
import { writeAtomically } from "../lib/base/files.ts";
import { BENCH } from "../testing/report.ts";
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
  levels: [1],
  threads: 1,
  peers: false,
  progress: SILENT,
  streamBytes: 2 ** 20,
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
  const names = [
    "CPU, 1 thread",
    "CPU, 2 threads",
    "CPU, 1 thread, f32",
    "CPU, 2 threads, f32",
    "assembled baseline",
  ];
  assertEquals(rows.map((row) => row.contestant), [...names, ...names]);
  assertEquals([rows[9].seconds, rows[9].software], [record.timings[9].seconds, "false"]);
  assertGreater(rows[9].difference, 0);
  assertEquals(rows.map((row) => row.run_seconds > 0), [
    ...Array(5).fill(false),
    true,
    true,
    true,
    true,
    false,
  ]);
  assertMatch(await scratch.read("bench/ratios.csv"), /^measure,value,bound,target,status\n"step/);

  const path = await scratch.write("a.json", SMALL_CFL);
  for (const out of [directory, scratch.path("other")]) await tetwave("run", path, "--out", out);
  assertEquals((await tetwave("compare", scratch.path("other"), directory)).status, 0);
});

gpuTest("f32", "the benchmark names the adapter and gives its accuracy", async () => {
  await using scratch = await scratchFolder();
  const { record, failures } = await runBench({ ...QUICK, directory: scratch.path() });
  assertEquals(failures, []);
  const rows = record.timings.filter(({ backend, precision }) =>
    backend === "gpu" && precision === "f32"
  );
  assertEquals(rows.map(({ task }) => task), ["matvec", "step"]);
  for (const { difference, contestant, software, device } of rows) {
    assertGreater(difference, 1e-9);
    assertLess(difference, 1e-5);
    assertEquals(contestant.includes("software"), software);
    assertStringIncludes(record.answer.join(), device);
  }
  assertGreater(rows[1].run_seconds, 0);
});

Deno.test("a benchmark of the first release still opens", async () => {
  await using scratch = await scratchFolder();
  const timings = BENCH.timings.map(({ run_seconds: _, ...released }) => released);
  await scratch.write("run.json", { ...BENCH, timings });
  const record = await readBench(scratch.path());
  assertEquals(record.timings, timings.map((row) => ({ ...row, run_seconds: null })));
});

Deno.test("--beside times the other checkout's own code, and refuses another folder", async () => {
  await using scratch = await scratchFolder();
  const directory = scratch.path("out");
  const options = { ...QUICK, directory, gpu: { requestAdapter: () => Promise.resolve(null) } };
  await assertRejects(() => runBench({ ...options, beside: scratch.path() }), InputError, "has no");

  const modules = {
    "lib/study/engine.ts": "export const openEngine = () => ({ [Symbol.dispose]() {} });",
    "lib/gpu/backend.ts": "export function openGpuBackend() {}",
    "bench/problem.ts": "export function problemAt() {}",
    "bench/backends.ts": `export function gpuContestant() {}
      export const cpuContestant = () => ({ time: (_, steps) => 1000 * steps });`,
  };
  for (const [path, code] of Object.entries(modules)) {
    await writeAtomically(scratch.path("slow", path), code);
  }
  const { record } = await runBench({ ...options, beside: scratch.path("slow") });
  const { measure, value, status } = record.ratios.find((one) => /slow$/.test(one.measure));
  assertEquals([measure, status], ["step at level 1, CPU, 1 thread, against slow", "met"]);
  assertGreater(value, 1000);
});

Deno.test("a contestant whose result is off, or NaN, is a failure", () => {
  const rows = [1e-14, 1e-6, NaN].map((difference) => timing(1, 1, { difference }));
  assertEquals(rows.map((row) => disagreements([row]).length), [0, 1, 1]);
});

Deno.test("bench refuses a level too large, and a folder with a case's results", async () => {
  await using scratch = await scratchFolder();
  await tetwave("run", await scratch.write("bench.json", SMALL_CFL), "--out", scratch.path());
  for (const [levels, part] of [["2-9", "too large"], ["1", "run.json is in the way"]]) {
    const { status, stderr } = await tetwave("bench", "--levels", levels, "--out", scratch.path());
    assertStringIncludes(stderr, part);
    assertEquals(status, 2);
  }
});
