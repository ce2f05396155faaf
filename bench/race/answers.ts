/** Reads the answer to each device from the files that tetwave has written. */
import { join } from "node:path";
import { readTable } from "../../lib/formats/csv.ts";
import type { FarFieldValues } from "../../lib/kinds/simulation/features/far_field/pattern.ts";
import { complex, magnitude } from "../../lib/linalg/complex.ts";
import { findExtrema } from "../../lib/signal/extrema.ts";

export type Reader = (folder: string, values: FarFieldValues) => Promise<number[]>;

/** A peak of the cavity filter passes nearly everything. */
const LEAST_PEAK = 0.5;

/** The strongest one. */
export const resonanceOf: Reader = async (folder) => {
  const { rows } = await readTable(join(folder, "resonances.csv"));
  const strongestFirst = rows.toSorted((a, b) => Number(b.amplitude) - Number(a.amplitude));
  return strongestFirst.slice(0, 1).map(({ frequency }) => Number(frequency));
};

/** The scattering cross-section at each frequency. */
export const scatteringOf: Reader = (_, { phasors }) =>
  Promise.resolve(
    phasors.far.patterns.map(({ radiated, incident_density }) => radiated / incident_density!),
  );

/** Along +z, at each frequency. */
export const directivityOf: Reader = async (folder) => {
  const { rows } = await readTable(join(folder, "far_field.csv"));
  return rows.filter(({ theta, phi }) => theta === 0 && phi === 0)
    .map(({ directivity }) => Number(directivity));
};

/** Those of the wave that leaves a port, each with the magnitude at the next frequency. */
async function extremaAt(folder: string, port: number, kind: "minimum" | "maximum") {
  const table = await readTable(join(folder, "s_parameters.csv"));
  const rows = table.rows.filter(({ to }) => to === port);
  const frequencies = rows.map(({ frequency }) => Number(frequency));
  const s = rows.map(({ real, imag }) => complex(Number(real), Number(imag)));
  return findExtrema(frequencies, s, kind).map((frequency) => (
    { frequency, height: magnitude(s[frequencies.findIndex((next) => next >= frequency)]) }
  ));
}

export const peaksOf: Reader = async (folder) => {
  const peaks = await extremaAt(folder, 2, "maximum");
  return peaks.filter(({ height }) => height > LEAST_PEAK).map(({ frequency }) => frequency);
};

/** The deepest one. */
export function dipOf(port: number): Reader {
  return async (folder) => {
    const dips = await extremaAt(folder, port, "minimum");
    return dips.toSorted((a, b) => a.height - b.height).slice(0, 1).map((dip) => dip.frequency);
  };
}
