/** Runs the scheme against an exact field and measures it as the paper does. */
import { projectionForm } from "../cpu/host.ts";
import { RunError } from "../base/errors.ts";
import type { Domain } from "../fem/domain.ts";
import { facesOfKind } from "../fem/face_kinds.ts";
import { EXACT, type FieldCode } from "../fem/field.ts";
import { errorByRule } from "../fem/field_error.ts";
import type { LoadForm } from "../fem/load_form.ts";
import { teamOf, wholeDomain } from "../fem/parts/whole.ts";
import { FOUR_POINT_RULE } from "../fem/quadrature.ts";
import { separateInTime } from "../fem/separation.ts";
import type { System } from "../fem/system.ts";
import { combination } from "../linalg/combinations.ts";
import type { Thinning } from "../signal/band_limited.ts";
import type { Engine } from "./engine.ts";
import { errorMonitor, thinningOfNorms } from "./error_monitor.ts";
import { responseWindows } from "./medium_response.ts";
import { finiteMonitor, progressMonitor } from "./monitors.ts";
import { separatedWindows, Series, type Window } from "./series.ts";
import { runTimeLoop } from "./time_loop.ts";

export interface Errors {
  /** The largest exact norms of ΠE(t^n) − E^n and of its curl, over 0 ≤ t^n < end. */
  l2: number;
  curl: number;
  /** The norm of curl (E − ΠE) at t = 0 by the four-point rule. No time step enters it. */
  curlFourPoint: number;
  /** The largest of the same norms of ΠE, at the times that it was computed for. */
  fieldL2: number;
  fieldCurl: number;
  steps: number;
  projectionIterations: number;
  seconds: { loads: number; projection: number; stepping: number };
}

/** The weak load that makes `field` the solution, whatever it does on a free or absorbing face. */
export function forcingForm(domain: Domain, field: FieldCode): LoadForm {
  const faces = facesOfKind(domain, "absorbing");
  const conducts = domain.materials.some(({ sigma }) => sigma > 0);
  return {
    field,
    volume: {
      terms: [
        { vector: EXACT.acceleration, pairing: "epsilon" },
        { vector: EXACT.curl, pairing: "curl" },
        ...conducts ? [{ vector: EXACT.rate, pairing: "sigma" as const }] : [],
      ],
    },
    surface: faces.length > 0 ? { vector: EXACT.rate, faces, admittance: true } : undefined,
  };
}

/** The number of times 0, step, ... before `end`. One that lands on it, up to rounding, is not. */
export function stepsBefore(end: number, step: number): number {
  return Math.max(2, Math.ceil(end / step * (1 - 1e-12)));
}

/** Gives a window without vectors one of zeros, so that a zero field has its error measured too. */
function* neverEmpty(windows: Iterable<Window<Float64Array>>, size: number) {
  for (const window of windows) {
    yield window.vectors.length > 0
      ? window
      : { end: window.end, vectors: [new Float64Array(size)], peaks: [0], amplitude: () => 0 };
  }
}

/**
 * Gives a series for each pass over the steps `first` to `end`. A series holds one window at a time,
 * so only one whose first window lasts to the end can serve again.
 */
function forEachPass<Vector>(
  first: number,
  end: number,
  windows: () => Iterator<Window<Vector>, void>,
): () => Series<Vector> {
  let lasting: Series<Vector> | undefined;
  return () => {
    const series = lasting ?? new Series(windows());
    if (series.windowAt(first).end >= end) lasting = series;
    return series;
  };
}

/** The projection ΠE of the exact field at each step, and what computing it has shown so far. */
function projections(
  { host }: Engine,
  system: System,
  exact: FieldCode,
  step: number,
  count: number,
) {
  const found = { fieldL2: 0, fieldCurl: 0, projectionIterations: 0 };
  const projectAt = (times: number[]) => {
    using projector = host.projector(system);
    return times.map((t) => {
      const { coefficients, iterations, norms } = projector.project(exact, t);
      found.projectionIterations = Math.max(found.projectionIterations, iterations);
      found.fieldL2 = Math.max(found.fieldL2, norms[0]);
      found.fieldCurl = Math.max(found.fieldCurl, norms[1]);
      return coefficients;
    });
  };
  const separated = () =>
    separateInTime(wholeDomain(system), projectionForm(exact), { step, first: 0, count });
  const windows = () => neverEmpty(separatedWindows(separated(), projectAt), system.space.size);
  return { referencesForPass: forEachPass(0, count, windows), found };
}

function vectorAt(series: Series<Float64Array>, n: number): Float64Array {
  const { vectors, amplitude } = series.windowAt(n);
  return combination(vectors.map((_, k) => amplitude(n, k)), vectors);
}

export interface ExactProblem {
  exact: FieldCode;
  step: number;
  end: number;
  /** The stability limit. If it is known, a far shorter step need not measure the error each time. */
  limit?: number;
}

/** Starts from the projections at the first two times. It does not check the step's stability. */
export async function measureErrors(
  engine: Engine,
  system: System,
  { exact, step, end, limit }: ExactProblem,
  onProgress?: (fraction: number) => void,
  signal?: AbortSignal,
): Promise<Errors> {
  const steps = stepsBefore(end, step);
  const time = (n: number) => Number((n * step).toPrecision(6));
  const forcing = forcingForm(wholeDomain(system), exact);
  const loadsForPass = forEachPass(1, steps, () =>
    separatedWindows(
      separateInTime(wholeDomain(system), forcing, { step, first: 1, count: steps - 1 }),
      (times) => times.map((t) => engine.host.assembleLoad(system, forcing, t)),
    ));
  const responses = responseWindows(engine, system, { exact, step, steps })
    .map((window) => new Series([window].values()));
  const { referencesForPass, found } = projections(engine, system, exact, step, steps);
  const atStart = referencesForPass();
  const before = vectorAt(atStart, 0);
  const u = vectorAt(atStart, 1);
  const v = before.map((value, i) => (u[i] - value) / step);
  const curlFourPoint = errorByRule(system, before, { exact, t: 0 }, "curls", FOUR_POINT_RULE);
  const diverged = (n: number) =>
    new RunError(
      `the values stopped being finite at t = ${time(n)}. ` +
        "Check that the solution stays bounded and that the step is stable.",
    );

  using operator = await engine.backend.load(system);
  const pass = async (references: Series<Float64Array>, thinning?: Thinning) => {
    const loads = loadsForPass();
    using stepper = await operator.stepper(step);
    await stepper.writeState({ u, v });
    const errors = errorMonitor(references, 1, thinning);
    const run = await runTimeLoop(stepper, {
      first: 1,
      end: steps,
      sources: [loads, ...responses],
      monitors: [finiteMonitor(diverged), errors, progressMonitor(0, steps, onProgress)],
      signal,
      team: teamOf(system),
    });
    if (run.reason === "signal") throw new RunError(`interrupted at t = ${time(run.next)}.`);
    const seconds = { loads: loads.seconds, projection: references.seconds, stepping: run.seconds };
    return { largest: errors.largest(), seconds };
  };
  const { precision } = engine.backend.description;
  const thinning = limit === undefined
    ? undefined
    : thinningOfNorms(system, precision, { steps: steps - 1, step, limit });
  let measured = await pass(atStart, thinning);
  // The exact field is too abrupt in time, so the steps are made again and each is measured.
  if (!measured.largest) measured = await pass(referencesForPass());
  const [l2, curl] = measured.largest!;
  return { l2, curl, curlFourPoint, ...found, steps, seconds: measured.seconds };
}
