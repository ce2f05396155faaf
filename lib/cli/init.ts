import { basename, dirname, extname, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { exists, prepareFolder, writeAtomically } from "../base/files.ts";
import { packagePath } from "../base/package_files.ts";
import { caseJsonSchema, SCHEMA_FILE } from "../kinds/kinds.ts";
import { choice } from "./flags.ts";
import { shownPath, userPath, type Verb } from "./verb.ts";

/** The commented cases in `cases/starters/`. */
const STARTERS = ["convergence", "cavity", "filter", "antenna"];
const DEFAULT_STARTER = "convergence";

export const init: Verb = {
  name: "init",
  summary: "Write a commented starter case, and beside it the JSON Schema for editors.",
  operands: "[FILE]",
  flags: [{ name: "starter", value: "NAME", help: `${STARTERS.join(", ")} (${DEFAULT_STARTER}).` }],
  examples: [
    ["", "write case.jsonc, a convergence study"],
    ["studies/wave.jsonc", "choose the name"],
    ["--starter cavity", "write cavity.jsonc, a resonant box"],
    ["notch.jsonc --starter filter", "write notch.jsonc, a microstrip filter"],
  ],
  async run(invocation) {
    const starter = choice(invocation, "starter", STARTERS);
    const [typed = starter ?? "case"] = invocation.operands;
    const name = extname(typed) === "" ? `${typed}.jsonc` : typed;
    const path = userPath(name);
    const stem = basename(name, extname(name));
    if (/\.geo$/i.test(name)) {
      throw new InputError(`${name} is a name for a Gmsh script. Name the case ${stem}.jsonc.`);
    }
    if (await exists(path)) {
      throw new InputError(`${path} exists already and is left as it is. Choose another name.`);
    }

    const starterPath = packagePath(`cases/starters/${starter ?? DEFAULT_STARTER}.jsonc`);
    await prepareFolder(dirname(path));
    await writeAtomically(path, await Deno.readTextFile(starterPath));
    const schemaPath = join(dirname(path), SCHEMA_FILE);
    if (!await exists(schemaPath)) {
      await writeAtomically(schemaPath, JSON.stringify(caseJsonSchema(), null, 2) + "\n");
    }
    console.log("Wrote %s. Compute it with `tetwave run %s`.", shownPath(path), name);
    if (!starter && stem !== DEFAULT_STARTER && STARTERS.includes(stem)) {
      console.log("It is a convergence study. For the %s, give --starter %s.", stem, stem);
    }
    return 0;
  },
};
