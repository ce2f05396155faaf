/** What is doubtful about a sound case, said before it runs. */
import { formatQuantity } from "../../case/units.ts";
import { edgeCrossingTimes } from "./geometry.ts";
import type { Model } from "./model.ts";
import { pulseDuration } from "../../solver/pulse.ts";

/** Here the error of EJ1's frequencies is about 0.4 %, and it grows with the fourth power. */
const LEAST_EDGES_PER_WAVELENGTH = 2.5;

function* coarseness({ spec, domain, sources, band, scales }: Model): Generator<string> {
  const tops = sources.flatMap(({ pulse }) =>
    pulse ? (pulse.frequency + pulse.bandwidth / 2) / scales.time : []
  );
  const [what, frequency] = tops.length > 0
    ? ["the pulse", Math.max(...tops)]
    : ["the band of resonances", band?.[1] ?? 0];
  const times = edgeCrossingTimes(domain);
  const slowest = Math.max(...times);
  const edges = 1 / (frequency * scales.time * slowest);
  if (edges >= LEAST_EDGES_PER_WAVELENGTH) return;
  const material = Object.keys(spec.materials)[times.indexOf(slowest)];
  yield `the mesh is too coarse for ${what}: at ${
    formatQuantity(frequency, "frequency", scales.si)
  } ` +
    `a wavelength in "${material}" spans ${Number(edges.toPrecision(3))} edges, and ` +
    `${LEAST_EDGES_PER_WAVELENGTH} are the least. Refine the mesh, or lower the frequency.`;
}

export function* advise(model: Model): Generator<string> {
  const { element, sources, initial, band, end, scales, spec } = model;
  yield* coarseness(model);
  const isModified = element.name === "EJ1*" &&
    (typeof spec.element === "string" || spec.element.gamma !== 0);
  if (band && isModified) {
    yield "EJ1* has one spurious mode for each tetrahedron, at frequencies among the true " +
      'resonances. Use "EJ1" for resonances.';
  }
  if (sources.length === 0 && !initial) {
    yield 'the case has neither "sources" nor an "initial" field, so the field stays zero.';
  }
  const last = Math.max(...sources.map(({ pulse }) => pulse ? pulseDuration(pulse) : 0));
  if (last * scales.time > end) {
    yield `the pulse lasts ${formatQuantity(last * scales.time, "time", scales.si)}, which is ` +
      "past time.end. Run for longer, or widen its bandwidth.";
  }
}

/** What the time step, in the case's units, does not resolve. */
export function* adviseOnStep(model: Model, step: number): Generator<string> {
  const { highestFrequency, rowsEvery = 0, scales } = model;
  if (!highestFrequency || 2 * Math.max(step, rowsEvery) * highestFrequency < 1) return;
  const frequency = formatQuantity(highestFrequency, "frequency", scales.si);
  const key = rowsEvery > step ? "rows.every" : "time.step";
  yield `a period at ${frequency} has fewer than two samples. Make ${key} shorter.`;
}
