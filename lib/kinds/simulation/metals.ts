/**
 * The surface of a good conductor. A layer of the depth D with no magnetic field behind it has the
 * admittance √(σ/sμ) tanh(D √(sμσ)). That is a wall, and each half of a conductor whose two sides
 * carry the same current.
 */
import type { KeyPath } from "../../case/source.ts";
import { formatQuantity } from "../../case/units.ts";
import type { Domain } from "../../fem/domain.ts";
import { viewFace } from "../../fem/face.ts";
import type { Backing } from "../../physics/media/metal_bodies.ts";
import { rounded, showFrequency, showLength, showPoint } from "./advice/wording.ts";
import type { CaseReader, Range } from "./reading.ts";

/** In the solver's units. */
export interface Metal {
  conductivity: number;
  mu: number;
  thickness?: number;
}

/** Faces of one metal that have the same admittance. */
export interface MetalPart {
  kind: "wall" | "body" | "slit foil" | "whole foil";
  faces: number[];
  /** Of the metal that carries one face's current; infinite unless the case gives a thickness. */
  depth: number;
  /** Of the conductor, as far as the case or the mesh tells. */
  thickness: number;
}

/** A conductor of fewer skin depths is named. */
const THIN = 2;
/** From so many skin depths on, a layer is within 1e-4 of an endless one. */
const ENDLESS = 5;
/**
 * A foil's two sides either share one field or are independent. With a field on one side only, the
 * first errs less in the loss below so many skin depths.
 */
const MOST_FOR_WHOLE_FOIL = 1.7;
/** Below this σ/ωε0 a surface impedance is off by over 1 %. */
const LEAST_METAL_RATIO = 100;

export function skinDepth({ conductivity, mu }: Metal, frequency: number): number {
  return 1 / Math.sqrt(Math.PI * frequency * mu * conductivity);
}

/** Whether a foil stays in the mesh unslit, in a band that ends at `highest`. */
export function staysWhole(metal: Metal, highest: number): boolean {
  return (metal.thickness ?? Infinity) < MOST_FOR_WHOLE_FOIL * skinDepth(metal, highest);
}

/** `isWhole` says that the mesh was not slit along this metal. */
export function partsOf(
  metal: Metal & { faces: Uint32Array; isWhole: boolean },
  backing: Backing,
  [lowest]: Range,
): MetalPart[] {
  const { thickness: given = Infinity } = metal;
  const partAt = (face: number): Omit<MetalPart, "faces"> => {
    const behind = backing.get(face);
    if (behind === "foil") {
      return {
        kind: metal.isWhole ? "whole foil" : "slit foil",
        depth: given / 2,
        thickness: given,
      };
    }
    // A thickness that does not fill the body is a plating.
    const isPlated = behind && given < behind.depth;
    if (!behind || isPlated) return { kind: "wall", depth: given, thickness: given };
    const depth = given < Infinity ? behind.depth : Infinity;
    return { kind: "body", depth, thickness: Math.min(given, 2 * behind.depth) };
  };
  const parts = new Map<string, MetalPart>();
  for (const face of metal.faces) {
    const part = partAt(face);
    if (part.depth > ENDLESS * skinDepth(metal, lowest)) part.depth = Infinity;
    const key = `${part.kind} ${rounded(part.depth)} ${rounded(part.thickness)}`;
    if (!parts.has(key)) parts.set(key, { ...part, faces: [] });
    parts.get(key)!.faces.push(face);
  }
  return [...parts.values()];
}

/** A plate's surface resistance over an endless metal's, with equal and with opposite currents. */
function plateResistances(skinDepths: number) {
  const x = Math.min(skinDepths, 4 * ENDLESS);
  return {
    even: (Math.sinh(x) + Math.sin(x)) / (Math.cosh(x) - Math.cos(x)),
    odd: (Math.sinh(x) - Math.sin(x)) / (Math.cosh(x) + Math.cos(x)),
  };
}

/** What a thin part's admittance leaves out, and the mend. */
function thinConsequence(read: CaseReader, metal: Metal, part: MetalPart, band: Range): string {
  const [atLowest, atHighest] = band.map((f) =>
    plateResistances(part.thickness / skinDepth(metal, f))
  );
  const percent = (share: number) => `${rounded(100 * share, 2)} %`;
  const meshIt = 'mesh it as a volume with "sigma".';
  if (metal.thickness === undefined) {
    const { si, length } = read.scales;
    const typed = formatQuantity(part.thickness * length, "length", si, 3);
    return `It is taken as thick, so its resistance at ${showFrequency(read, band[0])} comes out ` +
      `about ${rounded(atLowest.even, 2)} times too low. Add "thickness": ` +
      `${si ? `"${typed}"` : typed} to this object.`;
  }
  const allowed = "Its impedance allows for that";
  switch (part.kind) {
    case "wall":
      return `${allowed}, with no field behind it. If there is one, mesh that side too.`;
    case "body":
      return `${allowed}, if the current is spread evenly round it. If not, ${meshIt}`;
    case "whole foil": {
      const { even, odd } = atHighest;
      return `${allowed}. With a field on one side only, its loss is up to ` +
        `${percent(odd / (even + odd))} too low. If that matters, ${meshIt}`;
    }
    case "slit foil": {
      const { even, odd } = atLowest;
      return `${allowed}, if both sides carry the same current. But no field passes through, and ` +
        `with a field on one side only its loss is up to ${percent((even - odd) / (even + odd))} ` +
        'too high. If that matters, run the low frequencies on their own, with their "band" in ' +
        "this object.";
    }
  }
}

/** Each with the path of its key within the metal's object. */
export function* metalDoubts(
  read: CaseReader,
  domain: Domain,
  metal: Metal,
  parts: MetalPart[],
  band: Range,
): Generator<[KeyPath, string]> {
  const ratio = metal.conductivity / (2 * Math.PI * band[1] * metal.mu);
  if (ratio < LEAST_METAL_RATIO) {
    const message = `this is no good conductor: at ${showFrequency(read, band[1])} σ/ωε0μ is ` +
      `${rounded(ratio, 2)}, and the skin effect's formula needs ${LEAST_METAL_RATIO}. Mesh it ` +
      'as a volume with "sigma", or give a thin film its "resistance".';
    yield [["conductivity"], message];
  }

  const count = (some: MetalPart[]) => some.reduce((sum, { faces }) => sum + faces.length, 0);
  const unopened = parts.filter(({ kind }) => kind === "slit foil").flatMap(({ faces }) => faces)
    .filter((face) => domain.topology.faceCells[2 * face + 1] >= 0);
  if (3 * unopened.length > count(parts)) {
    const message = "most of the sheet is only one cell wide, so its two sides share one field, " +
      "and its loss may be too low by up to half. Mesh it with two cells across, or more.";
    yield [[], message];
  }

  const skin = skinDepth(metal, band[0]);
  const thin = parts.filter(({ thickness }) => thickness < THIN * skin)
    .sort((a, b) => a.thickness - b.thickness);
  for (const [kind, [part]] of Map.groupBy(thin, ({ kind }) => kind)) {
    const { position } = viewFace(domain, part.faces[0]);
    const subject = kind === "body"
      ? `the conductor near ${showPoint(domain, position)}`
      : "the metal";
    const below = band[0] * (THIN * skin / part.thickness) ** 2;
    const message =
      `${subject} is thinner than two skin depths below ${showFrequency(read, below)}: ` +
      `it is ${showLength(read, part.thickness)} thick, and the skin depth is ` +
      `${showLength(read, skin)} at ${showFrequency(read, band[0])}. ` +
      thinConsequence(read, metal, part, band);
    yield [metal.thickness === undefined ? [] : ["thickness"], message];
  }
}
