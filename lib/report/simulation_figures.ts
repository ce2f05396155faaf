/** The figures of a simulation: signals, spectra and energy. */
import { formatQuantity } from "../case/units.ts";
import { steppedFrequency } from "../kinds/simulation/resonances.ts";
import type { SimulationValues } from "../kinds/simulation/results.ts";
import type { RunRecord } from "../results/record.ts";
import { caseTitle, type Figure, type Point, type Series } from "./content.ts";
import { keepPeaks, powerSpectrum } from "./signal.ts";

/** The columns of `probes.csv` and `energy.csv`. */
export interface Signals {
  times: Float64Array;
  probes: { name: string; components: Float64Array[] }[];
  energy: { times: Float64Array; values: Float64Array };
}

const PROBES_DRAWN = 4;
/** About one for each pixel of a figure's width. */
const BINS = 600;
/** In decibels below the highest peak: the foot of the axis, and what the band drawn must hold. */
const FLOOR = -100;
const SIGNIFICANT = -40;
const FEWEST_SAMPLES = 8;

/** The axis label and the factor for a quantity of up to `largest`, as "time (ns)" and 1e9. */
function inUnit(dimension: "time" | "frequency", largest: number, si: boolean) {
  if (!si) return { label: dimension, factor: 1 };
  const [number, unit] = formatQuantity(largest, dimension, si).split(" ");
  const factor = 10 ** Math.round(Math.log10(Number(number) / largest));
  return { label: `${dimension} (${unit})`, factor };
}

/** Five digits place a point well within a pixel, and keep the page small. */
function line(label: string, group: number, points: Point[], factor: number): Series {
  const short = (value: number) => Number(value.toPrecision(5));
  const scaled = points.map(([x, y]): Point => [short(x * factor), short(y)]);
  return { label, group, style: "signal", points: scaled };
}

function spectrumFigure(record: RunRecord, values: SimulationValues, probes: Signals["probes"]) {
  const { step, sources_end, resonances, units } = values;
  const isRinging = resonances.length > 0 && sources_end !== null;
  const first = isRinging ? Math.round(sources_end / step) : 0;
  if (probes.length === 0 || probes[0].components[0].length - first < FEWEST_SAMPLES) return [];
  const spectra = probes.map(({ components }) =>
    powerSpectrum(components.map((c) => c.subarray(first)), step, isRinging ? 0.5 : 0.02)
  );
  const peak = Math.max(...spectra.map(({ power }) => power.reduce((a, b) => Math.max(a, b))));
  if (!(peak > 0 && peak < Infinity)) return [];
  const levels = spectra.map(({ power }) =>
    power.map((p) => Math.max(FLOOR, 10 * Math.log10(p / peak)))
  );
  const [{ spacing }] = spectra;
  const frequencies = levels[0].map((_, k) => k * spacing);
  const highest = Math.max(
    ...levels.map((level) => level.findLastIndex((decibels) => decibels > SIGNIFICANT)),
    ...resonances.map(({ frequency }) => frequency / spacing),
  );
  const count = Math.min(frequencies.length, Math.ceil(1.15 * highest) + 2);
  const top = frequencies[count - 1];
  const { label, factor } = inUnit("frequency", top, units !== null);
  const series = levels.map((level, i) =>
    line(probes[i].name, i, keepPeaks(frequencies, level.subarray(0, count), BINS), factor)
  );
  const marks = resonances.map(({ frequency }): Point => {
    // Leapfrog rings slightly above the frequency, which matters for the height of a narrow peak.
    const stepped = steppedFrequency(frequency, step);
    const k = Math.min(count - 1, Math.round(stepped / spacing));
    return [frequency * factor, Math.max(...levels.map((level) => level[k])) + 4];
  });
  if (marks.length > 0) {
    series.push({ label: "resonances", style: "marks", group: 2, points: marks });
  }
  const caption = isRinging
    ? "The spectrum of E at each probe once the sources have ended, under Hann's window. The " +
      "marks are the resonances that harmonic inversion finds in the band that the case asks for."
    : "The spectrum of E at each probe, over the whole record.";
  return [{
    name: `${record.name}-spectrum`,
    title: `${caseTitle(record)}: spectrum`,
    caption,
    x: { label, min: 0, max: top * factor },
    y: { label: "|E| against the peak (dB)", min: FLOOR, max: 10 },
    series,
  }];
}

export function simulationFigures(record: RunRecord, signals: Signals): Figure[] {
  const values = record.runs[0].values as SimulationValues;
  const { units, step, steps } = values;
  const { label, factor } = inUnit("time", step * steps, units !== null);
  const x = { label, min: 0, max: step * steps * factor };
  const withUnit = (quantity: string, unit?: string) => unit ? `${quantity} (${unit})` : quantity;
  const probes = signals.probes.slice(0, PROBES_DRAWN);
  const { energy } = signals;
  const omitted = signals.probes.length > probes.length
    ? ` The first ${probes.length} of ${signals.probes.length} probes are drawn; probes.csv has all.`
    : "";
  const probeFigures = probes.map(({ name, components }, i): Figure => ({
    name: `${record.name}-probe${i + 1}`,
    title: `${caseTitle(record)}: probe ${name}`,
    caption: `The electric field at the probe ${name}.${omitted}`,
    x,
    y: { label: withUnit("E", units?.field) },
    series: components.map((component, k) =>
      line(`E${"xyz"[k]}`, k, keepPeaks(signals.times, component, BINS), factor)
    ),
  }));
  const energyFigure: Figure = {
    name: `${record.name}-energy`,
    title: `${caseTitle(record)}: energy`,
    caption: "The discrete energy, which leapfrog conserves where no source or loss acts.",
    x,
    y: { label: withUnit("energy", units?.energy), min: 0 },
    series: [line("", 0, keepPeaks(energy.times, energy.values, BINS), factor)],
  };
  return [...probeFigures, ...spectrumFigure(record, values, probes), energyFigure];
}
