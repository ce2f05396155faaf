/** Prepares a sweep of a routine for the threads. */
import { remembered } from "../base/remembered.ts";
import { segmentDepth } from "../fem/space.ts";
import { patchesFromDepth } from "../mesh/patches.ts";
import { appliesAt, type Sweep } from "../scheme/routine.ts";
import type { Instruction } from "./instructions.ts";
import { commonModule } from "./kernels.ts";
import type { Residents } from "./residents.ts";
import type { SweepArguments } from "./sweep_task.ts";
import type { Scope } from "./threads/arena.ts";
import { Translator } from "./translation.ts";

/** The instructions of each segment. Segments that are alike share theirs. */
function variantsOf({ updates }: Sweep, { space, layout }: Residents, translator: Translator) {
  const translated = updates.map((update) => translator.translate(update));
  const presences = translated.flatMap((update) => update.presences);
  const variants: Instruction[][] = [];
  const known = new Map<string, number>();
  const variantOf = new Uint32Array(2 * layout.patches).map((_, segment) => {
    const depth = segmentDepth(space.patches, segment);
    const key = `${depth}: ${presences.map((present) => present[segment])}`;
    return remembered(known, key, () => {
      const active = translated.filter((_, k) => appliesAt(updates[k], depth));
      variants.push(active.flatMap((update) => update.instructionsOn(segment)));
      return variants.length - 1;
    });
  });
  return { variants, variantOf };
}

type SweepJob = (backwards: boolean) => void;

function plainJob(args: SweepArguments, { pool }: Residents, scope: Scope): SweepJob {
  const job = pool.prepare(scope, "sweep", args);
  return (backwards) => job(args.chosen?.length ?? args.patches, backwards);
}

/**
 * On a part, the patches that read no halo run while it is on its way. A shared segment waits for
 * all of its patches as ever, in whichever job they are.
 */
function overlappedJob(
  args: SweepArguments,
  fromDepth: number,
  residents: Residents,
  scope: Scope,
): SweepJob {
  const { halo } = residents.space.part!;
  const readsHalo = residents.readsHalo!;
  const patches = new Uint32Array(args.patches).map((_, patch) => patch);
  const [inner, outer] = [0, 1].map((mark) =>
    plainJob({ ...args, chosen: patches.filter((p) => readsHalo[p] === mark) }, residents, scope)
  );
  const seconds = args.operator?.flatMap(({ filter }) => filter ? [filter.second] : []) ?? [];
  // A halo only reads and writes entries, which f32 has too.
  const inputs = [...new Set([args.input!, ...seconds])] as Float64Array[];
  // These are constants.
  for (const { vector } of args.measure?.plus ?? []) halo.fill(vector as Float64Array);
  const start = halo.prepare(inputs, fromDepth);
  return (backwards) => {
    const finish = start();
    inner(backwards);
    finish();
    outer(backwards);
  };
}

/** Returns a function that runs the sweep on `row`, a shared array. It works while `holder` lives. */
export function prepareSweep(
  sweep: Sweep,
  residents: Residents,
  row: Float64Array,
  holder: DisposableStack,
): () => void {
  const { pool, space, layout, allBlocks } = residents;
  const { input, operator, cellFilters = [], measure, fromDepth = 0 } = sweep;
  const scope = holder.use(pool.scope());
  const translator = new Translator(residents, holder);
  const { sums } = translator;
  for (const column of measure?.columns ?? []) sums.push({ column, factor: 1 });
  const variants = variantsOf(sweep, residents, translator);
  const partials = scope.vector(2 * layout.patches * sums.length);
  const patches = patchesFromDepth(space.patches, fromDepth);
  const args: SweepArguments = {
    ...variants,
    layout,
    common: commonModule(layout.precision),
    patches,
    input: input && residents.vector(input, allBlocks, holder).array,
    operator: operator && [
      ...residents.cellPasses(operator, "scatter", holder),
      ...cellFilters.map((filter) =>
        residents.filterPass(
          filter,
          residents.vector(filter.second, allBlocks, holder).array,
          holder,
        )
      ),
    ],
    measure: measure && {
      passes: residents.cellPasses(measure.form, "sum", holder),
      plus: measure.plus.map(([coefficient, vector]) => (
        { coefficient, vector: residents.vector(vector, allBlocks, holder).array }
      )),
    },
    row,
    partials,
    sums: sums.length,
  };
  const job = space.part && args.input
    ? overlappedJob(args, fromDepth, residents, scope)
    : plainJob(args, residents, scope);

  let backwards = true;
  return () => {
    // Turning round, a sweep starts on the patches that are still in the cache.
    backwards = !backwards;
    job(backwards);
    // The segments' order is fixed, so every thread count gives the same digits.
    for (let k = 0; k < sums.length; k++) {
      let total = 0;
      for (let at = k; at < partials.length; at += sums.length) total += partials[at];
      row[sums[k].column] += sums[k].factor * total;
    }
  };
}
