/** The tables of the far field, and its part in the answer. */
import type { DisplayTable } from "../../../../base/display.ts";
import { MOST_AXIAL_RATIO } from "../../../../physics/radiation/polarisation.ts";
import type { Report, Shown } from "../../core/feature.ts";
import { nearest } from "../../core/measures.ts";
import { displayOf, type Outcome, type Result, shownOf, tableOf } from "../../core/results.ts";
import { describeFrequencies, roundedFor, showError } from "../../core/wording.ts";
import { chosenRuns, headingOf, ofPort } from "../phasors/results.ts";
import { farFigures } from "./figures.ts";
import {
  beamValues,
  efficiencyOf,
  type FarFieldValues,
  listedSamples,
  partsOfBeam,
  type Pattern,
  type StoredBeam,
  valuesToward,
} from "./pattern.ts";
import type { FarFieldCase } from "./plan.ts";
import {
  describeInWords,
  type Errors,
  isAllRound,
  polarisationOf,
  showAxialRatio,
  showDecibels,
  showMargin,
} from "./wording.ts";

type OfFarField = Result<FarFieldCase, FarFieldValues>;
type MeshError = OfFarField["runs"][number]["mesh_error"];

const MOST_NAMED = { ports: 2, patterns: 3 };

/** The columns that later releases added stand after `port`. */
function tables(outcome: Outcome<FarFieldCase, FarFieldValues>) {
  const patterns = chosenRuns(outcome)
    .flatMap(({ far, port }) => far.patterns.map((pattern) => ({ far, pattern, port })));
  const directions = patterns.flatMap(({ far, pattern, port }) =>
    listedSamples(far, pattern).map((sample) => {
      const { directivity, gain, rcs, ...ofAntenna } = valuesToward(pattern, sample);
      const { theta, phi } = sample.field;
      return {
        frequency: pattern.frequency,
        ...sample.angles,
        ...{ directivity, gain, rcs },
        ...{
          e_theta_real: theta.re,
          e_theta_imag: theta.im,
          e_phi_real: phi.re,
          e_phi_imag: phi.im,
        },
        port,
        ...ofAntenna,
      };
    })
  );
  const peaks = patterns.map(({ pattern, port }) => {
    const { directivity, gain, rcs, ...ofAntenna } = valuesToward(pattern);
    return {
      frequency: pattern.frequency,
      theta: pattern.peak.theta,
      phi: pattern.peak.phi,
      ...{ directivity, gain, rcs },
      efficiency: efficiencyOf(pattern),
      radiated_power: pattern.radiated,
      flux: pattern.flux,
      accepted_power: pattern.accepted,
      error: pattern.error,
      port,
      ...ofAntenna,
      ...beamValues(pattern),
    };
  });
  return [...tableOf("far_field", directions), ...tableOf("radiation", peaks)];
}

/** Of pattern number k. What a port's watt radiates also depends on how much of it gets in. */
function errorsOf(
  { runs }: OfFarField,
  ofMesh: MeshError,
  { frequency }: Pattern,
  k: number,
): Errors {
  const all = runs[0].port?.network?.frequencies ?? [];
  const feed = ofMesh?.s?.[nearest([...all.keys()], (i) => all[i] - frequency)!] ?? 0;
  return { field: ofMesh?.far_field?.[k] ?? 0, feed };
}

function beamRow(beam: StoredBeam, error: number) {
  const [e, h] = beam.widths.map((width) =>
    isAllRound(width) ? "all round" : `${width.toFixed(0)}°`
  );
  const { co, cross } = partsOfBeam(beam);
  return {
    "E width": e,
    "H width": h,
    "front/back (dB)": beam.front_to_back ? showMargin(beam.front_to_back, error) : undefined,
    polarisation: polarisationOf(beam).replace("-hand", ""),
    "co/cross (dB)": showMargin(co / cross, Math.max(error, 1 / MOST_AXIAL_RATIO)),
    "axial (dB)": showAxialRatio(beam, error),
  };
}

function display(result: OfFarField): DisplayTable[] {
  const { title, show } = result;
  return chosenRuns(result).flatMap(({ far: { patterns, mirrors }, port, mesh_error }) => {
    const { shown, some } = shownOf(patterns);
    const rows = shown.map((k) => {
      const pattern = patterns[k];
      const { field, feed } = errorsOf(result, mesh_error, pattern, k);
      const error = pattern.error + field;
      const decibels = (value: number | null) => value ? showDecibels(value, error, 2) : undefined;
      const power = (value: number | null, more = 0) =>
        value === null ? undefined : String(roundedFor(value, 2 * (error + more), 5));
      const { directivity, gain, realised_gain, rcs } = valuesToward(pattern);
      const frequency = show.frequency(pattern.frequency, 5);
      const peak = {
        frequency,
        "peak at θ, φ": `${pattern.peak.theta}°, ${pattern.peak.phi}°`,
        "directivity (dBi)": decibels(directivity),
        "gain (dBi)": decibels(gain),
        "realised (dBi)": decibels(realised_gain),
        [show.label("RCS", "m²")]: power(rcs),
        efficiency: power(efficiencyOf(pattern)),
      };
      const checks = {
        frequency,
        [show.label("radiated", "W")]: power(pattern.radiated, feed),
        "over the flux": (pattern.radiated / pattern.flux).toFixed(4),
        "error from stopping": pattern.error.toExponential(1),
        "from the mesh": showError(mesh_error?.far_field?.[k]),
      };
      return { peak, checks, beam: pattern.beam && { frequency, ...beamRow(pattern.beam, error) } };
    });
    const named = (subject: string) => `${title}: ${subject}${ofPort(port)}${some}`;
    const mirrored = mirrors.length > 0 ? `, mirrored in ${mirrors.join(", ")}` : "";
    const beams = rows.flatMap(({ beam }) => beam ?? []);
    return [
      displayOf(named("far field") + mirrored, rows.map(({ peak }) => peak)),
      ...beams.length > 0 ? [displayOf(named("beam"), beams)] : [],
      displayOf(named("checks of the far field"), rows.map(({ checks }) => checks)),
    ];
  });
}

/** The indices of the patterns that the answer names: a few, or else the one with the highest peak. */
function namedOf(patterns: Pattern[]): number[] {
  if (patterns.length <= MOST_NAMED.patterns) return [...patterns.keys()];
  const peaks = patterns.map((pattern) => valuesToward(pattern))
    .map(({ realised_gain, gain, directivity, rcs }) =>
      realised_gain ?? gain ?? directivity ?? rcs ?? 0
    );
  return [peaks.indexOf(Math.max(...peaks))];
}

function present(result: OfFarField): Shown {
  const runs = chosenRuns(result);
  const answer = runs.slice(0, MOST_NAMED.ports).flatMap(
    ({ far: { patterns }, port, mesh_error }) => {
      const named = namedOf(patterns);
      const asides = [
        ...named.length < patterns.length
          ? [`the strongest of ${patterns.length} frequencies`]
          : [],
        ...port && (runs.length > 1 || port > 1) ? [`from port ${port}`] : [],
      ];
      const which = asides.length > 0 ? `, ${asides.join(", ")},` : "";
      return named.map((k) =>
        describeInWords(
          patterns[k],
          which,
          result.show,
          errorsOf(result, mesh_error, patterns[k], k),
        )
      );
    },
  );
  const figures = runs.flatMap(({ far, port }) =>
    farFigures(headingOf(result, port), far.patterns, result)
  );
  const asked = `The far field at ${describeFrequencies(result.spec.far_field.frequencies)}`;
  return { answer, figures, facts: { "Asked for": [asked] } };
}

export const farFieldReport: Report<FarFieldCase, FarFieldValues> = {
  measuredIn: ({ phasors }) => phasors.measured,
  tables,
  display,
  present,
};
