import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { existsSync, mkdirSync } from "node:fs";
import { scratchFolder } from "../../../../../testing/command.ts";
import { withEngine } from "../../../../../testing/engine.ts";
import { gpuTest, nightlyGpuTest } from "../../../../../testing/gpu.ts";
import { LAYER_SCENES, modelOf } from "../../../../../testing/layer_scenes.ts";
import { runCase, simulate, SMALL_SIMULATION } from "../../../../../testing/simulation.ts";
import { RunError } from "../../../../base/errors.ts";
import { openEngine } from "../../../../solver/engine.ts";
import { energyLevels } from "../../../../solver/growth.ts";
import { readCheckpoint, writeCheckpoint } from "../../store/checkpoint.ts";
import { runsOf } from "../../run/plan.ts";

const IN_LAYER = /grows after the sources have ended: by t = .* near \(.*\), in .* matched layer/;

/** A run of a scene whose layer lacks its viscosity. */
async function unstableRun(scene, keys = {}) {
  const model = await modelOf({ ...LAYER_SCENES[scene], ...keys });
  model.domain.layer.viscosity = 0;
  const [run] = runsOf({ model, advice: [] });
  const quiet = { advance() {}, note() {}, warn() {} };
  return (context) => run.execute({ resume: false, memo: new Map(), ...quiet, ...context });
}

async function failureOf(outcome) {
  return (await assertRejects(() => outcome, RunError)).message;
}

Deno.test("a growing run stops, says where, and stops at the same step when resumed", async () => {
  await using scratch = await scratchFolder();
  const execute = await unstableRun("a jittered grid");
  await withEngine(async (engine) => {
    const alone = await failureOf(execute({ engine }));
    assertMatch(alone, IN_LAYER);

    const folder = scratch.path("case");
    mkdirSync(folder);
    const interrupt = new AbortController();
    const advance = (fraction) => fraction > 0.005 && interrupt.abort();
    const context = { engine, folder, clearOwnFiles: () => Promise.resolve() };
    const first = await failureOf(execute({ ...context, advance, signal: interrupt.signal }));
    assertMatch(first, /interrupted/);
    for (let again = 0; again < 2; again++) {
      assertEquals(await failureOf(execute({ ...context, resume: true })), alone);
    }
  });
});

Deno.test("a growing run with a port gives no S", async () => {
  const execute = await unstableRun("a line with a port");
  assertMatch(await withEngine((engine) => failureOf(execute({ engine }))), IN_LAYER);
});

gpuTest("f32", "a growing run stops before it overflows", async () => {
  const execute = await unstableRun("a jittered grid");
  using engine = await openEngine({ backend: "gpu", precision: "f32", threads: 1 });
  assertMatch(await failureOf(execute({ engine })), IN_LAYER);
});

Deno.test("without a layer, a step past the limit ends with 3 and no results", async () => {
  await using scratch = await scratchFolder();
  const spec = { ...SMALL_SIMULATION, time: { end: 30 } };
  await simulate(scratch, spec);
  // A case cannot ask for such a step, but a checkpoint's is taken on trust.
  const path = scratch.path("case", "checkpoint.bin");
  const { header } = await readCheckpoint(path);
  const empty = { bytes: 0, crc: 0 };
  const fresh = { next: 0, finished: false, probes: empty, energy: empty };
  await writeCheckpoint(path, { header: { ...header, ...fresh, step: 1.06 * header.step } });
  for (const name of ["probes.csv", "energy.csv"]) await scratch.write(`case/${name}`, "");
  await Deno.remove(scratch.path("case", "run.json"));
  const { status, stderr } = await runCase(scratch, spec, "--resume");
  assertEquals(status, 3, stderr);
  assertMatch(stderr, /grows after the sources have ended.* near \(.*shorter time\.step/);
  assert(!existsSync(scratch.path("case", "run.json")));
});

const SOUND = {
  "a current that stays on, whose charge grows without end": {
    sources: [{ current: ["x * y", "z", 0] }],
  },
  "a second pulse long after the first": {
    sources: [{ current: [0, "exp(-(t - 3)^2) + 1e4 * exp(-(t - 40)^2)", 0] }],
    materials: { "*": { sigma: 2 } },
  },
  "a static field, whose energy is all rounding": { sources: [], initial: [1, 2, 3] },
};

for (const [name, keys] of Object.entries(SOUND)) {
  const check = async (...flags) => {
    await using scratch = await scratchFolder();
    const spec = { ...SMALL_SIMULATION, element: "EJ1+", boundaries: { "*": "pmc" }, ...keys };
    await simulate(scratch, { ...spec, time: { end: 50 } }, ...flags);
  };
  Deno.test(`it is no growth: ${name}`, () => check());
  nightlyGpuTest(
    "f32",
    `it is no growth: ${name}`,
    () => check("--backend", "gpu", "--precision", "f32"),
  );
}

Deno.test("the allowed energy follows a decay, but not a dip or a negligible tail", () => {
  const levelsOf = (energy) =>
    energyLevels(Float64Array.from({ length: 200 }, (_, row) => energy(row)), 10, 10);
  assertEquals(levelsOf((row) => row === 100 ? 0 : 1).allowed, 10);
  assertEquals(levelsOf((row) => row < 50 ? 1 : 2 ** -10).allowed, 10 * 2 ** -10);
  assertEquals(levelsOf((row) => row < 50 ? 1 : 1e-30).allowed, 1e-8);
  assertEquals(energyLevels(new Float64Array(5), 5, 10), undefined);
});
