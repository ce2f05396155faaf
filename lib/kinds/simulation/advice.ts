/** What is doubtful about a valid case, said before it runs. Each warning starts with its place. */
import { toTensor } from "../../case/shared_schema.ts";
import { meanValue } from "../../fem/tensor.ts";
import { pulseDuration } from "../../physics/sources/pulse.ts";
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
import { placed, rounded, showTime } from "./advice/wording.ts";
import type { MediumSpec } from "./media_schema.ts";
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

/** Below these no real medium's relative values lie, and those in SI units do. */
const ABSOLUTE = {
  epsilon: { below: 1e-6, vacuum: 8.8541878128e-12, unit: "F/m", name: "permittivity" },
  mu: { below: 1e-2, vacuum: 1.25663706212e-6, unit: "H/m", name: "permeability" },
};

function* adviseOnAbsoluteValues(model: Model): Generator<string> {
  const { spec, scales } = model;
  for (const section of ["materials", "boundaries"] as const) {
    for (const [name, medium] of Object.entries(spec[section])) {
      const given: Partial<Pick<MediumSpec, "epsilon" | "mu">> = Object(medium);
      const doubted = (["epsilon", "mu"] as const)
        .map((key) => ({ key, value: meanValue(toTensor(given[key] ?? 1)), ...ABSOLUTE[key] }))
        .filter(({ value, below }) => value < below);
      // With both in SI units, a case without a unit is in metres and seconds.
      if (doubted.length === 2 && !scales.si) continue;
      for (const { key, value, vacuum, unit, name: quantity } of doubted) {
        const message =
          `this is the relative ${quantity}, which is 1 in vacuum, and the run takes ` +
          `${rounded(value, 5).toExponential()} as that. If it is in ${unit}, write ` +
          `${rounded(value / vacuum, 4)}.`;
        yield placed(model, [section, name, key], message);
      }
    }
  }
}

/** The warnings that need no time step. */
export function* advise(model: Model): Generator<string> {
  const range = demandedRange(model);
  yield* adviseOnAbsoluteValues(model);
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
