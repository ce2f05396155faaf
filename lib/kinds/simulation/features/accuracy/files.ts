/** Each pass writes a folder of its own. The last one's files are copied to the usual places. */
import { join, posix } from "node:path";
import { RunError } from "../../../../base/errors.ts";
import { DRAFT_SUFFIX, listFolder, writeAtomically } from "../../../../base/files.ts";
import { ALONE, fromLeader } from "../../../../base/team.ts";
import { sum } from "../../../../linalg/dense.ts";
import type { PlannedRun, RunContext } from "../../../kind.ts";
import { CHECKPOINT_FILE, isInterrupted } from "../../store/checkpoint.ts";

export const MESH_FILE = "mesh.msh";
export const RESULT_ID = "result";

export const passFolder = (number: number) => `pass_${number}`;

/** Whether any run in a case's folder has not ended. */
export async function holdsInterrupted(folder: string): Promise<boolean> {
  for (const { name } of await listFolder(folder)) {
    const path = join(folder, name);
    if (name === CHECKPOINT_FILE && await isInterrupted(path)) return true;
    if (/^(pass|port)_\d+$/.test(name) && await holdsInterrupted(path)) return true;
  }
  return false;
}

/** With forward slashes. */
async function filesBelow(folder: string, inner = ""): Promise<string[]> {
  const files: string[][] = [];
  for (const { name, isDirectory } of await listFolder(join(folder, inner))) {
    if (name.startsWith(".") || DRAFT_SUFFIX.test(name)) continue;
    const path = posix.join(inner, name);
    files.push(isDirectory ? await filesBelow(folder, path) : [path]);
  }
  return files.flat();
}

/** What the run that ends the passes stores. `shortfall` is its warning if they have missed. */
export type Ending = { shortfall: string | null };

/** The last run of a case. It gives the warnings that stand, and those of no earlier pass. */
export function resultRun(number: number, ending: Ending, warnings: string[]): PlannedRun {
  const own = passFolder(number);
  let files: string[] = [];
  const asLeader = <T>({ engine }: RunContext, action: () => Promise<T>) =>
    fromLeader(engine.team ?? ALONE, action);
  return {
    id: RESULT_ID,
    cost: 1,
    async check(context) {
      const { folder } = context;
      if (folder === undefined) return;
      const diskBytes = await asLeader(context, async () => {
        files = await filesBelow(join(folder, own));
        return sum(files.map((file) => Deno.statSync(join(folder, own, file)).size));
      });
      return { lines: [`a copy of the files of pass ${number}`], diskBytes, files: () => files };
    },
    async execute(context) {
      await asLeader(context, async () => {
        // After --resume the earlier copies are still here, and the user may have changed them.
        await context.clearOwnFiles?.(context.folder!, false, files);
        for (const file of files) {
          const from = join(context.folder!, own, file);
          const { readable } = await Deno.open(from).catch(() => {
            throw new RunError(`cannot read ${from}. Run the command again.`);
          });
          await writeAtomically(join(context.folder!, file), readable);
        }
      });
      warnings.forEach((warning) => context.warn(warning));
      return { values: ending, seconds: {} };
    },
  };
}
