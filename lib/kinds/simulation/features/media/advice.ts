/** Whether the materials are plausible, and the mesh and the step resolve the waves in them. */
import { rounded } from "../../../../base/display.ts";
import { toTensor } from "../../../../case/shared_schema.ts";
import { cellCentre } from "../../../../fem/simplices.ts";
import { meanValue } from "../../../../fem/tensor.ts";
import { coarsePlace, LEAST_EDGES_PER_WAVELENGTH } from "../../../../physics/media/resolution.ts";
import { unresolvedSkins } from "../../../../physics/media/skin_depth.ts";
import { warping } from "../../../../physics/media/warping.ts";
import { isInLayer } from "../../../../physics/open_space/sides.ts";
import { type Band, sampleBand } from "../../../../signal/spacing.ts";
import type { MediumSpec } from "../../core/keys.ts";
import {
  demandedBand,
  highestDemand,
  LEAST_SAMPLES_PER_PERIOD,
  type Model,
} from "../../core/model.ts";
import { percent, showPoint } from "../../core/wording.ts";
import type { Fits } from "./fits.ts";

const SAMPLES = 200;
/** A larger change of ε, or of a sheet's admittance, is named. */
const TOLERATED_WARPING = 0.05;

/** Below these no real medium's relative values lie, and those in SI units do. */
const ABSOLUTE = {
  epsilon: { below: 1e-6, vacuum: 8.8541878128e-12, unit: "F/m", name: "permittivity" },
  mu: { below: 1e-2, vacuum: 1.25663706212e-6, unit: "H/m", name: "permeability" },
};

function adviseOnAbsoluteValues(model: Model): void {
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
        model.warn([section, name, key], message);
      }
    }
  }
}

/** A fit over a band of its own may miss what the case asks for. */
function adviseOnFittedBands({ show, warn }: Model, fits: Fits, asked: Band): void {
  const shown = (band: Band) => band.map((f) => show.frequency(f)).join(" to ");
  const slack = 1 + 1e-9;
  for (const { path, band } of fits.bands) {
    if (band[0] <= asked[0] * slack && asked[1] <= band[1] * slack) continue;
    const message = `this is fitted from ${shown(band)}, but the case reaches from ` +
      `${shown(asked)}, and outside the fit the loss is wrong. Widen "band", or leave it out.`;
    warn([...path, "band"], message);
  }
}

function adviseOnWavelength(model: Model, band: Band): void {
  const { domain, materialNames, show, warn } = model;
  const coarse = coarsePlace(domain, band);
  if (!coarse) return;
  const { material, cell, frequency, edges } = coarse;
  const point = cell === undefined ? undefined : cellCentre(domain, cell);
  const isLined = point && domain.layer && isInLayer(domain.layer, point);
  const near = point ? ` near ${showPoint(domain, point)}` : "";
  const { path, name } = highestDemand(model)!;
  const message = `the mesh is too coarse for ${name}: at ${show.frequency(frequency)} a ` +
    `wavelength in "${materialNames[material]}"${near}${
      isLined ? ", in the matched layer," : ""
    } ` +
    `spans ${rounded(edges)} edges, and ${LEAST_EDGES_PER_WAVELENGTH} are the least. Refine the ` +
    "mesh, or lower the frequency.";
  warn(path, message);
}

/** The materials whose skin depth is below their cells where the field enters them. */
export function skinsOf(model: Model) {
  const band = demandedBand(model);
  // An initial field has its own shape in a conductor, and diffuses there without a skin.
  const driven = model.drives.flatMap(({ cells = [] }) => cells);
  return band ? [...unresolvedSkins(model.domain, band, driven)] : [];
}

function adviseOnSkinDepth(model: Model): void {
  const { domain, materialNames, show, warn } = model;
  for (const { material, depth, frequency, cell, height } of skinsOf(model)) {
    const name = materialNames[material];
    const where = showPoint(domain, cellCentre(domain, cell));
    const message = `the mesh does not resolve the skin depth in "${name}": it is ` +
      `${show.length(depth)} at ${show.frequency(frequency)}, and the cell near ${where} is ` +
      `${show.length(height)} deep. The loss, and so every Q, will be wrong. Make the cells ` +
      'there thinner than the skin depth. Or, for a metal, make the volume "pec" and its ' +
      'surface a sheet: { "conductivity": σ } under "boundaries".';
    warn(["materials", name, ...domain.materials[material].sigma > 0 ? ["sigma"] : []], message);
  }
}

export function adviseOnMedia(fits: Fits, model: Model): void {
  adviseOnAbsoluteValues(model);
  const band = demandedBand(model);
  if (!band) return;
  adviseOnFittedBands(model, fits, band);
  adviseOnWavelength(model, band);
  adviseOnSkinDepth(model);
}

export function adviseOnWarping(model: Model, step: number): void {
  const { domain, materialNames, show, warn } = model;
  const band = demandedBand(model);
  if (!band || band[1] * step * LEAST_SAMPLES_PER_PERIOD > 1) return;
  const frequencies = sampleBand(band, SAMPLES);
  for (const conduction of domain.conductions ?? []) {
    const errors = frequencies.map((f) => warping(domain, conduction, 2 * Math.PI * f, step) || 0);
    const worst = Math.max(...errors);
    if (worst <= TOLERATED_WARPING) continue;
    const { place } = conduction;
    const name = "material" in place ? materialNames[place.material] : undefined;
    const carrier = "edges" in place ? "wire" : "sheet";
    const subject = name === undefined
      ? `a ${carrier}'s admittance`
      : `the permittivity of "${name}"`;
    const where = show.frequency(frequencies[errors.indexOf(worst)]);
    // The error goes with the square of the step.
    const enough = show.time(step * Math.sqrt(TOLERATED_WARPING / worst));
    const message =
      `the time step of ${show.time(step)} does not resolve ${subject}: at ${where} ` +
      `the steps change it by ${percent(worst)}. Make time.step shorter than ${enough}, or keep ` +
      "the band away from that frequency.";
    warn(name === undefined ? ["boundaries"] : ["materials", name], message);
  }
}
