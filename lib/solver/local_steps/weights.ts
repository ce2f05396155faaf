/** Measures the substeps' weights, and the step up to which the whole is stable. */
import { greatest } from "../../base/team.ts";
import { teamOf, wholeCell } from "../../fem/parts/whole.ts";
import { seededNoise } from "../../fem/space.ts";
import type { System } from "../../fem/system.ts";
import { largestByLanczos } from "../../linalg/lanczos.ts";
import type { LocalPencil, Substep } from "../../scheme/backend.ts";
import type { Engine } from "../engine.ts";
import { LOOSE, stabilityLimit } from "../stability.ts";
import { FOLD } from "./depths.ts";

/**
 * A substep folds the top of the spectrum down to (1 − fold) · fold / weight. A matched layer feeds
 * slow modes more than its viscosity damps them, so there the first substep folds less.
 */
const FOLD_IN_LAYER = 0.82;

/** The limit of the tetrahedra of depth 0, were they alone in K. */
function shallowLimit(engine: Engine, system: System, depths: Uint8Array): Promise<number> {
  if (!depths.includes(0)) return Promise.resolve(Infinity);
  // Not zero, which a curved cell could not be derived from.
  const faded = system.metrics.stiffness.map((entry, i) =>
    depths[wholeCell(system, Math.floor(i / 6))] > 0 ? Number.EPSILON * entry : entry
  );
  return stabilityLimit(engine, { ...system, metrics: { ...system.metrics, stiffness: faded } });
}

/**
 * Both ends of the spectrum are checked as largest eigenvalues, which Lanczos finds quickly. From the
 * greatest depth up, each weight is set below one over the largest eigenvalue of W K_depth. That keeps
 * the next W positive definite, so no eigenvalue is negative. The last W then gives the upper end.
 *
 * `system` is numbered by `depths`. A step is stable if it lies below `limit`. With damping, that
 * holds for the given step alone.
 */
export async function measureWeights(
  engine: Engine,
  system: System,
  depths: Uint8Array,
  { step, isStronglyDamped }: { step: number; isStronglyDamped: boolean },
): Promise<{ substeps: Substep[]; limit: number }> {
  const start = seededNoise(system.space);
  using operator = await engine.backend.load(system);
  const largest = async (pencil: Omit<LocalPencil, "step">) => {
    using lanczos = await operator.lanczos(start, { ...pencil, step });
    return await largestByLanczos(lanczos, LOOSE);
  };
  const mostInLayer = system.domain.layer?.substepWeight;
  let substeps: Substep[] = [];
  const deepest = greatest(teamOf(system), system.space.patches.depths[0]);
  for (let depth = deepest; depth > 0; depth--) {
    const eigenvalue = await largest({ substeps, fromDepth: depth });
    const weight = depth === 1 && mostInLayer
      ? Math.min(FOLD_IN_LAYER / eigenvalue, mostInLayer * step ** 2)
      : FOLD / eigenvalue;
    substeps = [{ depth, weight }, ...substeps];
  }
  if (!isStronglyDamped) {
    const eigenvalue = await largest({ substeps, fromDepth: 0, withDamping: true });
    return { substeps, limit: 2 / Math.sqrt(eigenvalue) };
  }
  // Strong damping puts eigenvalues too near the limit to be told from it. But a first weight of
  // τ²/4 gives W⁻¹ ≥ M + τS/2 + τ² K_1 / 4, and then the shallow tetrahedra alone set the limit.
  const limit = Math.min(
    2 * Math.sqrt(substeps[0].weight),
    await shallowLimit(engine, system, depths),
  );
  return { substeps, limit };
}
