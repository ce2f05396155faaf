/** Reduces a simulation's CSV files to what its figures show, without holding their rows. */
import { join } from "node:path";
import { forEachRow, readExtent } from "../../formats/number_rows.ts";
import { Envelope } from "../../signal/envelope.ts";
import { PowerSpectrum } from "../../signal/power_spectrum.ts";
import { FILES } from "./folder.ts";
import type { SimulationValues } from "./results.ts";

/** About one for each pixel of a figure's width. */
export const BINS = 600;
const PROBES_DRAWN = 4;
const FEWEST_SAMPLES = 8;
/** The share of a record that is faded at each of its ends. */
const FADE = { ringing: 0.5, whole: 0.02 };

export interface ReducedProbes {
  /** [probes drawn][3] */
  components: Envelope[][];
  /** [probes drawn], or none if the record is too short. */
  spectra: { spacing: number; power: Float64Array }[];
  /** Whether the spectra are those of the time after the sources have ended. */
  isRinging: boolean;
  /** The time between two rows: the step, or a multiple of it where the rows are thinned. */
  interval: number;
}

export async function reduceProbes(
  folder: string,
  probeCount: number,
  { step, steps, sources_end, resonances }: SimulationValues,
): Promise<ReducedProbes> {
  const isRinging = resonances.length > 0 && sources_end !== null;
  if (probeCount === 0) return { components: [], spectra: [], isRinging, interval: step };
  const path = join(folder, FILES.probes);
  const { rows, spacing: interval, last } = await readExtent(path);
  const reachesEnd = last + interval > (steps - 0.5) * step;
  if (!reachesEnd) throw new Error(`${FILES.probes} is cut off`);

  const firstRow = isRinging ? Math.round(sources_end / interval) : 0;
  const samples = rows - firstRow;
  const components = Array.from(
    { length: Math.min(probeCount, PROBES_DRAWN) },
    () => Array.from({ length: 3 }, () => new Envelope(rows, BINS)),
  );
  const fade = isRinging ? FADE.ringing : FADE.whole;
  const spectra = samples < FEWEST_SAMPLES
    ? []
    : components.map(() => new PowerSpectrum(3, samples, fade));

  const envelopes = components.flat();
  await forEachRow(path, 1 + 3 * probeCount, (row, index) => {
    envelopes.forEach((envelope, k) => envelope.add(row[0], row[1 + k]));
    if (index >= firstRow) spectra.forEach((spectrum, probe) => spectrum.add(row, 1 + 3 * probe));
  });
  return {
    components,
    spectra: spectra.map((spectrum) => spectrum.finish(interval)),
    isRinging,
    interval,
  };
}

export async function reduceEnergy(folder: string): Promise<Envelope> {
  const path = join(folder, FILES.energy);
  const { rows } = await readExtent(path);
  const envelope = new Envelope(rows, BINS);
  await forEachRow(path, 2, (row) => envelope.add(row[0], row[1]));
  return envelope;
}
