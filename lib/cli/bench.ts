import { writeBench } from "../results/bench_record.ts";
import { createProgress } from "../base/progress.ts";
import { finish } from "./finish.ts";
import {
  ENGINE_FLAGS,
  engineSettings,
  LEVELS_FLAG,
  NO_REPORT_FLAG,
  OUT_FLAG,
  outDirectory,
  parseLevels,
} from "./flags.ts";
import { userPath, type Verb } from "./verb.ts";

const LEVELS = "2-5";

export const bench: Verb = {
  name: "bench",
  summary: "Time the CPU, the GPU and an assembled baseline, and say which is faster.",
  operands: "",
  flags: [
    OUT_FLAG,
    { ...LEVELS_FLAG, help: `The levels to time, as 3, 1-3 or 1,3 (${LEVELS}).` },
    ...ENGINE_FLAGS.filter(({ name }) => name === "threads"),
    { name: "peers", help: "Also time SciPy, FEniCSx and a whole convergence run." },
    { name: "beside", value: "DIR", help: "Also time the step of another checkout, in turns." },
    NO_REPORT_FLAG,
  ],
  examples: [
    ["", "up to 2.9 million unknowns"],
    ["--levels 2-4", "a quicker look, in less memory"],
    ["--peers", "needs python3-scipy and python3-dolfinx"],
    ["--beside ../old", "whether a change has slowed the step"],
  ],
  async run(invocation) {
    const directory = outDirectory(invocation);
    const { beside } = invocation.values;
    const { runBench } = await import("../../bench/run.ts");
    const { describeBench } = await import("../../bench/display.ts");
    const { record, failures } = await runBench({
      directory,
      levels: parseLevels(invocation.values.levels ?? LEVELS),
      threads: engineSettings(invocation).threads ?? navigator.hardwareConcurrency,
      peers: invocation.switches.has("peers"),
      beside: beside === undefined ? undefined : userPath(beside),
      progress: createProgress(),
    });
    console.log("%s\n", describeBench(record));
    await writeBench(directory, record);
    return finish({ directory, records: [], failures }, invocation);
  },
};
