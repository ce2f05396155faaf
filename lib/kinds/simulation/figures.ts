/** The figures of a simulation: signals, spectra and energy. */
import { formatQuantity } from "../../case/units.ts";
import type { Figure, Point, Series } from "../../results/figure.ts";
import { caseTitle, type Presentation } from "../../results/presentation.ts";
import type { RunRecord } from "../../results/record.ts";
import { Envelope } from "../../signal/envelope.ts";
import { BINS, type ReducedProbes, reduceEnergy, reduceProbes } from "./reduced_signals.ts";
import { steppedFrequency } from "./resonances.ts";
import type { SimulationValues } from "./results.ts";
import type { SimulationCase } from "./schema.ts";

/** The foot of a spectrum's axis, in decibels from the highest peak. */
const FLOOR = -100;
/** The band that is drawn holds every level above this. */
const SIGNIFICANT = -40;
/** The band goes on beyond the last significant level by this factor. */
const BAND_MARGIN = 1.15;
/** How many decibels a resonance's mark stands above the curves. */
const MARK_CLEARANCE = 4;

const valuesOf = (record: RunRecord) => record.runs[0].values as SimulationValues;
const withUnit = (quantity: string, unit?: string) => unit ? `${quantity} (${unit})` : quantity;

/** The axis label and the factor for a quantity of up to `largest`, as "time (ns)" and 1e9. */
export function axisUnit(dimension: "time" | "frequency", largest: number, si: boolean) {
  if (!si) return { label: dimension, factor: 1 };
  const [number, unit] = formatQuantity(largest, dimension, si).split(" ");
  const factor = 10 ** Math.round(Math.log10(Number(number) / largest));
  return { label: withUnit(dimension, unit), factor };
}

/** Five digits place a point well within a pixel, and keep the page small. */
function line(label: string, group: number, { samples }: Envelope, factor: number): Series {
  const short = (value: number) => Number(value.toPrecision(5));
  const points = samples.map(([x, y]): Point => [short(x * factor), short(y)]);
  return { label, group, style: "signal", points };
}

function spectrumCaption({ isRinging, interval }: ReducedProbes, values: SimulationValues): string {
  const caption = isRinging
    ? "The spectrum of E at each probe once the sources have ended, under Hann's window. The " +
      "marks are the resonances that harmonic inversion finds in the band that the case asks for."
    : "The spectrum of E at each probe, over the whole record.";
  const isThinned = Math.round(interval / values.step) > 1;
  if (!isThinned) return caption;
  const nyquist = formatQuantity(0.5 / interval, "frequency", values.units !== null);
  return `${caption} The rows are thinned, so a frequency above ${nyquist} shows as a lower one.`;
}

function spectrumFigures(record: RunRecord, names: string[], probes: ReducedProbes): Figure[] {
  const values = valuesOf(record);
  const { step, resonances, units } = values;
  const { spectra } = probes;
  const peak = Math.max(...spectra.map(({ power }) => power.reduce((a, b) => Math.max(a, b))));
  if (!(peak > 0 && peak < Infinity)) return [];
  const { spacing } = spectra[0];
  /** [probes drawn][frequencies], in decibels. */
  const levels = spectra.map(({ power }) =>
    power.map((value) => Math.max(FLOOR, 10 * Math.log10(value / peak)))
  );

  const highest = Math.max(
    ...levels.map((level) => level.findLastIndex((decibels) => decibels > SIGNIFICANT)),
    ...resonances.map(({ frequency }) => frequency / spacing),
  );
  const count = Math.min(levels[0].length, Math.ceil(BAND_MARGIN * highest) + 2);
  const top = (count - 1) * spacing;
  const { label, factor } = axisUnit("frequency", top, units !== null);
  const series = levels.map((level, probe) => {
    const envelope = new Envelope(count, BINS);
    for (let k = 0; k < count; k++) envelope.add(k * spacing, level[k]);
    return line(names[probe], probe, envelope, factor);
  });

  const marks = resonances.filter(({ frequency }) => frequency <= top).map(({ frequency }) => {
    // Leapfrog rings slightly above the frequency, which matters for the height of a narrow peak.
    const k = Math.min(count - 1, Math.round(steppedFrequency(frequency, step) / spacing));
    const height = Math.max(...levels.map((level) => level[k]));
    return [frequency * factor, height + MARK_CLEARANCE] as Point;
  });
  if (marks.length > 0) {
    series.push({ label: "resonances", style: "marks", group: 2, points: marks });
  }
  return [{
    name: `${record.name}-spectrum`,
    title: `${caseTitle(record)}: spectrum`,
    caption: spectrumCaption(probes, values),
    x: { label, min: 0, max: top * factor },
    y: { label: "|E| against the peak (dB)", min: FLOOR, max: 10 },
    series,
  }];
}

export async function drawSignals(
  spec: SimulationCase,
  record: RunRecord,
  folder: string,
): Promise<Figure[]> {
  const values = valuesOf(record);
  const { units, step, steps } = values;
  const names = Object.keys(spec.probes);
  const probes = await reduceProbes(folder, names.length, values);
  const energy = await reduceEnergy(folder);

  const { label, factor } = axisUnit("time", step * steps, units !== null);
  const timeAxis = { label, min: 0, max: step * steps * factor };
  const drawn = probes.components.length;
  const omitted = drawn < names.length
    ? ` The first ${drawn} of ${names.length} probes are drawn; probes.csv has all.`
    : "";
  const probeFigures = probes.components.map((components, probe): Figure => ({
    name: `${record.name}-probe${probe + 1}`,
    title: `${caseTitle(record)}: probe ${names[probe]}`,
    caption: `The electric field at the probe ${names[probe]}.${omitted}`,
    x: timeAxis,
    y: { label: withUnit("E", units?.field) },
    series: components.map((envelope, axis) => line(`E${"xyz"[axis]}`, axis, envelope, factor)),
  }));
  const energyFigure: Figure = {
    name: `${record.name}-energy`,
    title: `${caseTitle(record)}: energy`,
    caption: "The discrete energy, which leapfrog conserves where no source or loss acts.",
    x: timeAxis,
    y: { label: withUnit("energy", units?.energy), min: 0 },
    series: [line("", 0, energy, factor)],
  };
  return [...probeFigures, ...spectrumFigures(record, names, probes), energyFigure];
}

export function presentSimulation(_spec: SimulationCase, record: RunRecord): Presentation {
  return { warnings: valuesOf(record).warnings };
}
