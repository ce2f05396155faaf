import { assertEquals, assertLess, assertMatch, assertStringIncludes } from "@std/assert";
import { SILENT } from "../../lib/base/progress.ts";
import { readTable } from "../../lib/formats/csv.ts";
import { raceParts, readRace, writeRace } from "../../lib/results/race_record.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { hasGmsh } from "../../testing/gmsh.ts";
import { isNightly } from "../../testing/nightly.ts";
import { BENCH } from "../../testing/report.ts";
import { describeRace } from "../display.ts";
import { pythonWith } from "../peers/python.ts";
import { DEVICES } from "./devices.ts";
import { recordOf, runRace } from "./run.ts";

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
      {
        ...entry("tetwave", "accuracy", 3, false),
        points: [{
          ...point(3, 0.004),
          ...{ resolution: null, stated: { bar: 0.07, passes: 2, at_limit: true } },
        }],
      },
    ],
  }],
};

Deno.test("a race is stored and reported, with its loss, and a bound for an extrapolation", async () => {
  assertMatch(describeRace(RACE), /Meep, tutorial +over 2.0, at 2.0 % +undecided/);
  assertMatch(describeRace(RACE), /1.0 % +2 +3.0 +0.40 % +7.0 %, at the limit/);
  assertMatch(describeRace(RACE), /Meep, trimmed +2.0 +2.0 times LATER/);
  await using scratch = await scratchFolder();
  await writeRace(scratch.path(), RACE);
  assertEquals(await readRace(scratch.path()), RACE);
  const { columns, rows } = await readTable(scratch.path("race/race.csv"));
  assertEquals([rows.length, rows[3].set_up, rows[3].error], [7, "tutorial", 0.02]);
  assertEquals(columns.join(), "device,solver,set_up,threads,resolution,cells,steps,seconds,error");
  assertEquals((await tetwave("report", scratch.path())).status, 0);
  assertMatch(await scratch.read("report.html"), />A &[^;]+;ball&/);
  assertStringIncludes(await scratch.read("report/race_ball.svg"), "<svg");
});

Deno.test("a part of a race keeps the other devices, with their own commits and dates", () => {
  const device = (name, more) => ({ ...RACE.devices[0], name, title: name, ...more });
  const old = { ...RACE, devices: [device("glass"), device("patch")], notes: ["Rules.", "Old."] };
  const part = (commit, started, earlier, ...names) => {
    const last = { format, version, code, deno, machine, seconds, commit, started };
    const measured = { ...last, notes: ["New."] };
    return recordOf(names.map((name) => device(name, { measured })), last, earlier);
  };
  const race = part("c", "2031", part("b", "2030", old, "horn", "patch"), "sphere");
  assertEquals(
    Object.entries(raceParts(race)).map(([name, one]) => [name, one.commit, one.started]),
    [["race: sphere", "c", "2031"], ["race: glass", commit, started], [
      "race: patch, horn",
      "b",
      "2030",
    ]],
  );
  assertEquals(race.ratios.map(({ target }) => target), [7, 1, 1, 2]);
  assertStringIncludes(race.notes.at(-2), "; patch, horn (2030, commit b).");
  assertEquals(race.notes.at(-1), "New. Old.");
  assertEquals(Object.keys(raceParts(old)), ["race"]);
});

Deno.test("the race keeps a user's file, and refuses the flags of the other benchmark", async () => {
  await using scratch = await scratchFolder();
  await Deno.mkdir(scratch.path("race"));
  await scratch.write("race/race.csv", "mine");
  const race = (...flags) => tetwave("bench", "--devices", "--out", scratch.path(), ...flags);
  const refusals = [
    [[], /race\.csv/],
    [["--peers"], /--peers .* Use two commands/],
    [["Sphere", "horm"], /no device "horm"\..*"horn".* They are sphere, glass/],
  ];
  for (const [flags, cause] of refusals) {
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
  const short = (device, sizes, resolutions) => (
    {
      ...device,
      sizes,
      accuracy: 0.05,
      newcomer: { passes: 1 },
      peer: { ...device.peer, tutorial: resolutions, trimmed: resolutions },
    }
  );
  const { record, failures } = await runRace({
    ...{ directory: scratch.path(), threads: 1, progress: SILENT },
    devices: [short(sphere, [5], [16]), short(notch, [0.6], [25])],
  });
  assertEquals(failures, []);
  const points = record.devices.flatMap(({ entries }) => entries.flatMap((one) => one.points));
  assertEquals(points.length, 10);
  for (const { error } of points) assertLess(error, 0.05);
});
