/** A case's ports as they are read and as they are stored, and the S that all of its runs give. */
import { z } from "zod";
import { remembered } from "../../../../base/remembered.ts";
import { type Complex, complex, magnitude } from "../../../../linalg/complex.ts";
import type { PortPulse } from "../../../../physics/ports/port_pulse.ts";
import { asymmetry, powerRange, scatteringOf } from "../../../../physics/ports/scattering.ts";
import { type CaseWith, frequenciesSchema } from "../../core/keys.ts";
import type { Turn } from "../../core/model.ts";
import type { RunValues } from "../../core/results.ts";
import { type PlacedPort, portSchema } from "./read_ports.ts";

export const portsKeys = {
  ports: z.array(portSchema).min(1).optional()
    .describe("The [ports](sources.md#ports), numbered from 1. The case then gives S-parameters."),
  frequencies: frequenciesSchema.optional().describe("Where S is wanted: a range or a list."),
};
export type PortsCase = CaseWith<typeof portsKeys, "ports"> & { time?: { tolerance?: number } };

export interface Network {
  ports: PlacedPort[];
  /** The ports that have a run, counted from 0. */
  driven: number[];
  /** Ascending. */
  frequencies: number[];
  tolerance: number;
  pulse: PortPulse;
  /** The highest frequency that the pulse is made for. */
  top: number;
}

/** The run of a driven port, counted from 1. */
export const portTurn = (number: number): Turn => ({
  number,
  name: `port ${number}`,
  folder: `port_${number}`,
});

/** What an expectation's units and formula come to. It is stored with the results. */
export type SMeasure = {
  /** The indices of the first and the last frequency that it is about. */
  first: number;
  last: number;
  /** [2 × those frequencies] The formula's real and imaginary parts. */
  expected: number[];
  near: number[];
};

/** In the case's units. */
type PortSummary = {
  description: string;
  cut_off: number;
  /** [frequencies] What its waves are referred to. */
  impedances: number[];
};

/** What one driven port's run stores. */
type PortValues = {
  /** Counted from 1. */
  driven: number;
  tolerance: number;
  /** How far its column of S may be from that of an endless run. */
  error: number;
  settled: boolean;
  /** [ports][2 × frequencies] Real and imaginary parts, for a generator of unit amplitude. */
  incoming: number[][];
  outgoing: number[][];
  /** What all runs share. The first stores it. */
  network?: { frequencies: number[]; ports: PortSummary[]; measures: SMeasure[] };
};

export type PortsValues = {
  port: PortValues;
  /** The current of the driven port's generator. */
  port_pulse: { duration: number; carrier: number };
};

export type NetworkResult = ReturnType<typeof joinRuns>;

export const largestOf = (values: number[]) => values.reduce((a, b) => Math.max(a, b), -Infinity);

const networks = new WeakMap<object, NetworkResult>();

/** It is computed once for a list of runs. */
export const networkOf = (runs: readonly PortsValues[]) =>
  remembered(networks, runs, () => joinRuns(runs.map(({ port }) => port)));

function joinRuns(runs: PortValues[]) {
  const { frequencies, ports } = runs[0].network!;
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
  const range: [number, number] = [-largestOf(powers.map((power) => -power)), largestOf(powers)];
  return {
    frequencies,
    matrices,
    ports,
    /** Counted from 0. */
    driven,
    error: largestOf(runs.map(({ error }) => error)),
    /** The largest |Sij − Sji|; null with one driven port. */
    asymmetry: driven.length > 1 ? largestOf(matrices.map(asymmetry)) : null,
    /** The least and the most power that comes out for a unit that goes in, above every cut-off. */
    power: range,
    /** The largest wave that a port which is not driven sends back in. */
    mismatch: largestOf(carrying.map(({ mismatch }) => mismatch)),
  };
}

/** [frequencies] How far the mesh may put any entry of S off, if every run has measured that. */
export function meshErrorsOfS(runs: readonly RunValues[]): number[] | undefined {
  const columns = runs.flatMap(({ mesh_error }) => mesh_error?.s ? [mesh_error.s] : []);
  if (columns.length < runs.length) return undefined;
  return columns[0].map((_, k) => largestOf(columns.map((column) => column[k])));
}

/** As "S21", or "S12,3" where the digits alone would be ambiguous. */
export function entryName(to: number, from: number): string {
  return `S${to}${to > 9 || from > 9 ? "," : ""}${from}`;
}

/** An exact zero is given a finite level, which JSON and a figure can hold. */
export function decibels(value: Complex): number {
  return 20 * Math.log10(Math.max(magnitude(value), Number.EPSILON));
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
export type Entry = ReturnType<typeof entriesOf>[number];
