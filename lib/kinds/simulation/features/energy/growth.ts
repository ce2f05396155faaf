/**
 * Stops a run whose field grows after its sources have ended. It decides at fixed steps, from the
 * recorded energies and the state, so a resumed run comes to the same end.
 */
import { RunError } from "../../../../base/errors.ts";
import { CELL_CENTRE } from "../../../../fem/simplices.ts";
import { pointInCell } from "../../../../mesh/cell_map.ts";
import { energyLevels, fieldEnergy } from "../../../../solver/growth.ts";
import type { Moment } from "../../../../solver/monitor.ts";
import type { Run } from "../../core/feature.ts";
import { showPoint } from "../../core/wording.ts";
import { growthWithLayer } from "../layer/advice.ts";

/** Visits grow apart by this factor, so that no growth overflows between two of them. */
const VISITS = { first: 64, factor: 1.125 };
/** Without a layer the energy cannot rise at all, but for rounding. */
const PLAIN_RISE = 10;
/** The field's energy exceeds the stepper's by up to this factor, for a step just below the limit. */
const MOST_EXCESS = 1e7;

export function nextVisit(n: number): number {
  let visit = VISITS.first;
  while (visit < n) visit = Math.ceil(VISITS.factor * visit);
  return visit;
}

/** `energies` are as they are written, and no source acts from the row `free` on. */
export async function refuseGrowth(
  { engine, model, system, schedule, local }: Run,
  { energies, free }: { energies: Float64Array; free: number },
  { n, state }: Pick<Moment, "n" | "state">,
  isLast: boolean,
): Promise<void> {
  const { domain, scales, show, materialNames } = model;
  const withLayer = growthWithLayer(model);
  const levels = energyLevels(energies, free, withLayer?.soundRise ?? PLAIN_RISE);
  if (!levels) return;
  const hasRisen = Math.abs(energies[energies.length - 1]) > levels.allowed;
  if (!hasRisen && !isLast) return;
  const { energy, cell } = fieldEnergy(
    system,
    await state(),
    n,
    engine.backend.description.precision,
  );
  const found = energy * scales.energy;
  if (!(found > (hasRisen ? levels.allowed / 2 : MOST_EXCESS * levels.peak))) return;

  const point = showPoint(domain, pointInCell(domain.mesh, cell, CELL_CENTRE));
  const shorter = `Give a shorter time.step${local ? ', or set "local": false under "time"' : ""}.`;
  const { within = "", mend = shorter } = withLayer?.blame(cell) ?? {};
  throw new RunError(
    `the field grows after the sources have ended: by t = ${show.time(n * schedule.step, 4)} its ` +
      `energy has risen by a factor of ${(found / levels.least).toExponential(0)}, most of all ` +
      `near ${point}, in "${materialNames[domain.materialOf[cell]]}"${within}. The run is ` +
      `unstable and has no results. ${mend}`,
  );
}
