/** What the media that depend on frequency come to across the band, as the run steps them. */
import { rounded } from "../../../../base/display.ts";
import type { Domain } from "../../../../fem/domain.ts";
import { complex, divide } from "../../../../linalg/complex.ts";
import { type Metal, skinDepth } from "../../../../physics/media/metal.ts";
import { meanPermittivity } from "../../../../physics/media/permittivity.ts";
import { type Admittance, admittanceAt } from "../../../../signal/circuit.ts";
import type { Band } from "../../../../signal/spacing.ts";
import type { Reader, Show } from "../../core/reader.ts";

/** In the case's units, with one entry of each list for each frequency. */
export type MediumSamples =
  & { name: string; frequencies: number[] }
  & (
    | { epsilon: number[]; loss_tangent: number[] }
    | { surface_resistance: number[]; skin_depth: number[] }
  );

const SAMPLES = 5;

function frequenciesIn([low, high]: Band): number[] {
  const count = low < high ? SAMPLES : 1;
  return Array.from({ length: count }, (_, k) => low * (high / low) ** (k / (SAMPLES - 1)));
}

/** Of an anisotropic material, the mean over the directions. */
export function sampleMaterial(
  { write }: Reader,
  domain: Domain,
  { name, material }: { name: string; material: number },
  band: Band,
): MediumSamples {
  const frequencies = frequenciesIn(band);
  const values = frequencies.map((f) => meanPermittivity(domain, material, 2 * Math.PI * f));
  return {
    name,
    frequencies: frequencies.map(write.frequency),
    epsilon: values.map(({ re }) => re),
    loss_tangent: values.map(({ re, im }) => Math.abs(im / re)),
  };
}

/** The resistance is that of one side, where the metal is thinnest. */
export function sampleMetal(
  { scales, write }: Reader,
  metal: Metal & { name: string },
  admittance: Admittance,
  band: Band,
): MediumSamples {
  const frequencies = frequenciesIn(band);
  const impedanceAt = (f: number) => divide(complex(1), admittanceAt(admittance, 2 * Math.PI * f));
  return {
    name: metal.name,
    frequencies: frequencies.map(write.frequency),
    surface_resistance: frequencies.map((f) => impedanceAt(f).re * scales.impedance),
    skin_depth: frequencies.map((f) => skinDepth(metal, f) * scales.length),
  };
}

/** Three lines for each medium. `show` takes the case's units. */
export function describeSamples(media: readonly MediumSamples[], show: Show): string[] {
  const numbers = (values: number[], digits: number) =>
    values.map((value) => rounded(value, digits)).join(", ");
  return media.flatMap((medium) => [
    `${JSON.stringify(medium.name)} at ${
      medium.frequencies.map((f) => show.frequency(f)).join(", ")
    }:`,
    ..."epsilon" in medium
      ? [`  ε′ = ${numbers(medium.epsilon, 4)}`, `  tan δ = ${numbers(medium.loss_tangent, 3)}`]
      : [
        `  surface resistance = ${numbers(medium.surface_resistance, 3)}${show.unit("Ω")}`,
        `  skin depth = ${medium.skin_depth.map((depth) => show.length(depth)).join(", ")}`,
      ],
  ]);
}
