/** Runs the scheme against an exact field and measures it as the paper does. */
import { projectionForm } from "../cpu/host.ts";
import { RunError } from "../base/errors.ts";
import type { Domain } from "../fem/domain.ts";
import { EXACT, type FieldCode } from "../fem/field.ts";
import type { LoadForm } from "../fem/load_form.ts";
import { separateInTime, type Window } from "../fem/separation.ts";
import type { System } from "../fem/system.ts";
import type { Engine } from "./engine.ts";

export interface Errors {
  /** The largest exact norms of ΠE(t^n) − E^n and of its curl, over 0 ≤ t^n < end. */
  l2: number;
  curl: number;
  /** The largest of the same norms of ΠE, at the times that it was computed for. */
  fieldL2: number;
  fieldCurl: number;
  steps: number;
  projectionIterations: number;
  seconds: { loads: number; projection: number; stepping: number };
}

/** Tetrahedra times steps in one batch: long enough for a GPU, short enough to show progress. */
const BATCH_WORK = 1e7;

/** The weak load that makes `field` the solution, whatever it does on a free or absorbing face. */
export function forcingForm(
  { materials, absorbingFaces: faces }: Domain,
  field: FieldCode,
): LoadForm {
  const conducts = materials.some(({ sigma }) => sigma > 0);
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

/** Walks forward through the windows of a form, and holds the vectors of the current one. */
class Series {
  window: Window = { first: 0, count: 0, pivots: [], amplitudes: new Float64Array(0) };
  vectors: Float64Array[] = [];
  seconds = 0;

  constructor(
    private readonly windows: Iterator<Window, void>,
    private readonly vectorsAt: (times: number[]) => Float64Array[],
  ) {}

  get end(): number {
    return this.window.first + this.window.count;
  }

  /** Moves on to the window of step n, and says whether that was a move. */
  reach(n: number): boolean {
    if (n < this.end) return false;
    const started = performance.now();
    this.window = this.windows.next().value as Window;
    this.vectors = this.vectorsAt(this.window.pivots);
    this.seconds += (performance.now() - started) / 1000;
    return true;
  }

  amplitudes(from: number, to: number): Float64Array {
    const { first, amplitudes } = this.window;
    const rank = this.vectors.length;
    return amplitudes.subarray(rank * (from - first), rank * (to - first));
  }

  sum(n: number, size: number): Float64Array {
    this.reach(n);
    const sum = new Float64Array(size);
    this.amplitudes(n, n + 1).forEach((amplitude, k) => {
      const vector = this.vectors[k];
      for (let i = 0; i < size; i++) sum[i] += amplitude * vector[i];
    });
    return sum;
  }
}

/** Starts from the projections at the first two times. It does not check the step's stability. */
export async function measureErrors(
  { host, backend }: Engine,
  system: System,
  { exact, step, end }: { exact: FieldCode; step: number; end: number },
  onProgress?: (fraction: number) => void,
): Promise<Errors> {
  const { domain, space: { size, patches } } = system;
  // A step that lands on the end, up to rounding, is not before it.
  const steps = Math.max(2, Math.ceil(end / step * (1 - 1e-12)));
  const found = { l2: 0, curl: 0, fieldL2: 0, fieldCurl: 0, steps, projectionIterations: 0 };

  const forcing = forcingForm(domain, exact);
  const loads = new Series(
    separateInTime(domain, forcing, { step, first: 1, count: steps - 1 }),
    (times) => times.map((t) => host.assembleLoad(system, forcing, t)),
  );
  const references = new Series(
    separateInTime(domain, projectionForm(exact), { step, first: 0, count: steps }),
    (times) => {
      using projector = host.projector(system);
      return times.map((t) => {
        const { coefficients, iterations, norms } = projector.project(exact, t);
        found.projectionIterations = Math.max(found.projectionIterations, iterations);
        found.fieldL2 = Math.max(found.fieldL2, norms[0]);
        found.fieldCurl = Math.max(found.fieldCurl, norms[1]);
        return coefficients;
      });
    },
  );
  const v = references.sum(0, size);
  const u = references.sum(1, size);
  for (let i = 0; i < size; i++) v[i] = (u[i] - v[i]) / step;

  using operator = await backend.load(system);
  using stepper = await operator.stepper(step);
  await stepper.writeState({ u, v });
  const batch = Math.min(4096, Math.ceil(BATCH_WORK / patches.order.length));
  let stepping = 0;
  for (let n = 1; n < steps;) {
    if ([loads.reach(n), references.reach(n)].includes(true)) {
      // A field that is zero still has its error measured.
      const measured = references.vectors.length > 0
        ? references.vectors
        : [new Float64Array(size)];
      await stepper.setDrive({ loads: loads.vectors, references: measured, probes: [] });
    }
    const next = Math.min(n + batch, loads.end, references.end);
    const started = performance.now();
    const { squaredErrors } = await stepper.advance({
      steps: next - n,
      loadAmplitudes: loads.amplitudes(n, next),
      referenceAmplitudes: references.vectors.length > 0
        ? references.amplitudes(n, next)
        : new Float64Array(next - n),
      energySteps: [],
    });
    stepping += (performance.now() - started) / 1000;
    for (let at = 0; n < next; n++, at += 2) {
      if (!Number.isFinite(squaredErrors[at] + squaredErrors[at + 1])) {
        throw new RunError(
          `the values stopped being finite at t = ${Number((n * step).toPrecision(6))}. ` +
            "Check that the solution stays bounded and that the step is stable.",
        );
      }
      found.l2 = Math.max(found.l2, Math.sqrt(Math.abs(squaredErrors[at])));
      found.curl = Math.max(found.curl, Math.sqrt(Math.abs(squaredErrors[at + 1])));
    }
    onProgress?.(n / steps);
  }
  return { ...found, seconds: { loads: loads.seconds, projection: references.seconds, stepping } };
}
