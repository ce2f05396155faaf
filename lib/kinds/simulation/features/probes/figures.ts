/** The figures of the probes' signals and spectra, from `probes.csv` without holding its rows. */
import { join } from "node:path";
import { parseQuantity } from "../../../../case/units.ts";
import { forEachRow, readExtent } from "../../../../formats/number_rows.ts";
import { magnitude } from "../../../../linalg/complex.ts";
import { steppedFrequency } from "../../../../physics/leapfrog.ts";
import { portSpectrum } from "../../../../physics/ports/port_pulse.ts";
import { pulseTransform } from "../../../../physics/sources/pulse.ts";
import type { Figure, Point } from "../../../../results/figure.ts";
import { Envelope } from "../../../../signal/envelope.ts";
import { PowerSpectrum } from "../../../../signal/power_spectrum.ts";
import { axisUnit } from "../../../axis_unit.ts";
import type { CoreCase } from "../../core/keys.ts";
import { BINS, type Result, SI_UNITS, signalLine, timeAxis } from "../../core/results.ts";
import type { InitialCase } from "../initial_field/initial_field.ts";
import type { PortsValues } from "../ports/network.ts";
import type { SourcesCase } from "../sources/sources.ts";

/** What the figures need of a case and of its run. */
type DrawnCase = CoreCase & Partial<SourcesCase & InitialCase> & { probes: object };
export type DrawnValues = Partial<PortsValues> & { resonances: { frequency: number }[] };
type Drawn = Result<DrawnCase, DrawnValues>;

const PROBES_DRAWN = 4;
const FEWEST_SAMPLES = 8;
/** The share of a record that is faded at each of its ends. */
const FADE = { ringing: 0.5, whole: 0.02 };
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

type ReducedProbes = Awaited<ReturnType<typeof reduceProbes>>;

async function reduceProbes(
  folder: string,
  probeCount: number,
  { step, steps, sources_end, resonances }: Drawn["runs"][number],
) {
  const isRinging = resonances.length > 0 && sources_end !== null;
  if (probeCount === 0) return { components: [], spectra: [], isRinging, interval: step };
  const path = join(folder, "probes.csv");
  const { rows, spacing: interval, last } = await readExtent(path);
  const reachesEnd = last + interval > (steps - 0.5) * step;
  if (!reachesEnd) throw new Error("probes.csv is cut off");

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
    /** [probes drawn][3] */
    components,
    /** [probes drawn], or none if the record is too short. */
    spectra: spectra.map((spectrum) => spectrum.finish(interval)),
    /** Whether the spectra are those of the time after the sources have ended. */
    isRinging,
    /** The time between two rows: the step, or a multiple of it where the rows are thinned. */
    interval,
  };
}

/** The magnitude of a Fourier transform, at a frequency in the case's units. */
type SourceSpectrum = (frequency: number) => number;

/** Undefined unless one pulse drives the whole run. */
async function sourceSpectrum(
  { spec: { sources = [], initial }, runs: [{ port_pulse }], si }: Drawn,
): Promise<SourceSpectrum | undefined> {
  if (port_pulse) return portSpectrum(port_pulse);
  const pulse = sources[0]?.pulse;
  const isCommon = sources.every((source) =>
    JSON.stringify(source.pulse) === JSON.stringify(pulse)
  );
  if (!pulse || !isCommon || initial) return undefined;
  const read = (quantity: string | number) => parseQuantity(quantity, "frequency", si);
  const given = { frequency: await read(pulse.frequency), bandwidth: await read(pulse.bandwidth) };
  return (frequency) => magnitude(pulseTransform(given, frequency));
}

function spectrumCaption({ isRinging, interval }: ReducedProbes, { runs, show }: Drawn): string {
  const caption = isRinging
    ? "The spectrum of E at each probe once the sources have ended, under Hann's window. The " +
      "marks are the resonances that harmonic inversion finds in the band that the case asks for."
    : "The spectrum of E at each probe, over the whole record.";
  const isThinned = Math.round(interval / runs[0].step) > 1;
  if (!isThinned) return caption;
  const nyquist = show.frequency(0.5 / interval, 4);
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

function spectrumFigures(result: Drawn, probes: ReducedProbes, source?: SourceSpectrum): Figure[] {
  const { name, title, spec, si, runs: [{ step, resonances }] } = result;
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
  const { label, factor } = axisUnit("frequency", top, si);
  const series = levels.map((level, probe) => {
    const envelope = new Envelope(count - first, BINS);
    for (let k = first; k < count; k++) envelope.add(k * spacing, level[k]);
    return signalLine(Object.keys(spec.probes)[probe], probe, envelope, factor);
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
    name: `${name}-spectrum`,
    title: `${title}: spectrum`,
    caption: spectrumCaption(probes, result) +
      (divided
        ? " It is divided by the source's spectrum, over the band where that has 1 % of its peak."
        : " No single pulse drives this run, so it is not divided by a source's spectrum."),
    x: { label, min: first * spacing * factor, max: top * factor },
    y: { label: `|E${divided ? " / source" : ""}| against the peak (dB)`, min: FLOOR, max: 10 },
    series,
  }];
}

export async function drawProbes(result: Drawn, folder: string): Promise<Figure[]> {
  const { name, title, spec, show, runs: [values] } = result;
  const names = Object.keys(spec.probes);
  const probes = await reduceProbes(folder, names.length, values);
  const { x, factor } = timeAxis(values);
  const drawn = probes.components.length;
  const omitted = ` The first ${drawn} of ${names.length} probes are drawn; probes.csv has all.`;
  const signals = probes.components.map((components, probe): Figure => ({
    name: `${name}-probe${probe + 1}`,
    title: `${title}: probe ${names[probe]}`,
    caption: `The electric field at the probe ${names[probe]}.${
      drawn < names.length ? omitted : ""
    }`,
    x,
    y: { label: show.label("E", SI_UNITS.field) },
    series: components.map((signal, axis) => signalLine(`E${"xyz"[axis]}`, axis, signal, factor)),
  }));
  return [...spectrumFigures(result, probes, await sourceSpectrum(result)), ...signals];
}
