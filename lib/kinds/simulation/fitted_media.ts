/** Adds to a domain what has to be fitted over a band: loss tangents, metals and matched walls. */
import { groupFaces } from "../../case/binding.ts";
import type { KeyPath } from "../../case/source.ts";
import { type Domain, withConductions } from "../../fem/domain.ts";
import { facesOfKind } from "../../fem/face_kinds.ts";
import { meanValue } from "../../fem/tensor.ts";
import { metalSheets, withLossTangent, withMatchedWalls } from "../../physics/media/fitted.ts";
import { LOSS_TANGENT_TOLERANCE, SKIN_TOLERANCE } from "../../physics/media/laws.ts";
import { partsOf } from "../../physics/media/metal.ts";
import { type Backing, backingOf } from "../../physics/media/metal_bodies.ts";
import { dispersionOf } from "../../physics/media/permittivity.ts";
import { admittanceAt } from "../../signal/circuit.ts";
import type { Fit } from "../../signal/passive_fit.ts";
import type { Excitation } from "./advice/excitations.ts";
import { percent, placed, rounded, showFrequency } from "./advice/wording.ts";
import { type FilledDomain, readMetal } from "./media.ts";
import type { MediumSpec, MetalSpec } from "./media_schema.ts";
import { type MediumSamples, sampleMaterial, sampleMetal } from "./medium_samples.ts";
import { metalDoubts } from "./metals.ts";
import { portGroups } from "./ports/read_ports.ts";
import type { CaseReader, Range } from "./reading.ts";
import type { SimulationCase } from "./schema.ts";

/** What a run must know of the fits. Frequencies are in the solver's units. */
export interface Media {
  /** The case's band, if a fit depends on it. */
  fittedBand?: Range;
  /** The band of each loss tangent and metal, by its place in the case. */
  fits: { path: KeyPath; band: Range }[];
  samples: MediumSamples[];
  warnings: string[];
}

/** What a case's band comes from. `bands` are in the case's units. */
export interface Asked {
  excitations: readonly Excitation[];
  bands: readonly Range[];
}

/** A band that starts at 0 is fitted from this share of its top. */
const SHARE_FOR_ZERO = 0.01;
/** Above this, the constant loss tangent's ε∞ is too small a part of ε′ to be kept. */
const LARGEST_LOSS_TANGENT = 1;
/** A larger change of ε′ from the typed value is named. Half of it shows in a wave's phase. */
const NOTABLE_DRIFT = 0.02;
const NOTABLE_MISMATCH = 0.06;

function caseBand({ excitations, bands }: Asked, time: number): Range | undefined {
  const spans = [
    ...excitations.flatMap(({ spectrum }) => spectrum ? [spectrum] : []),
    ...bands.map(([low, high]) => [(low || SHARE_FOR_ZERO * high) * time, high * time]),
  ];
  if (spans.length === 0) return undefined;
  return [Math.min(...spans.map(([low]) => low)), Math.max(...spans.map(([, high]) => high))];
}

/** Collects the fits of one case. */
class Fitter {
  readonly media: Media = { fits: [], samples: [], warnings: [] };
  domain: Domain;

  constructor(
    private readonly read: CaseReader,
    private readonly filled: FilledDomain,
    private readonly band?: Range,
  ) {
    const { facesOfKey: _faces, wholeFoils: _foils, ...domain } = filled;
    this.domain = domain;
  }

  #warn(path: KeyPath, message: string): void {
    this.media.warnings.push(placed(this.read, path, message));
  }

  async #bandFor(path: KeyPath, own?: MetalSpec["band"]): Promise<Range> {
    const { read } = this;
    const bands = own ? [await read.range([...path, "band"], own, "frequency")] : [];
    const band = caseBand({ excitations: [], bands }, read.scales.time) ?? this.band;
    if (!band) {
      throw read.source.refuse(
        path,
        "this is fitted over a band of frequencies, and the case has none. Give a source a " +
          '"pulse", or add "resonances", or write "band": [lowest, highest] in this object.',
      );
    }
    if (!own) this.media.fittedBand = band;
    this.media.fits.push({ path, band });
    return band;
  }

  #check(path: KeyPath, { error }: Fit, tolerance: number): void {
    if (error <= tolerance) return;
    throw this.read.source.refuse(
      path,
      `no passive medium follows this over the whole band: the best is off by ` +
        `${percent(error)}. Give it a narrower "band".`,
    );
  }

  async addLossTangent(name: string, material: number, given: MediumSpec["loss_tangent"] = 0) {
    const { read } = this;
    const path = ["materials", name, "loss_tangent"];
    const spec = typeof given === "number" ? { value: given } : given;
    if (spec.value < 0) {
      const message = "a negative loss tangent is a gain, so the medium is not passive. Make it " +
        "positive, whichever sign of time your formula has.";
      throw read.source.refuse(path, message);
    }
    if (spec.value > LARGEST_LOSS_TANGENT) {
      const message = `a loss tangent above ${LARGEST_LOSS_TANGENT} is not constant over a band ` +
        'in any real dielectric. Describe the loss by "sigma" or by "poles".';
      throw read.source.refuse(path, message);
    }
    const givenAt = spec.at === undefined
      ? undefined
      : await read.positive([...path, "at"], spec.at, "frequency") * read.scales.time;
    if (spec.value === 0 || !this.domain.materialOf.includes(material)) return;

    const band = await this.#bandFor(path, spec.band);
    const at = 2 * Math.PI * (givenAt ?? Math.sqrt(band[0] * band[1]));
    const { epsilon } = this.domain.materials[material];
    const fit = withLossTangent(this.domain, material, { tangent: spec.value, at, band });
    this.#check(path, fit, LOSS_TANGENT_TOLERANCE);
    this.domain = fit.domain;

    // With "at" the case itself says where ε′ holds, and the rest is the law that it asks for.
    const ends = this.band ?? band;
    const shares = ends.map((f) =>
      admittanceAt(fit.admittance, 2 * Math.PI * f).im / (2 * Math.PI * f)
    );
    if (givenAt || shares.every((share) => Math.abs(share - 1) <= NOTABLE_DRIFT)) return;
    const [bottom, top] = ends.map((f) => showFrequency(read, f));
    const [atBottom, atTop] = shares.map((share) => rounded(share * meanValue(epsilon)));
    const message = `a constant loss tangent makes ε′ fall with frequency, so it is ` +
      `${rounded(meanValue(epsilon), 6)} only at ${showFrequency(read, at / (2 * Math.PI))}, the ` +
      `middle of the band. The run has ${atBottom} at ${bottom}, and ${atTop} at ${top}. Say ` +
      `where "epsilon" holds, as in "loss_tangent": { "value": ${spec.value}, "at": ` +
      `${read.scales.si ? `"${top}"` : top} }.`;
    this.#warn(path, message);
  }

  sample(name: string, material: number): void {
    const { read, domain } = this;
    const band = this.band ?? this.media.fits.at(-1)?.band;
    if (!band || dispersionOf(domain, material).length === 0) return;
    this.media.samples.push(sampleMaterial(read, domain, { name, material }, band));
  }

  async addMetal(name: string, spec: MetalSpec, backing: Backing) {
    const { read, filled } = this;
    const path = ["boundaries", name];
    const metal = {
      ...await readMetal(read, name, spec),
      name,
      faces: filled.facesOfKey[name],
      isWhole: filled.wholeFoils.includes(name),
    };
    if (metal.faces.length === 0) return;

    const band = await this.#bandFor(path, spec.band);
    const parts = partsOf(metal, backing, band);
    for (const sheet of metalSheets(filled, metal, parts, band)) {
      const { faces, admittance, depth } = sheet;
      this.#check(path, sheet, SKIN_TOLERANCE);
      this.domain = withConductions(this.domain, [{ place: { faces }, admittance }]);
      if (parts.some((part) => part.depth < depth)) continue;
      this.media.samples.push(sampleMetal(read, metal, admittance, this.band ?? band));
    }
    for (const [key, message] of metalDoubts(read, filled, metal, parts, band)) {
      this.#warn([...path, ...key], message);
    }
  }

  matchWalls(name: string, material: number): void {
    const matched = this.band && withMatchedWalls(this.domain, material, this.band);
    if (!matched) return;
    const { domain, error } = matched;
    this.domain = domain;
    this.media.fittedBand = this.band;
    if (error <= NOTABLE_MISMATCH) return;
    const message =
      `the absorbing faces of "${name}" cannot follow its permittivity over the whole ` +
      `band, and reflect about ${rounded(Math.min(100, 50 * error), 2)} % of a wave at worst. ` +
      "Narrow the band, or end the material before those faces.";
    this.#warn(["materials", name], message);
  }
}

/** A port takes its faces from "*", and so parts a line's inner conductor from its outer one. */
function metalBesidePorts({ ports = [] }: SimulationCase, read: CaseReader, domain: Domain) {
  const metalFaces = facesOfKind(domain, "metal");
  if (metalFaces.length === 0) return metalFaces;
  const taken = new Set(
    ports.flatMap((port, i) =>
      portGroups(port).flatMap((group) => [...groupFaces(read, domain.mesh, ["ports", i], group)])
    ),
  );
  return metalFaces.filter((face) => !taken.has(face));
}

export async function fitMedia(
  spec: SimulationCase,
  read: CaseReader,
  filled: FilledDomain,
  asked: Asked,
): Promise<{ domain: Domain; media: Media }> {
  const fitter = new Fitter(read, filled, caseBand(asked, read.scales.time));
  for (const [material, [name, medium]] of Object.entries(spec.materials).entries()) {
    if (medium === "pec") continue;
    await fitter.addLossTangent(name, material, medium.loss_tangent);
    fitter.sample(name, material);
    fitter.matchWalls(name, material);
  }
  const backing = backingOf(filled, metalBesidePorts(spec, read, filled));
  for (const [name, sheet] of Object.entries(spec.boundaries)) {
    if (typeof sheet !== "string" && "conductivity" in sheet) {
      await fitter.addMetal(name, sheet, backing);
    }
  }
  return { domain: fitter.domain, media: fitter.media };
}
