/** With TETWAVE_NIGHTLY=1 every scene is stepped on both backends, which takes half an hour. */
import { assert, assertEquals } from "@std/assert";
import { withEngine } from "../../../../../testing/engine.ts";
import { gmshTest } from "../../../../../testing/gmsh.ts";
import { gpuTest } from "../../../../../testing/gpu.ts";
import { LAYER_SCENES, modelOf, stepNoise } from "../../../../../testing/layer_scenes.ts";
import { isNightly } from "../../../../../testing/nightly.ts";
import { randomScene } from "../../../../../testing/random_scenes.ts";
import { faultyCase } from "../../../../../testing/simulation.ts";
import { openEngine } from "../../../../solver/engine.ts";

const QUICK = ["a jittered grid", "an anisotropic substrate"];
/** The energy that rounding leaves. */
const FLOOR = { f64: 1e-26, f32: 1e-10 };
/** Modes that are trapped in small cells hardly decay, and they beat. */
const BEATING = 1.5;
/**
 * In f32 the rounding of those modes also leaves a static field that drifts as t^1.5, with a layer
 * or without one. It has no energy.
 */
const FIELD_RISE = { f64: BEATING, f32: 2 ** 1.5 };

/** The last quarter of the time against the second, by which the noise has settled. */
function hasGrown({ energies, fields }, precision) {
  const isSteady = energies[3] <= Math.max(BEATING * energies[1], FLOOR[precision]) &&
    fields[3] <= FIELD_RISE[precision] * fields[1];
  return !isSteady;
}

const until = (model, end) => ({ ...model, time: { ...model.time, end } });

async function checkScene(engine, name, periods) {
  const model = await modelOf(LAYER_SCENES[name]);
  const found = await stepNoise(engine, periods ? until(model, periods) : model);
  assert(!hasGrown(found, engine.backend.description.precision), JSON.stringify(found));
  if (name.includes("local steps")) assertEquals(found.hasLocalSteps, true);
}

for (const name of isNightly ? Object.keys(LAYER_SCENES) : QUICK) {
  Deno.test(`noise does not grow in 1,000 periods: ${name}`, () =>
    withEngine((engine) => checkScene(engine, name)));
}

// A software adapter takes half a minute for 1,000 periods.
for (const name of isNightly ? Object.keys(LAYER_SCENES) : QUICK.slice(0, 1)) {
  const periods = isNightly ? 1000 : 60;
  gpuTest("f32", `noise does not grow in ${periods} periods: ${name}`, async () => {
    using engine = await openEngine({ backend: "gpu", precision: "f32", threads: 1 });
    await checkScene(engine, name, periods);
  });
}

Deno.test("the same measure finds that a layer without its viscosity grows", async () => {
  const model = await modelOf(LAYER_SCENES["a jittered grid"]);
  model.domain.layer.viscosity = 0;
  assert(hasGrown(await withEngine((engine) => stepNoise(engine, until(model, 20))), "f64"));
});

async function checkSteps(spec, steps) {
  const model = await modelOf(spec);
  const found = await withEngine((engine) => stepNoise(engine, model, steps));
  assert(!hasGrown(found, "f64"), JSON.stringify(found));
  return found;
}

Deno.test("noise does not grow at a lossy foil whose needle cells take substeps in the layer", async () => {
  const scene = randomScene(22);
  const found = await checkSteps({ ...scene, pml: { ...scene.pml, damp_flat_cells: false } }, 2000);
  assert(found.hasLocalSteps && scene.boundaries.strip.conductivity);
});

Deno.test("noise does not grow at a perfect strip whose cells take four substeps in the layer", async () => {
  assert((await checkSteps(randomScene(53), 6000)).hasLocalSteps);
});

if (isNightly) {
  for (let seed = 1; seed <= 60; seed++) {
    Deno.test(`noise does not grow in the random scene ${seed}`, async () => {
      await checkSteps(randomScene(seed), 16000);
    });
  }

  for (const strip of ["pec", { conductivity: 1e6 }]) {
    gmshTest(`noise does not grow at a graded strip of ${JSON.stringify(strip)}`, async () => {
      const spec = faultyCase("foil_in_layer");
      await checkSteps({ ...spec, boundaries: { ...spec.boundaries, strip } }, 30000);
    });
  }

  gmshTest("noise does not grow at a sliver in a strong layer", async () => {
    const spec = faultyCase("guide_into_layer");
    spec.mesh.numbers.l = 44;
    await checkSteps({ ...spec, pml: { ...spec.pml, thickness: 24, strength: 4 } }, 8000);
  });
}
