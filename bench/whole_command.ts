/** A whole command with local steps, of this checkout in both precisions and of another one. */
import { join, resolve } from "node:path";
import type { Progress } from "../lib/base/progress.ts";
import { spreadOf } from "../lib/base/spread.ts";
import type { Ratio } from "../lib/results/bench_record.ts";
import { tetwaveProgram, timeOnce } from "./race/commands.ts";
import { ratio } from "./ratios.ts";

const CASE = "bench/race/cases/notch.jsonc";
const SIZE = 0.25;
const ROUNDS = 3;
/** The targets are set against this release. Beside another checkout they are not judged. */
const RELEASE = "d6e10d6";
const TARGETS = [["f64", 1.4], ["f32", 1.9]] as const;

export const COMMAND_NOTE =
  `The notch is the other checkout's ${CASE} at a size of ${SIZE}, as a ` +
  `whole command with meshing and without a report. Its ratios are medians of ${ROUNDS} rounds.`;

/** `root` is the other checkout's. Both run its case, which later releases still read. */
export async function commandRatios(
  other: { name: string; root: string },
  progress: Progress,
): Promise<Ratio[]> {
  const inOther = (path: string) => join(resolve(other.root), path);
  const run = [
    ...["run", inOther(CASE), "--set", `mesh.numbers.size=${SIZE}`],
    ...["--threads", "1", "--out", "out", "--no-report"],
  ];
  const entry = ["--config", inOther("deno.json"), inOther("lib/cli/main.ts")];
  const theirs = [Deno.execPath(), "run", "--allow-all", ...entry, ...run];
  const ours = [...await tetwaveProgram(), ...run];
  const secondsOf = async (program: string[]) =>
    (await timeOnce({ program, read: () => Promise.resolve({}) })).seconds;
  /** [precisions][rounds] */
  const gains = TARGETS.map((): number[] => []);
  progress.stage(ROUNDS);
  for (let round = 0; round < ROUNDS; round++) {
    await progress.task(`the notch, beside ${other.name}`, 1, async () => {
      const before = await secondsOf(theirs);
      for (const [k, [precision]] of TARGETS.entries()) {
        gains[k].push(before / await secondsOf([...ours, "--precision", precision]));
      }
    });
  }
  return TARGETS.map(([precision, target], k) => {
    const measure =
      `the notch's whole command, 1 thread, ${precision}, against ${other.name} in f64`;
    return ratio(measure, spreadOf(gains[k]).median, "at least", target, other.name === RELEASE);
  });
}
