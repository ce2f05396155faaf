/** What a user waits for: the time loop with a source, probes and the energy, and its read-backs. */
import { pointFunctional } from "../lib/fem/evaluate.ts";
import { AXES } from "../lib/linalg/vector3.ts";
import { locatePoints } from "../lib/mesh/locate.ts";
import type { Vector3 } from "../lib/mesh/mesh.ts";
import type { Backend } from "../lib/scheme/backend.ts";
import { pulseWindow } from "../lib/physics/sources/currents.ts";
import type { Monitor } from "../lib/solver/monitor.ts";
import { finiteMonitor } from "../lib/solver/monitors.ts";
import { Series } from "../lib/solver/series.ts";
import { runTimeLoop } from "../lib/solver/time_loop.ts";
import { noisyStepper, type Problem } from "./problem.ts";
import { clock, type Pace, sampleInTurns, type Trial } from "./sampling.ts";

const DIPOLE: Vector3 = [0.41, 0.53, 0.62];
const PROBES: Vector3[] = [[0.63, 0.52, 0.44], [0.27, 0.33, 0.71]];
const PULSE = { frequency: 2, bandwidth: 2 };
/** A simulation records about 2,000 energies, so this is the spacing in one of 20,000 steps. */
const ENERGY_EVERY = 10;
/** The loop starts with short batches, so a run needs several full ones to be typical. */
const SAMPLE_LENGTH_FACTOR = 5;
const MOST_SAMPLES = 3;

export const DRIVEN_RUN = `a dipole, ${PROBES.length} probes and the energy at every ` +
  `${ENERGY_EVERY}th step`;

/** What the run holds is left in `stack`. */
export async function drivenRun(
  backend: Backend,
  problem: Problem,
  stack: DisposableStack,
): Promise<Trial> {
  const { system, step } = problem;
  const stepper = await noisyStepper(backend, problem, stack);
  const [atDipole, ...atProbes] = locatePoints(system.domain.mesh, [DIPOLE, ...PROBES]);
  const shape = pointFunctional(system, atDipole, AXES[2]);
  const observer: Monitor = {
    probes: atProbes.flatMap((at) => AXES.map((axis) => pointFunctional(system, at, axis))),
    wantsEnergy: (n) => n % ENERGY_EVERY === 0,
  };
  const monitors = [finiteMonitor(() => new Error("the driven run is unstable")), observer];
  return (end) => {
    const window = pulseWindow(shape, PULSE, { step, first: 0, end });
    const sources = [new Series([window].values())];
    return clock(() => runTimeLoop(stepper, { first: 0, end, sources, monitors }));
  };
}

/** The median seconds for a step of each run. Nothing is taken off for waiting. */
export async function timeDrivenRuns(runs: readonly Trial[], pace: Pace): Promise<number[]> {
  const spreads = await sampleInTurns(runs, {
    samples: Math.min(pace.samples, MOST_SAMPLES),
    seconds: SAMPLE_LENGTH_FACTOR * pace.seconds,
  });
  return spreads.map(({ median }) => median);
}
