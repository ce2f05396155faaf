/** The long measurements of `--peers`: a span against FEniCSx, and a whole convergence run. */
import type { BenchRecord, Span } from "../lib/results/bench_record.ts";
import { formatDuration } from "../lib/base/display.ts";
import { spreadOf } from "../lib/base/spread.ts";
import type { Progress } from "../lib/base/progress.ts";
import { type Engine, openEngine } from "../lib/solver/engine.ts";
import { SAFETY } from "../lib/solver/stability.ts";
import { fenicsxSpans } from "./peers/fenicsx.ts";
import { ELEMENT } from "./problem.ts";
import { nearestLevel, spanRatios, TARGET_LEVEL, wholeRunRatios } from "./ratios.ts";
import { simulateSpan, stableSteps } from "./span.ts";
import { measureWholeRun, type WholeRun } from "./whole_run.ts";

async function onCpu<T>(threads: number, work: (engine: Engine) => Promise<T>): Promise<T> {
  using engine = await openEngine({ backend: "cpu", threads });
  return await work(engine);
}

function medianSpan(spans: readonly Span[]): Span {
  const median = (key: "setup_seconds" | "stepping_seconds") =>
    spreadOf(spans.map((span) => span[key])).median;
  return {
    ...spans[0],
    setup_seconds: median("setup_seconds"),
    stepping_seconds: median("stepping_seconds"),
  };
}

function describeWholeRun({ steps, seconds, iterations, coarse }: WholeRun): string {
  const took = (phase: keyof typeof seconds) => formatDuration(seconds[phase]);
  return `The whole run took ${took("whole")}: mesh ${took("mesh")}, loads ${took("loads")}, ` +
    `projection ${took("projection")} (${iterations} iterations, and ${coarse.iterations} at ` +
    `level ${coarse.level}), and ${steps} steps with loads and norms ${took("stepping")}. ` +
    `As many bare steps took ${took("bare")}.`;
}

export async function compareAtLength(
  python: string,
  levels: readonly number[],
  threads: number,
  progress: Progress,
): Promise<Pick<BenchRecord, "spans" | "ratios" | "notes">> {
  const level = nearestLevel(levels, TARGET_LEVEL.span);
  const top = nearestLevel(levels, TARGET_LEVEL.step);
  progress.stage(2);
  const { spans, tried } = await progress.task(`FEniCSx at level ${level}`, 1, async () => {
    // FEniCSx's space is N1's, so it has N1's stability limit.
    const [ownSteps, peerSteps] = await onCpu(threads, async (engine) => [
      await stableSteps(engine, level, ELEMENT),
      await stableSteps(engine, level, "N1"),
    ]);
    const ownSpan = () => onCpu(1, (engine) => simulateSpan(engine, level, ownSteps));
    // A first span has the kernels generated and compiled. A large mesh has some of its own.
    await ownSpan();
    // Ours is short, so one slow spell of the machine could cover all of it.
    const before = [await ownSpan(), await ownSpan()];
    const { spans, tried } = await fenicsxSpans(python, level, peerSteps);
    const after = [await ownSpan(), await ownSpan()];
    return { spans: [medianSpan([...before, ...after]), ...spans], tried };
  });
  const run = await progress.task(
    `a whole run at level ${top}`,
    1,
    (advance) => onCpu(threads, (engine) => measureWholeRun(engine, top, advance)),
  );
  return {
    spans,
    ratios: [...spanRatios(spans), ...wholeRunRatios(run)],
    notes: [
      `Over the span each side steps at ${SAFETY} of its own stability limit, and its errors are ` +
      "against the exact field at the end. Set-up runs from the mesh's arrays to the first step, " +
      "without λmax or the compiling of kernels. Both start from the elliptic projection, whose " +
      "time is counted for neither. Our times are medians of four, around FEniCSx's run.",
      `FEniCSx's mass solvers: ${tried}.`,
      describeWholeRun(run),
    ],
  };
}
