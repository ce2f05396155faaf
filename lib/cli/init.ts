import { dirname, extname, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { exists, prepareFolder, writeAtomically } from "../base/files.ts";
import { caseJsonSchema, SCHEMA_FILE } from "../kinds/kinds.ts";
import { shownPath, userPath, type Verb } from "./verb.ts";

const STARTER = `// A convergence study: the errors against an exact field, and their orders.
{
  // Lets an editor complete and explain the keys.
  "$schema": "./${SCHEMA_FILE}",
  "kind": "convergence",
  // Level k has h = 2^-k. For Gmsh files: [{ "file": "a.msh", "h": 0.5 }, ...]
  "meshes": { "cube": "jittered", "levels": [1, 2, 3] },
  // Also "N1", and { "name": "EJ1*", "gamma": 2 }.
  "elements": ["EJ1", "EJ1*"],
  // By group name or number; "*" is the rest. A number, three diagonal entries or a 3x3 matrix.
  "materials": { "*": { "epsilon": 1, "mu": 1 } },
  // Any smooth field of x, y, z and t. Its curl and time derivatives are derived for you.
  "solution": ["-cos(t) * sin(pi*x) * cos(pi*y)", "cos(t) * cos(pi*x) * sin(pi*y)", "0"],
  // A step above the stability limit is refused, and the message states the limit.
  "time": { "end": 1, "step": "0.02 * h" },
  // A value outside its range makes the command exit with 1.
  "expect": [{ "element": "EJ1", "of": "l2_eoc", "between": [1.55, 2.45], "from_level": 3 }]
}
`;

export const init: Verb = {
  name: "init",
  summary: "Write a commented starter case, and beside it the JSON Schema for editors.",
  operands: "[FILE]",
  flags: [],
  examples: [["", "write case.jsonc"], ["studies/wave.jsonc", "choose the name"]],
  async run({ operands: [typed = "case"] }) {
    const name = extname(typed) === "" ? `${typed}.jsonc` : typed;
    const path = userPath(name);
    if (await exists(path)) {
      throw new InputError(`${path} exists already and is left as it is. Choose another name.`);
    }
    await prepareFolder(dirname(path));
    await writeAtomically(path, STARTER);
    const schemaPath = join(dirname(path), SCHEMA_FILE);
    if (!await exists(schemaPath)) {
      await writeAtomically(schemaPath, JSON.stringify(caseJsonSchema(), null, 2) + "\n");
    }
    console.log("Wrote %s. Compute it with `tetwave run %s`.", shownPath(path), name);
    return 0;
  },
};
