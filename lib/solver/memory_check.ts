import { memoryNeed } from "../cpu/memory_need.ts";
import { InputError } from "../base/errors.ts";
import { memoryLimit } from "../base/machine.ts";
import { peakMemory } from "./run_size.ts";

const gibibytes = (bytes: number) => `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;

/** Refuses a mesh that the solver cannot address or the machine cannot hold. `what` names it. */
export function checkMemory(
  what: string,
  tetrahedra: number,
  purpose: Parameters<typeof memoryNeed>[1],
  layerCells = 0,
): void {
  const { mostTetrahedra } = memoryNeed(tetrahedra, purpose, layerCells);
  const bytes = peakMemory(tetrahedra, purpose, layerCells);
  const fits = tetrahedra <= mostTetrahedra;
  const limit = memoryLimit();
  if (fits && bytes <= (limit?.bytes ?? Infinity)) return;
  const bound = fits && limit
    ? `${limit.phrase} ${gibibytes(limit.bytes)}`
    : `the solver's limit is ${mostTetrahedra / 1e6} million tetrahedra`;
  throw new InputError(
    `${what} is too large for the memory: its ${Number(tetrahedra.toPrecision(9))} tetrahedra ` +
      `need about ${gibibytes(bytes)}, and ${bound}. Use a coarser mesh.`,
  );
}
