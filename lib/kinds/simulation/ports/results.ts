/** The tables, files and verdicts that are drawn from the runs of a case with ports. */
import type { DisplayTable } from "../../../base/display.ts";
import { formatQuantity } from "../../../case/units.ts";
import { touchstoneText } from "../../../formats/touchstone.ts";
import { complex, phase } from "../../../linalg/complex.ts";
import { asymmetry, powerRange, scatteringOf } from "../../../physics/ports/scattering.ts";
import { caseTitle } from "../../../results/presentation.ts";
import type { RunRecord, RunResult } from "../../../results/record.ts";
import { judge } from "../../../results/verdict.ts";
import { thinned } from "../../../signal/spacing.ts";
import { showScattering } from "../accuracy.ts";
import { rounded } from "../advice/wording.ts";
import type { SimulationValues } from "../results.ts";
import type { SimulationCase } from "../schema.ts";
import type { PortSummary, PortValues } from "./port_values.ts";
import { entryName, measureS, type SMeasure, sSubject, type Sweep } from "./s_measures.ts";

export interface NetworkResult extends Sweep {
  ports: PortSummary[];
  /** Counted from 0. */
  driven: number[];
  measures: SMeasure[];
  /** The largest of the runs' errors. */
  error: number;
  /** The largest |Sij − Sji|; null with one driven port. */
  asymmetry: number | null;
  /** The least and the most power that comes out for a unit that goes in, above every cut-off. */
  power: [least: number, most: number];
  /** The largest wave that a port which is not driven sends back in. */
  mismatch: number;
}

/** The terminal shows S at so many frequencies, and for so many entries in one table. */
const SHOWN_FREQUENCIES = 11;
const SHOWN_ENTRIES = 4;

export const runValues = ({ values }: RunResult) =>
  values as SimulationValues & { port: PortValues };

const largestOf = (values: number[]) => values.reduce((a, b) => Math.max(a, b), -Infinity);

export function networkOf(results: readonly RunResult[]): NetworkResult {
  const runs = results.map((result) => runValues(result).port);
  const { frequencies, ports, measures } = runs[0].network!;
  const driven = runs.map((run) => run.driven - 1);
  const matrices = frequencies.map((_, k) => {
    const valueIn = (parts: number[]) => complex(parts[2 * k], parts[2 * k + 1]);
    const waves = runs.map(({ incoming, outgoing }) =>
      ports.map((_, i) => ({ incoming: valueIn(incoming[i]), outgoing: valueIn(outgoing[i]) }))
    );
    return scatteringOf(waves, driven);
  });
  const carrying = matrices.filter((_, k) =>
    ports.every(({ cut_off }) => frequencies[k] > cut_off)
  );
  const powers = carrying.flatMap(powerRange);
  return {
    frequencies,
    matrices,
    si: runValues(results[0]).units !== null,
    ports,
    driven,
    measures,
    error: largestOf(runs.map(({ error }) => error)),
    asymmetry: driven.length > 1 ? largestOf(matrices.map(asymmetry)) : null,
    power: [-largestOf(powers.map((power) => -power)), largestOf(powers)],
    mismatch: largestOf(carrying.map(({ mismatch }) => mismatch)),
  };
}

/** Every entry that is known, column by column. */
export function entriesOf({ ports, driven, matrices }: NetworkResult) {
  return driven.flatMap((from, column) =>
    ports.map((_, to) => ({
      to: to + 1,
      from: from + 1,
      name: entryName(to + 1, from + 1),
      values: matrices.map(({ entries }) => entries[to][column]),
    }))
  );
}

const isConstant = ({ impedances }: PortSummary) => impedances.every((z) => z === impedances[0]);

/** The files that a case with ports ends with. */
export function networkFiles(name: string, drivenCount: number): string[] {
  return ["s_parameters.csv", "port_impedances.csv", `${name}.s${drivenCount}p`];
}

export function concludeNetwork(
  spec: SimulationCase,
  results: readonly RunResult[],
): Pick<RunRecord, "tables" | "verdicts"> {
  const network = networkOf(results);
  const entries = entriesOf(network);
  const scattering = {
    name: "s_parameters",
    columns: ["frequency", "to", "from", "real", "imag"],
    rows: network.frequencies.flatMap((frequency, k) =>
      entries.map(({ to, from, values }) => {
        return { frequency, to, from, real: values[k].re, imag: values[k].im };
      })
    ),
  };
  const impedances = {
    name: "port_impedances",
    columns: ["frequency", "port", "impedance"],
    rows: network.frequencies.flatMap((frequency, k) =>
      network.ports.map((port, i) => ({ frequency, port: i + 1, impedance: port.impedances[k] }))
    ),
  };
  const verdicts = spec.expect.map((expectation, i) =>
    judge(
      { ...expectation, subject: sSubject(expectation) },
      measureS(expectation, network.measures[i], network),
    )
  );
  return { tables: [scattering, impedances], verdicts };
}

/** The Touchstone file holds the driven ports, with the others as part of the device. */
export function networkDocuments(record: RunRecord): Record<string, string> {
  const { frequencies, matrices, ports, driven, si, error } = networkOf(record.runs);
  const comments = [
    `${caseTitle(record)}, from tetwave ${record.version}`,
    `S is within about ${
      error.toExponential(1)
    } of an endless run's. The mesh's error comes on top.`,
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
  return { [networkFiles(record.name, driven.length).at(-1)!]: text };
}

function portsTable(record: RunRecord, { ports, si }: NetworkResult): DisplayTable {
  const time = (t: number) => formatQuantity(t, "time", si);
  const rows = ports.map((port, i) => {
    const run = record.runs.map(runValues).find((values) => values.port.driven === i + 1);
    const ends = [port.impedances[0], port.impedances.at(-1)!].map((z) => rounded(z, 5));
    const impedance = [...new Set(ends)].join(" to ") + (si ? " Ω" : "");
    const error = run &&
      `${run.port.error.toExponential(1)}${run.port.settled ? "" : ", not converged"}`;
    const stepping = run
      ? [String(run.steps), time(run.steps * run.step), error!]
      : ["-", "-", "-"];
    return [String(i + 1), port.description, impedance, ...stepping];
  });
  const header = ["port", "kind", "impedance", "steps", "end", "error of S from stopping"];
  return { title: `${caseTitle(record)}: ports`, header, rows };
}

function checksTable(record: RunRecord, network: NetworkResult): DisplayTable {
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
  return { title: `${caseTitle(record)}: checks of S`, header: ["distance", "value"], rows };
}

function valueTables(record: RunRecord, network: NetworkResult): DisplayTable[] {
  const { frequencies, si } = network;
  const shown = thinned([...frequencies.keys()], SHOWN_FREQUENCIES);
  const some = shown.length < frequencies.length
    ? `, at ${shown.length} of ${frequencies.length} frequencies`
    : "";
  const groups = Map.groupBy(entriesOf(network), (_, i) => Math.floor(i / SHOWN_ENTRIES));
  return [...groups.values()].map((entries) => ({
    title: `${caseTitle(record)}: S-parameters${some}`,
    header: ["frequency", ...entries.flatMap(({ name }) => [`${name} (dB)`, `${name} (°)`])],
    rows: shown.map((k) => [
      formatQuantity(frequencies[k], "frequency", si, 5),
      ...entries.flatMap(({ values }) => {
        const size = Math.hypot(values[k].re, values[k].im);
        const shown = showScattering(size, phase(values[k]), network.error);
        return [shown.level, shown.phase];
      }),
    ]),
  }));
}

export function displayNetwork(record: RunRecord): DisplayTable[] {
  const network = networkOf(record.runs);
  const { element, tetrahedra, dofs, step } = runValues(record.runs[0]);
  const discretisation = {
    title: caseTitle(record),
    header: ["element", "tetrahedra", "dofs", "step"],
    rows: [[element, String(tetrahedra), String(dofs), formatQuantity(step, "time", network.si)]],
  };
  return [
    discretisation,
    portsTable(record, network),
    ...valueTables(record, network),
    checksTable(record, network),
  ];
}
