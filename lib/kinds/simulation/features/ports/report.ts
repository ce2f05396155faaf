/** The tables, files and words that are drawn from the runs of a case with ports. */
import { type DisplayTable, listed, rounded } from "../../../../base/display.ts";
import type { Table } from "../../../../formats/csv.ts";
import { touchstoneText } from "../../../../formats/touchstone.ts";
import { phase } from "../../../../linalg/complex.ts";
import type { Report, Shown } from "../../core/feature.ts";
import { type Outcome, type Result, shownOf, tableOf } from "../../core/results.ts";
import { describeFrequencies, DIGITS_NOTE, showSupported } from "../../core/wording.ts";
import { drawNetwork } from "./figures.ts";
import {
  entriesOf,
  type Entry,
  networkOf,
  type NetworkResult,
  type PortsCase,
  type PortsValues,
  portTurn,
} from "./network.ts";
import { portGroups } from "./read_ports.ts";

type OfPorts = Result<PortsCase, PortsValues>;

/** The terminal shows so many entries in one table. */
const SHOWN_ENTRIES = 4;
const MOST_NAMED = { bands: 3, entries: 3 };
/** The sizes of S at which a band ends: −10 dB for a match, and −3 dB for a passage. */
const MATCHED = 10 ** (-10 / 20);
const PASSED = Math.SQRT1_2;

export const touchstoneFile = (name: string, driven: number[]) => `${name}.s${driven.length}p`;

/** The level and the phase of an entry of S that may be off by `error`. */
export function showScattering(size: number, radians: number, error: number) {
  const decibels = (value: number) => 20 * Math.log10(value);
  if (size <= error) return { level: `< ${Math.ceil(decibels(2 * error))}`, phase: "-" };
  const fixed = (value: number, doubt: number, most: number) =>
    value.toFixed(Math.max(0, Math.min(most, -Math.floor(Math.log10(doubt)))))
      .replace(/^-(?=[0.]*$)/, "");
  return {
    level: fixed(decibels(size), decibels(1 + error / size), 2),
    phase: fixed(radians / Math.PI * 180, error / size / Math.PI * 180, 1),
  };
}

function tables({ runs }: Outcome<PortsCase, PortsValues>): Table[] {
  const network = networkOf(runs);
  const entries = entriesOf(network);
  const scattering = network.frequencies.flatMap((frequency, k) =>
    entries.map(({ to, from, values }) => ({
      frequency,
      to,
      from,
      real: values[k].re,
      imag: values[k].im,
    }))
  );
  const impedances = network.frequencies.flatMap((frequency, k) =>
    network.ports.map((port, i) => ({ frequency, port: i + 1, impedance: port.impedances[k] }))
  );
  return [...tableOf("s_parameters", scattering), ...tableOf("port_impedances", impedances)];
}

const isConstant = ({ impedances }: { impedances: number[] }) =>
  impedances.every((z) => z === impedances[0]);

/** The Touchstone file holds the driven ports, with the others as part of the device. */
function documents({ name, title, version, si, runs }: OfPorts): Record<string, string> {
  const { frequencies, matrices, ports, driven, error } = networkOf(runs);
  const within = error.toExponential(1);
  const comments = [
    `${title}, from tetwave ${version}`,
    `S is within about ${within} of an endless run's. The mesh's error comes on top.`,
    ...driven.map((port, i) => {
      const own = isConstant(ports[port])
        ? ""
        : ", normalised to its mode's own impedance, which port_impedances.csv lists";
      return `File port ${i + 1} is port ${port + 1} of the case${own}.`;
    }),
  ];
  if (driven.length < ports.length) {
    comments.push("The ports that are not driven are terminated. s_parameters.csv has their rows.");
  }
  if (!si) comments.push("The case has no unit: Hz and ohms stand for its plain numbers.");
  const text = touchstoneText({
    comments,
    frequencies,
    references: driven.map((port) => isConstant(ports[port]) ? ports[port].impedances[0] : 1),
    matrices: matrices.map(({ entries }) => driven.map((port) => entries[port])),
  });
  return { [touchstoneFile(name, driven)]: text };
}

function portsTable({ title, show, runs }: OfPorts, { ports }: NetworkResult): DisplayTable {
  const rows = ports.map((port, i) => {
    const run = runs.find((values) => values.port.driven === i + 1);
    const ends = [port.impedances[0], port.impedances.at(-1)!].map((z) => rounded(z, 5));
    const impedance = [...new Set(ends)].join(" to ") + show.unit("Ω");
    const error = run &&
      `${run.port.error.toExponential(1)}${run.port.settled ? "" : ", not converged"}`;
    const stepping = run
      ? [String(run.steps), show.time(run.steps * run.step, 4), error!]
      : ["-", "-", "-"];
    return [String(i + 1), port.description, impedance, ...stepping];
  });
  const header = ["port", "kind", "impedance", "steps", "end", "error of S from stopping"];
  return { title: `${title}: ports`, header, rows };
}

function checksTable({ title }: OfPorts, network: NetworkResult): DisplayTable {
  const { asymmetry, power: [least, most], mismatch, driven, ports } = network;
  const rows = [
    [
      "from reciprocal: the largest |Sij − Sji|",
      asymmetry?.toExponential(1) ?? "needs two driven ports",
    ],
    ["from passive: the most power gained", Math.max(0, most - 1).toExponential(1)],
    ["from lossless: the most power lost", Math.max(0, 1 - least).toExponential(1)],
  ];
  if (driven.length < ports.length) {
    rows.push(["from matched: the echo of the ports not driven", mismatch.toExponential(1)]);
  }
  return { title: `${title}: checks of S`, header: ["distance", "value"], rows };
}

function valueTables({ title, show }: OfPorts, network: NetworkResult): DisplayTable[] {
  const { shown, some } = shownOf(network.frequencies);
  const groups = Map.groupBy(entriesOf(network), (_, i) => Math.floor(i / SHOWN_ENTRIES));
  return [...groups.values()].map((entries) => ({
    title: `${title}: S-parameters${some}`,
    header: ["frequency", ...entries.flatMap(({ name }) => [`${name} (dB)`, `${name} (°)`])],
    rows: shown.map((k) => [
      show.frequency(network.frequencies[k], 5),
      ...entries.flatMap(({ values }) => {
        const size = Math.hypot(values[k].re, values[k].im);
        const shown = showScattering(size, phase(values[k]), network.error);
        return [shown.level, shown.phase];
      }),
    ]),
  }));
}

/** The first and the last index of each run of values that pass a test. */
function runsWhere(values: number[], holds: (value: number) => boolean): number[][] {
  const firsts = [...values.keys()].filter((k) => holds(values[k]) && !holds(values[k - 1]));
  const lasts = [...values.keys()].filter((k) => holds(values[k]) && !holds(values[k + 1]));
  return firsts.map((first, i) => [first, lasts[i]]);
}

function ofEntry(
  { name, to, from, values: entry }: Entry,
  { frequencies, error }: NetworkResult,
  { show, runs }: OfPorts,
): string {
  const sizes = entry.map(({ re, im }) => Math.hypot(re, im));
  // A frequency of a sweep stands for those half way to its neighbours.
  const frequencyAt = (k: number) => {
    const gap = Math.abs(frequencies[k] - frequencies[k > 0 ? k - 1 : 1]);
    return frequencies.length > 2 && gap < frequencies[k] / 10
      ? showSupported(frequencies[k], gap / frequencies[k], runs[0])
      : show.frequency(frequencies[k], 4);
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

function present(result: OfPorts): Shown {
  const { spec, runs, show } = result;
  const network = networkOf(runs);
  const column = entriesOf(network).filter(({ from }) => from === network.driven[0] + 1);
  const passages = column.filter(({ to, from }) => to !== from).slice(0, MOST_NAMED.entries);
  const reflection = column.filter(({ to, from }) => to === from);
  const described = spec.ports.map((port, i) => {
    const { description, impedances } = network.ports[i];
    const impedance = "lumped" in port ? `, ${impedances[0]}${show.unit("Ω")}` : "";
    const use = port.excite ? "driven in a run of its own" : "terminated, and not driven";
    return `Port ${i + 1} on ${portGroups(port).join(", ")}: ${description}${impedance}; ${use}`;
  });
  return {
    answer: [...passages, ...reflection].map((entry) => ofEntry(entry, network, result)),
    paragraphs: [DIGITS_NOTE],
    facts: {
      Ports: described,
      "Asked for": [`S-parameters at ${describeFrequencies(spec.frequencies!)}`],
    },
    figures: drawNetwork(result, network),
  };
}

export const portsReport: Report<PortsCase, PortsValues> = {
  turnOf: ({ port }) => portTurn(port.driven),
  measuredIn: ({ port }) => port.network?.measures,
  tables,
  documents,
  display(result) {
    const network = networkOf(result.runs);
    return [
      portsTable(result, network),
      ...valueTables(result, network),
      checksTable(result, network),
    ];
  },
  present,
};
