import { type Extras, memoryNeed } from "../cpu/memory_need.ts";
import { InputError } from "../base/errors.ts";
import { memoryLimit } from "../base/machine.ts";
import { world } from "../base/team.ts";
import { formatCount, peakMemory, tetrahedraEach } from "./run_size.ts";

const gibibytes = (bytes: number) => `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;

/** Every process numbers the edges of the whole mesh's tetrahedra, in 32 bits. */
const MOST_IN_ALL = 5e8;

/** A mesh that takes at least so many processes. */
export class TooFewProcesses extends InputError {
  constructor(message: string, readonly processes: number) {
    super(message);
  }
}

/** Refuses a mesh that the solver cannot address or the machine cannot hold. `what` names it. */
export function checkMemory(
  what: string,
  tetrahedra: number,
  purpose: Parameters<typeof memoryNeed>[1],
  extras: Extras = {},
): void {
  const { mostTetrahedra } = memoryNeed(tetrahedra, purpose, extras);
  const bytes = peakMemory(tetrahedra, purpose, extras);
  const processes = world()?.size ?? 1;
  const fitsOn = (count: number) => tetrahedraEach(tetrahedra, count) <= mostTetrahedra;
  const fits = fitsOn(processes) && tetrahedra <= MOST_IN_ALL;
  const limit = memoryLimit();
  if (fits && bytes <= (limit?.bytes ?? Infinity)) return;
  const refusal = (bound: string, mend = "Use a coarser mesh.") =>
    `${what} is too large for the memory: its ${Number(tetrahedra.toPrecision(9))} tetrahedra ` +
    `need about ${gibibytes(bytes)}, and ${bound}. ${mend}`;
  if (fits && limit) {
    const mend = world() && "Use more machines, or a coarser mesh.";
    throw new InputError(refusal(`${limit.phrase} ${gibibytes(limit.bytes)}`, mend));
  }
  const most = mostTetrahedra < 1e6
    ? formatCount(mostTetrahedra)
    : `${mostTetrahedra / 1e6} million`;
  const bound = `the solver's limit is ${most} tetrahedra for a process`;
  if (tetrahedra > MOST_IN_ALL) {
    throw new InputError(refusal(`${bound} and ${MOST_IN_ALL / 1e6} million in all`));
  }
  // A part's tetrahedra fall as one over the number of processes.
  const needed = Math.ceil(2 * tetrahedraEach(tetrahedra, 2) / mostTetrahedra);
  throw new TooFewProcesses(refusal(bound), needed);
}
