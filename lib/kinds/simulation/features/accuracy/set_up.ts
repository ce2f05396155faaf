/** What the accuracy asks of one pass: of its cells, its time step and its matched layer. */
import { rounded } from "../../../../base/display.ts";
import { layerCells } from "../../../../fem/layer.ts";
import { locatePoints } from "../../../../mesh/locate.ts";
import { cellVolumes } from "../../../../mesh/measure.ts";
import { folded } from "../../../../mesh/mirrors.ts";
import { sizeOfVolume } from "../../../../mesh/sizes.ts";
import { dispersiveCorrection } from "../../../../physics/media/dispersive_ringing.ts";
import { coarsePlace, waveDensities } from "../../../../physics/media/resolution.ts";
import { thinnestSlab } from "../../../../physics/open_space/slab_survey.ts";
import { sampleBand } from "../../../../signal/spacing.ts";
import { type Run, stateOf, type Watch } from "../../core/feature.ts";
import { mirrorAxes } from "../../core/mirrors.ts";
import { demandedBand, highestFrequency, type Model } from "../../core/model.ts";
import { slopesOfS } from "../indicator/judge.ts";
import { slabsOf } from "../layer/layer.ts";
import { ports } from "../ports/ports.ts";
import { type AccuracyCase, goalOf } from "./goal.ts";

/** The share of the accuracy that each error beside the mesh's may take. */
const SHARE = { stopping: 0.05, step: 0.1, localSteps: 0.15, layer: 0.1 };
/** A run with ports stops when its far field is within so many times the tolerance of S. */
const FAR_SLACK = 10;
/** So many sizes of a cell span a wavelength, and the layer, at the least. */
const SIZES_IN = { wave: 3.5, layer: 3 };
const FEWEST_ACROSS = 2.3;
/** What a dipole radiates is off by the square of its cell's size, which no indicator shows. */
const AT_DIPOLE = 0.5;
/** In periods. */
const TRIAL_STEP = 0.01;
const SAMPLES = 16;

/** What a pass shows of the cells that the next one needs. */
export interface Survey extends Pick<Model, "domain"> {
  /** [tetrahedra] The largest size that each may have next. */
  limits: Float64Array;
  /** About how many cells those sizes make, and whether the mesh is of no use without them. */
  leastCells: number;
  isCoarse: boolean;
}

/**
 * By the case of a pass. It is told how many times S changes more than a frequency, and leaves its
 * survey here, even if it is refused later on.
 */
export const BRIEFS = new WeakMap<object, { leverage: number; survey?: Survey }>();

export type SensitivityValues = {
  /** The case's highest frequency, and |f dS/df| at each of the ports'. */
  sensitivity: { top: number; slopes?: number[] };
};

/** Centred differences take (ωτ)²/8 from every conductance, which moves S by half of that. */
export const stepReflection = (frequency: number, step: number) =>
  (2 * Math.PI * frequency * step) ** 2 / 16;

export function toleranceFor(spec: AccuracyCase): number {
  const wanted = SHARE.stopping * goalOf(spec).within / (spec.far_field ? FAR_SLACK : 1);
  return Math.max(1e-9, Math.min(rounded(wanted), spec.time?.tolerance ?? 1));
}

/** The step's error falls with its square. It is taken out of a resonance in simple media. */
function longestStep(spec: AccuracyCase, model: Model, allowed: number): number {
  const band = demandedBand(model)!;
  const step = TRIAL_STEP / band[1];
  const correct = spec.resonances ? dispersiveCorrection(model.domain) : undefined;
  const spreads = sampleBand(band, SAMPLES)
    .map((frequency) => correct?.({ frequency, decay: 0 }, step).spread || 0);
  const reflection = spec.ports || spec.far_field ? stepReflection(band[1], step) : 0;
  return step * Math.sqrt(allowed / Math.max(reflection, ...spreads));
}

function surveyOf(spec: AccuracyCase, model: Model): Survey {
  const { domain } = model;
  const band = demandedBand(model)!;
  const densities = waveDensities(domain, band);
  const limits = Float64Array.from(
    domain.materialOf,
    (one) => 1 / (SIZES_IN.wave * densities[one]),
  );
  const slabs = slabsOf(spec);
  for (const cell of slabs ? layerCells(domain.mesh, slabs) : []) {
    limits[cell] = Math.min(limits[cell], slabs!.thickness / SIZES_IN.layer);
  }
  const volumes = cellVolumes(domain.mesh);
  const dipoles = spec.far_field
    ? spec.sources?.flatMap(({ dipole }) => dipole ? [folded(dipole, mirrorAxes(spec))] : [])
    : [];
  for (const { cell } of locatePoints(domain.mesh, dipoles ?? []).flat()) {
    limits[cell] = Math.min(limits[cell], AT_DIPOLE * sizeOfVolume(volumes[cell]));
  }
  const leastCells = volumes
    .reduce((sum, volume, cell) => sum + Math.max(1, sizeOfVolume(volume) / limits[cell]) ** 3, 0);
  const isThin = slabs !== undefined && thinnestSlab(domain, slabs).count < FEWEST_ACROSS;
  return { domain, limits, leastCells, isCoarse: isThin || !!coarsePlace(domain, band) };
}

export function setUpPass(spec: AccuracyCase, model: Model): void {
  const brief = BRIEFS.get(spec);
  if (!brief) {
    const message = "each pass has a mesh of its own. Remove this key, and name the mesh.msh " +
      "that a run has kept.";
    throw model.refuse(["accuracy"], message);
  }
  const { within } = goalOf(spec);
  brief.survey = surveyOf(spec, model);
  model.time.longestStep = longestStep(spec, model, SHARE.step * within);
  model.time.mostShift = SHARE.localSteps * within / brief.leverage;
  // An echo moves a resonance by itself over 2Q.
  model.mostEcho = spec.ports || spec.far_field ? SHARE.layer * within : within;
}

export function watchSensitivity(_: void, run: Run): Watch<SensitivityValues> {
  return {
    conclude(values) {
      const { model } = run;
      const slopes = stateOf(model, ports) && slopesOfS(run)!.map(({ slope }) => slope);
      values.sensitivity = {
        top: model.write.frequency(highestFrequency(model)!),
        ...slopes && { slopes },
      };
      return [];
    },
  };
}
