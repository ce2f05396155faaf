import type { SparseMatrix } from "../../lib/linalg/sparse.ts";
import { type Assembled, assembledEntry } from "../baseline.ts";
import type { Contestant, Task } from "../contestant.ts";
import type { Script } from "./python.ts";

export const SCIPY_SCRIPT = "scipy_step.py";

function arraysOf(name: string, { rowStart, columns, values }: SparseMatrix) {
  return { [`${name}Starts`]: rowStart, [`${name}Columns`]: columns, [`${name}Values`]: values };
}

/** SciPy keeps its own clock, and takes its turns among the others. Its set-up is our assembly. */
export async function scipyContestant(
  script: Script,
  assembled: Assembled,
  device: string,
): Promise<Contestant> {
  const { stiffness, update, step, start } = assembled;
  const { version } = await script.ask<{ version: string }>(
    { step },
    { ...arraysOf("stiffness", stiffness), ...arraysOf("update", update), start },
  );
  const run = (task: Task, repeats: number, fetch: boolean) =>
    script.ask<{ seconds: number }>({ task, repeats, fetch });
  return {
    ...assembledEntry(assembled, { contestant: `SciPy ${version}`, backend: "scipy", device }),
    time: async (task, repeats) => (await run(task, repeats, false)).seconds,
    result: async (task, repeats) => assembled.toSlots((await run(task, repeats, true)).vector),
  };
}
