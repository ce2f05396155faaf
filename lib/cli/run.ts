import { chosenLevels } from "./flags.ts";
import { MPI_FLAG } from "./mpi_flag.ts";
import { SET_FLAG } from "./set_flag.ts";
import { runCaseFiles, STUDY_FLAGS } from "./study_command.ts";
import { userPath, type Verb } from "./verb.ts";

export const run: Verb = {
  name: "run",
  summary: "Compute case files and test their expectations.",
  operands: "CASE...",
  flags: [SET_FLAG, ...STUDY_FLAGS, {
    name: "resume",
    help: "Go on from a simulation's checkpoint.",
  }, MPI_FLAG],
  examples: [
    ["case.jsonc", "write results/local/case/"],
    ["a.jsonc b.jsonc --levels 1-3 --out study", "two cases on three levels"],
    ["case.jsonc --set time.end=40ns", "change a key for this run"],
    ["case.jsonc --dry-run", "see the steps, memory and disk that it takes"],
    ["case.jsonc --mpi", "under mpirun or srun, spread the mesh over their processes"],
    ["case.jsonc --backend gpu --precision f32", "step on the GPU"],
  ],
  run(invocation) {
    const paths = invocation.operands.map(userPath);
    return runCaseFiles(paths, invocation, { levels: chosenLevels(invocation) });
  },
};
