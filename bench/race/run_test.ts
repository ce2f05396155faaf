import { assertEquals, assertLess, assertMatch, assertStringIncludes } from "@std/assert";
import { SILENT } from "../../lib/base/progress.ts";
import { readTable } from "../../lib/formats/csv.ts";
import { readRace, writeRace } from "../../lib/results/race_record.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { hasGmsh } from "../../testing/gmsh.ts";
import { isNightly } from "../../testing/nightly.ts";
import { BENCH } from "../../testing/report.ts";
import { describeRace } from "../display.ts";
import { pythonWith } from "../peers/python.ts";
import { DEVICES } from "./devices.ts";
import { runRace } from "./run.ts";

const point = (seconds, error) => ({
  resolution: 1,
  cells: 8,
  steps: 9,
  seconds,
  error,
  values: [],
});
const entry = (solver, set_up, seconds, extrapolated) => ({
  ...{ solver, set_up, threads: 1, finish: { seconds, extrapolated } },
  points: [point(1, 0.1), point(2, 0.02)],
});
const { format, version, commit, code, deno, machine, started, seconds } = BENCH;
const RACE = {
  ...{ format, version, commit, code, deno, machine, started, seconds },
  ...{ kind: "race", ratios: [], notes: [] },
  devices: [{
    ...{ name: "ball", title: "A <ball>", accuracy: 0.01, reference: [1], origin: "Exact." },
    entries: [
      entry("tetwave", "trimmed", 4, false),
      entry("Meep", "tutorial", 40, true),
      entry("Meep", "trimmed", 2, false),
    ],
  }],
};

Deno.test("a race is stored and reported, with its loss and its extrapolation named", async () => {
  assertMatch(describeRace(RACE), /Meep, tutorial +40, extrapolated +10 times sooner/);
  assertMatch(describeRace(RACE), /Meep, trimmed +2.0 +2.0 times LATER/);
  await using scratch = await scratchFolder();
  await writeRace(scratch.path(), RACE);
  assertEquals(await readRace(scratch.path()), RACE);
  const { rows } = await readTable(scratch.path("race/race.csv"));
  assertEquals([rows.length, rows[3].set_up, rows[3].error], [6, "tutorial", 0.02]);
  assertEquals((await tetwave("report", scratch.path())).status, 0);
  assertMatch(await scratch.read("report.html"), />A &[^;]+;ball&/);
  assertStringIncludes(await scratch.read("report/race_ball.svg"), "<svg");
});

Deno.test("the race keeps a user's file, and refuses the flags of the other benchmark", async () => {
  await using scratch = await scratchFolder();
  await Deno.mkdir(scratch.path("race"));
  await scratch.write("race/race.csv", "mine");
  const race = (...flags) => tetwave("bench", "--devices", "--out", scratch.path(), ...flags);
  for (const [flags, cause] of [[[], /race\.csv/], [["--peers"], /--peers .* Use two commands/]]) {
    const { status, stderr } = await race(...flags);
    assertEquals(status, 2);
    assertMatch(stderr, cause);
  }
  assertEquals(await scratch.read("race/race.csv"), "mine");
});

Deno.test("all sides find the sphere's mode and the notch", {
  ignore: !isNightly || !hasGmsh || !pythonWith("meep") || !pythonWith("openEMS"),
}, async () => {
  await using scratch = await scratchFolder();
  const [sphere, , , notch] = DEVICES;
  const short = (device, sizes, resolutions, exact) => (
    {
      ...device,
      sizes,
      exact,
      accuracy: 0.05,
      peer: { ...device.peer, tutorial: resolutions, trimmed: resolutions },
    }
  );
  const { record, failures } = await runRace({
    ...{ directory: scratch.path(), threads: 1, progress: SILENT },
    // openEMS's tutorial finds the notch at 3.671 GHz.
    devices: [short(sphere, [5], [16], sphere.exact), short(notch, [0.6], [25], [3.671e9])],
  });
  assertEquals(failures, []);
  const points = record.devices.flatMap(({ entries }) => entries.flatMap((one) => one.points));
  assertEquals(points.length, 6);
  for (const { error } of points) assertLess(error, 0.05);
});
