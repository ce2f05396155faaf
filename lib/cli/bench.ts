import { writeAccuracy } from "../results/accuracy_record.ts";
import { writeBench } from "../results/bench_record.ts";
import { writeRace } from "../results/race_record.ts";
import { InputError } from "../base/errors.ts";
import { createProgress, type Progress } from "../base/progress.ts";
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
import { type Invocation, userPath, type Verb } from "./verb.ts";

const LEVELS = "2-5";

interface Settings {
  directory: string;
  threads: number;
  progress: Progress;
}

/** Each of these three loads its own code, so that the other verbs start sooner, and gives its failures. */
async function timeSteps({ values, switches }: Invocation, settings: Settings): Promise<string[]> {
  const { runBench } = await import("../../bench/run.ts");
  const { describeBench } = await import("../../bench/display.ts");
  const { record, failures } = await runBench({
    ...settings,
    levels: parseLevels(values.levels ?? LEVELS),
    peers: switches.has("peers"),
    beside: values.beside === undefined ? undefined : userPath(values.beside),
  });
  console.log("%s\n", describeBench(record));
  await writeBench(settings.directory, record);
  return failures;
}

async function race({ operands }: Invocation, settings: Settings): Promise<string[]> {
  const { runRace } = await import("../../bench/race/run.ts");
  const { describeRace } = await import("../../bench/display.ts");
  const { record, failures } = await runRace({ ...settings, names: operands });
  console.log("%s\n", describeRace(record));
  await writeRace(settings.directory, record);
  return failures;
}

async function tryBars({ operands }: Invocation, settings: Settings): Promise<string[]> {
  const { runAccuracy } = await import("../../bench/accuracy/run.ts");
  const { describeAccuracy } = await import("../../bench/display.ts");
  const { record, failures } = await runAccuracy({ ...settings, names: operands });
  console.log("%s\n", describeAccuracy(record));
  await writeAccuracy(settings.directory, record);
  return failures;
}

function chooseMeasure({ operands, values, switches }: Invocation) {
  const [chosen, second] = ["devices", "accuracy"].filter((name) => switches.has(name));
  if (second) {
    throw new InputError("--devices and --accuracy are two benchmarks. Use two commands.");
  }
  if (operands.length > 0 && !chosen) {
    const mend = "Only --devices and --accuracy take devices.";
    throw new InputError(`bench does not take "${operands[0]}". ${mend}`);
  }
  if (!chosen) return timeSteps;
  const other = ["levels", "peers", "beside"].find((name) => switches.has(name) || values[name]);
  if (!other) return chosen === "devices" ? race : tryBars;
  throw new InputError(
    `--${other} is for the timing of steps, which --${chosen} replaces. Use two commands.`,
  );
}

export const bench: Verb = {
  name: "bench",
  summary: "Time the CPU, the GPU and an assembled baseline, and say which is faster.",
  operands: "[DEVICE...]",
  flags: [
    OUT_FLAG,
    { ...LEVELS_FLAG, help: `The levels to time, as 3, 1-3 or 1,3 (${LEVELS}).` },
    ...ENGINE_FLAGS.filter(({ name }) => name === "threads"),
    { name: "peers", help: "Also time SciPy, FEniCSx and a whole convergence run." },
    { name: "beside", value: "DIR", help: "Also time the step of another checkout, in turns." },
    { name: "devices", help: "Race Meep and openEMS on the named devices, or all seven, instead." },
    { name: "accuracy", help: "Hold the error bar against exact answers instead." },
    NO_REPORT_FLAG,
  ],
  examples: [
    ["", "up to 2.9 million unknowns"],
    ["--levels 2-4", "a quicker look, in less memory"],
    ["--peers", "needs python3-scipy and python3-dolfinx"],
    ["--beside ../old", "whether a change has slowed the step"],
    ["--devices", "the time to an answer; needs Gmsh, Meep and openEMS"],
    ["--devices horn helix", "two of them; the folder's others are kept"],
    ["--accuracy thick_l", "the error bar on one device of 17; needs Gmsh"],
  ],
  async run(invocation) {
    const directory = outDirectory(invocation);
    const threads = engineSettings(invocation).threads ?? navigator.hardwareConcurrency;
    const measure = chooseMeasure(invocation);
    const failures = await measure(invocation, { directory, threads, progress: createProgress() });
    return finish({ directory, records: [], failures }, invocation);
  },
};
