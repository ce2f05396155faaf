import { basename, dirname, extname, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { exists, prepareFolder, writeAtomically } from "../base/files.ts";
import { packagePath } from "../base/package_files.ts";
import { caseJsonSchema, SCHEMA_FILE } from "../kinds/kinds.ts";
import { choice } from "./flags.ts";
import { shownPath, userPath, type Verb } from "./verb.ts";

/** The commented cases in `cases/starters/`. Some have a geometry of the same name. */
const STARTERS = ["convergence", "cavity", "filter", "antenna"];
const DEFAULT_STARTER = "convergence";

/** The text of a starter's case, and of its geometry if it has one, to be named `geometryFile`. */
async function readStarter(starter: string, geometryFile: string) {
  const stem = packagePath(`cases/starters/${starter}`);
  const text = await Deno.readTextFile(`${stem}.jsonc`);
  if (!await exists(`${stem}.geo`)) return { text };
  return {
    text: text.replace(`"${starter}.geo"`, () => JSON.stringify(geometryFile)),
    geometry: await Deno.readTextFile(`${stem}.geo`),
  };
}

async function refuseExisting(path: string): Promise<void> {
  if (!await exists(path)) return;
  throw new InputError(`${path} exists already and is left as it is. Choose another name.`);
}

export const init: Verb = {
  name: "init",
  summary: "Write a commented starter case, and beside it the JSON Schema for editors.",
  operands: "[FILE]",
  flags: [{ name: "starter", value: "NAME", help: `${STARTERS.join(", ")} (${DEFAULT_STARTER}).` }],
  examples: [
    ["", "write case.jsonc, a convergence study"],
    ["studies/wave.jsonc", "choose the name"],
    ["--starter cavity", "write cavity.jsonc, a resonant box"],
    ["notch.jsonc --starter filter", "write notch.jsonc and its geometry, notch.geo"],
  ],
  async run(invocation) {
    const starter = choice(invocation, "starter", STARTERS);
    const [typed = starter ?? "case"] = invocation.operands;
    const name = extname(typed) === "" ? `${typed}.jsonc` : typed;
    const path = userPath(name);
    const stem = basename(name, extname(name));
    const geometryPath = join(dirname(path), `${stem}.geo`);
    const { text, geometry } = await readStarter(starter ?? DEFAULT_STARTER, `${stem}.geo`);
    if (geometry && /\.geo$/i.test(name)) {
      throw new InputError(`${name} is the name of the geometry. Name the case ${stem}.jsonc.`);
    }
    await refuseExisting(path);
    if (geometry) await refuseExisting(geometryPath);

    await prepareFolder(dirname(path));
    if (geometry) await writeAtomically(geometryPath, geometry);
    await writeAtomically(path, text);
    const schemaPath = join(dirname(path), SCHEMA_FILE);
    if (!await exists(schemaPath)) {
      await writeAtomically(schemaPath, JSON.stringify(caseJsonSchema(), null, 2) + "\n");
    }
    const written = [path, ...geometry ? [geometryPath] : []].map(shownPath).join(" and ");
    console.log("Wrote %s. Compute it with `tetwave run %s`.", written, name);
    if (!starter && stem !== DEFAULT_STARTER && STARTERS.includes(stem)) {
      console.log("It is a convergence study. For the %s, give --starter %s.", stem, stem);
    }
    return 0;
  },
};
