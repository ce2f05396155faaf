/** Whether the mesh and the step resolve the frequencies and the shapes that a case holds. */
import type { KeyPath } from "../../../case/source.ts";
import type { Domain } from "../../../fem/domain.ts";
import { depthsIn } from "../../../fem/layer.ts";
import { complex } from "../../../linalg/complex.ts";
import { permittivityAt } from "../../../physics/media/permittivity.ts";
import { pulseDuration } from "../../../physics/sources/pulse.ts";
import { cellCrossingTimes, edgeCrossingTimes, largestEigenvalue } from "../geometry.ts";
import type { Model } from "../model.ts";
import type { Range } from "../reading.ts";
import { adviseOnWarping, judgedFrequencies } from "./dispersion.ts";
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

/** A material's shortest wave in a range: its frequency, and how many of them a unit length holds. */
function shortestWave(domain: Domain, material: number, range: Range) {
  const mu = largestEigenvalue(domain.materials[material].mu);
  const waves = judgedFrequencies(domain, material, range).map((frequency) => {
    const s = complex(0, 2 * Math.PI * frequency);
    const { re, im } = permittivityAt(domain, material, s, largestEigenvalue);
    // No wave passes through a good conductor or a plasma, where the skin depth is what counts.
    return { frequency, density: re > -im && re > 0 ? frequency * Math.sqrt(re * mu) : 0 };
  });
  return waves.reduce((shortest, wave) => wave.density > shortest.density ? wave : shortest);
}

/** The coarsest material, or else the coarsest tetrahedron, if it is too coarse for its waves. */
function coarsePlace(domain: Domain, densities: number[]) {
  // With waves per length for the index, a crossing time is the waves per edge.
  const means = edgeCrossingTimes(domain, densities);
  const most = Math.max(...means);
  if (most * LEAST_EDGES_PER_WAVELENGTH > 1) {
    return { material: means.indexOf(most), near: "", edges: 1 / most };
  }
  const waves = cellCrossingTimes(domain, densities);
  const cell = waves.reduce((worst, count, i) => count > waves[worst] ? i : worst, 0);
  if (waves[cell] * LEAST_EDGES_IN_ONE_CELL <= 1) return undefined;
  const { point } = Region.ofCells(domain, Uint32Array.of(cell)).centre(cell);
  const isInLayer = domain.layer && Math.max(...depthsIn(domain.layer, point)) > 0;
  const near = ` near ${showPoint(domain, point)}${isInLayer ? ", in the matched layer," : ""}`;
  return { material: domain.materialOf[cell], near, edges: 1 / waves[cell] };
}

export function* adviseOnWavelength(model: Model): Generator<string> {
  const { domain, spec } = model;
  const range = demandedRange(model);
  if (!range) return;
  const waves = domain.materials.map((_, material) => shortestWave(domain, material, range));
  const coarse = coarsePlace(domain, waves.map(({ density }) => density));
  if (!coarse) return;
  const { material, near, edges } = coarse;
  const { path, name } = highestDemand(model)!;
  yield placed(
    model,
    path,
    `the mesh is too coarse for ${name}: at ${showFrequency(model, waves[material].frequency)} a ` +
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
