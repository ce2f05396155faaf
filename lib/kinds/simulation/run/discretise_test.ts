import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { runCase as runInProgram } from "../../../../mod.ts";
import { scratchFolder, tetwave } from "../../../../testing/command.ts";
import { withEngine } from "../../../../testing/engine.ts";
import { modelOf } from "../../../../testing/layer_scenes.ts";
import { largest, runCase, simulate } from "../../../../testing/simulation.ts";
import { packagePath } from "../../../base/package_files.ts";
import { SAFETY, stabilityLimit, TIGHT } from "../../../solver/stability.ts";
import { discretise } from "./discretise.ts";

const MESH = packagePath("cases/meshes/corner.msh");

const GRADED = {
  kind: "simulation",
  mesh: { file: MESH },
  materials: { "*": { sigma: 0.01 } },
  sources: [{
    dipole: [0.02, 0.01, 0.03],
    direction: [1, 1, 1],
    pulse: { frequency: 0.05, bandwidth: 0.1 },
  }],
  probes: { near: [0.03, 0.02, 0.01], far: [7.3, 5.2, 4.1] },
  time: { end: 30 },
};

Deno.test("the plan and the mesh verb show the levels, and time.local turns them off", async () => {
  await using scratch = await scratchFolder();
  const plan = async (time) => (await runCase(scratch, { ...GRADED, time }, "--dry-run")).stderr;
  assertStringIncludes(await plan({ end: 30 }), "local steps in ");
  assert(!(await plan({ end: 30, local: false })).includes("local steps"));
  assertStringIncludes(await plan({ end: 30, step: 0.03 }), "1,000 steps of 0.03");
  assertStringIncludes(
    await plan({ end: 30, step: 0.03, local: false }),
    "above the stability limit",
  );
  assertStringIncludes(await plan({ end: 30, step: 3 }), "above the stability limit");
  const { timeStep } = JSON.parse((await tetwave("mesh", MESH, "--json")).stdout);
  assertEquals(timeStep.local.tetrahedra.reduce((a, b) => a + b), 1374);
});

Deno.test("local steps give the same digits on any number of threads and after a resume", async () => {
  await using scratch = await scratchFolder();
  const files = (out) =>
    Promise.all(["probes.csv", "energy.csv"].map((name) => scratch.read(out, "case", name)));
  await runInProgram(GRADED, { out: scratch.path("whole"), threads: 1 });
  const { runs } = JSON.parse(await scratch.read("whole", "case", "run.json"));
  assert(runs[0].values.local_steps);

  const stopper = new AbortController();
  const onProgress = (fraction, label) => label.includes("EJ1") && fraction > 0 && stopper.abort();
  const out = scratch.path("broken");
  const options = { out, threads: 2, signal: stopper.signal, onProgress };
  await assertRejects(() => runInProgram(GRADED, options), DOMException, "aborted");
  const { next } = JSON.parse(
    (await scratch.read("broken", "case", "checkpoint.bin")).split("\n")[0],
  );
  assert(next > 0 && next < runs[0].values.steps);
  await runInProgram(GRADED, { out, threads: 3, resume: true });
  assertEquals(await files("broken"), await files("whole"));
});

Deno.test("an initial mode stays that mode with local steps", async () => {
  await using scratch = await scratchFolder();
  const omega = Math.PI * Math.hypot(1 / 10, 1 / 8);
  const { columns, stderr } = await simulate(scratch, {
    ...GRADED,
    materials: { "*": {} },
    sources: [],
    initial: [0, 0, `sin(pi*x/10) * sin(pi*y/8) * sin(${omega} * t + 1)`],
    time: { end: 100 },
  });
  assertStringIncludes(stderr, "local steps in ");
  const { t, far_ez, far_ex } = await columns("probes");
  const amplitude = Math.sin(0.73 * Math.PI) * Math.sin(0.65 * Math.PI);
  t.forEach((time, n) =>
    assertAlmostEquals(far_ez[n], amplitude * Math.sin(omega * time + 1), 0.02)
  );
  assertLess(largest(far_ex), 0.02);
});

Deno.test("a short run on an even mesh takes the step that the exact limit gives", async () => {
  const sources = [{ ...GRADED.sources[0], dipole: [0.4, 0.3, 0.2] }];
  await withEngine(async (engine) => {
    let limit;
    for (const end of [0.3, 0.71, 1.3]) {
      const model = await modelOf({ mesh: { box: [1, 1, 1], cells: 7 }, sources, time: { end } });
      const { system, schedule } = await discretise(engine, model, {});
      limit ??= await stabilityLimit(engine, system, TIGHT);
      assertEquals(schedule.steps, Math.ceil(end / (SAFETY * limit)));
    }
  });
});
