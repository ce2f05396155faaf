import { dirname, extname, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { exists, prepareFolder, writeAtomically } from "../base/files.ts";
import { caseJsonSchema, SCHEMA_FILE } from "../kinds/kinds.ts";
import { choice } from "./flags.ts";
import { STARTERS } from "./starters.ts";
import { shownPath, userPath, type Verb } from "./verb.ts";

export const init: Verb = {
  name: "init",
  summary: "Write a commented starter case, and beside it the JSON Schema for editors.",
  operands: "[FILE]",
  flags: [{ name: "kind", value: "KIND", help: "convergence or simulation (convergence)." }],
  examples: [["", "write case.jsonc"], ["studies/wave.jsonc", "choose the name"], [
    "box.jsonc --kind simulation",
    "start from a resonant box",
  ]],
  async run(invocation) {
    const [typed = "case"] = invocation.operands;
    const kind = choice(invocation, "kind", ["convergence", "simulation"]) ?? "convergence";
    const name = extname(typed) === "" ? `${typed}.jsonc` : typed;
    const path = userPath(name);
    if (await exists(path)) {
      throw new InputError(`${path} exists already and is left as it is. Choose another name.`);
    }
    await prepareFolder(dirname(path));
    await writeAtomically(path, STARTERS[kind]);
    const schemaPath = join(dirname(path), SCHEMA_FILE);
    if (!await exists(schemaPath)) {
      await writeAtomically(schemaPath, JSON.stringify(caseJsonSchema(), null, 2) + "\n");
    }
    console.log("Wrote %s. Compute it with `tetwave run %s`.", shownPath(path), name);
    return 0;
  },
};
