/** What curved cells and a matched layer cost and local steps save, against the plain step. */
import { basename } from "node:path";
import { counted } from "../lib/base/counted.ts";
import { folderHas } from "../lib/base/files.ts";
import { packagePath } from "../lib/base/package_files.ts";
import type { Progress } from "../lib/base/progress.ts";
import { readMeshFile } from "../lib/case/mesh_file.ts";
import { uniformDomain } from "../lib/fem/domain.ts";
import { createElement } from "../lib/fem/element.ts";
import { withFaces } from "../lib/fem/face_kinds.ts";
import type { Layer } from "../lib/fem/layer.ts";
import { buildSystem, type System } from "../lib/fem/system.ts";
import { cellsAtLevel } from "../lib/mesh/cube.ts";
import type { Mesh } from "../lib/mesh/mesh.ts";
import { boundaryFaces } from "../lib/mesh/topology.ts";
import type { Ratio } from "../lib/results/bench_record.ts";
import { type Engine, openEngine } from "../lib/solver/engine.ts";
import { planLocalSteps } from "../lib/solver/local_steps/plan.ts";
import { SAFETY, stabilityLimit } from "../lib/solver/stability.ts";
import { meshAt, noisyStepper, type Stepped } from "./problem.ts";
import { F32_GAIN, nearestLevel, ratio } from "./ratios.ts";
import { type Pace, stepTrial, timeRatio } from "./sampling.ts";
import { allCurved, gradedCube } from "./special_meshes.ts";

const TARGET_LEVEL = 4;
/** On level 4 the smallest cell is 43 times smaller than it would be. */
const GRADING = 1.3;
/** Where a layer stretches one, two and three axes. */
const LAYER_REGIONS = ["side", "edge", "corner"];
/** Palace's example meshes are timed too, if they lie in this folder beside the checkout. */
const PUBLIC = { folder: "../shared/devices", files: ["cpw_lumped_0.msh", "spheres.msh"] };

export const FEATURES_NOTE =
  "Curved cells, the matched layer and local steps are timed with EJ1 in vacuum between " +
  "conducting walls. Each ratio is the median over pairs of samples, without set-up. Local steps " +
  "are held against the automatic single step.";

/** A layer that fills the unit cube. */
function wholeLayer(stretchedAxes: number): Layer {
  const [x, y, z] = [0, 1, 2].map((axis) => axis < stretchedAxes ? 0 : Infinity);
  return { inner: { min: [0, 0, 0], max: [x, y, z] }, thickness: 1, strength: 10, shift: 1 };
}

function walled(mesh: Mesh, layer?: Layer): System {
  const domain = uniformDomain(mesh);
  const closed = withFaces(domain, "pec", boundaryFaces(domain.topology));
  return buildSystem({ ...closed, layer }, createElement({ name: "EJ1" }));
}

/** The time of one step of `run` over that of one step of `plain`. */
async function stepRatio({ backend }: Engine, run: Stepped, plain: Stepped, pace: Pace) {
  using owned = new DisposableStack();
  const trialOf = async (one: Stepped) => stepTrial(await noisyStepper(backend, one, owned));
  return await timeRatio(await trialOf(run), await trialOf(plain), pace);
}

/** The time of a span with the automatic steps over that with a single step. */
async function spanRatio(engine: Engine, mesh: Mesh, pace: Pace): Promise<number> {
  const system = walled(mesh);
  const limit = await stabilityLimit(engine, system);
  const single = { system, step: SAFETY * limit };
  const plan = await planLocalSteps(engine, system, { limit });
  const run = plan ? { ...plan, substeps: plan.local.substeps } : single;
  return await stepRatio(engine, run, single, pace) * single.step / run.step;
}

/** The time of a step of `system` over that on the plain `mesh`. */
async function cellRatio(engine: Engine, system: System, mesh: Mesh, pace: Pace): Promise<number> {
  const step = await stabilityLimit(engine, system) / 2;
  return await stepRatio(engine, { system, step }, { system: walled(mesh), step }, pace);
}

/** The time of a step in f64 over that in f32. */
async function singleGain(double: Engine, single: Engine, system: System, pace: Pace) {
  using owned = new DisposableStack();
  const run = { system, step: await stabilityLimit(single, system) / 2 };
  const trialOf = async ({ backend }: Engine) => stepTrial(await noisyStepper(backend, run, owned));
  return await timeRatio(await trialOf(double), await trialOf(single), pace);
}

async function publicMeshes(): Promise<[name: string, mesh: Mesh][]> {
  const meshes: [string, Mesh][] = [];
  for (const file of PUBLIC.files) {
    if (!await folderHas(packagePath(PUBLIC.folder), file)) continue;
    const { mesh } = await readMeshFile(packagePath(`${PUBLIC.folder}/${file}`));
    meshes.push([`Palace's ${basename(file, ".msh")}`, mesh]);
  }
  return meshes;
}

export async function featureRatios(
  levels: readonly number[],
  threadCounts: readonly number[],
  pace: Pace,
  progress: Progress,
): Promise<Ratio[]> {
  const level = nearestLevel(levels, TARGET_LEVEL);
  const isJudged = level === TARGET_LEVEL;
  const uniform = meshAt(level);
  const graded: [string, Mesh][] = [
    [`a graded cube at level ${level}`, gradedCube(cellsAtLevel("jittered", level), GRADING)],
    ...isJudged ? await publicMeshes() : [],
  ];
  const ratios: Ratio[] = [];
  progress.stage(threadCounts.length);
  for (const threads of threadCounts) {
    const on = counted(threads, "thread");
    using engine = await openEngine({ backend: "cpu", threads });
    using single = await openEngine({ backend: "cpu", precision: "f32", threads });
    const add = (measure: string, value: number, most: number) =>
      ratios.push(ratio(measure, value, "at most", most, isJudged));
    await progress.task(`curved cells, a layer and local steps, ${on}`, 1, async () => {
      const curved = await cellRatio(engine, walled(allCurved(uniform)), uniform, pace);
      add(`a curved cell's step at level ${level}, ${on}, against a straight one's`, curved, 4);
      for (const [k, region] of LAYER_REGIONS.entries()) {
        const system = walled(uniform, wholeLayer(k + 1));
        const layer = await cellRatio(engine, system, uniform, pace);
        const step = `a cell's step in a layer's ${region} at level ${level}, ${on}`;
        add(`${step}, against a plain one's`, layer, 5);
        if (threads > 1) continue;
        const gain = await singleGain(engine, single, system, pace);
        const measure =
          `the speed of a layer's ${region} at level ${level}, ${on}, f32, against f64`;
        ratios.push(ratio(measure, gain, "at least", F32_GAIN.layer, isJudged));
      }
      for (const [name, mesh] of graded) {
        const value = await spanRatio(engine, mesh, pace);
        add(`a span with local steps on ${name}, ${on}, against one step`, value, 0.4);
      }
      const same = await spanRatio(engine, uniform, pace);
      add(`a span with the automatic steps at level ${level}, ${on}, against one step`, same, 1.05);
    });
  }
  return ratios;
}
