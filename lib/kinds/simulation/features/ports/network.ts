/** A case's ports as they are read and as they are stored, and the S that all of its runs give. */
import { z } from "zod";
import { remembered } from "../../../../base/remembered.ts";
import { type Complex, complex, magnitude } from "../../../../linalg/complex.ts";
import type { Waves } from "../../../../physics/ports/port.ts";
import type { PortPulse } from "../../../../physics/ports/port_pulse.ts";
import { type Referral, referred } from "../../../../physics/ports/referral.ts";
import {
  asymmetry,
  powerRange,
  type Scattering,
  scatteringOf,
} from "../../../../physics/ports/scattering.ts";
import { type CaseWith, frequenciesSchema } from "../../core/keys.ts";
import type { Turn } from "../../core/model.ts";
import type { Result, RunValues } from "../../core/results.ts";
import { type PlacedPort, portSchema } from "./read_ports.ts";

export const portsKeys = {
  ports: z.array(portSchema).min(1).optional()
    .describe("The [ports](sources.md#ports), numbered from 1. The case then gives S-parameters."),
  frequencies: frequenciesSchema.optional().describe("Where S is wanted: a range or a list."),
};
export type PortsCase = CaseWith<typeof portsKeys, "ports"> & { time?: { tolerance?: number } };

/** `shift` is in the solver's units, and `reference` in the case's. */
export type ReferredPort = PlacedPort & { shift?: number; reference?: number };

export interface Network {
  ports: ReferredPort[];
  /** [ports] */
  lines: PortLine[];
  /** The most that referring S magnifies its error. */
  magnification: number;
  /** The ports that have a run, counted from 0. */
  driven: number[];
  /** Ascending. */
  frequencies: number[];
  tolerance: number;
  pulse: PortPulse;
  /** The highest frequency that the pulse is made for. */
  top: number;
}

/** As those of `PortAnalysis`, at a frequency of the band. They are the ports' own, not referred. */
export interface SteadyWaves {
  wavesAt(frequency: number): Waves[];
  perIncomingWave(frequency: number): Complex;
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

/** A port at some frequencies, in the case's units. Earlier releases store the first member alone. */
export type PortLine = {
  /** [frequencies] What its own waves are referred to. */
  impedances: number[];
  /** [2 × frequencies] Those of its `Referral`, as real and imaginary parts. */
  line_impedances?: number[];
  travels?: number[];
  reference?: number;
};

type PortSummary = PortLine & { description: string; cut_off: number; has_terminals?: boolean };

/** What can take power besides the ports: open space, a loss in a closed device, or nothing. */
export type Enclosure = "open" | "lossy" | "lossless";

/** Of the incident power, at one frequency: what no wave brings out, and what each sheet takes of it. */
export type StrayPower = { lost: number; by_port: number[] };

/** [ports][2 × frequencies] Real and imaginary parts, for a generator of unit amplitude. */
export type StoredWaves = Record<keyof Waves, number[][]>;

/** What one driven port's run stores. */
type PortValues = StoredWaves & {
  /** Counted from 1. */
  driven: number;
  tolerance: number;
  /** How far its column of S may be from that of an endless run. */
  error: number;
  settled: boolean;
  /** The waves a hair below each frequency, and [frequencies] the error of S's change from there. */
  nudged?: StoredWaves & { errors: number[] };
  /** At some of the frequencies, if the device is lossless. */
  stray_power?: StrayPower[];
  /** What all runs share. The first stores it. */
  network?: {
    frequencies: number[];
    ports: PortSummary[];
    measures: SMeasure[];
    enclosure?: Enclosure;
    nudged?: { frequencies: number[]; ports: PortLine[] };
  };
};

export type PortsValues = {
  port: PortValues;
  /** The current of the driven port's generator. */
  port_pulse: { duration: number; carrier: number };
};

export type OfPorts = Result<PortsCase, PortsValues>;
export type NetworkResult = ReturnType<typeof joinRuns>;

export const largestOf = (values: number[]) => values.reduce((a, b) => Math.max(a, b), -Infinity);

const networks = new WeakMap<object, NetworkResult>();

/** It is computed once for a list of runs. */
export const networkOf = (runs: readonly PortsValues[]) =>
  remembered(networks, runs, () => joinRuns(runs.map(({ port }) => port)));

export const flattened = (values: Complex[]) => values.flatMap(({ re, im }) => [re, im]);
const valueAt = (parts: number[], k: number) => complex(parts[2 * k], parts[2 * k + 1]);

/** [ports] At frequency number k. */
export function referralsAt(lines: readonly PortLine[], k: number): Referral[] {
  return lines.map(({ impedances, line_impedances, travels, reference }) => ({
    impedance: line_impedances ? valueAt(line_impedances, k) : complex(impedances[k]),
    travel: travels && valueAt(travels, k),
    reference,
  }));
}

/** [frequencies] The waves are referred before S is found, so that is exact for any driven ports. */
function matricesOf(runs: StoredWaves[], lines: readonly PortLine[], driven: number[]) {
  return lines[0].impedances.map((_, k) => {
    const referrals = referralsAt(lines, k);
    const waves = runs.map(({ incoming, outgoing }) =>
      referrals.map((referral, i) =>
        referred({ incoming: valueAt(incoming[i], k), outgoing: valueAt(outgoing[i], k) }, referral)
      )
    );
    return scatteringOf(waves, driven);
  });
}

function joinRuns(runs: PortValues[]) {
  const { frequencies, ports, enclosure, nudged } = runs[0].network!;
  const driven = runs.map((run) => run.driven - 1);
  const matrices = matricesOf(runs, ports, driven);
  const carrying = matrices.filter((_, k) =>
    ports.every(({ cut_off }) => frequencies[k] > cut_off)
  );
  const powers = carrying.map(powerRange);
  const least = -largestOf(powers.map(([power]) => -power));
  const range: [number, number] = [least, largestOf(powers.flat())];
  return {
    frequencies,
    matrices,
    /** S as it is with other references. */
    matricesFor: (lines: readonly PortLine[]) => matricesOf(runs, lines, driven),
    nudged: nudged && {
      frequencies: nudged.frequencies,
      matrices: matricesOf(runs.map((run) => run.nudged!), nudged.ports, driven),
      /** [driven][frequencies] */
      errors: runs.map((run) => run.nudged!.errors),
    },
    ports: ports.map((port) => ({
      ...port,
      /** [frequencies] What S is referred to. */
      references: port.impedances.map((own) => port.reference ?? own),
    })),
    enclosure,
    /** Counted from 0. */
    driven,
    error: largestOf(runs.map(({ error }) => error)),
    /** The largest |Sij − Sji|; null with one driven port. */
    asymmetry: driven.length > 1 ? largestOf(matrices.map(asymmetry)) : null,
    /** The least and the most power that comes out for a unit that goes in, above every cut-off. */
    power: range,
    mostLostAt: frequencies.at(powers.findIndex(([power]) => power === least) - powers.length)!,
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

/** The ports are counted from 1, and the second is driven. */
export const entryOf = ({ driven, entries }: Scattering, [to, from]: readonly number[]) =>
  entries[to - 1][driven.indexOf(from - 1)];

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
