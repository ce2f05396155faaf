/** What a program gets back from a case. */
import type { RunOutcome } from "../kinds/kind.ts";
import { sweptRecords } from "../kinds/kinds.ts";
import type { RunValues } from "../kinds/simulation/core/results.ts";
import { outcomeOfPasses } from "../kinds/simulation/features/accuracy/accuracy.ts";
import {
  entriesOf,
  meshErrorsOfS,
  networkOf,
  type PortsValues,
} from "../kinds/simulation/features/ports/network.ts";
import type { ResonanceValues } from "../kinds/simulation/features/resonances/resonances.ts";
import { idPrefix } from "../kinds/sweep/plan.ts";
import type { RunRecord, RunResult } from "../results/record.ts";

/** How one expectation of a case fared. */
export interface Verdict {
  /** The expectation in words. */
  claim: string;
  /** What was measured, as in "l2_eoc of EJ1". */
  subject: string;
  /** "not checked" if no level that was run can test it. */
  status: "pass" | "fail" | "not checked" | "limited by precision";
  /** The range that passes. */
  between: [number, number];
  /** The values that were held against the range; `null` is a missing or non-finite one. */
  checks: { where: string; value: number | null; status: Verdict["status"] }[];
}

/** What a case gave. */
export interface CaseResult {
  /** The rows of each table, by the name of its CSV file: "convergence", "cfl", ... */
  tables: Record<string, Record<string, string | number | null>[]>;
  /** One for each expectation and element. A failure is reported here and throws nothing. */
  verdicts: Verdict[];
  /** What the command line would have warned of. */
  warnings: string[];
  /** Present if the case is a simulation. With ports, it is the run of the first driven one. */
  simulation?: Simulation;
  /** Present if the case has ports. */
  network?: Network;
  /** Present if the case has `accuracy`. The two above are then its last pass, with its bars. */
  accuracy?: {
    /** The largest error bar, without the model's errors; null if nothing was found to hold. */
    error: number | null;
    /** Whether the passes have shown that to be within what was asked. */
    reached: boolean;
  };
  /** Present, in place of the three above, if the case has a sweep: the result for each value. */
  sweep?: SweptResult[];
}

/** What one value of a sweep gave. */
export interface SweptResult extends Omit<CaseResult, "warnings" | "sweep"> {
  /** The value as the case lists it. */
  value: unknown;
}

/** The S-parameters of a case with ports, which are numbered from 1. */
export interface Network {
  /** Rising, and in Hz if the case has a unit. */
  frequencies: number[];
  /** The entries of the driven ports' columns, by name: `s.S21` leads from port 1 to port 2. */
  s: Record<string, { to: number; from: number; real: number[]; imag: number[] }>;
  /** [ports][frequencies] What each port's waves are referred to. */
  impedances: number[][];
  /** How far an entry may be from that of an endless run. The mesh's error is not in it. */
  error: number;
  /** [frequencies] How much the mesh may add to that; null if the runs have not measured it. */
  meshError: number[] | null;
  /** Whether every run reached `time.tolerance`. */
  converged: boolean;
  /** The largest |Sij − Sji|; null with only one driven port. */
  asymmetry: number | null;
  /** The least and the most power that comes out for a unit that goes in. */
  power: [least: number, most: number];
  /** The run of each driven port, by the port's number. */
  runs: Record<number, Simulation>;
}

/** A mode that rings in the probes' signals. */
export interface Resonance {
  /** In Hz if the case has a unit. The time step's error is taken out. */
  frequency: number;
  /** The fit's estimate of its relative error in the frequency. The mesh's error is not in it. */
  error: number;
  /** How much the mesh may add to that; null if the run has not measured it. */
  meshError: number | null;
  /** The quality factor; infinite if the signals show no decay. */
  q: number;
  /** What an infinite `q` is known to exceed. Null if the mesh misses a loss: `q` is then wrong. */
  resolvableQ: number | null;
  /** The norm over all probes and components, at the time when the sources end. */
  amplitude: number;
}

/** What a simulation gave, in SI units if its case has a unit. */
export interface Simulation {
  /** The number of degrees of freedom. */
  unknowns: number;
  /** The time step. */
  step: number;
  /** How many steps were taken. */
  steps: number;
  /** The columns of `probes.csv`: `t`, and `NAME_ex`, `NAME_ey` and `NAME_ez` of each probe. */
  signals: Record<string, Float64Array>;
  /** The columns of `energy.csv`. */
  energy: { t: Float64Array; energy: Float64Array };
  /** The indicator ρ of the mesh's error; null if the run has not measured it. */
  indicator: number | null;
  /** Those in the case's band, rising. */
  resonances: Resonance[];
}

export type Series = NonNullable<RunOutcome["series"]>;

function simulationOf({ values }: RunResult, { probes = {}, energy }: Series): Simulation {
  const { dofs, step, steps, resonances, mesh_error } = values as RunValues & ResonanceValues;
  return {
    unknowns: dofs,
    step,
    steps,
    signals: probes,
    energy: { t: energy.t, energy: energy.energy },
    indicator: mesh_error?.indicator ?? null,
    resonances: resonances.map(({ frequency, error, mesh_error, q, resolvable_q, amplitude }) => {
      const meshError = mesh_error?.frequency ?? null;
      return {
        frequency,
        error,
        meshError,
        q: q ?? Infinity,
        resolvableQ: resolvable_q,
        amplitude,
      };
    }),
  };
}

function networkFrom(results: RunResult[], simulations: Simulation[]): Network {
  const runs = results.map(({ values }) => values as RunValues & PortsValues);
  const network = networkOf(runs);
  const { frequencies, ports, driven, error, asymmetry, power } = network;
  const entries = entriesOf(network).map(({ name, to, from, values }) => {
    return [name, { to, from, real: values.map(({ re }) => re), imag: values.map(({ im }) => im) }];
  });
  return {
    frequencies: [...frequencies],
    s: Object.fromEntries(entries),
    impedances: ports.map(({ references }) => references),
    error,
    meshError: meshErrorsOfS(runs) ?? null,
    converged: runs.every(({ port }) => port.settled),
    asymmetry,
    power,
    runs: Object.fromEntries(driven.map((port, i) => [port + 1, simulations[i]])),
  };
}

/** `seriesOf` takes a run's id. */
function plainResultOf(
  record: RunRecord,
  seriesOf?: (id: string) => Series | undefined,
): Omit<SweptResult, "value"> {
  const tables = Object.fromEntries(record.tables.map(({ name, rows }) => [name, rows]));
  const result = { tables, verdicts: record.verdicts };
  if (record.case.kind !== "simulation" || !seriesOf?.(record.runs[0].id)) return result;
  const refined = record.case.accuracy ? outcomeOfPasses(record.runs) : undefined;
  const runs = refined?.standing ?? record.runs;
  const simulations = runs.map((run) => simulationOf(run, seriesOf(run.id)!));
  const ofPorts = record.case.ports ? { network: networkFrom(runs, simulations) } : {};
  const ofPasses = refined &&
    { accuracy: { error: refined.passes.at(-1)!.error, reached: !refined.shortfall } };
  return { ...result, simulation: simulations[0], ...ofPorts, ...ofPasses };
}

/** `series` has each run's, by its id. */
export function resultOf(
  record: RunRecord,
  warnings: string[],
  series?: ReadonlyMap<string, Series>,
): CaseResult {
  const seriesOf = (prefix = "") => (id: string) => series?.get(prefix + id);
  if (!record.case.sweep) return { ...plainResultOf(record, seriesOf()), warnings };
  const { values } = record.case.sweep as { values: unknown[] };
  const sweep = sweptRecords(record).map((variant, i) => ({
    value: values[i],
    ...plainResultOf(variant.record, seriesOf(idPrefix(variant))),
  }));
  return { ...plainResultOf(record), warnings, sweep };
}
