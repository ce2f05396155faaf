/**
 * Stops a run whose field grows after its sources have ended. It decides at fixed steps, from the
 * recorded energies and the state, so a resumed run comes to the same end.
 */
import { RunError } from "../../base/errors.ts";
import { formatQuantity } from "../../case/units.ts";
import { layerCells } from "../../fem/layer.ts";
import { pointInCell } from "../../mesh/cell_map.ts";
import type { Precision } from "../../scheme/backend.ts";
import type { Activity } from "../../solver/activity.ts";
import { energyLevels, fieldEnergy, type Levels } from "../../solver/growth.ts";
import type { Moment, Monitor } from "../../solver/monitor.ts";
import { showPoint } from "./advice/wording.ts";
import type { Model } from "./model.ts";
import type { Recording } from "./recording.ts";
import type { SetUp } from "./set_up.ts";

/** Visits grow apart by this factor, so that no growth overflows between two of them. */
const VISITS = { first: 64, factor: 1.125 };
/** Without a layer the energy cannot rise at all, but for rounding. */
const RISE = { plain: 10, layer: 100 };
/** The field's energy exceeds the stepper's by up to this factor, for a step just below the limit. */
const MOST_EXCESS = 1e7;
const CENTRE = [0.25, 0.25, 0.25, 0.25];

/** A layer's cells count a slow wave's energy too high, by less than σ/α. */
function soundRise({ domain: { layer } }: Model): number {
  return layer ? Math.max(RISE.layer, layer.strength / layer.shift) : RISE.plain;
}

function nextVisit(n: number): number {
  let visit = VISITS.first;
  while (visit < n) visit = Math.ceil(VISITS.factor * visit);
  return visit;
}

export class GrowthWatch {
  constructor(
    private readonly setUp: SetUp,
    private readonly recording: Recording,
    private readonly activity: Activity,
    private readonly precision: Precision,
  ) {}

  monitor(): Monitor {
    return { nextVisit, visit: (moment) => this.#judge(moment, false) };
  }

  /** To be called after the last step, before anything says that the run has finished. */
  conclude(moment: Pick<Moment, "n" | "state">): Promise<void> {
    return this.#judge(moment, true);
  }

  async #judge({ n, state }: Pick<Moment, "n" | "state">, isLast: boolean): Promise<void> {
    const { model, system, schedule } = this.setUp;
    const [times, energies] = this.recording.energy.columns;
    const free = times.findIndex((time) => time > this.activity.quietFrom * schedule.step);
    const levels = free < 0 ? undefined : energyLevels(energies, free, soundRise(model));
    if (!levels) return;
    const hasRisen = Math.abs(energies[energies.length - 1]) > levels.allowed;
    if (!hasRisen && !isLast) return;
    const { energy, cell } = fieldEnergy(system, await state(), n, this.precision);
    const bound = hasRisen ? levels.allowed / 2 : MOST_EXCESS * levels.peak;
    const found = energy * model.scales.energy;
    if (found > bound) throw new RunError(this.#describe(n, cell, found, levels));
  }

  #describe(n: number, cell: number, energy: number, { least }: Levels): string {
    const { model: { domain, scales, spec }, schedule, local } = this.setUp;
    const time = formatQuantity(n * schedule.step, "time", scales.si);
    const point = showPoint(domain, pointInCell(domain.mesh, cell, CENTRE));
    const material = Object.keys(spec.materials)[domain.materialOf[cell]];
    const isInLayer = domain.layer && layerCells(domain.mesh, domain.layer).includes(cell);
    const place = `near ${point}, in "${material}"${isInLayer ? " in the matched layer" : ""}`;
    const mend = isInLayer
      ? "Make the layer thicker and its cells more even, keep all that runs into it uniform, or " +
        'use an "absorbing" boundary there.'
      : `Give a shorter time.step${local ? ', or set "local": false under "time"' : ""}.`;
    return `the field grows after the sources have ended: by t = ${time} its energy has risen by ` +
      `a factor of ${(energy / least).toExponential(0)}, most of all ${place}. The run is ` +
      `unstable and has no results. ${mend}`;
  }
}
