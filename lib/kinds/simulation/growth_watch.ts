/**
 * Stops a run whose field grows after its sources have ended. It decides at fixed steps, from the
 * recorded energies and the state, so a resumed run comes to the same end.
 */
import { RunError } from "../../base/errors.ts";
import { formatQuantity } from "../../case/units.ts";
import { layerCells } from "../../fem/layer.ts";
import { isFlatCell } from "../../fem/sampled_layer.ts";
import { CELL_CENTRE, verticesOfCell } from "../../fem/simplices.ts";
import { pointInCell } from "../../mesh/cell_map.ts";
import type { Precision } from "../../scheme/backend.ts";
import type { Activity } from "../../solver/activity.ts";
import { energyLevels, fieldEnergy, type Levels, steadyRise } from "../../solver/growth.ts";
import type { Moment, Monitor } from "../../solver/monitor.ts";
import { rounded, showPoint } from "./advice/wording.ts";
import type { Model } from "./model.ts";
import type { Recording } from "./recording.ts";
import type { SetUp } from "./set_up.ts";

/** Visits grow apart by this factor, so that no growth overflows between two of them. */
const VISITS = { first: 64, factor: 1.125 };
/** Without a layer the energy cannot rise at all, but for rounding. */
const RISE = { plain: 10, layer: 100 };
/** The field's energy exceeds the stepper's by up to this factor, for a step just below the limit. */
const MOST_EXCESS = 1e7;

/** A layer's cells count a slow wave's energy too high, by less than σ/α. */
function soundRise({ domain: { layer } }: Model): number {
  return layer ? Math.max(RISE.layer, layer.strength / layer.shift) : RISE.plain;
}

function nextVisit(n: number): number {
  let visit = VISITS.first;
  while (visit < n) visit = Math.ceil(VISITS.factor * visit);
  return visit;
}

const NEVER_GROWS = 'Give that side an "absorbing" boundary in place of the layer: it cannot grow.';
const MOVE_LAYER = "The matched layer feeds a trapped field whose evanescent tail reaches it. " +
  "Lengthen the mesh, so that the layer lies further from the device.";

function mendInLayer({ domain }: Model, cell: number): string {
  const { mesh, layer } = domain;
  const corners = new Set(verticesOfCell(domain, cell));
  const isNear = (other: number) => verticesOfCell(domain, other).some((at) => corners.has(at));
  const isFlat = layerCells(mesh, layer!).filter(isNear).some((near) => isFlatCell(mesh, near));
  if (isFlat && !layer!.dampsFlatCells) {
    return 'The cells there are very flat. Add "damp_flat_cells": true under "pml".';
  }
  return "A matched layer of any thickness amplifies a backward wave, which a guide with a dense " +
    `filling can carry. ${NEVER_GROWS}`;
}

function mendOutside({ model, local }: SetUp): string {
  // An automatic step is stable, and so is a given one, which is checked.
  if (model.domain.layer) return `${MOVE_LAYER} If that fails, use an "absorbing" boundary.`;
  return `Give a shorter time.step${local ? ', or set "local": false under "time"' : ""}.`;
}

/** Warns of a growth that is too slow to stop the run. `quiet` is when the sources end. */
export function describeRise(
  { domain }: Model,
  times: Float64Array,
  energies: Float64Array,
  quiet: number,
): string[] {
  const free = times.findIndex((time) => time > quiet);
  const rise = domain.layer && free >= 0 && steadyRise(energies, free);
  if (!rise) return [];
  return [
    `the field grows after the sources have ended: its energy has risen by a factor of ` +
    `${rounded(rise)}, so its late values are wrong. ${MOVE_LAYER}`,
  ];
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
    const { model: { domain, scales, spec }, schedule } = this.setUp;
    const time = formatQuantity(n * schedule.step, "time", scales.si);
    const point = showPoint(domain, pointInCell(domain.mesh, cell, CELL_CENTRE));
    const material = Object.keys(spec.materials)[domain.materialOf[cell]];
    const isInLayer = domain.layer && layerCells(domain.mesh, domain.layer).includes(cell);
    const place = `near ${point}, in "${material}"${isInLayer ? " in the matched layer" : ""}`;
    const mend = isInLayer ? mendInLayer(this.setUp.model, cell) : mendOutside(this.setUp);
    return `the field grows after the sources have ended: by t = ${time} its energy has risen by ` +
      `a factor of ${(energy / least).toExponential(0)}, most of all ${place}. The run is ` +
      `unstable and has no results. ${mend}`;
  }
}
