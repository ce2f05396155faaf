/** tetwave's own backends as contestants. */
import {
  type Backend,
  type BackendDescription,
  type Operator,
  plainSteps,
  type Stepper,
} from "../lib/scheme/backend.ts";
import type { GpuBackend, GpuOperator } from "../lib/gpu/backend.ts";
import type { GpuStepper } from "../lib/gpu/stepper.ts";
import { type Contestant, countThreads, type Identity } from "./contestant.ts";
import type { Problem } from "./problem.ts";
import { clock } from "./sampling.ts";
import { cpuBytes } from "./work_count.ts";

export function identify({ name, ...rest }: BackendDescription): Identity {
  const contestant = name === "cpu"
    ? `CPU, ${countThreads(rest.threads)}`
    : `${rest.software ? "software GPU adapter" : "GPU"}, ${rest.precision}`;
  return { contestant, backend: name, ...rest };
}

async function enter<O extends Operator, S extends Stepper>(
  backend: {
    description: BackendDescription;
    load(system: Problem["system"]): Promise<O & { stepper(step: number): Promise<S> }>;
  },
  { system, step, start }: Problem,
  stack: AsyncDisposableStack,
  countBytes: (operator: O, stepper: S) => Promise<Contestant["bytes"]>,
): Promise<Contestant> {
  const begun = performance.now();
  const rest = new Float64Array(start.length);
  const operator = stack.use(await backend.load(system));
  const stepper = stack.use(await operator.stepper(step)) as S;
  // A GPU builds its pipelines at their first use.
  await operator.applyStiffness(start, 0);
  await stepper.writeState({ u: start, v: rest });
  await stepper.advance(plainSteps(0));
  const setupSeconds = (performance.now() - begun) / 1000;
  return {
    identity: identify(backend.description),
    setupSeconds,
    bytes: await countBytes(operator, stepper),
    time: (task, repeats) =>
      clock(() =>
        task === "matvec"
          ? operator.applyStiffness(start, repeats)
          : stepper.advance(plainSteps(repeats))
      ),
    async result(task, repeats) {
      if (task === "matvec") return await operator.applyStiffness(start, repeats);
      await stepper.writeState({ u: start, v: rest });
      await stepper.advance(plainSteps(repeats));
      return (await stepper.readState()).u;
    },
  };
}

/** What the contestant holds is left in `stack`. */
export function cpuContestant(
  backend: Backend,
  problem: Problem,
  stack: AsyncDisposableStack,
): Promise<Contestant> {
  return enter(backend, problem, stack, () => Promise.resolve(cpuBytes(problem.system)));
}

export function gpuContestant(
  backend: GpuBackend,
  problem: Problem,
  stack: AsyncDisposableStack,
): Promise<Contestant> {
  return enter<GpuOperator, GpuStepper>(backend, problem, stack, async (operator, stepper) => (
    { matvec: await operator.bytesPerProduct(), step: await stepper.bytesPerStep() }
  ));
}
