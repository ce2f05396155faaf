/** What a program gets back from a case. */
import type { RunOutcome } from "../kinds/kind.ts";
import type { SimulationValues } from "../kinds/simulation/results.ts";
import type { RunRecord } from "../results/record.ts";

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
  /** Present if the case is a simulation. */
  simulation?: Simulation;
}

/** A mode that rings in the probes' signals. */
export interface Resonance {
  /** In Hz if the case has a unit. The time step's error is taken out. */
  frequency: number;
  /** The fit's estimate of its relative error in the frequency. The mesh's error is not in it. */
  error: number;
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
  /** Those in the case's band, rising. */
  resonances: Resonance[];
}

export type Series = NonNullable<RunOutcome["series"]>;

function simulationOf(
  { runs: [{ values }] }: RunRecord,
  { probes = {}, energy }: Series,
): Simulation {
  const { dofs, step, steps, resonances } = values as SimulationValues;
  return {
    unknowns: dofs,
    step,
    steps,
    signals: probes,
    energy: { t: energy.t, energy: energy.energy },
    resonances: resonances.map(({ frequency, error, q, resolvable_q, amplitude }) => {
      return { frequency, error, q: q ?? Infinity, resolvableQ: resolvable_q, amplitude };
    }),
  };
}

export function resultOf(record: RunRecord, warnings: string[], series?: Series): CaseResult {
  const tables = Object.fromEntries(record.tables.map(({ name, rows }) => [name, rows]));
  const result = { tables, verdicts: record.verdicts, warnings };
  const isSimulation = record.case.kind === "simulation" && series;
  return isSimulation ? { ...result, simulation: simulationOf(record, series) } : result;
}
