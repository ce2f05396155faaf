/** What a run's indicator means for its resonances, its S, its wave ports and its far field. */
import { rounded } from "../../../../base/display.ts";
import { cellCentre, verticesOfFaces } from "../../../../fem/simplices.ts";
import { divide, magnitude, subtract } from "../../../../linalg/complex.ts";
import { sum } from "../../../../linalg/dense.ts";
import { cellVolumes } from "../../../../mesh/measure.ts";
import { meshError } from "../../../../physics/media/resolution.ts";
import {
  farFieldError,
  impedanceError,
  type Indicator,
  resonanceErrors,
  scatteringError,
  shiftOf,
} from "../../../../physics/mesh_error/ranges.ts";
import { ANY_ERROR } from "../../../../physics/ports/port_analysis.ts";
import { referredError } from "../../../../physics/ports/referral.ts";
import { thinned } from "../../../../signal/spacing.ts";
import { type Run, stateOf, watchOf } from "../../core/feature.ts";
import type { RunValues } from "../../core/results.ts";
import { showPoint } from "../../core/wording.ts";
import { farField } from "../far_field/far_field.ts";
import type { Pattern } from "../far_field/pattern.ts";
import { wavesOf } from "../plane_waves/plane_waves.ts";
import { referralsAt } from "../ports/network.ts";
import { ports } from "../ports/ports.ts";
import { resonances, type ResonanceValues } from "../resonances/resonances.ts";

/** |f dS/df| of the run's column of S, which is about ω times the stored energy over the power. */
export type Slope = { frequency: number; slope: number };

/** The relative change of frequency that a slope is taken over. */
const NUDGE = 1e-6;
const MOST_NEIGHBOURS = 500;
/** The balls that the far field's factors come from have this `leakage`, or a little less. */
const USUAL_LEAKAGE = 3;

/** Undefined without ports. */
export function slopesOfS(run: Run): Slope[] | undefined {
  const drive = watchOf(run, ports);
  return drive && stateOf(run.model, ports)!.frequencies.map((frequency) => {
    const [at, below] = [frequency, frequency * (1 - NUDGE)].map(drive.wavesAt).map((waves) =>
      waves.map(({ outgoing }) => divide(outgoing, waves[run.turn!.number - 1].incoming))
    );
    const slope = Math.hypot(...at.map((s, i) => magnitude(subtract(s, below[i])))) / NUDGE;
    return { frequency, slope: slope || 0 };
  });
}

/** A shift may bring a narrow resonance to a frequency at which S is flat. */
function errorsOfS(slopes: Slope[], shiftAt: (frequency: number) => number, step: number) {
  const others = thinned(slopes, MOST_NEIGHBOURS);
  return slopes.map(({ frequency, slope }) => {
    const shift = shiftAt(frequency);
    const near = others.filter((other) => Math.abs(other.frequency / frequency - 1) <= shift);
    const steepest = Math.max(slope, ...near.map((other) => other.slope));
    return scatteringError(shift, steepest, 2 * Math.PI * frequency * step);
  });
}

/** A lumped port's impedance is given. A mode's moves steeply with its cut-off, when near that. */
function errorsOfPorts({ model }: Run, found: Indicator): number[] | undefined {
  const network = stateOf(model, ports);
  return network?.ports.map(({ spec, faces, lineError = 1, port: { cutOff } }) => {
    if (!("wave" in spec)) return 0;
    const own = new Set(verticesOfFaces(model.domain, faces));
    const cells: number[] = [];
    model.domain.mesh.tetrahedra.forEach((vertex, at) => {
      const cell = Math.floor(at / 4);
      if (own.has(vertex) && cells.at(-1) !== cell) cells.push(cell);
    });
    const nearness = network.frequencies
      .reduce((most, f) => Math.max(most, cutOff ** 2 / Math.abs(f ** 2 - cutOff ** 2)), 1);
    return Math.min(1, lineError, nearness * impedanceError(found, cells));
  });
}

/**
 * What the mesh does to a plane wave leaks out of the total region, however little the bodies
 * scatter. This is k² V / 4π of that region, over the far field's peak.
 */
function leakage({ model }: Run, frequency: number, { peak, incident_density }: Pattern): number {
  const [lighting] = wavesOf(model);
  if (!lighting) return 0;
  const { isTotal, index } = lighting.wave;
  const copies = 2 ** stateOf(model, farField)!.surroundings.mirrors.length;
  const volume = copies * sum([...cellVolumes(model.domain.mesh).filter((_, at) => isTotal[at])]);
  const field = Math.sqrt(peak.intensity / incident_density!) / model.scales.length;
  return Math.PI * (index * frequency) ** 2 * volume / field || 0;
}

export function judgeResults(
  run: Run,
  found: Indicator,
  slopes: Slope[] | undefined,
  values: RunValues & ResonanceValues,
): void {
  const { model: { domain, read }, schedule: { step } } = run;
  const { indicator, layer, squares } = found;
  const shift = shiftOf(domain, found);
  const dispersionAt = (f: number) => meshError(f, read.plain(values.edge_time!, "time"));
  const short = (errors: number[]) => errors.map((error) => rounded(error));

  const ringing = watchOf(run, resonances);
  const strongest = Math.max(...ringing?.found.map(({ amplitude }) => amplitude) ?? []);
  const judged = ringing?.found.map((one) => {
    const weakness = strongest / one.amplitude;
    const errors = resonanceErrors(found, shift, dispersionAt(one.frequency), weakness);
    return { ...one, mesh_error: { frequency: rounded(errors.frequency), q: rounded(errors.q) } };
  });
  ringing?.record(judged!, values);

  const ofPorts = errorsOfPorts(run, found);
  const ofS = slopes && errorsOfS(slopes, (f) => shift + dispersionAt(f), step).map((error, k) => {
    const referrals = referralsAt(stateOf(run.model, ports)!.lines, k);
    return Math.min(ANY_ERROR, referredError(error, referrals, ofPorts!));
  });
  const ofPatterns = watchOf(run, farField)?.patterns.map(({ pattern }) => {
    const frequency = read.plain(pattern.frequency, "frequency");
    const weakness = Math.max(1, leakage(run, frequency, pattern) / USUAL_LEAKAGE);
    return Math.min(1, weakness * farFieldError(found, dispersionAt(frequency)));
  });
  const worst = squares.indexOf(squares.reduce((a, b) => Math.max(a, b)));
  values.mesh_error = {
    indicator,
    layer,
    largest_near: showPoint(domain, cellCentre(domain, worst)),
    shift: rounded(shift),
    ...ofS && { s: short(ofS) },
    ...ofPorts && { impedances: short(ofPorts) },
    ...ofPatterns && { far_field: short(ofPatterns) },
  };
}
