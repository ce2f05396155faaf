/** Polar plots of the far field, and the power through surfaces over the frequency. */
import { formatQuantity } from "../../../case/units.ts";
import type { Figure, Point, Series } from "../../../results/figure.ts";
import { caseTitle } from "../../../results/presentation.ts";
import type { RunRecord } from "../../../results/record.ts";
import { thinned } from "../../../signal/spacing.ts";
import { axisUnit } from "../../axis_unit.ts";
import { rounded } from "../advice/wording.ts";
import { phasorRuns } from "./results.ts";
import { type NearValues, type Pattern, patternValues } from "./values.ts";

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
const FEW_FREQUENCIES = 16;

/** The point at an angle from a plot's zero, in radians. */
type Placing = (radius: number, angle: number) => Point;

const fromTop: Placing = (
  radius,
  angle,
) => [rounded(radius * Math.sin(angle), 4), rounded(radius * Math.cos(angle), 4)];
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
  const line = (text: string, points: Point[]): Series => ({
    label: text,
    style: "grid",
    group: 0,
    points,
  });
  const rings = Array.from({ length: RINGS }, (_, ring) => {
    const radius = 1 - ring / RINGS;
    const circle = Array.from(
      { length: CIRCLE_POINTS + 1 },
      (_, k) => fromTop(radius, 2 * Math.PI * k / CIRCLE_POINTS),
    );
    const level = `${rim - ring * RING_DECIBELS} dB`.replace("-", "−");
    return [line("", circle), line(level, [fromTop(radius + LEVEL_OFFSET, Math.PI / SPOKES)])];
  });
  const spokes = Array.from({ length: SPOKES }, (_, k) => {
    const angle = 2 * Math.PI * k / SPOKES;
    return [
      line("", [[0, 0], place(1, angle)]),
      line(`${label(360 * k / SPOKES)}°`, [place(ANGLE_RADIUS, angle)]),
    ];
  });
  return [...rings, ...spokes].flat();
}

function polarFigures({ name, title }: Heading, pattern: Pattern, si: boolean): Figure[] {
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
  const axis = { label: "", min: -1.2, max: 1.2, hidden: true };
  return VIEWS.map((view) => {
    const curves = view.cuts.map((plane, group): Series => {
      const cut = pattern.cuts[plane];
      const points = [...cut, cut[0]].map((intensity, k) => {
        const radius = Math.max(0, 1 - (rim - decibels(intensity)) / (RINGS * RING_DECIBELS));
        return view.place(radius, 2 * Math.PI * k / cut.length);
      });
      return { label: `the ${plane} plane`, style: "signal", group, points };
    });
    return {
      name: `${name}-${view.stem}`,
      title: `${title}: ${quantity}`,
      caption: `${view.angles} The peak over all directions is ${peak.toFixed(2)}, at θ = ` +
        `${pattern.peak.theta}° and φ = ${pattern.peak.phi}°.`,
      x: axis,
      y: axis,
      series: [...polarGrid(view, rim), ...curves],
      square: true,
      equalScales: true,
    };
  });
}

function powerFigures(
  { name, title }: Heading,
  { frequencies, surfaces }: NearValues,
  si: boolean,
): Figure[] {
  if (surfaces.length === 0 || frequencies.length < 2) return [];
  const { label, factor } = axisUnit("frequency", frequencies.at(-1)!, si);
  return [{
    name: `${name}-power`,
    title: `${title}: power`,
    caption: "The mean power through each surface.",
    x: { label },
    y: { label: si ? "power (W)" : "power" },
    series: surfaces.map(({ group, power }, i) => ({
      label: group,
      style: frequencies.length < FEW_FREQUENCIES ? "computed" : "signal",
      group: i,
      points: frequencies.map((
        frequency,
        k,
      ): Point => [rounded(frequency * factor, 8), rounded(power[k], 5)]),
    })),
  }];
}

export function phasorFigures(record: RunRecord): Figure[] {
  return phasorRuns(record.runs).flatMap(({ near, far, port, si }) => {
    const name = port ? `${record.name}-port${port}` : record.name;
    const title = port ? `${caseTitle(record)}, port ${port}` : caseTitle(record);
    const patterns = thinned(far?.patterns ?? [], MOST_PATTERNS).flatMap((pattern, k) => {
      const frequency = formatQuantity(pattern.frequency, "frequency", si, 5);
      return polarFigures(
        { name: `${name}-pattern${k + 1}`, title: `${title} at ${frequency}` },
        pattern,
        si,
      );
    });
    return [...patterns, ...near ? powerFigures({ name, title }, near, si) : []];
  });
}
