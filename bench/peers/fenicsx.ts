import type { Span } from "../../lib/results/bench_record.ts";
import { formatDuration } from "../../lib/base/display.ts";
import { ERROR_DEGREE } from "../exact_error.ts";
import { meshAt } from "../problem.ts";
import { SPAN_END } from "../span.ts";
import { Script } from "./python.ts";

interface Reply {
  spans: Omit<Span, "level" | "end" | "steps">[];
  trials: { name: string; setup: number; step: number; iterations: number }[];
}

/**
 * The span with the mass solver that steps fastest, and with the one that is fastest with its
 * set-up if that is another. `tried` says how each solver did.
 */
export async function fenicsxSpans(
  python: string,
  level: number,
  steps: number,
): Promise<{ spans: Span[]; tried: string }> {
  await using script = new Script(python, "fenicsx_span.py");
  const { points, tetrahedra } = meshAt(level);
  const end = SPAN_END;
  const { spans, trials } = await script
    .ask<Reply>({ end, steps, degree: ERROR_DEGREE }, { points, tetrahedra });
  const tried = trials.map(({ name, setup, step, iterations }) =>
    `${name}, ${(1000 * step).toFixed(1)} ms a step` +
    `${iterations > 1 ? ` in ${iterations.toFixed(1)} iterations` : ""} ` +
    `after ${formatDuration(setup)}`
  );
  return { spans: spans.map((span) => ({ ...span, level, end, steps })), tried: tried.join("; ") };
}
