import {
  assert,
  assertEquals,
  assertGreater,
  assertMatch,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { existsSync } from "node:fs";
import { runCase as runLibrary } from "../../../../../mod.ts";
import { contentsOf, scratchFolder, tetwave } from "../../../../../testing/command.ts";
import { runAndReport, simulate } from "../../../../../testing/simulation.ts";
import { readCheckpoint } from "../../store/checkpoint.ts";

const port = (group, impedance) => ({ lumped: [{ group, direction: [0, 1, 0] }], impedance });
/** A line of 188 Ω with a delay of 10 ps. It is a quarter wave at 25 GHz. */
const LINE = {
  kind: "simulation",
  mesh: { box: [4, 2, 2.99792458], cells: 2, unit: "mm" },
  boundaries: { xmin: "pmc", xmax: "pmc" },
  ports: [port("zmin", 100), port("zmax", "0.354814 kohm")],
  frequencies: { from: "5 GHz", to: "30 GHz", points: 12 },
  probes: { a: [1, 1, 1] },
  fields: { every: "40 ps" },
};

/** All but what holds a timing. */
function results(folder) {
  const files = Object.entries(contentsOf(folder));
  return Object.fromEntries(files.filter(([name]) => !/\.json$|lock/.test(name)));
}

Deno.test("a run writes S, and each port's probes and fields; shards merge to the same bytes", async () => {
  await using whole = await scratchFolder();
  await using parts = await scratchFolder();
  const { stdout, stderr, columns } = await simulate(whole, LINE);
  assert(!stderr.includes("warning"), stderr);
  for (const line of ["S21 (dB)", "from reciprocal", "from passive"]) {
    assertStringIncludes(stdout, line);
  }
  assertEquals(stderr.match(/plan of/g).length, 1);
  assertEquals((stdout + stderr).split("\n").filter((line) => line.length > 100), []);
  assertMatch(stdout, /checks of S[^]*\nThe whole band passes: S21/);
  const table = await columns("s_parameters");
  assertEquals(Object.keys(table), ["frequency", "to", "from", "real", "imag"]);
  assertEquals(table.to.length, 4 * 12);
  assertStringIncludes(await whole.read("case", "case.s2p"), "[Reference]\n100 354.814\n");
  assertGreater(Math.max(...(await columns("port_2/probes")).a_ey), 0);
  assert(existsSync(whole.path("case", "port_2", "fields", "0001.vtu")));

  for (const shard of ["1/2", "2/2"]) await simulate(parts, LINE, "--shard", shard);
  const merged = await tetwave("merge", parts.path(), "--out", parts.path("merged"), "--no-report");
  assertEquals(merged.status, 0, merged.stderr);
  assertEquals(results(parts.path("merged", "case")), results(whole.path("case")));
});

Deno.test("a run interrupted in its first port resumes to the bytes of an unbroken one", async () => {
  await using scratch = await scratchFolder();
  await runLibrary(LINE, { out: scratch.path("whole"), threads: 2 });
  const options = { out: scratch.path("broken"), threads: 1 };
  const controller = new AbortController();
  const onProgress = (fraction) => fraction > 0.1 && controller.abort();
  const stopped = { ...options, signal: controller.signal, onProgress };
  await assertRejects(() => runLibrary(LINE, stopped), DOMException);
  const { header } = await readCheckpoint(
    scratch.path("broken", "case", "port_1", "checkpoint.bin"),
  );
  assert(header.next > 0 && !header.finished);
  const { warnings } = await runLibrary(LINE, { ...options, resume: true });
  assertEquals(warnings, []);
  assertEquals(results(scratch.path("broken", "case")), results(scratch.path("whole", "case")));
});

Deno.test("with one port driven, the Touchstone file is of that port, and replaces the last", async () => {
  await using scratch = await scratchFolder();
  await simulate(scratch, LINE);
  // A copy may lose the list of tetwave's files.
  await Deno.remove(scratch.path("case", ".tetwave-files.json"));
  const ports = [{ ...LINE.ports[0], excite: false }, LINE.ports[1]];
  const { columns } = await simulate(scratch, { ...LINE, ports });
  const { to, from, real, imag } = await columns("s_parameters");
  assertEquals([to.slice(0, 2), from.slice(0, 2)], [[1, 2], [2, 2]]);
  const expected = `# Hz S RI R 354.814\n5000000000 ${real[1]} ${imag[1]}\n`;
  assertStringIncludes(await scratch.read("case", "case.s1p"), expected);
  assert(!existsSync(scratch.path("case", "case.s2p")));
  assert(!existsSync(scratch.path("case", "port_1", "probes.csv")));
});

Deno.test("expectations on S pass where they are true, and fail where they are not", async () => {
  // The line is a quarter-wave transformer, so at 25 GHz S11 = 0 and S21 = −i.
  const frequencies = { from: "15 GHz", to: "30 GHz", points: 4 };
  const pairs = [
    [{ of: "s_error", s: [2, 1], at: "25 GHz", equals: "-i", between: [0, 5e-3] }, { equals: "i" }],
    [{ of: "s_magnitude", s: [1, 1], at: "25 GHz", between: [0, 5e-3] }, {
      at: ["20 GHz", "25 GHz"],
    }],
    [{ of: "s_db", s: [2, 1], between: [-1, 0.01] }, { s: [1, 1] }],
    [{ of: "s_minimum", s: [1, 1], near: ["25 GHz"], between: [0.99, 1.01] }, { of: "s_maximum" }],
    [{ of: "non_unitarity", between: [0, 1e-3] }, { between: [0.1, 1] }],
    [{ of: "asymmetry", between: [0, 1e-4] }, { between: [0.1, 1] }],
    [{ of: "power_gain", between: [0.999, 1.001] }, { between: [0, 0.9] }],
    [{ of: "impedance", port: 1, between: [100, 100] }, { port: 2 }],
    [{ of: "vswr", port: 1, at: "25 GHz", between: [1, 1.01] }, { at: "15 GHz" }],
    [{ of: "input_impedance_error", port: 1, at: "25 GHz", equals: 100, between: [0, 0.01] }, {
      equals: "100 + 10*j",
    }],
    // There the delay is the line's 10 ps times (R1 + R2) / 2√(R1 R2).
    [{ of: "group_delay", s: [2, 1], at: "25 GHz", between: [12.0e-12, 12.15e-12] }, {
      equals: "10e-12",
    }],
    [{ of: "cut_off", port: 1, between: [0, 0] }, { between: [1, 2] }],
  ];
  const expect = pairs.flatMap(([sound, change]) => [sound, { ...sound, ...change }]);
  const { verdicts } = await runLibrary({ ...LINE, frequencies, expect }, { threads: 1 });
  assertEquals(verdicts.map(({ status }) => status), pairs.flatMap(() => ["pass", "fail"]));
});

Deno.test("the report has the level, the phase, a Smith chart and the impedance", async () => {
  await using scratch = await scratchFolder();
  const ports = [LINE.ports[0], { ...LINE.ports[1], excite: false }];
  const { status, stderr } = await runAndReport(scratch, { ...LINE, ports, probes: {} });
  assertEquals(status, 0, stderr);
  for (
    const figure of ["level1", "phase1", "smith1", "impedance1", "vswr1", "delay1", "port1-energy"]
  ) {
    assert(existsSync(scratch.path("report", `case-${figure}.svg`)), figure);
  }
  const page = await scratch.read("report.html");
  assertStringIncludes(page, '"−j0.5"');
  const [front, behind] = page.split('<details class="folded"');
  assert(!front.includes("driven: energy") && behind.includes("driven: energy"));
});
