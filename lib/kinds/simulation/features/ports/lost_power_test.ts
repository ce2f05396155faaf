import { assertEquals, assertGreater, assertLess, assertMatch, assertRejects } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { brickMesh, runOn } from "../../../../../testing/lines.ts";

/** A guide of 3 × 1 with a vane across a third of it. Its first cut-offs are 1/6 and 1/3. */
function vanedGuide(before, after, frequencies, more = {}, options = {}) {
  const mesh = brickMesh([3, 1, before + after], {
    near: ([, , z]) => z === 0,
    far: ([, , z]) => z === before + after,
    vane: ([x, , z]) => z === before && x <= 1,
  });
  const spec = { boundaries: { vane: "pec" }, ports: [{ wave: "near" }, { wave: "far" }] };
  return runOn({ mesh, spec }, { frequencies, ...more }, options);
}

const ofLoss = ({ warnings }) => warnings.filter((warning) => warning.includes("has no loss"));

Deno.test("the port that an evanescent mode reaches is named, and a longer guide mends it", async () => {
  const band = [0.22, 0.26, 0.3];
  for (const [port, lengths] of [[1, [1, 5]], [2, [5, 1]]]) {
    const warnings = ofLoss(await vanedGuide(...lengths, band));
    assertEquals(warnings.length, 1);
    assertMatch(
      warnings[0],
      new RegExp(`at 0.3\\. Of that, port ${port} takes (9\\d|100) %\\. .*Lengthen`),
    );
  }
  const mended = await vanedGuide(5, 5, band);
  assertEquals(ofLoss(mended), []);
  assertGreater(mended.network.power[0], 0.99);
});

Deno.test("a second mode that propagates is found at both ports", async () => {
  const [warning] = ofLoss(await vanedGuide(2, 3, [0.38]));
  assertMatch(warning, /port \d takes [456]\d % and port \d takes [345]\d %.*second mode/);
});

Deno.test("an interrupted run resumes to the same warning and the same delays", async () => {
  await using scratch = await scratchFolder();
  const run = (options) => vanedGuide(1, 2, [0.3], {}, options);
  const controller = new AbortController();
  const onProgress = (fraction) => fraction > 0.2 && controller.abort();
  const out = scratch.path();
  await assertRejects(() => run({ out, signal: controller.signal, onProgress }), DOMException);
  const [resumed, whole] = [await run({ out, resume: true }), await run({})];
  assertMatch(ofLoss(whole)[0], /port 1 takes/);
  assertEquals([resumed.warnings, resumed.tables], [whole.warnings, whole.tables]);
});

Deno.test("a device that can lose power is not warned of", async () => {
  const lossy = await vanedGuide(1, 2, [0.3], { materials: { "*": { sigma: 0.02 } } });
  assertLess(lossy.network.power[0], 0.95);
  assertEquals(ofLoss(lossy), []);
});
