/** Chooses local time steps for a system, where they save time. docs/method.md explains it. */
import { layerCells } from "../../fem/layer.ts";
import { buildOwnSystem } from "../../fem/parts/own_system.ts";
import { wholeDomain } from "../../fem/parts/whole.ts";
import { buildSpace } from "../../fem/space.ts";
import type { System } from "../../fem/system.ts";
import type { Substep } from "../../scheme/backend.ts";
import type { Engine } from "../engine.ts";
import { SAFETY } from "../stability.ts";
import {
  cellDepths,
  countDepths,
  predict,
  type Prediction,
  STRONG_DAMPING,
  type Survey,
  surveyRates,
  visitsOf,
} from "./depths.ts";
import { measureWeights } from "./weights.ts";

/** All that is needed to step as a run began. */
export interface LocalSteps {
  /** [tetrahedra] How often each one's step is halved. */
  depths: Uint8Array;
  substeps: Substep[];
  /** What a matched layer takes for its `substepWeight`. Checkpoints before 0.3.0 have none. */
  layerWeight?: number;
}

export interface LocalPlan {
  /** Numbered by the depths. */
  system: System;
  step: number;
  local: LocalSteps;
}

/** What the step has to meet, in the solver's units. */
export interface Demands {
  /** The stability limit of a single step. */
  limit: number;
  /** The step to take if any up to `longest` will do. */
  fit?(longest: number): number;
  /** The step, if it is not to be chosen. */
  step?: number;
  /** The highest frequency that has to be followed. */
  frequency?: number;
  /** The most that the substeps may shift it, if that is less than usual. */
  mostShift?: number;
  /** A resonance at this frequency, spread evenly over the mesh, may be shifted by this share. */
  resonance?: { frequency: number; tolerance: number };
}

/** Local steps that save less than this are not worth their set-up and their error. */
const LEAST_GAIN = 1.25;
/** A block's rate is about half of the eigenvalue that it takes part in. Later tries assume more. */
const CAUTIONS = [2, 2.8, 4];
/** The most radians a step, which costs 1e-3 of the phase. */
const MOST_PHASE = 0.15;
/** The most that the substeps may shift a frequency, were all of the field in deep tetrahedra. */
const MOST_SHIFT = 5e-4;
/** Steps are tried this far apart. */
const SCAN_RATIO = 1.02;
/** With damping a step is checked as it is, so it needs a margin for Lanczos' error alone. */
const DAMPED_SAFETY = 0.99;
/** A damped step with room to spare is checked once more, nearer its limit, if that pays. */
const LENGTHENING = { shareOfLimit: 0.98, leastGain: 1.04 };
const MOST_SHORTENINGS = 8;

/** The relative shift of a frequency whose curl lies wholly in the deepest tetrahedra. */
export function frequencyShift(weight: number, frequency: number): number {
  return weight * (2 * Math.PI * frequency) ** 2 / 2;
}

function withDepths(system: System, depths: Uint8Array): System {
  const { part } = system.space;
  // The depths change the costs, and with them the parts.
  if (part) return buildOwnSystem(part.team, part.whole, system.element, depths);
  return { ...system, space: buildSpace(system.domain, system.element, depths) };
}

/** A matched layer's usual viscosity is enough for two substeps. With four, it has grown. */
function isDeepInLayer(system: System, depths: Uint8Array): boolean {
  const { mesh, layer } = wholeDomain(system);
  return layer !== undefined && layerCells(mesh, layer).some((cell) => depths[cell] > 1);
}

/** The system whose matched layer, if it has one, knows of the substeps. */
export function withLayerWeight(system: System, substepWeight?: number): System {
  const { domain } = system;
  if (!domain.layer || !substepWeight) return system;
  return { ...system, domain: { ...domain, layer: { ...domain.layer, substepWeight } } };
}

/** How many times less work a span takes than with the longest safe single step. */
export function gainOf({ step, local }: Omit<LocalPlan, "system">, limit: number): number {
  const single = visitsOf([local.depths.length]) / (SAFETY * limit);
  return single / (visitsOf(countDepths(local.depths)) / step);
}

function isAccurate({ step, weight, deepVolume }: Prediction, demands: Demands): boolean {
  const { frequency = 0, resonance, mostShift = MOST_SHIFT } = demands;
  if (2 * Math.PI * frequency * step > MOST_PHASE) return false;
  if (frequencyShift(weight, frequency) > Math.min(MOST_SHIFT, mostShift)) return false;
  return !resonance ||
    deepVolume * frequencyShift(weight, resonance.frequency) <= resonance.tolerance;
}

/** The accurate steps, from the shortest up. */
function accurateSteps(survey: Survey, demands: Demands, caution: number): Prediction[] {
  const { limit } = demands;
  const predictions: Prediction[] = [];
  for (let step = SCAN_RATIO * limit;; step *= SCAN_RATIO) {
    const prediction = predict(survey, { step, limit, caution });
    if (!prediction) {
      if (predictions.length > 0 || step > 4 * limit) return predictions;
    } else if (isAccurate(prediction, demands)) predictions.push(prediction);
    else return predictions;
  }
}

function cheapest(predictions: readonly Prediction[]): Prediction | undefined {
  return predictions.toSorted((a, b) => a.cost - b.cost)[0];
}

/** A layer's rates depend on the step, so they are taken again at the step that a guess leads to. */
function surveyFor(system: System, demands: Demands): Survey {
  const guessed = surveyRates(system, demands.step ?? 2 * demands.limit);
  if (!system.domain.layer || demands.step !== undefined) return guessed;
  const best = cheapest(accurateSteps(guessed, demands, CAUTIONS[0]));
  return best ? surveyRates(system, best.step) : guessed;
}

/** Shortens the predicted step until it is stable, or lengthens it up to `longest` if that is. */
async function settle(
  engine: Engine,
  plain: System,
  depths: Uint8Array,
  { dampingShare, step: predicted, weight }: Prediction,
  { fit = (longest) => longest, step: given }: Demands,
  longest: number,
): Promise<LocalPlan | undefined> {
  const isStronglyDamped = dampingShare > STRONG_DAMPING;
  const layerWeight = isDeepInLayer(plain, depths) ? weight / predicted ** 2 : undefined;
  const system = withLayerWeight(withDepths(plain, depths), layerWeight);
  const mayLengthen = !plain.domain.layer && given === undefined;
  const tryStep = async (step: number) => {
    const options = { step, isStronglyDamped };
    const { substeps, limit } = await measureWeights(engine, system, depths, options);
    const local = { depths, substeps, layerWeight };
    return { plan: { system, local, step }, limit, isStable: step <= DAMPED_SAFETY * limit };
  };
  let step = given ?? fit(predicted);
  for (let attempt = 0; attempt < MOST_SHORTENINGS; attempt++) {
    const { plan, limit, isStable } = await tryStep(step);
    // Without a layer or damping in the deep blocks, neither the weights nor the limit depend on the step.
    if (dampingShare === 0 && mayLengthen) {
      return { ...plan, step: fit(Math.min(longest, SAFETY * limit)) };
    }
    if (isStable) {
      const longer = fit(Math.min(longest, LENGTHENING.shareOfLimit * limit));
      if (!mayLengthen || attempt > 0 || longer < LENGTHENING.leastGain * step) return plan;
      const tried = await tryStep(longer);
      return tried.isStable ? tried.plan : plan;
    }
    if (given !== undefined) return undefined;
    step = fit(SAFETY * limit);
  }
}

/** Undefined where a single step is as quick, or where no depths make the given step stable. */
export async function planLocalSteps(
  engine: Engine,
  system: System,
  demands: Demands,
): Promise<LocalPlan | undefined> {
  if (!system.element.lumped) return undefined;
  const { limit, step, frequency = 0 } = demands;
  // No survey is needed to see that a step which is long enough to pay would not be accurate.
  const leastPhase = 2 * Math.PI * frequency * LEAST_GAIN * SAFETY * limit;
  if (step === undefined && leastPhase > MOST_PHASE) return undefined;
  const survey = surveyFor(system, demands);
  const singleCost = visitsOf([survey.binOf.length]) / (SAFETY * limit);
  const leastGain = step === undefined ? LEAST_GAIN : 1;
  for (const caution of CAUTIONS) {
    const candidates = step === undefined
      ? accurateSteps(survey, demands, caution)
      : [predict(survey, { step, limit, caution }) ?? []].flat();
    const best = cheapest(candidates);
    if (!best || singleCost < leastGain * best.cost) return undefined;
    const longest = candidates[candidates.length - 1].step;
    const plan = await settle(engine, system, cellDepths(survey, best), best, demands, longest);
    if (plan && gainOf(plan, limit) >= leastGain) return plan;
  }
}
