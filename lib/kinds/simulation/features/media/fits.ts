/** Adds to a domain what has to be fitted over a band: loss tangents, metals and matched walls. */
import { rounded } from "../../../../base/display.ts";
import type { KeyPath } from "../../../../case/source.ts";
import { withConductions } from "../../../../fem/domain.ts";
import { meanValue } from "../../../../fem/tensor.ts";
import {
  metalSheets,
  metalWire,
  withLossTangent,
  withMatchedWalls,
} from "../../../../physics/media/fitted.ts";
import { LOSS_TANGENT_TOLERANCE, SKIN_TOLERANCE } from "../../../../physics/media/laws.ts";
import { partsOf } from "../../../../physics/media/metal.ts";
import type { Backing } from "../../../../physics/media/metal_bodies.ts";
import { dispersionOf } from "../../../../physics/media/permittivity.ts";
import { metalPlace } from "../../../../physics/wires/wire.ts";
import { admittanceAt } from "../../../../signal/circuit.ts";
import type { Fit } from "../../../../signal/passive_fit.ts";
import type { Band } from "../../../../signal/spacing.ts";
import { readMetal } from "../../core/device.ts";
import type { MediumSpec, MetalSpec } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";
import { percent } from "../../core/wording.ts";
import { metalDoubts } from "./metals.ts";
import { type MediumSamples, sampleMaterial, sampleMetal } from "./samples.ts";

/** A band that starts at 0 is fitted from this share of its top. */
const SHARE_FOR_ZERO = 0.01;
/** Above this, the constant loss tangent's ε∞ is too small a part of ε′ to be kept. */
const LARGEST_LOSS_TANGENT = 1;
/** A larger change of ε′ from the typed value is named. Half of it shows in a wave's phase. */
const NOTABLE_DRIFT = 0.02;
const NOTABLE_MISMATCH = 0.06;

/** The band that holds all of these, if there are any. */
function bandOver(bands: Band[]): Band | undefined {
  if (bands.length === 0) return undefined;
  const lows = bands.map(([low, high]) => low || SHARE_FOR_ZERO * high);
  return [Math.min(...lows), Math.max(...bands.map(([, high]) => high))];
}

/** Makes the fits of one case, and puts them into the model's domain. */
export class Fits {
  /** The band of each loss tangent and metal, by its place in the case. */
  readonly bands: { path: KeyPath; band: Band }[] = [];
  readonly samples: MediumSamples[] = [];
  /** The case's band, if a fit depends on it. */
  usedBand?: Band;
  readonly #band?: Band;

  constructor(private readonly model: Model) {
    this.#band = bandOver(model.demands.map(({ spectrum }) => spectrum));
  }

  async #bandFor(path: KeyPath, own?: MetalSpec["band"]): Promise<Band> {
    const { read, refuse } = this.model;
    const band = own
      ? bandOver([await read.range([...path, "band"], own, "frequency")])
      : this.#band;
    if (!band) {
      const message = "this is fitted over a band of frequencies, and the case has none. Give a " +
        'source a "pulse", or add "resonances", or write "band": [lowest, highest] in this object.';
      throw refuse(path, message);
    }
    if (!own) this.usedBand = band;
    this.bands.push({ path, band });
    return band;
  }

  #check(path: KeyPath, { error }: Fit, tolerance: number): void {
    if (error <= tolerance) return;
    const message = "no passive medium follows this over the whole band: the best is off by " +
      `${percent(error)}. Give it a narrower "band".`;
    throw this.model.refuse(path, message);
  }

  async addLossTangent(name: string, material: number, given: MediumSpec["loss_tangent"] = 0) {
    const { domain, read, show, refuse, warn, scales } = this.model;
    const path = ["materials", name, "loss_tangent"];
    const spec = typeof given === "number" ? { value: given } : given;
    if (spec.value < 0) {
      const message = "a negative loss tangent is a gain, so the medium is not passive. Make it " +
        "positive, whichever sign of time your formula has.";
      throw refuse(path, message);
    }
    if (spec.value > LARGEST_LOSS_TANGENT) {
      const message = `a loss tangent above ${LARGEST_LOSS_TANGENT} is not constant over a band ` +
        'in any real dielectric. Describe the loss by "sigma" or by "poles".';
      throw refuse(path, message);
    }
    const givenAt = spec.at === undefined
      ? undefined
      : await read.positive([...path, "at"], spec.at, "frequency");
    if (spec.value === 0 || !domain.materialOf.includes(material)) return;

    const band = await this.#bandFor(path, spec.band);
    const middle = givenAt ?? Math.sqrt(band[0] * band[1]);
    const law = { tangent: spec.value, at: 2 * Math.PI * middle, band };
    const fit = withLossTangent(domain, material, law);
    this.#check(path, fit, LOSS_TANGENT_TOLERANCE);
    this.model.domain = fit.domain;

    // With "at" the case itself says where ε′ holds, and the rest is the law that it asks for.
    const ends = this.#band ?? band;
    const shares = ends.map((f) => 2 * Math.PI * f)
      .map((omega) => admittanceAt(fit.admittance, omega).im / omega);
    if (givenAt || shares.every((share) => Math.abs(share - 1) <= NOTABLE_DRIFT)) return;
    const epsilon = meanValue(domain.materials[material].epsilon);
    const [bottom, top] = ends.map((f) => show.frequency(f));
    const [atBottom, atTop] = shares.map((share) => rounded(share * epsilon));
    const message = `a constant loss tangent makes ε′ fall with frequency, so it is ` +
      `${rounded(epsilon, 6)} only at ${show.frequency(middle)}, the middle of the band. The run ` +
      `has ${atBottom} at ${bottom}, and ${atTop} at ${top}. Say where "epsilon" holds, as in ` +
      `"loss_tangent": { "value": ${spec.value}, "at": ${scales.si ? `"${top}"` : top} }.`;
    warn(path, message);
  }

  sample(name: string, material: number): void {
    const { model } = this;
    const band = this.#band ?? this.bands.at(-1)?.band;
    if (!band || dispersionOf(model.domain, material).length === 0) return;
    this.samples.push(sampleMaterial(model, model.domain, { name, material }, band));
  }

  async addMetal(name: string, spec: MetalSpec, backing: Backing) {
    const { model } = this;
    const path = ["boundaries", name];
    const place = { faces: model.facesOfKey[name], isWhole: model.wholeFoils.includes(name) };
    const metal = { ...await readMetal(model, name, spec), name, ...place };
    const wire = model.wiresOfKey.get(name);
    if (metal.faces.length === 0 && !wire?.pieces.length) return;

    const band = await this.#bandFor(path, spec.band);
    if (wire?.pieces.length) {
      const fit = metalWire(metal, wire.pieces[0].radius, band);
      this.#check(path, fit, SKIN_TOLERANCE);
      const conduction = { place: metalPlace(model.domain, wire), admittance: fit.admittance };
      model.domain = withConductions(model.domain, [conduction]);
    }
    const parts = partsOf(metal, backing, band);
    for (const sheet of metalSheets(model.domain, metal, parts, band)) {
      const { faces, admittance, depth } = sheet;
      this.#check(path, sheet, SKIN_TOLERANCE);
      model.domain = withConductions(model.domain, [{ place: { faces }, admittance }]);
      if (parts.some((part) => part.depth < depth)) continue;
      this.samples.push(sampleMetal(model, metal, admittance, this.#band ?? band));
    }
    for (const [key, message] of metalDoubts(model, model.domain, metal, parts, band)) {
      model.warn([...path, ...key], message);
    }
  }

  matchWalls(name: string, material: number): void {
    const matched = this.#band && withMatchedWalls(this.model.domain, material, this.#band);
    if (!matched) return;
    this.model.domain = matched.domain;
    this.usedBand = this.#band;
    if (matched.error <= NOTABLE_MISMATCH) return;
    const message = `the absorbing faces of "${name}" cannot follow its permittivity over the ` +
      `whole band, and reflect about ${rounded(Math.min(100, 50 * matched.error), 2)} % of a ` +
      "wave at worst. Narrow the band, or end the material before those faces.";
    this.model.warn(["materials", name], message);
  }
}
