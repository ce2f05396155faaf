/** tetwave's own backends as contestants. */
import { counted } from "../lib/base/counted.ts";
import { type Backend, type BackendDescription, plainSteps } from "../lib/scheme/backend.ts";
import type { Contestant, Identity } from "./contestant.ts";
import type { Problem } from "./problem.ts";
import { clock } from "./sampling.ts";
import { cpuBytes } from "./work_count.ts";

export function identify({ name, ...rest }: BackendDescription): Identity {
  const contestant = name === "cpu"
    ? `CPU, ${counted(rest.threads, "thread")}${rest.precision === "f32" ? ", f32" : ""}`
    : `${rest.software ? "software GPU adapter" : "GPU"}, ${rest.precision}`;
  return { contestant, backend: name, ...rest };
}

/** What the contestant holds is left in `stack`. */
async function enter(
  backend: Backend,
  { system, step, start }: Problem,
  stack: AsyncDisposableStack,
): Promise<Contestant> {
  const begun = performance.now();
  const rest = new Float64Array(start.length);
  const operator = stack.use(await backend.load(system));
  const stepper = stack.use(await operator.stepper(step));
  // A GPU builds its pipelines at their first use.
  await operator.applyStiffness(start, 0);
  await stepper.writeState({ u: start, v: rest });
  await stepper.advance(plainSteps(0));
  const setupSeconds = (performance.now() - begun) / 1000;
  return {
    identity: identify(backend.description),
    setupSeconds,
    bytes: { matvec: await operator.bytesPerProduct(), step: await stepper.bytesPerStep() },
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

export async function cpuContestant(
  backend: Backend,
  problem: Problem,
  stack: AsyncDisposableStack,
): Promise<Contestant> {
  const bytes = cpuBytes(problem.system, backend.description.precision);
  return { ...await enter(backend, problem, stack), bytes };
}

export const gpuContestant = enter;
