/** tetwave's side of the comparison with FEniCSx: one span of time at the method's own step. */
import { plainSteps } from "../lib/scheme/backend.ts";
import type { ElementName } from "../lib/fem/element.ts";
import type { Span } from "../lib/results/bench_record.ts";
import { spreadOf } from "../lib/base/spread.ts";
import type { Engine } from "../lib/solver/engine.ts";
import { forcingForm } from "../lib/solver/manufactured.ts";
import { SAFETY, stabilityLimit } from "../lib/solver/stability.ts";
import { exactError } from "./exact_error.ts";
import { ELEMENT, exactField, meshAt, systemOn } from "./problem.ts";
import { clock } from "./sampling.ts";

export const SPAN_END = 1;
const LAMBDA_TOLERANCE = 1e-4;
const RUNS = 5;

/** The fewest stable steps that cross the span. */
export async function stableSteps(engine: Engine, level: number, name: ElementName) {
  const limit = await stabilityLimit(engine, systemOn(meshAt(level), name), LAMBDA_TOLERANCE);
  return Math.ceil(SPAN_END / (SAFETY * limit));
}

/** Set-up runs from the mesh's arrays to the first step, without the projection. The stepping is a median. */
export async function simulateSpan(
  { host, backend }: Engine,
  level: number,
  steps: number,
  name: ElementName = ELEMENT,
): Promise<Span> {
  const exact = await exactField();
  const mesh = meshAt(level);
  const step = SPAN_END / steps;
  const begun = performance.now();
  const system = systemOn(mesh, name);
  const load = host.assembleLoad(system, forcingForm(system.domain, exact), 0);
  const beforeProjection = performance.now();
  const u = host.project(system, exact, 0).coefficients;
  const projection = performance.now() - beforeProjection;
  const v = u.map((value) => value * (1 - Math.cos(step)) / step);
  using operator = await backend.load(system);
  using stepper = await operator.stepper(step);
  await stepper.setDrive({ loads: [load], references: [], probes: [] });
  const setup = (performance.now() - begun - projection) / 1000;

  const amplitudes = Float64Array.from({ length: steps }, (_, n) => Math.cos(n * step));
  const batch = plainSteps(steps, amplitudes);
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    await stepper.writeState({ u, v });
    times.push(await clock(() => stepper.advance(batch)));
  }
  return {
    solver: `tetwave, ${name}`,
    level,
    dofs: system.unknowns,
    end: SPAN_END,
    steps,
    setup_seconds: setup,
    stepping_seconds: spreadOf(times).median,
    ...exactError(system, (await stepper.readState()).u, exact, SPAN_END),
  };
}
