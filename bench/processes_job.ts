/** The program that `processes.ts` starts as two processes. The leader also has the two threads. */
import { greatest, isLeader, type Team } from "../lib/base/team.ts";
import { uniformDomain } from "../lib/fem/domain.ts";
import { createElement, type ElementName } from "../lib/fem/element.ts";
import { buildOwnSystem } from "../lib/fem/parts/own_system.ts";
import { seededNoise } from "../lib/fem/space.ts";
import { cubeMesh } from "../lib/mesh/cube.ts";
import { describeLaunch } from "../lib/mpi/launcher.ts";
import { MpiTeam } from "../lib/mpi/mpi_team.ts";
import { plainSteps, type Stepper } from "../lib/scheme/backend.ts";
import { openEngine } from "../lib/solver/engine.ts";
import { type Pace, stepTrial, timeRatio } from "./sampling.ts";

export interface JobRequest {
  /** Along a side of the jittered cube. */
  cells: number;
  element: ElementName;
  step: number;
  pace: Pace;
}

export interface JobResult {
  /** That of the processes over that of the threads. */
  speed: number;
  /** Of their energies after a few steps from the same field, relative. */
  difference: number;
}

const COMPARED_STEPS = 10;

async function compare(team: Team, request: JobRequest): Promise<JobResult> {
  using owned = new DisposableStack();
  const domain = uniformDomain(cubeMesh("jittered", request.cells));
  const open = async (threads: number, team?: Team) => {
    const system = buildOwnSystem(team, domain, createElement({ name: request.element }));
    const engine = owned.use(await openEngine({ backend: "cpu", threads, team }));
    const operator = owned.use(await engine.backend.load(system));
    const stepper = owned.use(await operator.stepper(request.step));
    const u = seededNoise(system.space);
    await stepper.writeState({ u, v: new Float64Array(u.length) });
    const batch = { ...plainSteps(COMPARED_STEPS), energySteps: [COMPARED_STEPS - 1] };
    return { stepper, energy: (await stepper.advance(batch)).energies[0] };
  };
  const processes = await open(1, team);
  const threads = isLeader(team) ? await open(2) : undefined;
  // The slower process gives the time, and the other sleeps through the threads' turn.
  const trialOf = (stepper?: Stepper) => async (repeats: number) =>
    greatest(team, await stepTrial(stepper)(repeats));
  return {
    speed: await timeRatio(trialOf(threads?.stepper), trialOf(processes.stepper), request.pace),
    difference: Math.abs(processes.energy / (threads ?? processes).energy - 1),
  };
}

if (import.meta.main) {
  const team = MpiTeam.open(describeLaunch());
  const result = await compare(team, JSON.parse(Deno.args[0]));
  if (isLeader(team)) {
    console.log(JSON.stringify(result));
    team.endings.close(0);
  } else {
    team.endings.report();
  }
}
