/** What is doubtful about a valid case, said before it runs. Each warning starts with its place. */
import { pulseDuration } from "../../solver/pulse.ts";
import { adviseOnFittedBands } from "./advice/dispersion.ts";
import { adviseOnEdges } from "./advice/edges.ts";
import { adviseOnInitialField } from "./advice/initial_field.ts";
import { adviseOnPoints } from "./advice/points.ts";
import { adviseOnSkinDepth } from "./advice/skin_depth.ts";
import {
  adviseOnRows,
  adviseOnSampling,
  adviseOnWavelength,
  adviseOnWidths,
  demandedRange,
} from "./advice/waves.ts";
import { placed, showTime } from "./advice/wording.ts";
import type { Model } from "./model.ts";
import { adviseOnPassage } from "./plane_wave/advice.ts";
import { adviseOnLayer } from "./pml/advice.ts";

function* adviseOnChoices(model: Model): Generator<string> {
  const { element, sources, initial, band, end, scales, spec } = model;
  const isModified = element.name === "EJ1*" &&
    (typeof spec.element === "string" || spec.element.gamma !== 0);
  if (band && isModified) {
    const message = "EJ1* has one spurious mode for each tetrahedron, at frequencies among the " +
      'true resonances. Use "EJ1" or "EJ1+" for resonances.';
    yield placed(model, ["element"], message);
  }
  for (const [i, { leavesCharges }] of model.excitations.entries()) {
    if (!leavesCharges || element.name !== "EJ1") continue;
    const message = "the current density has a divergence, so it moves charges, and EJ1 is then " +
      'only of first order. Set "element": "EJ1+", which costs the same and is of second order.';
    yield placed(model, ["sources", i, "current"], message);
  }
  if (sources.length === 0 && !initial && !model.network) {
    const message =
      'the case has neither "sources" nor an "initial" field, so the field stays zero.';
    yield placed(model, [], message);
  }
  for (const [i, { pulse }] of sources.entries()) {
    if (!pulse || pulseDuration(pulse) * scales.time <= end) continue;
    const message = `the pulse lasts ${showTime(model, pulseDuration(pulse))}, which is past ` +
      "time.end. Run for longer, or widen its bandwidth.";
    yield placed(model, ["sources", i, "pulse"], message);
  }
}

/** The warnings that need no time step. */
export function* advise(model: Model): Generator<string> {
  const range = demandedRange(model);
  yield* model.media.warnings;
  yield* adviseOnLayer(model);
  yield* model.network?.warnings ?? [];
  yield* model.phasors?.warnings ?? [];
  if (range) yield* adviseOnFittedBands(model, range);
  yield* adviseOnWavelength(model);
  yield* adviseOnWidths(model);
  yield* adviseOnSkinDepth(model);
  yield* adviseOnPoints(model);
  yield* adviseOnInitialField(model);
  yield* adviseOnEdges(model);
  yield* adviseOnChoices(model);
  yield* adviseOnPassage(model);
}

/** What the time step, in the case's units, does not resolve. */
export function* adviseOnStep(model: Model, step: number): Generator<string> {
  yield* adviseOnSampling(model, step / model.scales.time);
  yield* adviseOnRows(model, step / model.scales.time);
}

/** Whether the mesh resolves every skin depth, without which no Q means anything. */
export function resolvesLoss(model: Model): boolean {
  return [...adviseOnSkinDepth(model)].length === 0;
}
