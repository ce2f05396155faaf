/** The figures of a simulation: signals, spectra and energy. */
import { formatQuantity } from "../../case/units.ts";
import { steppedFrequency } from "../../physics/leapfrog.ts";
import { logAxis } from "../../results/axes.ts";
import type { Axis, Figure, Point, Series } from "../../results/figure.ts";
import { caseTitle, type Presentation } from "../../results/presentation.ts";
import type { RunRecord } from "../../results/record.ts";
import { Envelope } from "../../signal/envelope.ts";
import { axisUnit } from "../axis_unit.ts";
import { BINS, type ReducedProbes, reduceEnergy, reduceProbes } from "./reduced_signals.ts";
import type { SimulationValues } from "./results.ts";
import type { SimulationCase } from "./schema.ts";
import { type SourceSpectrum, sourceSpectrum } from "./source_spectrum.ts";

/** The foot of a spectrum's axis, in decibels from the highest peak. */
const FLOOR = -100;
/** The band that is drawn holds every level above this. */
const SIGNIFICANT = -40;
/** The band goes on beyond the last significant level by this factor. */
const BAND_MARGIN = 1.15;
/** How many decibels a resonance's mark stands above the curves. */
const MARK_CLEARANCE = 4;
/** A spectrum is divided by the source's only where that has this share of its peak. */
const WEAKEST_SOURCE = 1e-2;
/** The energy's axis reaches down to this share of its peak. */
const LEAST_ENERGY = 1e-10;

const valuesOf = (record: RunRecord) => record.runs[0].values as SimulationValues;
const withUnit = (quantity: string, unit?: string) => unit ? `${quantity} (${unit})` : quantity;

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

/** Zero where the source is too weak to divide by. Undefined if that leaves too little to draw. */
function dividedSpectra({ spectra }: ReducedProbes, source?: SourceSpectrum) {
  if (!source || spectra.length === 0) return undefined;
  const sizes = spectra[0].power.map((_, k) => source(k * spectra[0].spacing));
  const least = WEAKEST_SOURCE * sizes.reduce((a, b) => Math.max(a, b));
  const first = sizes.findIndex((size) => size > least);
  const last = sizes.findLastIndex((size) => size > least);
  if (last <= first) return undefined;
  const divided = spectra.map(({ spacing, power }) => (
    { spacing, power: power.map((value, k) => sizes[k] > least ? value / sizes[k] ** 2 : 0) }
  ));
  return { spectra: divided, first, last };
}

function spectrumFigures(
  record: RunRecord,
  names: string[],
  probes: ReducedProbes,
  source?: SourceSpectrum,
): Figure[] {
  const values = valuesOf(record);
  const { step, resonances, units } = values;
  const divided = dividedSpectra(probes, source);
  const { spectra } = divided ?? probes;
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
  const first = divided?.first ?? 0;
  const count = divided
    ? divided.last + 1
    : Math.min(levels[0].length, Math.ceil(BAND_MARGIN * highest) + 2);
  const top = (count - 1) * spacing;
  const { label, factor } = axisUnit("frequency", top, units !== null);
  const series = levels.map((level, probe) => {
    const envelope = new Envelope(count - first, BINS);
    for (let k = first; k < count; k++) envelope.add(k * spacing, level[k]);
    return line(names[probe], probe, envelope, factor);
  });

  const isDrawn = (frequency: number) => first * spacing <= frequency && frequency <= top;
  const marks = resonances.filter(({ frequency }) => isDrawn(frequency)).map(({ frequency }) => {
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
    caption: spectrumCaption(probes, values) +
      (divided
        ? " It is divided by the source's spectrum, over the band where that has 1 % of its peak."
        : " No single pulse drives this run, so it is not divided by a source's spectrum."),
    x: { label, min: first * spacing * factor, max: top * factor },
    y: { label: `|E${divided ? " / source" : ""}| against the peak (dB)`, min: FLOOR, max: 10 },
    series,
  }];
}

/** `energy.csv` holds the energy of the fields' rates, which is ω² times the energy proper. */
function energyFigure(record: RunRecord, energy: Envelope, x: Axis, factor: number): Figure[] {
  const { units, mean_frequency: frequency } = valuesOf(record);
  const divisor = frequency ? (2 * Math.PI * frequency) ** 2 : 1;
  const curve = line("", 0, energy, factor);
  const least = LEAST_ENERGY * Math.max(0, ...curve.points.map(([, value]) => value));
  const points = curve.points.filter(([, value]) => value > least)
    .map(([t, value]): Point => [t, Number((value / divisor).toPrecision(5))]);
  if (points.length === 0) return [];
  const series = [{ ...curve, points }];
  const conserved = "½∫ε|∂E/∂t|² + μ⁻¹|curl E|², which the steps conserve and energy.csv holds";
  const caption = frequency
    ? `The energy in the field, found as ${conserved}, divided by (2πf)². Here f is the field's ` +
      `root mean square frequency, ${formatQuantity(frequency, "frequency", units !== null, 3)}. ` +
      "That is exact for a free field of one frequency, and an estimate for a broad spectrum."
    : `The quantity ${conserved}. For one mode it is (2πf)² times the energy. This result does ` +
      "not record its mean frequency f, which the change to joules needs.";
  const unit = frequency && units ? "J" : units?.energy;
  return [{
    name: `${record.name}-energy`,
    title: `${caseTitle(record)}: energy`,
    caption,
    x,
    y: logAxis(withUnit(frequency ? "energy" : "(2πf)² × energy", unit), series),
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
  return [
    ...spectrumFigures(record, names, probes, await sourceSpectrum(spec, values)),
    ...probeFigures,
    ...energyFigure(record, energy, timeAxis, factor),
  ];
}

export function presentSimulation(_spec: SimulationCase, record: RunRecord): Presentation {
  return { warnings: valuesOf(record).warnings };
}
