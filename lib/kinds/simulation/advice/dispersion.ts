/** What media that depend on frequency make of the frequencies that a case holds. */
import type { KeyPath } from "../../../case/source.ts";
import type { Conduction } from "../../../fem/admittance.ts";
import type { Domain } from "../../../fem/domain.ts";
import { meanValue } from "../../../fem/tensor.ts";
import { complex, magnitude, scale, subtract } from "../../../linalg/complex.ts";
import { dispersionOf, permittivityAt } from "../../../physics/media/permittivity.ts";
import { admittanceAt } from "../../../signal/circuit.ts";
import { sampleBand } from "../../../signal/passive_fit.ts";
import type { Model } from "../model.ts";
import type { Range } from "../reading.ts";
import { placed, rounded, showFrequency, showTime } from "./wording.ts";

const SAMPLES = 200;
/** A larger change of ε, or of a sheet's admittance, is named. */
const TOLERATED_WARPING = 0.05;

/** The frequencies of a range to judge a material at. Without poles the highest is the hardest. */
export function judgedFrequencies(domain: Domain, material: number, range: Range): number[] {
  return dispersionOf(domain, material).length > 0 ? sampleBand(range, SAMPLES) : [range[1]];
}

/** The relative error that the steps make in a medium or a sheet. See `steppedAdmittance`. */
function warping(domain: Domain, { place, admittance }: Conduction, omega: number, step: number) {
  const c = Math.sqrt(1 - (omega * step / 2) ** 2);
  const branches = { ...admittance, capacitance: 0, conductance: 0 };
  const stepped = scale(c, admittanceAt(branches, omega / c));
  const error = magnitude(subtract(stepped, admittanceAt(branches, omega)));
  // Beside the admittance of vacuum, or ε∞, a smaller one does not matter.
  if ("faces" in place) return error / Math.max(1, magnitude(admittanceAt(admittance, omega)));
  const epsilon = permittivityAt(domain, place.material, complex(0, omega), meanValue);
  const instant = meanValue(domain.materials[place.material].epsilon);
  return error * meanValue(place.tensor) / omega / Math.max(instant, magnitude(epsilon));
}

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
        `steps change it by ${rounded(100 * worst, 2)} %. Make time.step shorter than ` +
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
