/** The figures of the far field: polar plots, and an antenna's peak over the frequency. */
import { rounded } from "../../../../base/display.ts";
import { isCircular } from "../../../../physics/radiation/polarisation.ts";
import { gridLine, roundChart } from "../../../../results/axes.ts";
import type { Figure, Point, Series } from "../../../../results/figure.ts";
import { thinned } from "../../../../signal/spacing.ts";
import { type Outcome, overFrequencies } from "../../core/results.ts";
import {
  handOf,
  inDecibels,
  type Pattern,
  patternValues,
  type StoredBeam,
  valuesToward,
  vectorIn,
} from "./pattern.ts";
import { showLevel, sphereFigure } from "./sphere_figure.ts";

type Heading = Pick<Figure, "name" | "title">;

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

interface View {
  place: Placing;
  label(degrees: number): number;
}

const ABOUT_BEAM: View = {
  place: fromTop,
  label: (degrees) => degrees > 180 ? degrees - 360 : degrees,
};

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

function polarGrid({ place, label }: View, rim: number): Series[] {
  const rings = Array.from({ length: RINGS }, (_, ring) => {
    const radius = 1 - ring / RINGS;
    const circle = Array.from(
      { length: CIRCLE_POINTS + 1 },
      (_, k) => fromTop(radius, 2 * Math.PI * k / CIRCLE_POINTS),
    );
    const level = showLevel(`${rim - ring * RING_DECIBELS} dB`);
    return [
      gridLine("", circle),
      gridLine(level, [fromTop(radius + LEVEL_OFFSET, Math.PI / SPOKES)]),
    ];
  });
  const spokes = Array.from({ length: SPOKES }, (_, k) => {
    const angle = 2 * Math.PI * k / SPOKES;
    return [
      gridLine("", [[0, 0], place(1, angle)]),
      gridLine(showLevel(`${label(360 * k / SPOKES)}°`), [place(ANGLE_RADIUS, angle)]),
    ];
  });
  return [...rings, ...spokes].flat();
}

/** The names of the principal planes and of the two polarisations, and what they mean. */
function wordsForPlanes(beam: StoredBeam) {
  if (!isCircular(vectorIn(beam.field))) {
    const meaning = "The polarisations are those of Ludwig's third definition about the beam.";
    return { planes: ["E-plane", "H-plane"], parts: ["co", "cross"], meaning };
  }
  const parts = handOf(beam) === "right" ? ["RHCP", "LHCP"] : ["LHCP", "RHCP"];
  return { planes: ["narrow plane", "wide plane"], parts, meaning: "The hands are IEEE's." };
}

function ofPattern({ name, title }: Heading, pattern: Pattern, si: boolean): Figure[] {
  const { beam, drawn, cuts, incident_density } = pattern;
  const decibels = (intensity: number) => {
    const { directivity, rcs } = patternValues(pattern, intensity);
    return inDecibels(rcs ?? directivity ?? 0);
  };
  const peak = decibels(pattern.peak.intensity);
  if (!Number.isFinite(peak)) return [];
  const rim = RING_DECIBELS / 2 * Math.ceil(peak / (RING_DECIBELS / 2));
  const quantity = incident_density !== null
    ? `radar cross-section (${si ? "dBsm" : "dB"})`
    : "directivity (dBi)";

  function polar(stem: string, view: View, words: string, curves: [string, number[]][]): Figure {
    const series = curves.map(([label, cut], group): Series => {
      const points = [...cut, cut[0]].map((intensity, k) => {
        const radius = Math.max(0, 1 - (rim - decibels(intensity)) / (RINGS * RING_DECIBELS));
        return view.place(radius, 2 * Math.PI * k / cut.length);
      });
      return { label, style: "signal", group, points };
    });
    const caption = `${words} The peak over all directions is ${peak.toFixed(1)}, at θ = ` +
      `${pattern.peak.theta}° and φ = ${pattern.peak.phi}°.`;
    const heading = { name: `${name}-${stem}`, title: `${title}: ${quantity}`, caption };
    return { ...heading, ...roundChart(1.2), series: [...polarGrid(view, rim), ...series] };
  }

  const alongAxes = VIEWS.map((view) =>
    polar(
      view.stem,
      view,
      view.angles,
      view.cuts.map((plane) => [`the ${plane} plane`, cuts[plane]]),
    )
  );
  if (!beam || !drawn) return alongAxes;
  const { planes, parts, meaning } = wordsForPlanes(beam);
  const curves = drawn.planes.flatMap(({ co, cross }, k) =>
    [co, cross].map((cut, part): [string, number[]] => [`${planes[k]}, ${parts[part]}`, cut])
  );
  return [
    sphereFigure({ name, title }, drawn, beam, peak),
    polar("beam", ABOUT_BEAM, `The angle is from the peak. ${meaning}`, curves),
    ...alongAxes,
  ];
}

/** The axial ratio has a figure only if the antenna is circular somewhere. */
function overBand({ name, title }: Heading, all: Pattern[], si: boolean): Figure[] {
  const patterns = all.filter(({ beam }) => beam);
  if (patterns.length < 2) return [];
  const peaks = patterns.map((pattern) => valuesToward(pattern));
  const { label, curve } = overFrequencies(patterns.map(({ frequency }) => frequency), si);
  const figure = (stem: string, quantity: string, series: Series[]): Figure => ({
    name: `${name}-${stem}`,
    title: `${title}: ${stem.replace("-", " ")}`,
    caption: "At the peak of each frequency's pattern, whose direction may move.",
    x: { label },
    y: { label: quantity },
    series,
  });
  const gains = (["directivity", "gain", "realised_gain"] as const)
    .filter((key) => peaks.every((peak) => peak[key]))
    .map((key, k) => curve(key.replace("_", " "), k, peaks.map((peak) => inDecibels(peak[key]!))));
  const ratios = curve("", 0, peaks.map(({ axial_ratio }) => 2 * inDecibels(axial_ratio!)));
  const isEverCircular = patterns.some(({ beam }) => isCircular(vectorIn(beam!.field)));
  return [
    figure("gain", "dBi", gains),
    ...isEverCircular ? [figure("axial-ratio", "axial ratio (dB)", [ratios])] : [],
  ];
}

export function farFigures(heading: Heading, patterns: Pattern[], { show, si }: Outcome): Figure[] {
  const drawn = patterns.filter(({ drawn }) => drawn);
  const each = thinned(drawn.length > 0 ? drawn : patterns, MOST_PATTERNS).flatMap((pattern, k) => {
    const name = `${heading.name}-pattern${k + 1}`;
    const title = `${heading.title} at ${show.frequency(pattern.frequency, 5)}`;
    return ofPattern({ name, title }, pattern, si);
  });
  return [...overBand(heading, patterns, si), ...each];
}
