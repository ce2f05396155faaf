/** What a simulation has found, in the few sentences that lead its report. */
import { formatQuantity } from "../../case/units.ts";
import type { RunRecord } from "../../results/record.ts";
import { showFrequency, showResonance, showScattering } from "./accuracy.ts";
import { efficiencyOf, type Pattern, patternValues } from "./phasors/values.ts";
import { entriesOf, networkOf, type NetworkResult } from "./ports/results.ts";
import type { SimulationValues } from "./results.ts";
import type { SimulationCase } from "./schema.ts";
import { listed } from "./set_up_words.ts";

const MOST_NAMED = { resonances: 5, bands: 3, ports: 2, entries: 3, patterns: 3 };
/** The sizes of S at which a band ends: −10 dB for a match, and −3 dB for a passage. */
const MATCHED = 10 ** (-10 / 20);
const PASSED = Math.SQRT1_2;

function ofResonances({ resonances: asked }: SimulationCase, values: SimulationValues): string[] {
  if (!asked) return [];
  const band = `between ${asked.between.join(" and ")}`;
  const { resonances } = values;
  if (resonances.length === 0) return [`No resonance was found ${band}.`];
  const strongest = resonances.toSorted((a, b) => b.amplitude - a.amplitude)
    .slice(0, MOST_NAMED.resonances).sort((a, b) => a.frequency - b.frequency);
  const named = listed(strongest.map((one) => {
    const { frequency, q } = showResonance(one, values);
    return one.q && one.resolvable_q ? `${frequency} (Q = ${q})` : frequency;
  }));
  if (resonances.length === 1) return [`There is one resonance ${band}, at ${named}.`];
  const which = strongest.length < resonances.length ? ". The strongest are at" : ", at";
  return [`There are ${resonances.length} resonances ${band}${which} ${named}.`];
}

/** The first and the last index of each run of values that pass a test. */
function runsWhere(values: number[], holds: (value: number) => boolean): number[][] {
  const firsts = [...values.keys()].filter((k) => holds(values[k]) && !holds(values[k - 1]));
  const lasts = [...values.keys()].filter((k) => holds(values[k]) && !holds(values[k + 1]));
  return firsts.map((first, i) => [first, lasts[i]]);
}

function ofEntry(
  { name, to, from, values: entry }: ReturnType<typeof entriesOf>[number],
  { frequencies, error, si }: NetworkResult,
  values: SimulationValues,
): string {
  const sizes = entry.map(({ re, im }) => Math.hypot(re, im));
  // A frequency of a sweep stands for those half way to its neighbours.
  const frequencyAt = (k: number) => {
    const gap = Math.abs(frequencies[k] - frequencies[k > 0 ? k - 1 : 1]);
    return frequencies.length > 2 && gap < frequencies[k] / 10
      ? showFrequency(frequencies[k], gap / frequencies[k], values)
      : formatQuantity(frequencies[k], "frequency", si);
  };
  const levelAt = (k: number) => {
    const { level } = showScattering(sizes[k], 0, error);
    const short = level.startsWith("<") ? level : String(Number(Number(level).toFixed(1)));
    return `${short.replace("-", "−")} dB at ${frequencyAt(k)}`;
  };
  if (sizes.length === 1) return `${name} is ${levelAt(0)}.`;
  const lowest = sizes.reduce((best, size, k) => size < sizes[best] ? k : best, 0);
  const highest = sizes.reduce((best, size, k) => size > sizes[best] ? k : best, 0);
  const bands = runsWhere(sizes, (size) => to === from ? size < MATCHED : size > PASSED);
  const bound = to === from ? "below −10 dB" : "above −3 dB";
  if (bands.length === 0) {
    const best = to === from ? `lowest, ${levelAt(lowest)}` : `highest, ${levelAt(highest)}`;
    return `${name} is nowhere ${bound}; at its ${best}.`;
  }
  const spans = bands.slice(0, MOST_NAMED.bands).map(([first, last]) =>
    first === last
      ? `at ${frequencyAt(first)}`
      : `from ${frequencyAt(first)} to ${frequencyAt(last)}`
  );
  const more = bands.length - spans.length;
  const where = listed(more > 0 ? [...spans, `in ${more} more of the sweep's bands`] : spans);
  return `${name} is ${bound} ${where}. At its lowest it is ${levelAt(lowest)}.`;
}

function ofNetwork(record: RunRecord, values: SimulationValues): string[] {
  const network = networkOf(record.runs);
  const column = entriesOf(network).filter(({ from }) => from === network.driven[0] + 1);
  const passages = column.filter(({ to, from }) => to !== from).slice(0, MOST_NAMED.entries);
  const reflection = column.filter(({ to, from }) => to === from);
  return [...passages, ...reflection].map((entry) => ofEntry(entry, network, values));
}

function ofPattern(pattern: Pattern, { port, units }: SimulationValues): string {
  const { frequency, peak } = pattern;
  const { directivity, rcs } = patternValues(pattern, peak.intensity);
  const at = `At ${formatQuantity(frequency, "frequency", units !== null)}` +
    (port ? `, from port ${port.driven},` : "");
  const towards = `towards θ = ${Math.round(peak.theta)}°, φ = ${Math.round(peak.phi)}°`;
  if (rcs !== null) {
    const area = `${rcs.toPrecision(3)}${units ? " m²" : ""}`;
    return `${at} the radar cross section is largest ${towards}, with ${area}.`;
  }
  if (directivity === null) return `${at} nothing is radiated.`;
  const efficiency = efficiencyOf(pattern);
  const share = efficiency === null
    ? ""
    : `, and ${Math.round(100 * efficiency)} % of the accepted power is radiated`;
  return `${at} the directivity is ${
    (10 * Math.log10(directivity)).toFixed(1)
  } dBi ${towards}${share}.`;
}

export function answerOf(spec: SimulationCase, record: RunRecord): string[] {
  const runs = record.runs.map(({ values }) => values as SimulationValues);
  const [values] = runs;
  const patterns = runs.slice(0, MOST_NAMED.ports).flatMap((run) =>
    (run.phasors?.far?.patterns ?? []).slice(0, MOST_NAMED.patterns)
      .map((pattern) => ofPattern(pattern, run))
  );
  const found = [
    ...spec.ports ? ofNetwork(record, values) : ofResonances(spec, values),
    ...patterns,
  ];
  if (found.length > 0) return found;
  const time = (t: number) => formatQuantity(t, "time", values.units !== null, 3);
  const { sources_end, steps, step } = values;
  const free = sources_end ? `, and is free of its sources from t = ${time(sources_end)}` : "";
  return [`The field was followed up to t = ${time(steps * step)}${free}.`];
}
