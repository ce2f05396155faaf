/** The scene of a result, from the files of its runs. */
import { join } from "node:path";
import { exists, readInput } from "../../../base/files.ts";
import { caseTitle } from "../../../results/presentation.ts";
import type { RunRecord } from "../../../results/record.ts";
import { decodeScene, type Scene, type View } from "../../../results/scene.ts";
import { FILES, portFolder } from "../folder.ts";
import type { SimulationValues } from "../results.ts";

/** The runs of a case with ports share their device. A result of an early release has no scene. */
export async function readViews(record: RunRecord, folder: string): Promise<View[]> {
  const scenes: Scene[] = [];
  for (const { values } of record.runs) {
    const { port } = values as SimulationValues;
    const name = port ? `${portFolder(port.driven)}/${FILES.view}` : FILES.view;
    const path = join(folder, name);
    if (!await exists(path)) continue;
    const scene = decodeScene(await readInput(path, "the scene"));
    if (!scene) throw new Error(`${name} is damaged`);
    scenes.push(scene);
  }
  if (scenes.length === 0) return [];
  const shared = scenes.find(({ films }) => films.length > 0) ?? scenes[0];
  const scene = { ...shared, films: scenes.flatMap(({ films }) => films) };
  return [{ name: record.name, title: caseTitle(record), scene }];
}
