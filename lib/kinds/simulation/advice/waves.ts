/** Whether the mesh and the step resolve the frequencies and the shapes that a case holds. */
import type { KeyPath } from "../../../case/source.ts";
import { pulseDuration } from "../../../solver/pulse.ts";
import { cellCrossingTimes, edgeCrossingTimes } from "../geometry.ts";
import type { Model } from "../model.ts";
import { Region } from "./region.ts";
import { placed, rounded, showFrequency, showPoint, showTime } from "./wording.ts";

/** Here the error of EJ1's frequencies is about 0.4 %, and it grows with the fourth power. */
const LEAST_EDGES_PER_WAVELENGTH = 2.5;
/** The same for a single tetrahedron: the largest of an even mesh are 1.4 times the mean. */
const LEAST_EDGES_IN_ONE_CELL = 1.8;
/** Here leapfrog's error in a frequency is 2.6 %. */
const LEAST_STEPS_PER_PERIOD = 8;
/** Two is the limit, and a spectrum reaches somewhat past its highest frequency. */
const LEAST_SAMPLES_PER_PERIOD = 3;

/** A frequency that must be resolved, in the solver's units, and who asks for it. */
interface Demand {
  path: KeyPath;
  name: string;
  frequency: number;
}

function bandDemand({ band, scales }: Model): Demand[] {
  const name = "the band of resonances";
  return band ? [{ path: ["resonances", "between"], name, frequency: band[1] * scales.time }] : [];
}

/** Of the sources, the initial field and the band, that with the highest frequency, if any has one. */
export function highestDemand(model: Model): Demand | undefined {
  const demands = [...model.excitations, ...bandDemand(model)];
  return demands.filter(({ frequency }) => frequency > 0)
    .sort((a, b) => b.frequency - a.frequency)[0];
}

/** The coarsest material, or else the coarsest tetrahedron, if it is too coarse for a frequency. */
function coarsePlace({ spec, domain }: Model, frequency: number, carries: boolean[]) {
  const names = Object.keys(spec.materials);
  const means = edgeCrossingTimes(domain).map((time, material) => carries[material] ? time : 0);
  const slowest = Math.max(...means);
  if (frequency * slowest * LEAST_EDGES_PER_WAVELENGTH > 1) {
    return { where: `in "${names[means.indexOf(slowest)]}"`, crossing: slowest };
  }
  const { materialOf } = domain;
  const times = cellCrossingTimes(domain).map((time, cell) => carries[materialOf[cell]] ? time : 0);
  const cell = times.reduce((worst, time, i) => time > times[worst] ? i : worst, 0);
  if (frequency * times[cell] * LEAST_EDGES_IN_ONE_CELL <= 1) return undefined;
  const { point } = Region.ofCells(domain, Uint32Array.of(cell)).centre(cell);
  return {
    where: `in "${names[materialOf[cell]]}" near ${showPoint(domain, point)}`,
    crossing: times[cell],
  };
}

export function* adviseOnWavelength(model: Model): Generator<string> {
  const demand = highestDemand(model);
  if (!demand) return;
  const { path, name, frequency } = demand;
  // No wave passes through a good conductor, where the skin depth is what counts.
  const carries = model.domain.materials.map(({ sigma, epsilon }) =>
    sigma < 2 * Math.PI * frequency * Math.max(...epsilon)
  );
  const coarse = coarsePlace(model, frequency, carries);
  if (!coarse) return;
  yield placed(
    model,
    path,
    `the mesh is too coarse for ${name}: at ${showFrequency(model, frequency)} a wavelength ` +
      `${coarse.where} spans ${rounded(1 / (frequency * coarse.crossing))} edges, and ` +
      `${LEAST_EDGES_PER_WAVELENGTH} are the least. Refine the mesh, or lower the frequency.`,
  );
}

export function* adviseOnWidths(model: Model): Generator<string> {
  for (const { name, tooNarrow } of model.excitations) {
    if (!tooNarrow) continue;
    const where = showPoint(model.domain, tooNarrow.point);
    const message = name === "the initial field"
      ? `the mesh does not resolve the initial field: near ${where} it varies too fast within ` +
        "one cell. Refine the mesh there, or make the field wider."
      : `the current is too narrow for the mesh: near ${where} it varies between the quadrature ` +
        "points of one cell, so its strength comes out wrong. Refine the mesh there, make the " +
        "current wider, or give it a group of its own in the mesh, or use a dipole.";
    yield placed(model, tooNarrow.path, message);
  }
}

/** `step` is in the solver's units. */
export function* adviseOnSampling(model: Model, step: number): Generator<string> {
  const theStep = `the time step of ${showTime(model, step)}`;
  const mend = "Lower the frequency, or make the step shorter with a finer mesh or time.step" +
    (model.scales.si ? ", and check the mesh's unit." : ".");
  const tooFast = ({ path, name, frequency }: Demand, least: number) => {
    if (frequency * step * least <= 1) return [];
    const message = `${theStep} is too long for ${name}: a period at the frequency ` +
      `${showFrequency(model, frequency)} has ${rounded(1 / (frequency * step), 2)} steps, and ` +
      `${least} are the least. ${mend}`;
    return [placed(model, path, message)];
  };
  for (const [i, { pulse }] of model.sources.entries()) {
    const excitation = model.excitations[i];
    if (pulse && pulseDuration(pulse) < 2 * step) {
      const lasts = showTime(model, pulseDuration(pulse));
      yield placed(
        model,
        excitation.path,
        `${theStep} skips the pulse, which lasts ${lasts}. ${mend}`,
      );
    } else {
      yield* tooFast(excitation, LEAST_STEPS_PER_PERIOD);
    }
  }
  // The step's error is taken out of a resonance, so it only has to be sampled.
  for (const band of bandDemand(model)) yield* tooFast(band, LEAST_SAMPLES_PER_PERIOD);
}

/** `step` is in the solver's units. */
export function* adviseOnRows(model: Model, step: number): Generator<string> {
  const every = (model.rowsEvery ?? 0) / model.scales.time;
  const demand = highestDemand(model);
  if (!demand || every <= step) return;
  const longest = 1 / (LEAST_SAMPLES_PER_PERIOD * demand.frequency);
  if (every <= longest) return;
  yield placed(
    model,
    ["rows", "every"],
    `probes.csv undersamples ${demand.name}, which reaches ` +
      `${showFrequency(model, demand.frequency)}, so its rows and their spectrum show false ` +
      `frequencies. Make rows.every shorter than ${showTime(model, longest)}.`,
  );
}
