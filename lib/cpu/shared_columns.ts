/** On a part, a routine's sums and samples are partial. This says when each is summed over the team. */
import type { Column, Combination, Routine, Update } from "../scheme/routine.ts";

type Pass = Routine["passes"][number];

function flattened(updates: readonly Update[]): Update[] {
  return updates.flatMap<Update>((update) => update.kind === "within" ? update.updates : [update]);
}

function columnsWritten(pass: Pass): Column[] {
  if (pass.kind === "sample") return pass.functionals.map((_, k) => pass.first + k);
  const sums = flattened(pass.updates).filter((update) => update.kind === "sum");
  return [...pass.measure?.columns ?? [], ...sums.map(({ column }) => column)];
}

function columnsRead(pass: Pass): Column[] {
  if (pass.kind === "sample") return [];
  const inTerms = (terms: Combination = []) =>
    terms.flatMap(([coefficient]) => typeof coefficient === "number" ? [] : [coefficient.column]);
  const inUpdate = (update: Update) => {
    if (update.kind === "add sparse") return update.loads.map(({ column }) => column);
    if (update.kind !== "assign") return [];
    return [update.product?.of, ...update.values.map(([, value]) => value)].flatMap(inTerms);
  };
  return [...inTerms(pass.measure?.plus), ...flattened(pass.updates).flatMap(inUpdate)];
}

/** `before` [passes] has those that a pass is the first to read. The others can wait for the batch. */
export function sharedColumns({ passes }: Routine): { before: Column[][]; afterBatch: Column[] } {
  const partial = new Set<Column>();
  const summed = new Set<Column>();
  const before = passes.map((pass) => {
    const due = [...new Set(columnsRead(pass))].filter((column) => partial.has(column));
    for (const column of due) {
      partial.delete(column);
      summed.add(column);
    }
    for (const column of columnsWritten(pass)) {
      if (summed.has(column)) throw new RangeError("a column is added to after it has been read");
      partial.add(column);
    }
    return due;
  });
  return { before, afterBatch: [...partial] };
}
