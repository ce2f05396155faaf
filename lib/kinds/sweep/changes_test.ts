import { assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { scratchFolder } from "../../../testing/command.ts";
import { runCase, SMALL_SIMULATION } from "../../../testing/simulation.ts";

const expect = [{ of: "change", between: [0, 0.3] }, { of: "change_ratio", between: [0, 1] }];

Deno.test("a sweep measures how far each run's signals are from the last's", async () => {
  await using scratch = await scratchFolder();
  // The field is in proportion to the amplitude, and the steps only differ in their error.
  const steps = { "time.step": [0.004, 0.005, 0.003] };
  const sweep = { key: "sources[0].amplitude", values: [1, 1.5, 2], with: steps, expect };
  await runCase(scratch, { ...SMALL_SIMULATION, sweep });
  const [change, ratio] = JSON.parse(await scratch.read("case", "run.json")).verdicts;
  assertAlmostEquals(change.checks[0].value, 0.5, 2e-3);
  assertAlmostEquals(change.checks[1].value, 0.25, 2e-3);
  assertAlmostEquals(ratio.checks[0].value, 0.5, 5e-3);
  assertEquals([change.status, ratio.status], ["fail", "pass"]);
});

Deno.test("runs without common signals cannot be compared", async () => {
  await using scratch = await scratchFolder();
  const sweep = { key: "time.end", values: [5, 6], expect };
  const { status, stderr } = await runCase(scratch, { ...SMALL_SIMULATION, sweep });
  assertEquals(status, 2);
  assertStringIncludes(stderr, 'the same "probes" and time.end');
});

Deno.test("a change that the sweep has too few values to test is refused", async () => {
  for (const [values, needed] of [[[1], '"change" needs'], [[1, 2], '"change_ratio" needs']]) {
    await using scratch = await scratchFolder();
    const sweep = { key: "sources[0].amplitude", values, expect };
    const { status, stderr } = await runCase(scratch, { ...SMALL_SIMULATION, sweep });
    assertStringIncludes(stderr, needed);
    assertEquals(status, 2);
  }
});
