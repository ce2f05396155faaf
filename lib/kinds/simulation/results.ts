/** What `run.json` holds of a simulation, and the tables and verdicts that are drawn from it. */
import type { SimulationCase } from "./schema.ts";
import { formatQuantity } from "../../case/units.ts";
import type { DisplayTable } from "../../base/display.ts";
import type { RunRecord, RunResult } from "../../results/record.ts";
import { judge } from "../../results/verdict.ts";
import type { LocalStepsSummary } from "../../solver/local_steps/describe.ts";
import { showResonance } from "./accuracy.ts";
import type { Expectation, Measured } from "./measures.ts";
import type { PhasorValues } from "./phasors/values.ts";
import type { PortValues } from "./ports/port_values.ts";
import type { Resonance } from "./resonances.ts";

export const SI_UNITS = { time: "s", frequency: "Hz", field: "V/m", curl: "V/m²", energy: "J/s²" };

/** The values of a simulation's only run, or of one driven port's. */
export type SimulationValues = {
  element: string;
  tetrahedra: number;
  dofs: number;
  /** The units of the outputs; null in a dimensionless case. */
  units: typeof SI_UNITS | null;
  step: number;
  steps: number;
  /** The time that a wave takes along a mean edge, where that is longest. Absent in version 0.1.0. */
  edge_time?: number;
  /** The root mean square frequency of the field, if it moved. Absent in version 0.1.0. */
  mean_frequency?: number | null;
  /** The current of a driven port's generator. */
  port_pulse?: { duration: number; carrier: number };
  /** Absent where all tetrahedra take the one step. */
  local_steps?: LocalStepsSummary;
  /** The time from which the field rings freely; null if a source acts to the end. */
  sources_end: number | null;
  resonances: Resonance[];
  /** For each expectation about the signals, the values that it is about. */
  measured: Measured[][];
  warnings: string[];
  /** Present in the run of a driven port. */
  port?: PortValues;
  /** Present if the case has the key "phasors" or "far_field". */
  phasors?: PhasorValues;
};

/** The drift of the energy that rounding alone can cause in single precision. */
const F32_ENERGY_DRIFT = 1e-4;

function subjectOf({ of, signal, relative_to }: Expectation): string {
  if (of === "frequency") return "frequency over the expected one";
  if (!signal) return of;
  return `${of} of ${signal.column}${relative_to ? ` over the peak of ${relative_to.column}` : ""}`;
}

export function concludeSimulation(
  spec: SimulationCase,
  [{ values }]: readonly RunResult[],
  precision: RunRecord["precision"],
): Pick<RunRecord, "tables" | "verdicts"> {
  const { resonances, measured } = values as SimulationValues;
  // JSON has no infinite number, and as text it reads as one from the CSV file.
  const rows = resonances.map(({ frequency, q, resolvable_q, amplitude }) => ({
    frequency,
    q: q ?? (resolvable_q === null ? "NaN" : "Infinity"),
    amplitude,
  }));
  const table = { name: "resonances", columns: ["frequency", "q", "amplitude"], rows };
  const verdicts = spec.expect.map((expectation, i) => {
    const isRounding = (value: number | null) =>
      precision === "f32" && expectation.of === "energy_drift" && value !== null &&
      expectation.between[1] < value && value < F32_ENERGY_DRIFT;
    const observations = measured[i].map((one) => ({ ...one, limited: isRounding(one.value) }));
    return judge({ ...expectation, subject: subjectOf(expectation) }, observations);
  });
  return { tables: spec.resonances ? [table] : [], verdicts };
}

export function displaySimulation(spec: SimulationCase, record: RunRecord): DisplayTable[] {
  const values = record.runs[0].values as SimulationValues;
  const { units, step, steps } = values;
  const title = spec.title || record.name;
  const si = units !== null;
  const time = (t: number | null) => t === null ? "-" : formatQuantity(t, "time", si);
  const run = {
    title,
    header: ["element", "tetrahedra", "dofs", "step", "steps", "sources end", "end"],
    rows: [[
      values.element,
      String(values.tetrahedra),
      String(values.dofs),
      time(step),
      String(steps),
      time(values.sources_end),
      time(steps * step),
    ]],
  };
  const resonances = {
    title: `${title}: resonances`,
    header: [
      "frequency",
      "Q",
      units ? `amplitude (${units.field})` : "amplitude",
      "estimated error",
    ],
    rows: values.resonances.map((resonance) => {
      const { frequency, q, error } = showResonance(resonance, values);
      return [frequency, q, resonance.amplitude.toExponential(1), error];
    }),
  };
  return spec.resonances ? [run, resonances] : [run];
}
