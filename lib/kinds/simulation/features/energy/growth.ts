/**
 * Stops a run whose field grows after its sources have ended. It decides at fixed steps, from the
 * recorded energies and the state, so a resumed run comes to the same end.
 */
import { rounded } from "../../../../base/display.ts";
import { RunError } from "../../../../base/errors.ts";
import { layerCells } from "../../../../fem/layer.ts";
import { isFlatCell } from "../../../../fem/sampled_layer.ts";
import { CELL_CENTRE, verticesOfCell } from "../../../../fem/simplices.ts";
import { pointInCell } from "../../../../mesh/cell_map.ts";
import { energyLevels, fieldEnergy, steadyRise } from "../../../../solver/growth.ts";
import type { Moment } from "../../../../solver/monitor.ts";
import type { Run } from "../../core/feature.ts";
import { copiesOf } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import { showPoint } from "../../core/wording.ts";

/** Visits grow apart by this factor, so that no growth overflows between two of them. */
const VISITS = { first: 64, factor: 1.125 };
/** Without a layer the energy cannot rise at all, but for rounding. */
const PLAIN_RISE = 10;
/** A layer's cells count a slow wave's energy too high, by less than σ/α or this factor. */
const LEAST_RISE = 100;
/** The field's energy exceeds the stepper's by up to this factor, for a step just below the limit. */
const MOST_EXCESS = 1e7;

const MOVE_LAYER = "The matched layer feeds a trapped field whose evanescent tail reaches it. " +
  "Lengthen the mesh, so that the layer lies further from the device.";

export function nextVisit(n: number): number {
  let visit = VISITS.first;
  while (visit < n) visit = Math.ceil(VISITS.factor * visit);
  return visit;
}

/** For the cell that holds most of a growing field. With a layer the step is checked, and not at fault. */
function mendFor({ model: { domain }, local }: Run, cell: number, inLayer: Uint32Array): string {
  const { mesh, layer } = domain;
  if (!layer) {
    return `Give a shorter time.step${local ? ', or set "local": false under "time"' : ""}.`;
  }
  if (!inLayer.includes(cell)) return `${MOVE_LAYER} If that fails, use an "absorbing" boundary.`;
  const corners = new Set(verticesOfCell(domain, cell));
  const isNear = (other: number) => verticesOfCell(domain, other).some((at) => corners.has(at));
  if (!layer.dampsFlatCells && inLayer.filter(isNear).some((near) => isFlatCell(mesh, near))) {
    return 'The cells there are very flat. Add "damp_flat_cells": true under "pml".';
  }
  return "A matched layer of any thickness amplifies a backward wave, which a guide with a dense " +
    'filling can carry. Give that side an "absorbing" boundary in place of the layer: it cannot grow.';
}

/** `energies` are as they are written, and no source acts from the row `free` on. */
export async function refuseGrowth(
  run: Run,
  { energies, free }: { energies: Float64Array; free: number },
  { n, state }: Pick<Moment, "n" | "state">,
  isLast: boolean,
): Promise<void> {
  const { engine, system, schedule, model: { domain, show, materialNames } } = run;
  const { mesh, layer } = domain;
  const soundRise = layer ? Math.max(LEAST_RISE, layer.strength / layer.shift) : PLAIN_RISE;
  const levels = energyLevels(energies, free, soundRise);
  if (!levels) return;
  const hasRisen = Math.abs(energies[energies.length - 1]) > levels.allowed;
  if (!hasRisen && !isLast) return;
  const { precision } = engine.backend.description;
  const { energy, cell } = fieldEnergy(system, await state(), n, precision);
  const found = energy * energyUnit(run.model);
  if (!(found > (hasRisen ? levels.allowed / 2 : MOST_EXCESS * levels.peak))) return;

  const point = showPoint(domain, pointInCell(mesh, cell, CELL_CENTRE));
  const inLayer = layer ? layerCells(mesh, layer) : new Uint32Array(0);
  const within = inLayer.includes(cell) ? " in the matched layer" : "";
  throw new RunError(
    `the field grows after the sources have ended: by t = ${show.time(n * schedule.step, 4)} its ` +
      `energy has risen by a factor of ${(found / levels.least).toExponential(0)}, most of all ` +
      `near ${point}, in "${materialNames[domain.materialOf[cell]]}"${within}. The run is ` +
      `unstable and has no results. ${mendFor(run, cell, inLayer)}`,
  );
}

/** The whole device's energy, in the case's units, for one of the solver's in the mesh. */
export const energyUnit = ({ spec, scales }: Model) => copiesOf(spec) * scales.energy;

/** Warns of a layer's growth that is too slow to stop the run. */
export function describeRise({ domain }: Model, energies: Float64Array, free: number): string[] {
  const rise = domain.layer && steadyRise(energies, free);
  if (!rise) return [];
  return [
    `the field grows after the sources have ended: its energy has risen by a factor of ` +
    `${rounded(rise)}, so its late values are wrong. ${MOVE_LAYER}`,
  ];
}
