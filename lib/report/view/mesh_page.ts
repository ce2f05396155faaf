/** The page and the image that show a mesh before any case exists. */
import { join } from "node:path";
import { reasonOf, refuseUnstamped, writeAtomically } from "../../base/files.ts";
import { escapeMarkup } from "../../formats/xml.ts";
import type { Fact } from "../../results/presentation.ts";
import type { View } from "../../results/scene.ts";
import { OWN_BEGINNING } from "../content.ts";
import { factList, pageHtml } from "../page.ts";
import { viewHtml, viewScripts } from "./markup.ts";
import { stillsOf } from "./still.ts";
import { storeStill } from "./still_files.ts";
import { VIEW_STYLE } from "./style.ts";

/** Writes `NAME.html` and `NAME.png` into `folder`, and returns the page's path. */
export async function writeMeshPage(
  folder: string,
  view: View,
  facts: Fact[],
  warn: (message: string) => void,
): Promise<string> {
  const path = join(folder, `${view.name}.html`);
  await refuseUnstamped(path, OWN_BEGINNING);
  const [still] = stillsOf(view);
  const stills = new Map<string, Uint8Array>();
  try {
    stills.set(still.name, await storeStill(folder, { ...still, name: view.name }, warn));
  } catch (error) {
    warn(`the mesh's image is not written: ${reasonOf(error)}`);
  }
  const kit = { views: [view], stills, scripts: await viewScripts() };
  const body = `<header><h1>${escapeMarkup(view.title)}</h1></header>
<main>${viewHtml(view, kit)}${factList(facts)}</main>
${kit.scripts}`;
  await writeAtomically(path, pageHtml(view.title, body, VIEW_STYLE));
  return path;
}
