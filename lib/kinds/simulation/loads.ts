/** Turns the sources into the load −∂t J of each step. */
import type { SparseVector } from "../../linalg/sparse.ts";
import { pointFunctional } from "../../fem/evaluate.ts";
import type { FieldCode } from "../../fem/field.ts";
import type { LoadForm } from "../../fem/load_form.ts";
import { separateInTime } from "../../fem/separation.ts";
import type { System } from "../../fem/system.ts";
import type { Engine } from "../../solver/engine.ts";
import type { Model } from "./model.ts";
import { refusingNotFinite } from "./not_finite.ts";
import { pulseLoad } from "../../solver/pulse.ts";
import type { Source } from "./sources.ts";

type Load = Float64Array | SparseVector;

/** The steps before `until` in which a source's load is a combination of the same vectors. */
interface Window {
  until: number;
  /** Called at most once, and not at all for a window that a resumed run has behind it. */
  vectors(): Load[];
  amplitude(n: number, vector: number): number;
}

/** What the steps so far say of the sources. It is part of a checkpoint. */
export interface Activity {
  /** The largest load of each source. */
  peaks: number[];
  /** The first step from which no source has acted. */
  quietFrom: number;
}

/** An expression never quite ends. It counts as over below this share of its peak. */
const QUIET = 1e-9;

/**
 * The code of −(J(t + τ/2) − J(t − τ/2)) / τ, with no current before t = 0. Unlike the derivative,
 * it sums over the steps to J exactly, so a current that is switched on at once is right too.
 */
function fallingDifference({ body }: FieldCode, step: number): FieldCode {
  const lines = [
    `const at = (t) => {\n${body}\n};`,
    `const after = at(t + ${step / 2}), before = t > 0 ? at(t - ${step / 2}) : () => {};`,
    "const earlier = [0, 0, 0];",
    "return (x, y, z, out) => {",
    "before(x, y, z, earlier);",
    "after(x, y, z, out);",
    `for (let i = 0; i < 3; i++) out[i] = (earlier[i] - out[i]) / ${step};`,
    "};",
  ];
  return { vectors: 1, body: lines.join("\n") };
}

/** Most sources touch a small part of the mesh. */
function compact(vector: Float64Array): Load {
  const count = vector.reduce((sum, value) => value === 0 ? sum : sum + 1, 0);
  if (count > vector.length / 4) return vector;
  const slots = new Uint32Array(count);
  for (let slot = 0, i = 0; i < count; slot++) if (vector[slot] !== 0) slots[i++] = slot;
  return { slots, values: Float64Array.from(slots, (slot) => vector[slot]) };
}

function largestEntry(load: Load): number {
  const values = "slots" in load ? load.values : load;
  return values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

function* windowsOf(
  source: Source,
  { host }: Engine,
  system: System,
  { step, count }: { step: number; count: number },
): Generator<Window, void> {
  const assemble = (form: LoadForm, t: number) => compact(host.assembleLoad(system, form, t));
  const { pulse } = source;
  if (pulse) {
    const shape = "form" in source
      ? assemble(source.form, 0)
      : pointFunctional(system, source.locations, source.moment);
    yield { until: count, vectors: () => [shape], amplitude: (n) => pulseLoad(pulse, step, n) };
  } else if ("form" in source) {
    const form = { ...source.form, field: fallingDifference(source.form.field, step) };
    for (const window of separateInTime(system.domain, form, { step, first: 0, count })) {
      const { first, pivots, amplitudes } = window;
      yield {
        until: first + window.count,
        vectors: () => pivots.map((t) => assemble(form, t)),
        amplitude: (n, vector) => amplitudes[(n - first) * pivots.length + vector],
      };
    }
  }
}

/** The loads of all sources, for steps that are asked for in order. */
export class Loads {
  readonly #model: Model;
  readonly #windows: Iterator<Window, void>[];
  readonly #current: (Window & { loads: Load[]; sizes: number[] })[] = [];

  /** `span` is the solver's step and the number of steps. `activity` is kept up to date. */
  constructor(
    engine: Engine,
    system: System,
    model: Model,
    span: { step: number; count: number },
    readonly activity: Activity,
  ) {
    this.#model = model;
    this.#windows = model.sources.map((source) => windowsOf(source, engine, system, span));
  }

  /** The vectors that serve from step n on, and the step at which they stop serving. */
  vectorsFrom(n: number): { loads: Load[]; until: number } {
    for (const [i, windows] of this.#windows.entries()) {
      if (n < this.#current[i]?.until) continue;
      this.#current[i] = refusingNotFinite(this.#model, ["sources", i], () => {
        let window = windows.next().value!;
        while (window.until <= n) window = windows.next().value!;
        const loads = window.vectors();
        return { ...window, loads, sizes: loads.map(largestEntry) };
      });
    }
    return {
      loads: this.#current.flatMap(({ loads }) => loads),
      until: Math.min(...this.#current.map(({ until }) => until)),
    };
  }

  /** The amplitudes of those vectors, for each of `count` steps. */
  amplitudes(first: number, count: number): Float64Array {
    const amplitudes: number[] = [];
    const { activity } = this;
    for (let n = first; n < first + count; n++) {
      this.#current.forEach(({ sizes, amplitude }, i) => {
        let strength = 0;
        sizes.forEach((size, vector) => {
          amplitudes.push(amplitude(n, vector));
          strength += size * Math.abs(amplitudes.at(-1)!);
        });
        activity.peaks[i] = Math.max(activity.peaks[i] ?? 0, strength);
        const floor = this.#model.sources[i].pulse ? 0 : QUIET * activity.peaks[i];
        if (strength > floor) activity.quietFrom = n + 1;
      });
    }
    return Float64Array.from(amplitudes);
  }
}
