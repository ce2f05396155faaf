/** What media that depend on frequency make of the frequencies that a case holds. */
import type { KeyPath } from "../../../case/source.ts";
import { warping } from "../../../physics/media/warping.ts";
import { sampleBand } from "../../../signal/spacing.ts";
import type { Model } from "../model.ts";
import type { Range } from "../reading.ts";
import { percent, placed, showFrequency, showTime } from "./wording.ts";

const SAMPLES = 200;
/** A larger change of ε, or of a sheet's admittance, is named. */
const TOLERATED_WARPING = 0.05;

/** `range` and `step` are in the solver's units, and the step resolves the range. */
export function* adviseOnWarping(model: Model, range: Range, step: number): Generator<string> {
  const { domain, spec } = model;
  const frequencies = sampleBand(range, SAMPLES);
  for (const conduction of domain.conductions ?? []) {
    const errors = frequencies.map((f) => warping(domain, conduction, 2 * Math.PI * f, step) || 0);
    const worst = Math.max(...errors);
    if (worst <= TOLERATED_WARPING) continue;
    const { place } = conduction;
    const name = "material" in place ? Object.keys(spec.materials)[place.material] : undefined;
    const path: KeyPath = name === undefined ? ["boundaries"] : ["materials", name];
    const subject = name === undefined ? "a sheet's admittance" : `the permittivity of "${name}"`;
    const where = showFrequency(model, frequencies[errors.indexOf(worst)]);
    // The error goes with the square of the step.
    const enough = step * Math.sqrt(TOLERATED_WARPING / worst);
    yield placed(
      model,
      path,
      `the time step of ${showTime(model, step)} does not resolve ${subject}: at ${where} the ` +
        `steps change it by ${percent(worst)}. Make time.step shorter than ` +
        `${showTime(model, enough)}, or keep the band away from that frequency.`,
    );
  }
}

/** A fit over a band of its own may miss what the case asks for. */
export function* adviseOnFittedBands(model: Model, [low, high]: Range): Generator<string> {
  const shown = (range: Range) => range.map((f) => showFrequency(model, f)).join(" to ");
  const slack = 1 + 1e-9;
  for (const { path, band } of model.media.fits) {
    if (band[0] <= low * slack && high <= band[1] * slack) continue;
    const message = `this is fitted from ${shown(band)}, but the case reaches from ` +
      `${
        shown([low, high])
      }, and outside the fit the loss is wrong. Widen "band", or leave it out.`;
    yield placed(model, [...path, "band"], message);
  }
}
