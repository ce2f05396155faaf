/** A case on its way from a file to a record. */
import type { CaseSource } from "../case/source.ts";
import { sha256 } from "../base/hash.ts";
import { describeMachine } from "../base/machine.ts";
import { recordSchema, type RunRecord, type RunResult } from "../results/record.ts";
import { checkedOutCommit, codeHash, VERSION } from "../base/package_files.ts";
import type { Engine } from "../solver/engine.ts";
import type { PlannedRun, PlanOptions } from "../kinds/kind.ts";
import { resolveCase, resolveRecord } from "../kinds/kinds.ts";

export const headingSchema = recordSchema.omit({ runs: true, tables: true, verdicts: true });
/** What a record says before anything is computed. */
export type Heading = Omit<RunRecord, "runs" | "tables" | "verdicts">;

export type PlannedCase = Pick<RunRecord, "format" | "name" | "case" | "inputs"> & {
  runs: PlannedRun[];
};

/** Validates every case before it plans any, since planning may read large meshes. */
export async function planCases(
  sources: readonly CaseSource[],
  options: PlanOptions,
): Promise<PlannedCase[]> {
  const folders = sources.map((source) => source.name.toLowerCase());
  const resolved = sources.map((source, i) => {
    if (!recordSchema.shape.name.safeParse(source.name).success) {
      throw source.refuse([], `"${source.name}" cannot name a folder of results. Rename the case.`);
    }
    if (folders.indexOf(folders[i]) < i) {
      throw source.refuse([], `another case also writes the folder "${source.name}". Rename one.`);
    }
    if (source.warning) options.warn(source.warning);
    return { source, ...resolveCase(source) };
  });
  const planned: PlannedCase[] = [];
  for (const { source, kind, spec } of resolved) {
    const plan = await kind.plan(spec, source, options);
    // $schema may be a path of the user's machine, and says nothing of the computation.
    const { $schema: _, ...stored } = plan.spec as RunRecord["case"];
    const inputs = { "(case)": sha256(JSON.stringify(stored)), ...plan.inputs };
    planned.push({ format: 1, name: source.name, case: stored, inputs, runs: plan.runs });
  }
  return planned;
}

/** Which program computes, on what, and from when. */
export async function describeSetting(engine: Engine): Promise<Omit<Heading, keyof PlannedCase>> {
  const { name, device, software, threads, precision } = engine.backend.description;
  return {
    version: VERSION,
    commit: await checkedOutCommit(),
    code: await codeHash(),
    deno: Deno.version.deno,
    machine: describeMachine(),
    backend: { name, device, software, threads },
    precision,
    timings: { started: new Date().toISOString(), seconds: 0 },
  };
}

/** Equal for results that may be mixed: of the same inputs, program, backend and precision. */
export function fingerprintOf({ inputs, code, backend, precision }: Heading): string {
  return sha256(JSON.stringify([inputs, code, backend.name, precision]));
}

/** Completes a record from the results of all of its runs, in the plan's order. */
export function concludeRecord(heading: Heading, runs: RunResult[]): RunRecord {
  const { kind, spec } = resolveRecord(heading);
  const timings = {
    ...heading.timings,
    seconds: runs.reduce((t, run) => t + run.seconds.total, 0),
  };
  return { ...heading, timings, runs, ...kind.conclude(spec, runs, heading.precision) };
}
