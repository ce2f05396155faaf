/** What the media that depend on frequency come to across the band, as the run steps them. */
import { formatQuantity } from "../../case/units.ts";
import type { Domain } from "../../fem/domain.ts";
import { complex, divide } from "../../linalg/complex.ts";
import { type Metal, skinDepth } from "../../physics/media/metal.ts";
import { meanPermittivity } from "../../physics/media/permittivity.ts";
import { type Admittance, admittanceAt } from "../../signal/circuit.ts";
import { rounded } from "./advice/wording.ts";
import type { CaseReader, Range } from "./reading.ts";

/** In the case's units, with one entry of each list for each frequency. */
export type MediumSamples =
  & { name: string; frequencies: number[] }
  & (
    | { epsilon: number[]; loss_tangent: number[] }
    | { surface_resistance: number[]; skin_depth: number[] }
  );

const SAMPLES = 5;

function frequenciesIn([low, high]: Range): number[] {
  const count = low < high ? SAMPLES : 1;
  return Array.from({ length: count }, (_, k) => low * (high / low) ** (k / (SAMPLES - 1)));
}

/** Of an anisotropic material, the mean over the directions. */
export function sampleMaterial(
  { scales }: CaseReader,
  domain: Domain,
  { name, material }: { name: string; material: number },
  band: Range,
): MediumSamples {
  const frequencies = frequenciesIn(band);
  const values = frequencies.map((f) => meanPermittivity(domain, material, 2 * Math.PI * f));
  return {
    name,
    frequencies: frequencies.map((f) => f / scales.time),
    epsilon: values.map(({ re }) => re),
    loss_tangent: values.map(({ re, im }) => Math.abs(im / re)),
  };
}

/** The resistance is that of one side, where the metal is thinnest. */
export function sampleMetal(
  { scales }: CaseReader,
  metal: Metal & { name: string },
  admittance: Admittance,
  band: Range,
): MediumSamples {
  const frequencies = frequenciesIn(band);
  const impedanceAt = (f: number) => divide(complex(1), admittanceAt(admittance, 2 * Math.PI * f));
  return {
    name: metal.name,
    frequencies: frequencies.map((f) => f / scales.time),
    surface_resistance: frequencies.map((f) => impedanceAt(f).re * scales.impedance),
    skin_depth: frequencies.map((f) => skinDepth(metal, f) * scales.length),
  };
}

/** Three lines for each medium. */
export function describeSamples(media: readonly MediumSamples[], si: boolean): string[] {
  const numbers = (values: number[], digits: number) =>
    values.map((value) => rounded(value, digits)).join(", ");
  const quantities = (values: number[], dimension: "frequency" | "length") =>
    values.map((value) => formatQuantity(value, dimension, si, 3)).join(", ");
  return media.flatMap((medium) => [
    `${JSON.stringify(medium.name)} at ${quantities(medium.frequencies, "frequency")}:`,
    ..."epsilon" in medium
      ? [`  ε′ = ${numbers(medium.epsilon, 4)}`, `  tan δ = ${numbers(medium.loss_tangent, 3)}`]
      : [
        `  surface resistance = ${numbers(medium.surface_resistance, 3)}${si ? " Ω" : ""}`,
        `  skin depth = ${quantities(medium.skin_depth, "length")}`,
      ],
  ]);
}
