/** Which results the layer's echo has touched, by how much, and what lessens it. */
import { rounded } from "../../../../base/display.ts";
import type { Domain } from "../../../../fem/domain.ts";
import type { Layer } from "../../../../fem/layer.ts";
import { sum } from "../../../../linalg/dense.ts";
import type { Echo, SideEcho } from "../../../../physics/open_space/echo.ts";
import { hasLosses } from "../../../../solver/run_size.ts";
import { type Run, stateOf } from "../../core/feature.ts";
import type { Model } from "../../core/model.ts";
import { percent } from "../../core/wording.ts";
import { farField } from "../far_field/far_field.ts";
import { phasors } from "../phasors/phasors.ts";
import type { Resonance } from "../resonances/finding.ts";
import { layer } from "../layer/layer.ts";

/** A layer of two cells stays below these wherever it works as it should. */
const TOLERATED = { ofS: 0.02, ofField: 0.03, ofQ: 0.06 };
/** From this relative error on, Q is left out. */
const MEANINGLESS_Q = 0.5;
/** The gauges' estimate may be so many times too low, and still explain a growth. */
const SLACK = 10;
/** What a thicker layer is to reflect, and the most times thicker that is worth advising. */
const STRONGER = { reflection: 0.01, most: 10 };
const MOST_WARNINGS = 4;

const falsePowerOf = (sides: SideEcho[]) => sum(sides.map(({ falsePower }) => falsePower));

function worstSide({ sides }: Echo): SideEcho {
  return sides.reduce((worst, one) => one.falsePower > worst.falsePower ? one : worst);
}

/** The echo is that of an incoming wave of the amplitude 1. */
const errorOfS = ({ sides }: Echo) => Math.min(1, falsePowerOf(sides));

/** How far 1/Q may be off. The frequency may be by half as much. */
function errorOfLoss({ sides, energy }: Echo, frequency: number): number {
  return falsePowerOf(sides) / (2 * Math.PI * frequency * energy) || 0;
}

/** A wave's echo counts against all that is radiated, and an evanescent one against what is stored. */
function fieldError({ sides, energy }: Echo, frequency: number): number {
  const waves = sides.filter(({ isEvanescent }) => !isEvanescent);
  const tails = sides.filter(({ isEvanescent }) => isEvanescent);
  const radiated = 2 * sum(waves.map(({ power }) => Math.abs(power)));
  const stored = 2 * Math.PI * frequency * energy;
  const ofWaves = falsePowerOf(waves) / Math.max(radiated, TOLERATED.ofField * stored);
  return Math.min(1, ofWaves + falsePowerOf(tails) / stored);
}

/** Where only the layer takes power, the error of Q needs no estimate of the energy. */
function shareOfLoss(domain: Domain, echo?: Echo): number {
  if (!echo || hasLosses({ ...domain, layer: undefined })) return 0;
  const waves = echo.sides.filter(({ isEvanescent }) => !isEvanescent);
  return falsePowerOf(waves) / sum(waves.map(({ power }) => Math.abs(power))) || 0;
}

/** The distance over which an evanescent field's echo falls tenfold. */
function tenfoldDistance(layer: Layer, { reflection }: SideEcho, frequency: number): number {
  const { thickness, strength, shift } = layer;
  const stretch = 1 + strength / 3 * shift / (shift ** 2 + (2 * Math.PI * frequency) ** 2);
  return thickness * stretch / -Math.log10(reflection);
}

function causeAndMend(model: Model, echo: Echo, frequency: number): string {
  const worst = worstSide(echo);
  const { side, reflection, isEvanescent } = worst;
  const { thickness } = model.domain.layer!;
  const returns = `the matched layer at ${side.name} reflects ${percent(reflection)}`;
  const times = Math.ceil(Math.log(STRONGER.reflection) / Math.log(reflection));
  if (!(times <= STRONGER.most)) {
    return `${returns} of the field there, as it does at the cut-off of a guide or a lattice. No ` +
      "layer takes such a wave. Keep the frequencies away from it, or end a guide in a wave port.";
  }
  if (isEvanescent) {
    const distance = model.show.length(tenfoldDistance(model.domain.layer!, worst, frequency));
    return `an evanescent field reaches the matched layer at ${side.name}, which feeds or damps ` +
      `it. Lengthen the mesh on that side: each further ${distance} leaves a tenth of the error.`;
  }
  const strength = rounded(times * (stateOf(model, layer)!.strength ?? 1));
  return `${returns} of the wave, which is near its cut-off or meets the layer at a flat angle. ` +
    `Give the layer "thickness": ${rounded(times * thickness)} and "strength": ${strength}, ` +
    "and enlarge the mesh to make room for it.";
}

/** One warning, for the worst of the frequencies whose error is above the tolerated one. */
function doubtBand(
  model: Model,
  { frequencies, echoes, errors }: { frequencies: number[]; echoes: Echo[]; errors: number[] },
  tolerated: number,
  finding: (where: string, error: number) => string,
): string[] {
  const touched = [...errors.keys()].filter((k) => errors[k] > tolerated);
  if (touched.length === 0) return [];
  const worst = touched.reduce((a, b) => errors[b] > errors[a] ? b : a);
  const [at, from, to] = [worst, touched[0], touched.at(-1)!]
    .map((k) => model.show.frequency(frequencies[k]));
  const where = touched.length > 1 ? `from ${from} to ${to}, most at ${at}` : `at ${at}`;
  const cause = causeAndMend(model, echoes[worst], frequencies[worst]);
  return [`${finding(where, errors[worst])}: ${cause}`];
}

/** `echoes` are for an incoming wave of the amplitude 1. */
export function doubtS({ model, turn }: Run, frequencies: number[], echoes: Echo[]): string[] {
  const errors = echoes.map(errorOfS);
  const hasFields = stateOf(model, phasors) || stateOf(model, farField);
  const results = `S${hasFields ? " and the fields" : ""} from ${turn!.name}`;
  const finding = (where: string, error: number) =>
    `${results} may be off by up to about ${rounded(error, 2)} ${where}`;
  return doubtBand(model, { frequencies, echoes, errors }, TOLERATED.ofS, finding);
}

export function doubtFields({ model }: Run, frequencies: number[], echoes: Echo[]): string[] {
  const errors = echoes.map((echo, k) => fieldError(echo, frequencies[k]));
  const finding = (where: string, error: number) =>
    `the field may be off by up to about ${percent(error, 1)} ${where}`;
  return doubtBand(model, { frequencies, echoes, errors }, TOLERATED.ofField, finding);
}

function doubtResonance(model: Model, resonance: Resonance, echo?: Echo) {
  const { frequency, q, resolvable_q, gain, error } = resonance;
  const name = `the resonance at ${model.show.frequency(frequency)}`;
  const doubt = echo ? errorOfLoss(echo, frequency) : 0;
  const doubted = { ...resonance, error: error + doubt / 2 };
  if (gain && gain > SLACK * doubt) {
    const warning = `the signal of ${name} grows, so it has no Q. If it is the beat of two ` +
      "resonances, a later time.end tells them apart. Otherwise the matched layer feeds it: " +
      "move the layer further out.";
    return { resonance, warning };
  }
  const share = gain
    ? Infinity
    : Math.max(doubt * (q ?? resolvable_q ?? 0), shareOfLoss(model.domain, echo));
  if (!(share > TOLERATED.ofQ)) return { resonance };
  const cause = causeAndMend(model, echo!, frequency);
  if (share < MEANINGLESS_Q && q !== null) {
    const warning = `the Q of ${name} may be off by up to about ${percent(share, 1)}: ${cause}`;
    return { resonance: doubted, warning };
  }
  const finding = gain ? `${name} grows, so it has no Q` : `${name} has no trustworthy Q`;
  return {
    resonance: { ...doubted, q: null, resolvable_q: null },
    warning: `${finding}: ${cause}`,
  };
}

/** `echoes` has one for each resonance, or none. */
export function doubtResonances(model: Model, found: Resonance[], echoes: Echo[]) {
  const judged = found.map((one, k) => doubtResonance(model, one, echoes[k]));
  const doubted = judged.filter(({ warning }) => warning)
    .sort((a, b) => b.resonance.amplitude - a.resonance.amplitude);
  const rest = doubted.slice(MOST_WARNINGS)
    .map(({ resonance }) => model.show.frequency(resonance.frequency));
  return {
    resonances: judged.map(({ resonance }) => resonance),
    warnings: [
      ...doubted.slice(0, MOST_WARNINGS).map(({ warning }) => warning!),
      ...rest.length > 0 ? [`the matched layer has also touched the Q at ${rest.join(", ")}.`] : [],
    ],
  };
}
