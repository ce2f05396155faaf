/** The CSV files of a case with ports. */
import type { Table } from "../../../../formats/csv.ts";
import { type Outcome, tableOf } from "../../core/results.ts";
import { groupDelays, inputImpedances, standingWaveRatios } from "./circuit.ts";
import {
  entriesOf,
  networkOf,
  type NetworkResult,
  type PortsCase,
  type PortsValues,
} from "./network.ts";

/** The cells that follow the frequency, in one row for each of the frequencies. */
type Curve = Record<string, number>[];

const ofDriven = (network: NetworkResult, curveOf: (port: number) => Curve) =>
  network.driven.map((port) => curveOf(port + 1));

const CURVES: Record<string, (network: NetworkResult) => Curve[]> = {
  s_parameters: (network) =>
    entriesOf(network).map(({ to, from, values }) =>
      values.map(({ re, im }) => ({ to, from, real: re, imag: im }))
    ),
  port_impedances: ({ ports }) =>
    ports.map(({ impedances, references }, i) =>
      references.map((impedance, k) => ({
        port: i + 1,
        impedance,
        ...ports.some(({ reference }) => reference) && { own_impedance: impedances[k] },
      }))
    ),
  input_impedance: (network) =>
    ofDriven(
      network,
      (port) => inputImpedances(network, port).map(({ re, im }) => ({ port, real: re, imag: im })),
    ),
  vswr: (network) =>
    ofDriven(network, (port) => standingWaveRatios(network, port).map((vswr) => ({ port, vswr }))),
  group_delay: (network) =>
    entriesOf(network).filter(() => network.nudged).map(({ to, from }) =>
      groupDelays(network, [to, from]).map((delay) => ({ to, from, delay }))
    ),
};

export const CSV_FILES = Object.keys(CURVES).map((name) => `${name}.csv`);

const withGaps = (cells: Record<string, number>) =>
  Object.fromEntries(Object.entries(cells).map(([key, x]) => [key, Number.isFinite(x) ? x : null]));

export function csvTables({ runs }: Outcome<PortsCase, PortsValues>): Table[] {
  const network = networkOf(runs);
  return Object.entries(CURVES).flatMap(([name, curvesOf]) => {
    const curves = curvesOf(network);
    const rows = network.frequencies
      .flatMap((frequency, k) => curves.map((curve) => withGaps({ frequency, ...curve[k] })));
    return tableOf(name, rows);
  });
}
