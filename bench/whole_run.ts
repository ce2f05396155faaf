/** How much a convergence run adds to its stepping, and how its projection scales. */
import type { Engine } from "../lib/solver/engine.ts";
import { measureErrors } from "../lib/solver/manufactured.ts";
import { stabilityLimit } from "../lib/solver/stability.ts";
import {
  exactField,
  meshAt,
  noisyStepper,
  PAPER_END,
  paperStep,
  problemAt,
  systemOn,
} from "./problem.ts";
import { stepTrial } from "./sampling.ts";

export interface WholeRun {
  level: number;
  threads: number;
  steps: number;
  seconds: Record<"whole" | "bare" | "mesh" | "loads" | "projection" | "stepping", number>;
  iterations: number;
  /** The projection two levels below, or on the lowest. */
  coarse: { level: number; iterations: number };
}

async function stepBare({ backend }: Engine, level: number, steps: number): Promise<number> {
  using owned = new DisposableStack();
  const trial = stepTrial(await noisyStepper(backend, problemAt(level), owned));
  await trial(1);
  return await trial(steps);
}

/** Makes the paper's run, and as many bare steps: half before it and half after. */
export async function measureWholeRun(
  engine: Engine,
  level: number,
  onProgress?: (fraction: number) => void,
): Promise<WholeRun> {
  const exact = await exactField();
  const coarseLevel = Math.max(0, level - 2);
  const { iterations } = engine.host.project(systemOn(meshAt(coarseLevel)), exact, 0);
  const step = paperStep(level);
  const half = Math.round(PAPER_END / step / 2);
  // A study finds this when it checks its input, before any run.
  const limit = await stabilityLimit(engine, systemOn(meshAt(level)));
  const before = await stepBare(engine, level, half);
  const begun = performance.now();
  const elapsed = () => (performance.now() - begun) / 1000;
  const system = systemOn(meshAt(level));
  const mesh = elapsed();
  const { steps, seconds, projectionIterations } = await measureErrors(
    engine,
    system,
    { exact, step, end: PAPER_END, limit },
    (fraction) => onProgress?.(0.2 + 0.6 * fraction),
  );
  const whole = elapsed();
  const bare = before + await stepBare(engine, level, steps - half);
  return {
    level,
    threads: engine.backend.description.threads,
    steps,
    seconds: { whole, bare, mesh, ...seconds },
    iterations: projectionIterations,
    coarse: { level: coarseLevel, iterations },
  };
}
