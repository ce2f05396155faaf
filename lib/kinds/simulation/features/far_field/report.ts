/** The tables, polar plots and words of the far field. */
import { type DisplayTable, rounded } from "../../../../base/display.ts";
import { gridLine, roundChart } from "../../../../results/axes.ts";
import type { Figure, Point, Series } from "../../../../results/figure.ts";
import { thinned } from "../../../../signal/spacing.ts";
import type { Report, Shown } from "../../core/feature.ts";
import type { Show } from "../../core/reader.ts";
import { displayOf, type Outcome, type Result, shownOf, tableOf } from "../../core/results.ts";
import {
  describeFrequencies,
  percent,
  roundedFor,
  showError,
  showFixed,
} from "../../core/wording.ts";
import { nearest } from "../../core/measures.ts";
import { chosenRuns, headingOf, ofPort } from "../phasors/results.ts";
import {
  efficiencyOf,
  type FarFieldValues,
  intensityIn,
  type Pattern,
  patternValues,
} from "./pattern.ts";
import type { FarFieldCase } from "./plan.ts";

type OfFarField = Result<FarFieldCase, FarFieldValues>;

const MOST_NAMED = { ports: 2, patterns: 3 };
/** The rings are so many decibels apart, and the rim is at a multiple of half as many. */
const RING_DECIBELS = 10;
const RINGS = 4;
const SPOKES = 12;
const CIRCLE_POINTS = 120;
/** Where the labels stand, on a plot of radius 1. */
const LEVEL_OFFSET = 0.05;
const ANGLE_RADIUS = 1.1;
const MOST_PATTERNS = 4;

/** The point at an angle from a plot's zero, in radians. */
type Placing = (radius: number, angle: number) => Point;

const fromTop: Placing = (
  r,
  angle,
) => [rounded(r * Math.sin(angle), 4), rounded(r * Math.cos(angle), 4)];
const fromRight: Placing = (radius, angle) => fromTop(radius, Math.PI / 2 - angle);

const VIEWS = [
  {
    stem: "elevation",
    cuts: ["xz", "yz"],
    place: fromTop,
    label: (degrees: number) => Math.min(degrees, 360 - degrees),
    angles: "The angle is θ, with +z at the top, and +x or +y to the right.",
  },
  {
    stem: "azimuth",
    cuts: ["xy"],
    place: fromRight,
    label: (degrees: number) => degrees,
    angles: "The angle is φ, with +x to the right and +y at the top.",
  },
] as const;

function polarGrid({ place, label }: (typeof VIEWS)[number], rim: number): Series[] {
  const rings = Array.from({ length: RINGS }, (_, ring) => {
    const radius = 1 - ring / RINGS;
    const circle = Array.from(
      { length: CIRCLE_POINTS + 1 },
      (_, k) => fromTop(radius, 2 * Math.PI * k / CIRCLE_POINTS),
    );
    const level = `${rim - ring * RING_DECIBELS} dB`.replace("-", "−");
    return [
      gridLine("", circle),
      gridLine(level, [fromTop(radius + LEVEL_OFFSET, Math.PI / SPOKES)]),
    ];
  });
  const spokes = Array.from({ length: SPOKES }, (_, k) => {
    const angle = 2 * Math.PI * k / SPOKES;
    return [
      gridLine("", [[0, 0], place(1, angle)]),
      gridLine(`${label(360 * k / SPOKES)}°`, [place(ANGLE_RADIUS, angle)]),
    ];
  });
  return [...rings, ...spokes].flat();
}

function polarFigures(
  { name, title }: Pick<Figure, "name" | "title">,
  pattern: Pattern,
  si: boolean,
): Figure[] {
  const isScattering = pattern.incident_density !== null;
  const decibels = (intensity: number) => {
    const { directivity, rcs } = patternValues(pattern, intensity);
    return 10 * Math.log10(rcs ?? directivity ?? 0);
  };
  const peak = decibels(pattern.peak.intensity);
  if (!Number.isFinite(peak)) return [];
  const rim = RING_DECIBELS / 2 * Math.ceil(peak / (RING_DECIBELS / 2));
  const quantity = isScattering
    ? `radar cross-section (${si ? "dBsm" : "dB"})`
    : "directivity (dBi)";
  return VIEWS.map((view) => {
    const curves = view.cuts.map((plane, group): Series => {
      const cut = pattern.cuts[plane];
      const points = [...cut, cut[0]].map((intensity, k) => {
        const radius = Math.max(0, 1 - (rim - decibels(intensity)) / (RINGS * RING_DECIBELS));
        return view.place(radius, 2 * Math.PI * k / cut.length);
      });
      return { label: `the ${plane} plane`, style: "signal", group, points };
    });
    const caption = `${view.angles} The peak over all directions is ${peak.toFixed(1)}, at θ = ` +
      `${pattern.peak.theta}° and φ = ${pattern.peak.phi}°.`;
    const heading = { name: `${name}-${view.stem}`, title: `${title}: ${quantity}`, caption };
    return { ...heading, ...roundChart(1.2), series: [...polarGrid(view, rim), ...curves] };
  });
}

function tables(outcome: Outcome<FarFieldCase, FarFieldValues>) {
  const patterns = chosenRuns(outcome)
    .flatMap(({ far, port }) => far.patterns.map((pattern) => ({ ...far, pattern, port })));
  const directions = patterns.flatMap(({ theta, phi, pattern, port }) =>
    theta.flatMap((theta) => phi.map((phi) => ({ theta, phi }))).map((angles, k) => ({
      frequency: pattern.frequency,
      ...angles,
      ...patternValues(pattern, intensityIn(pattern, k)),
      e_theta_real: pattern.field[4 * k],
      e_theta_imag: pattern.field[4 * k + 1],
      e_phi_real: pattern.field[4 * k + 2],
      e_phi_imag: pattern.field[4 * k + 3],
      port,
    }))
  );
  const peaks = patterns.map(({ pattern, port }) => ({
    frequency: pattern.frequency,
    theta: pattern.peak.theta,
    phi: pattern.peak.phi,
    ...patternValues(pattern, pattern.peak.intensity),
    efficiency: efficiencyOf(pattern),
    radiated_power: pattern.radiated,
    flux: pattern.flux,
    accepted_power: pattern.accepted,
    error: pattern.error,
    port,
  }));
  return [...tableOf("far_field", directions), ...tableOf("radiation", peaks)];
}

/** A power's level, if its field has a relative error. */
const showDecibels = (power: number, error: number, most: number) =>
  showFixed(10 * Math.log10(power), 20 * Math.log10(1 + error), most);

/** What a port's watt radiates also depends on how much of it gets in. */
function errorOfFeed(
  { runs }: OfFarField,
  { s }: { s?: number[] } = {},
  frequency: number,
): number {
  const all = runs[0].port?.network?.frequencies ?? [];
  return s?.[nearest([...all.keys()], (k) => all[k] - frequency)!] ?? 0;
}

function display(result: OfFarField): DisplayTable[] {
  const { title, show } = result;
  return chosenRuns(result).map(({ far: { patterns, mirrors }, port, mesh_error }) => {
    const { shown, some } = shownOf(patterns);
    const rows = shown.map((k) => {
      const pattern = patterns[k];
      const ofMesh = mesh_error?.far_field?.[k];
      const error = pattern.error + (ofMesh ?? 0);
      const decibels = (value: number | null) => value ? showDecibels(value, error, 2) : undefined;
      const power = (value: number | null, more = 0) =>
        value === null ? undefined : String(roundedFor(value, 2 * (error + more), 5));
      const ofFeed = errorOfFeed(result, mesh_error, pattern.frequency);
      const { directivity, gain, rcs } = patternValues(pattern, pattern.peak.intensity);
      return {
        frequency: show.frequency(pattern.frequency, 5),
        "peak at θ, φ": `${pattern.peak.theta}°, ${pattern.peak.phi}°`,
        "directivity (dBi)": decibels(directivity),
        "gain (dBi)": decibels(gain),
        [show.label("RCS", "m²")]: power(rcs),
        efficiency: power(efficiencyOf(pattern)),
        [show.label("radiated", "W")]: power(pattern.radiated, ofFeed),
        "over the flux": (pattern.radiated / pattern.flux).toFixed(4),
        "error from stopping": pattern.error.toExponential(1),
        "from the mesh": showError(ofMesh),
      };
    });
    const mirrored = mirrors.length > 0 ? `, mirrored in ${mirrors.join(", ")}` : "";
    return displayOf(`${title}: far field${ofPort(port)}${some}${mirrored}`, rows);
  });
}

function ofPattern(pattern: Pattern, port: number | null, show: Show, ofMesh = 0): string {
  const doubt = ofMesh ? ` The mesh may put the field off by ${percent(ofMesh)} of its peak.` : "";
  const { frequency, peak } = pattern;
  const { directivity, rcs } = patternValues(pattern, peak.intensity);
  const at = `At ${show.frequency(frequency, 4)}${port ? `, from port ${port},` : ""}`;
  const towards = `towards θ = ${Math.round(peak.theta)}°, φ = ${Math.round(peak.phi)}°`;
  if (rcs !== null) {
    const area = `${roundedFor(rcs, 2 * ofMesh, 3)}${show.unit("m²")}`;
    return `${at} the radar cross section is largest ${towards}, with ${area}.${doubt}`;
  }
  if (directivity === null) return `${at} nothing is radiated.`;
  const efficiency = efficiencyOf(pattern);
  const share = efficiency === null
    ? ""
    : `, and ${Math.round(100 * efficiency)} % of the accepted power is radiated`;
  const level = showDecibels(directivity, ofMesh, 1);
  return `${at} the directivity is ${level} dBi ${towards}${share}.${doubt}`;
}

function present(result: OfFarField): Shown {
  const { spec, show, si } = result;
  const runs = chosenRuns(result);
  const answer = runs.slice(0, MOST_NAMED.ports).flatMap(({ far, port, mesh_error }) =>
    far.patterns.slice(0, MOST_NAMED.patterns).map((pattern, k) =>
      ofPattern(pattern, port, show, mesh_error?.far_field?.[k])
    )
  );
  const figures = runs.flatMap(({ far, port }) => {
    const { name, title } = headingOf(result, port);
    return thinned(far.patterns, MOST_PATTERNS).flatMap((pattern, k) => {
      const at = show.frequency(pattern.frequency, 5);
      const heading = { name: `${name}-pattern${k + 1}`, title: `${title} at ${at}` };
      return polarFigures(heading, pattern, si);
    });
  });
  const asked = `The far field at ${describeFrequencies(spec.far_field.frequencies)}`;
  return { answer, figures, facts: { "Asked for": [asked] } };
}

export const farFieldReport: Report<FarFieldCase, FarFieldValues> = {
  measuredIn: ({ phasors }) => phasors.measured,
  tables,
  display,
  present,
};
