import { InputError } from "../base/errors.ts";
import { seededNoise } from "../fem/space.ts";
import type { System } from "../fem/system.ts";
import { type IsEnough, largestByLanczos } from "../linalg/lanczos.ts";
import { withViscousStiffness } from "../scheme/terms/layer.ts";
import type { Engine } from "./engine.ts";

/** The accuracy of λmax that is ample beside a margin of a few per cent. */
export const LOOSE = 1e-3;
/** The share of the stability limit that an automatic step takes at most. */
export const SAFETY = 0.95;
/** The relative accuracy of every λmax that is reported. */
export const TIGHT = 1e-6;
/** A loose estimate of the limit decides alone for a step that is further from it than this. */
const NEAR = 0.1;
/** Below this many unknowns the tight estimate takes no time, so a refusal states it. */
const SMALL = 1e5;
/** A run of more steps has a mistake in its step or its end. */
export const MOST_STEPS = 1e9;

/** λmax of K against the element's own mass, from below and to a relative `tolerance`. */
export async function largestEigenvalue(
  { host, backend }: Engine,
  system: System,
  tolerance: number,
  onProgress?: (fraction: number) => void,
  isEnough?: IsEnough,
): Promise<number> {
  if (system.unknowns === 0) {
    throw new InputError("the conducting boundaries leave no unknown free. Use a finer mesh.");
  }
  const start = seededNoise(system.space);
  if (!system.element.lumped) {
    return host.largestWithExactMass(system, start, tolerance, onProgress);
  }
  using operator = await backend.load(system);
  using lanczos = await operator.lanczos(start);
  return await largestByLanczos(lanczos, tolerance, onProgress, isEnough);
}

/** Leapfrog's limit 2/√λmax, in the solver's units. */
export async function stabilityLimit(
  engine: Engine,
  system: System,
  tolerance = LOOSE,
  onProgress?: (fraction: number) => void,
): Promise<number> {
  const limitAt = async (step: number) => {
    const felt = withViscousStiffness(system, step);
    return 2 / Math.sqrt(await largestEigenvalue(engine, felt, tolerance, onProgress));
  };
  const plain = await limitAt(0);
  if (!system.domain.layer) return plain;
  // A layer's viscosity adds to λmax, at most in proportion to 1/τ. So this step is stable, and
  // so is the limit of its λmax, which no longer step exceeds.
  const atPlain = await limitAt(plain);
  const stable = atPlain ** 2 / plain;
  return await limitAt(stable);
}

/** The loose limit, or a rougher one as soon as its bounds are enough. */
export async function sufficientLimit(
  engine: Engine,
  system: System,
  isEnough: IsEnough,
): Promise<number> {
  if (system.domain.layer) return await stabilityLimit(engine, system);
  const limitOf = (eigenvalue: number) => 2 / Math.sqrt(eigenvalue);
  const suffices: IsEnough = (low, high) => isEnough(limitOf(high), limitOf(low));
  return limitOf(await largestEigenvalue(engine, system, LOOSE, undefined, suffices));
}

interface CheckContext {
  engine: Engine;
  /** Limits that are known already, by a key that says all they depend on. */
  memo: Map<string, number>;
  advance(fraction: number): void;
}

/**
 * Gives leapfrog's limit 2/√λmax, and refuses a step above it. `key` is equal for equal systems, so that cases
 * which differ only in their fields share one estimate; `what` names the system in the message.
 */
export async function checkStability(
  { engine, memo, advance }: CheckContext,
  { key, what, step, h }: { key: string; what: string; step: number; h: number },
  build: () => System,
): Promise<number> {
  let built: System | undefined;
  const system = () => {
    built ??= build();
    return built;
  };
  const limitTo = async (tolerance: number) => {
    const name = `stability limit ${tolerance} ${key}`;
    const limit = memo.get(name) ??
      await stabilityLimit(engine, system(), tolerance, advance);
    memo.set(name, limit);
    return limit;
  };
  let limit = await limitTo(LOOSE);
  let digits = 3;
  if (step < (1 - NEAR) * limit) return limit;
  if (step < (1 + NEAR) * limit || system().unknowns < SMALL) {
    limit = await limitTo(TIGHT);
    digits = 6;
  }
  if (step < limit) return limit;
  throw new InputError(
    `the step ${Number(step.toPrecision(6))} is above the stability limit ` +
      `${limit.toPrecision(digits)} (${(limit / h).toPrecision(3)} * h) of ${what}. ` +
      "Choose a smaller step.",
  );
}
