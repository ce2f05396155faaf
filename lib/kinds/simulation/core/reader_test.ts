import { assertEquals, assertMatch } from "@std/assert";
import { runCase } from "../../../../mod.ts";
import { scratchFolder, tetwave } from "../../../../testing/command.ts";

const box = (unit, frequency, sheet) => ({
  kind: "simulation",
  mesh: { box: [30, 24, 18], cells: 2, unit },
  boundaries: { "*": sheet },
  sources: [{ dipole: [9, 8, 5], direction: [0, 0, 1], pulse: { frequency, bandwidth: "4 GHz" } }],
  probes: { a: [21, 15, 11] },
  time: { end: "0.5 ns" },
});

Deno.test("a case in other spellings gives the same signals", async () => {
  const run = async (...typed) => (await runCase(box(...typed), { threads: 1 })).simulation;
  const clean = await run("mm", "5 GHz", { resistance: "300 ohm", inductance: "8 nH" });
  const typed = await run("Millimetres", "5 ghz", {
    resistance: "0.3 kOhm",
    inductance: "8 nH/sq",
  });
  assertEquals(typed, clean);
});

Deno.test("an unlikely prefix is taken as typed, with one warning that the result keeps", async () => {
  await using scratch = await scratchFolder();
  const spec = box("mm", "2400 mHz", { capacitance: "0.1 PF" });
  const { warnings } = await runCase(spec, { out: scratch.path("."), threads: 1 });
  const stored = JSON.parse(await scratch.read("case/run.json")).runs[0].values.warnings;
  for (const said of [warnings, stored]) {
    const doubts = said.filter((warning) => warning.includes("is taken as"));
    assertEquals(doubts.length, 2);
    assertMatch(doubts[1], /capacitance: "0.1 PF" is taken as 1e\+14 F.*peta. Did you mean "pF"/);
    assertMatch(doubts[0], /frequency: "2400 mHz" is taken as 2.4 Hz.*milli. Did you mean "MHz"/);
  }
});

Deno.test("that warning comes before the refusal that it explains, also in a sweep", async () => {
  await using scratch = await scratchFolder();
  const path = await scratch.write("a.json", {
    ...box("mm", "2 GHz", "pec"),
    resonances: { between: ["2 GHz", "2400 mHz"] },
    sweep: { key: "mesh.cells", values: [2, 3] },
  });
  const { status, stderr } = await tetwave("run", path, "--dry-run", "--out", scratch.path("out"));
  assertEquals(status, 2);
  assertMatch(stderr, /^warning: .*Did you mean "MHz".*\nerror: .*the range is empty/);
});
