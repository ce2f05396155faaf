import { prepareVerification, VERIFICATION_FLAGS } from "./verification.ts";
import { InputError } from "../base/errors.ts";
import { bundledCases } from "../base/package_files.ts";
import { ALONE, fromLeader, isLeader, world } from "../base/team.ts";
import { needsGmsh } from "../case/mesh_file.ts";
import { readCaseFile } from "../case/source.ts";
import { resolveCase } from "../kinds/kinds.ts";
import { whyNoGmsh } from "../mesh/meshing/program.ts";
import { FULL_FLAG, runCaseFiles, selectListedLevels, STUDY_FLAGS } from "./study_command.ts";
import { userPath, type Verb } from "./verb.ts";

/** The names of the cases that make their meshes, by their paths, if Gmsh is missing. */
async function skippedCases(paths: readonly string[]): Promise<Map<string, string>> {
  const meshing = new Map<string, string>();
  for (const path of paths) {
    const source = await readCaseFile(path);
    if (needsGmsh(resolveCase(source).spec)) meshing.set(path, source.name);
  }
  const why = meshing.size > 0 && await fromLeader(world() ?? ALONE, whyNoGmsh);
  if (!why) return new Map();
  for (const name of isLeader() ? meshing.values() : []) {
    console.log("SKIPPED  %s needs Gmsh, but %s", name, why);
  }
  return meshing;
}

export const verify: Verb = {
  name: "verify",
  summary: "Run every case in cases/, or those named, and assert its expectations.",
  operands: "[CASE...]",
  flags: [FULL_FLAG, ...STUDY_FLAGS, ...VERIFICATION_FLAGS],
  examples: [
    ["", "every case, on its levels up to 4"],
    ["--full --junit junit.xml --summary summary.md", "the nightly check"],
    ["--backend gpu --levels 1-3", "the same cases on the GPU"],
  ],
  async run(invocation) {
    const { operands, values } = invocation;
    if (values.shard && (values.junit || values.summary)) {
      throw new InputError("a shard has no verdicts. Give --junit and --summary to `merge`.");
    }
    const paths = operands.length > 0 ? operands.map(userPath) : await bundledCases();
    if (paths.length === 0) throw new InputError("cases/ holds no case. Name the case files.");
    const selection = selectListedLevels(invocation);
    const skipped = await skippedCases(paths);
    const end = await prepareVerification(invocation, [...skipped.values()]);
    const others = paths.filter((path) => !skipped.has(path));
    return others.length > 0 ? runCaseFiles(others, invocation, selection, end) : 0;
  },
};
