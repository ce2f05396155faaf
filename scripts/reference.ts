/** Writes what is derived from the code and from results/: two JSON files, and parts of the manual. */
import { writeAtomically } from "../lib/base/files.ts";
import { packagePath } from "../lib/base/package_files.ts";
import { caseJsonSchema, SCHEMA_FILE } from "../lib/kinds/kinds.ts";
import { caseBlocks } from "./manual/cases.ts";
import { commandBlocks } from "./manual/commands.ts";
import { keyBlocks } from "./manual/keys.ts";
import { fillBlocks, manualPages, readText } from "./manual/pages.ts";
import { paperBlocks } from "./manual/paper.ts";
import { speedBlocks } from "./manual/speed.ts";
import { repositoryManifest } from "./package/manifest.ts";
import { readRecords } from "../lib/results/record.ts";

/** What each derived file should hold, by its path from the root. */
export async function referenceFiles(): Promise<[path: string, content: string][]> {
  const results = packagePath("results");
  const records = (await readRecords(results)).map(({ record }) => record);
  const blocks = {
    ...keyBlocks(),
    ...commandBlocks(results),
    ...paperBlocks(records),
    ...await caseBlocks(records),
    ...await speedBlocks(results),
  };
  return [
    [SCHEMA_FILE, JSON.stringify(caseJsonSchema(), null, 2) + "\n"],
    ["package.json", JSON.stringify(repositoryManifest(), null, 2) + "\n"],
    ...manualPages().map((page): [string, string] => [page, fillBlocks(readText(page), blocks)]),
  ];
}

if (import.meta.main) {
  for (const [path, text] of await referenceFiles()) await writeAtomically(packagePath(path), text);
}
