/** Warns of a metal that is too thin, or too poor a conductor, for its surface impedance. */
import { rounded } from "../../../../base/display.ts";
import type { KeyPath } from "../../../../case/source.ts";
import type { Domain } from "../../../../fem/domain.ts";
import { viewFace } from "../../../../fem/face.ts";
import { isInnerFace } from "../../../../fem/simplices.ts";
import {
  type Metal,
  type MetalPart,
  plateResistances,
  skinDepth,
} from "../../../../physics/media/metal.ts";
import type { Band } from "../../../../signal/spacing.ts";
import type { Reader } from "../../core/reader.ts";
import { percent, showPoint } from "../../core/wording.ts";

/** A conductor of fewer skin depths is named. */
const THIN = 2;
/** Below this σ/ωε0 a surface impedance is off by over 1 %. */
const LEAST_METAL_RATIO = 100;

/** What a thin part's admittance leaves out, and the mend. */
function thinConsequence(
  { show, scales }: Reader,
  metal: Metal,
  part: MetalPart,
  band: Band,
): string {
  const [atLowest, atHighest] = band.map((f) =>
    plateResistances(part.thickness / skinDepth(metal, f))
  );

  const meshIt = 'mesh it as a volume with "sigma".';
  if (metal.thickness === undefined) {
    const typed = show.length(part.thickness);
    return `It is taken as thick, so its resistance at ${show.frequency(band[0])} comes out ` +
      `about ${rounded(atLowest.even, 2)} times too low. Add "thickness": ` +
      `${scales.si ? `"${typed}"` : typed} to this object.`;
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
  reader: Reader,
  domain: Domain,
  metal: Metal,
  parts: MetalPart[],
  band: Band,
): Generator<[KeyPath, string]> {
  const { show } = reader;
  const ratio = metal.conductivity / (2 * Math.PI * band[1] * metal.mu);
  if (ratio < LEAST_METAL_RATIO) {
    const message = `this is no good conductor: at ${show.frequency(band[1])} σ/ωε0μ is ` +
      `${rounded(ratio, 2)}, and the skin effect's formula needs ${LEAST_METAL_RATIO}. Mesh it ` +
      'as a volume with "sigma", or give a thin film its "resistance".';
    yield [["conductivity"], message];
  }

  const count = (some: MetalPart[]) => some.reduce((sum, { faces }) => sum + faces.length, 0);
  const unopened = parts.filter(({ kind }) => kind === "slit foil").flatMap(({ faces }) => faces)
    .filter((face) => isInnerFace(domain, face));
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
    const message = `${subject} is thinner than two skin depths below ${show.frequency(below)}: ` +
      `it is ${show.length(part.thickness)} thick, and the skin depth is ` +
      `${show.length(skin)} at ${show.frequency(band[0])}. ` +
      thinConsequence(reader, metal, part, band);
    yield [metal.thickness === undefined ? [] : ["thickness"], message];
  }
}
