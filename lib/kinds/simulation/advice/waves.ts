/** Whether the mesh and the step resolve the frequencies and the shapes that a case holds. */
import type { KeyPath } from "../../../case/source.ts";
import { cellCentre } from "../../../fem/simplices.ts";
import { coarsePlace, LEAST_EDGES_PER_WAVELENGTH } from "../../../physics/media/resolution.ts";
import { isInLayer } from "../../../physics/open_space/sides.ts";
import { pulseDuration } from "../../../physics/sources/pulse.ts";
import type { Model } from "../model.ts";
import type { Range } from "../reading.ts";
import { adviseOnWarping } from "./dispersion.ts";
import { placed, rounded, showFrequency, showPoint, showTime } from "./wording.ts";

/** Here leapfrog's error in a frequency is 2.6 %. */
const LEAST_STEPS_PER_PERIOD = 8;
/** Two is the limit, and a spectrum reaches somewhat past its highest frequency. */
const LEAST_SAMPLES_PER_PERIOD = 3;

/** A frequency that must be resolved, in the solver's units, and who asks for it. */
interface Demand {
  path: KeyPath;
  name: string;
  frequency: number;
  /** The lowest frequency that it asks for, if that is not the same. */
  lowest?: number;
}

function bandDemand({ band, scales }: Model): Demand[] {
  if (!band) return [];
  const [lowest, frequency] = band.map((end) => end * scales.time);
  return [{ path: ["resonances", "between"], name: "the band of resonances", frequency, lowest }];
}

function demandsOf(model: Model): Demand[] {
  return [...model.excitations, ...bandDemand(model)].filter(({ frequency }) => frequency > 0);
}

/** From the lowest to the highest frequency that the case asks for, in the solver's units. */
export function demandedRange(model: Model): Range | undefined {
  const ends = demandsOf(model).flatMap((
    { frequency, lowest },
  ) => [frequency, lowest || frequency]);
  return ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : undefined;
}

/** Of the sources, the initial field and the band, that with the highest frequency, if any has one. */
function highestDemand(model: Model): Demand | undefined {
  return demandsOf(model).sort((a, b) => b.frequency - a.frequency)[0];
}

export function* adviseOnWavelength(model: Model): Generator<string> {
  const { domain, spec } = model;
  const range = demandedRange(model);
  const coarse = range && coarsePlace(domain, range);
  if (!coarse) return;
  const { material, cell, frequency, edges } = coarse;
  const point = cell === undefined ? undefined : cellCentre(domain, cell);
  const inLayer = point && domain.layer && isInLayer(domain.layer, point)
    ? ", in the matched layer,"
    : "";
  const near = point ? ` near ${showPoint(domain, point)}${inLayer}` : "";
  const { path, name } = highestDemand(model)!;
  yield placed(
    model,
    path,
    `the mesh is too coarse for ${name}: at ${showFrequency(model, frequency)} a ` +
      `wavelength in "${Object.keys(spec.materials)[material]}"${near} spans ${rounded(edges)} ` +
      `edges, and ${LEAST_EDGES_PER_WAVELENGTH} are the least. Refine the mesh, or lower the ` +
      "frequency.",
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
        "current wider, or give it a group of its own in the mesh, or use a dipole. For a " +
        'thin wire, put a curve into the mesh and give it a "line_current".';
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
  const range = demandedRange(model);
  if (range && range[1] * step * LEAST_SAMPLES_PER_PERIOD <= 1) {
    yield* adviseOnWarping(model, range, step);
  }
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
