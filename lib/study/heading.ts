/** What a record says before anything is computed, and how the results complete it. */
import { sha256 } from "../base/hash.ts";
import { resolveRecord } from "../kinds/kinds.ts";
import {
  describeProgram,
  recordSchema,
  type RunRecord,
  type RunResult,
} from "../results/record.ts";
import type { Engine } from "../solver/engine.ts";

export const headingSchema = recordSchema.omit({ runs: true, tables: true, verdicts: true });
export type Heading = Omit<RunRecord, "runs" | "tables" | "verdicts">;

/** The part of a heading that says what is computed. */
export type Subject = Pick<Heading, "format" | "name" | "case" | "inputs" | "warnings">;

/** The rest: which program computes, on what, and from when. */
export async function describeSetting(engine: Engine): Promise<Omit<Heading, keyof Subject>> {
  const { name, device, software, threads, precision } = engine.backend.description;
  return {
    ...await describeProgram(),
    backend: { name, device, software, threads, ...engine.team && { processes: engine.team.size } },
    precision,
    timings: { started: new Date().toISOString(), seconds: 0 },
  };
}

/** Equal for results that may be mixed: of the same inputs, program, backend and precision. */
export function fingerprintOf({ inputs, code, backend, precision }: Heading): string {
  return sha256(JSON.stringify([inputs, code, backend.name, precision]));
}

/** Completes a record from the results of all of its runs, in the plan's order. */
export function concludeRecord(heading: Heading, results: readonly RunResult[]): RunRecord {
  const { kind, spec } = resolveRecord(heading);
  const runs = results.map(({ id, values, seconds }) => ({ id, values, seconds }));
  const seconds = runs.reduce((sum, run) => sum + run.seconds.total, 0);
  const timings = { ...heading.timings, seconds };
  return { ...heading, timings, runs, ...kind.conclude(spec, runs, heading.precision) };
}
