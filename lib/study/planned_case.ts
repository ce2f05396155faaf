/** Turns cases as they were written into lists of runs. */
import { InputError } from "../base/errors.ts";
import { sha256 } from "../base/hash.ts";
import { outlineOf, withSortedKeys } from "../case/outline.ts";
import type { CaseSource } from "../case/source.ts";
import type { CaseKind, PlanOptions, RunChain } from "../kinds/kind.ts";
import { resolveCase } from "../kinds/kinds.ts";
import { watchMeshing } from "../mesh/meshing/watcher.ts";
import { RECORD_FILE, recordSchema } from "../results/record.ts";
import type { Subject } from "./heading.ts";

export interface PlannedCase {
  subject: Subject;
  /** A run that needs no other is a chain of its own. */
  chains: RunChain[];
  /** The files that are written once all runs are done. */
  resultFiles: string[];
}

/** Folder names are compared as a file system that ignores letter case would. */
function checkNames(sources: readonly CaseSource[]): void {
  const folders = new Set<string>();
  for (const { name, refuse } of sources) {
    if (!recordSchema.shape.name.safeParse(name).success) {
      throw refuse([], `"${name}" cannot name a folder of results. Rename the case.`);
    }
    if (folders.has(name.toLowerCase())) {
      throw refuse([], `another case also writes the folder "${name}". Rename one.`);
    }
    folders.add(name.toLowerCase());
  }
}

/** A plan, and the warnings of its meshes as they are stored. A sweep may put words before them. */
async function planWithMeshes(
  kind: CaseKind,
  spec: unknown,
  source: CaseSource,
  options: PlanOptions,
) {
  const ofMeshes = new Map<string, string>();
  const warnings = new Set<string>();
  const warn = (message: string) => {
    for (const [said, portable] of ofMeshes) {
      if (message.endsWith(said)) warnings.add(message.slice(0, -said.length) + portable);
    }
    options.warn(message);
  };
  const onWarning = (said: string, portable: string) => void ofMeshes.set(said, portable);
  const plan = await watchMeshing(
    { onWarning },
    () => kind.plan(spec, source, { ...options, warn }),
  );
  return { plan, warnings: [...warnings] };
}

/** Validates every case before it plans any, since planning may read large meshes. */
export async function planCases(
  sources: readonly CaseSource[],
  optionsFor: (source: CaseSource) => PlanOptions,
): Promise<PlannedCase[]> {
  checkNames(sources);
  const resolved = sources.map((source) => {
    const options = optionsFor(source);
    if (source.warning) options.warn(source.warning);
    return { source, options, ...resolveCase(source) };
  });
  const planned: PlannedCase[] = [];
  for (const { source, options, kind, spec } of resolved) {
    const { plan, warnings } = await planWithMeshes(kind, spec, source, options);
    // $schema may be a path of the user's machine, and says nothing of the computation.
    const { $schema: _, ...stored } = plan.spec as Subject["case"];
    // Nor does the title, which may change between two shards, or before a run is resumed.
    const decisive = withSortedKeys({ ...stored, title: undefined }, [outlineOf(kind.schema)]);
    planned.push({
      subject: {
        format: 1,
        name: source.name,
        case: stored,
        inputs: { "(case)": sha256(JSON.stringify(decisive)), ...plan.inputs },
        ...warnings.length > 0 && { warnings },
      },
      chains: [...plan.runs.map((run) => ({ runs: [run] })), ...plan.chains ?? []],
      resultFiles: [RECORD_FILE, ...plan.files ?? []],
    });
  }
  if (planned.some(({ chains }) => chains.length > 0)) return planned;
  throw new InputError("no case lists any of the chosen levels, so nothing would be run.");
}
