/** The commented cases that `init` writes, from `cases/starters/`. */
import { exists } from "../base/files.ts";
import { packagePath } from "../base/package_files.ts";

export const STARTERS = ["convergence", "cavity", "filter", "antenna"];

/** The text of a starter's case, and of its geometry if it has one, to be named `geometryFile`. */
export async function readStarter(
  starter: string,
  geometryFile: string,
): Promise<{ text: string; geometry?: string }> {
  const stem = packagePath(`cases/starters/${starter}`);
  const text = await Deno.readTextFile(`${stem}.jsonc`);
  if (!await exists(`${stem}.geo`)) return { text };
  return {
    text: text.replace(`"${starter}.geo"`, () => JSON.stringify(geometryFile)),
    geometry: await Deno.readTextFile(`${stem}.geo`),
  };
}
