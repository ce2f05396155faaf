/** Follows a plan's chains of runs, in which results decide what is run next. */
import { ALONE, fromLeader } from "../base/team.ts";
import type { PlannedRun, RunChain } from "../kinds/kind.ts";
import { watchMeshing } from "../mesh/meshing/watcher.ts";
import type { Work } from "./work.ts";

/** If all of its runs have finished, adds the further ones and returns them. None ends the chain. */
export async function extendChain(work: Work, chain: RunChain): Promise<PlannedRun[]> {
  const { journal, context } = work;
  const own = chain.runs.flatMap(({ id }) => journal.find(id) ?? []);
  if (!chain.further || own.length < chain.runs.length) return [];
  // All processes must come to the same runs.
  const results = await fromLeader(context.engine.team ?? ALONE, () => own);
  const { signal } = context;
  signal?.throwIfAborted();
  const further = await watchMeshing({ signal }, () => chain.further!(results, context));
  const taken = further.find(({ id }) => own.some((run) => run.id === id));
  if (taken) throw new Error(`a further run has the id of an earlier one, "${taken.id}"`);
  chain.runs = [...chain.runs, ...further];
  if (further.length === 0) chain.further = undefined;
  return further;
}

/** Takes each chain as far as its journalled results lead. */
export async function catchUp(work: Work): Promise<void> {
  for (const chain of work.chains) {
    while ((await extendChain(work, chain)).length > 0);
  }
}
