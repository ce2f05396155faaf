/** The tables, files and words that are drawn from the runs of a case with ports. */
import { type DisplayTable, listed } from "../../../../base/display.ts";
import type { Table } from "../../../../formats/csv.ts";
import { touchstoneText } from "../../../../formats/touchstone.ts";
import { type Complex, magnitude, phase } from "../../../../linalg/complex.ts";
import type { Report, Shown } from "../../core/feature.ts";
import { type Outcome, type Result, shownOf, tableOf } from "../../core/results.ts";
import {
  describeFrequencies,
  dispersionOf,
  percent,
  roundedFor,
  showError,
  showFixed,
  showSupported,
} from "../../core/wording.ts";
import { drawNetwork } from "./figures.ts";
import {
  decibels,
  entriesOf,
  type Entry,
  largestOf,
  meshErrorsOfS,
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

/**
 * The level and the phase of an entry of S that may be off by `error`. Where that is a decibel or
 * more, the level has its range beside it.
 */
export function showScattering(value: Complex, error: number, decimals = 2, unit = "") {
  const size = magnitude(value);
  const level = decibels(value);
  const [least, most] = [Math.max(0, size - error), size + error].map((x) => 20 * Math.log10(x));
  // A passive device gives no more than it gets.
  const top = Math.max(Math.round(level), Math.min(0, Math.ceil(most)));
  const range = size > error ? `${Math.floor(least)} to ${top}` : `up to ${top}`;
  return {
    level: showFixed(level, most - level, decimals) + unit +
      (level - least < 1 ? "" : ` (${range})`),
    phase: showFixed(phase(value) / Math.PI * 180, error / size / Math.PI * 180 || 0, 1),
  };
}

const showShift = (shift: number) => percent(Number(showError(shift)));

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
  const ofMesh = meshErrorsOfS(runs);
  const added = ofMesh ? `, and may be up to ${showError(largestOf(ofMesh))}` : "";
  const comments = [
    `${title}, from tetwave ${version}`,
    `S is within about ${within} of an endless run's. The mesh's error comes on top${added}.`,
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

/** The relative error of a port's impedance, by the run that shows it best. */
function errorOfPort({ runs }: OfPorts, port: number): number | undefined {
  const errors = runs.flatMap(({ mesh_error }) => mesh_error?.impedances?.[port] ?? []);
  return errors.length > 0 ? Math.min(...errors) : undefined;
}

/** A mode is described before the run, so its figures lose their digits here. */
function describePort(result: OfPorts, port: number): string {
  const { description } = networkOf(result.runs).ports[port];
  const error = errorOfPort(result, port);
  if (!error) return description;
  const figures = /(?<=(?:impedance|effective ε|cut-off) (?:\S+ to )?)[\d.]+/g;
  return description.replace(figures, (figure) => String(roundedFor(Number(figure), error, 5)));
}

function portsTable(result: OfPorts, { ports }: NetworkResult): DisplayTable {
  const { title, show, runs } = result;
  const rows = ports.map((port, i) => {
    const run = runs.find((values) => values.port.driven === i + 1);
    const doubt = errorOfPort(result, i) ?? 0;
    const ends = [port.impedances[0], port.impedances.at(-1)!].map((z) => roundedFor(z, doubt, 5));
    const impedance = [...new Set(ends)].join(" to ") + show.unit("Ω") +
      (doubt ? ` ± ${percent(doubt)}` : "");
    const ofMesh = run?.mesh_error?.s && largestOf(run.mesh_error.s);
    const error = run &&
      `${run.port.error.toExponential(1)}${run.port.settled ? "" : ", not converged"}`;
    const stepping = run
      ? [String(run.steps), show.time(run.steps * run.step, 4), error!, showError(ofMesh)]
      : ["-", "-", "-", "-"];
    return [String(i + 1), describePort(result, i), impedance, ...stepping];
  });
  const header = [
    "port",
    "kind",
    "impedance",
    "steps",
    "end",
    "error of S from stopping",
    "from the mesh",
  ];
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

/** [frequencies] From stopping and from the mesh. */
function errorsOfS({ runs }: OfPorts): number[] {
  const { frequencies, error } = networkOf(runs);
  const ofMesh = meshErrorsOfS(runs);
  return frequencies.map((_, k) => error + (ofMesh?.[k] ?? 0));
}

/** How far the mesh may move a resonance or a notch near a frequency, relative to it. */
function shiftAt({ runs }: OfPorts, frequency: number): number {
  const shifts = runs.map(({ mesh_error }) => mesh_error?.shift ?? 0);
  return largestOf(shifts) + dispersionOf(frequency, runs[0]);
}

function valueTables(result: OfPorts, network: NetworkResult): DisplayTable[] {
  const { title, show, runs } = result;
  const errors = errorsOfS(result);
  const isMeasured = meshErrorsOfS(runs) !== undefined;
  const { shown, some } = shownOf(network.frequencies);
  const groups = Map.groupBy(entriesOf(network), (_, i) => Math.floor(i / SHOWN_ENTRIES));
  return [...groups.values()].map((entries) => ({
    title: `${title}: S-parameters${some}`,
    header: [
      "frequency",
      ...entries.flatMap(({ name }) => [`${name} (dB)`, `${name} (°)`]),
      ...isMeasured ? ["estimated error", "features may shift"] : ["error, without the mesh's"],
    ],
    rows: shown.map((k) => [
      show.frequency(network.frequencies[k], 5),
      ...entries.flatMap(({ values }) => {
        const shown = showScattering(values[k], errors[k]);
        return [shown.level, shown.phase];
      }),
      showError(errors[k]),
      ...isMeasured ? [showShift(shiftAt(result, network.frequencies[k]))] : [],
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
  { frequencies }: NetworkResult,
  result: OfPorts,
): string {
  const { show, runs } = result;
  const errors = errorsOfS(result);
  const sizes = entry.map(magnitude);
  // A frequency of a sweep stands for those half way to its neighbours.
  const frequencyAt = (k: number) => {
    const gap = Math.abs(frequencies[k] - frequencies[k > 0 ? k - 1 : 1]);
    // The shift is stated apart, and is often ten times the truth, so one more digit is kept.
    const error = shiftAt(result, frequencies[k]) / 10 + gap / frequencies[k];
    return frequencies.length > 2 && gap < frequencies[k] / 10
      ? showSupported(frequencies[k], error, runs[0])
      : show.frequency(frequencies[k], 4);
  };
  const levelAt = (k: number) => {
    const { level } = showScattering(entry[k], errors[k], 1, " dB");
    return `${level.replaceAll("-", "−")} at ${frequencyAt(k)}`;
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

/** Where S is steep, a small shift makes a large error at one frequency. So the shift comes first. */
function ofMeshError(result: OfPorts, { frequencies }: NetworkResult): string[] {
  const errors = meshErrorsOfS(result.runs);
  if (!errors) return [];
  const shift = showShift(shiftAt(result, frequencies.at(-1)!));
  const [least, most] = [errors.reduce((a, b) => Math.min(a, b)), largestOf(errors)]
    .map((error) => Number(showError(error)));
  const range = least < most ? `${least} where it is flat, and ${most} where it is steep` : most;
  return [
    `The mesh may shift resonances and notches by up to ${shift}.`,
    `At a fixed frequency, it may put S off by ${range}.`,
  ];
}

function present(result: OfPorts): Shown {
  const { spec, runs, show } = result;
  const network = networkOf(runs);
  const column = entriesOf(network).filter(({ from }) => from === network.driven[0] + 1);
  const passages = column.filter(({ to, from }) => to !== from).slice(0, MOST_NAMED.entries);
  const reflection = column.filter(({ to, from }) => to === from);
  const described = spec.ports.map((port, i) => {
    const { impedances } = network.ports[i];
    const impedance = "lumped" in port ? `, ${impedances[0]}${show.unit("Ω")}` : "";
    const use = port.excite ? "driven in a run of its own" : "terminated, and not driven";
    return `Port ${i + 1} on ${portGroups(port).join(", ")}: ${
      describePort(result, i)
    }${impedance}; ${use}`;
  });
  return {
    answer: [
      ...[...passages, ...reflection].map((entry) => ofEntry(entry, network, result)),
      ...ofMeshError(result, network),
    ],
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
