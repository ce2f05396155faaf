/** Looks a formula over: where it is large, and how fast it varies in space and in time. */
import type { VectorExpression } from "../../../case/expression.ts";
import { type Feature, featuresOf, findPeak } from "../../../case/features.ts";
import { fieldCode } from "../../../case/field_code.ts";
import type { Interval } from "../../../case/interval.ts";
import type { KeyPath } from "../../../case/source.ts";
import { compileField } from "../../../fem/field.ts";
import { FieldNotFinite } from "../../../fem/loads.ts";
import { minus, moved } from "../../../linalg/vector3.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import type { Reach } from "../../../physics/initial_field/reach.ts";
import {
  type Region,
  type Site,
  spreadEvenly,
  type Target,
} from "../../../physics/sources/region.ts";
import { highestFrequencyOf, interpolationError } from "../../../signal/smoothness.ts";
import type { Band } from "../../../signal/spacing.ts";
import type { Demand } from "./model.ts";
import { LOWEST_SHARE } from "./pulse.ts";
import type { Reader } from "./reader.ts";

/** A site at a time. */
interface Spot extends Site {
  t: number;
  /** The formula's magnitude there; 0 if that is not finite. */
  size: number;
}

/** A part of a formula counts if its amplitude is this share of the peak. */
const SIGNIFICANT = 0.04;
const TIME = 3;
const SCATTERED_SITES = 1024;
const SITES_FOLLOWED_IN_TIME = 12;
const SPREAD_TIMES = 5;
/** The weight, in the distance from a feature, of an axis that it does not depend on. */
const IDLE_AXIS = 1e-2;
/** A formula's highest frequency is an estimate, and its spectrum reaches somewhat further. */
const FORMULA_MARGIN = 1.25;

const between = (a: Vector3, b: Vector3, s: number) => moved(a, s, minus(b, a));

function distinct<T>(items: readonly T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

export class Survey {
  /** Where the formula is largest. */
  readonly peak: Spot;
  readonly valueAt: (point: Vector3, t: number) => number[];
  readonly #features: Feature[];
  readonly #extent: Interval[];
  /** The peaks of the formula's features, and some other sites, each at its telling times. */
  readonly #followed: Spot[][];
  /** Sites all over the region, at the time of the peak. */
  readonly #scattered: Spot[];

  /** Surveys the times from 0 to `end`, which may be 0. The region is not empty. */
  constructor(formula: VectorExpression, readonly region: Region, private readonly end: number) {
    const field = compileField(fieldCode([formula]));
    const out = new Float64Array(3);
    this.valueAt = ([x, y, z], t) => {
      field(t)(x, y, z, out);
      return [out[0], out[1], out[2]];
    };
    this.#features = featuresOf(formula);
    this.#extent = region.extent();
    const sites = [...region.nearest(this.#targets()), ...region.scatter(SITES_FOLLOWED_IN_TIME)];
    this.#followed = sites.map((site) => this.#timesAt(site).map((t) => this.#spot(site, t)));
    const { t } = largest(this.#followed.flat());
    this.#scattered = region.scatter(SCATTERED_SITES).map((site) => this.#spot(site, t));
    this.peak = largest(this.spots);
  }

  #spot(site: Site, t: number): Spot {
    const size = Math.hypot(...this.valueAt(site.point, t));
    return { ...site, t, size: Number.isFinite(size) ? size : 0 };
  }

  #targets(): Target[] {
    const inSpace = this.#features.filter(({ variables }) => variables[0] !== TIME);
    return distinct(inSpace.map((feature) => ({
      point: findPeak(feature, [...this.#extent, [0, this.end]]).slice(0, 3),
      weights: [0, 1, 2].map((axis) => feature.variables.includes(axis) ? 1 : IDLE_AXIS),
    })));
  }

  #timesAt({ point }: Site): number[] {
    const box = [...point.map((x): Interval => [x, x]), [0, this.end] as const];
    const peaks = this.#features.filter(({ variables }) => variables.includes(TIME))
      .map((feature) => findPeak(feature, box)[TIME]);
    const spread = [0, 1, ...spreadEvenly(SPREAD_TIMES)].map((share) => share * this.end);
    return distinct([...peaks, ...spread]);
  }

  /** All the sites and times that the survey has looked at. */
  get spots(): Spot[] {
    return [...this.#followed.flat(), ...this.#scattered];
  }

  /** The same sites, each with the formula's size as a share of its peak. */
  get reaches(): Reach[] {
    const { spots, peak } = this;
    return peak.size > 0
      ? spots.map(({ point, size }) => ({ point, share: size / peak.size }))
      : [];
  }

  /** The highest frequency in time; 0 if the formula has under a period in the whole run. */
  frequency(): number {
    const floor = SIGNIFICANT * this.peak.size;
    const frequencies = this.#followed.map((spots) =>
      highestFrequencyOf((t) => this.valueAt(spots[0].point, t), {
        between: [0, this.end],
        near: spots.map(({ t }) => t),
        floor,
      })
    );
    return Math.max(...frequencies);
  }

  /** One over the shortest wavelength along the lines through the peak. */
  spatialFrequency(): number {
    const { point, t, size } = this.peak;
    const alongAxes = this.#extent.map((extent, axis) => {
      const moved = (s: number) =>
        point.map((x, i) => i === axis ? s : x) as [number, number, number];
      // A line may leave the mesh, and the formula may have a pole out there.
      const search = { between: extent, near: [point[axis]], floor: SIGNIFICANT * size };
      return highestFrequencyOf((s) => this.valueAt(moved(s), t), { ...search, ceiling: 2 * size });
    });
    return Math.hypot(...alongAxes);
  }

  /**
   * The site in whose simplex the formula is furthest from a polynomial of some degree, if that is
   * by over `tolerance` times the peak. It looks along the line from each vertex through the site.
   */
  roughest(degree: number, tolerance: number): Site | undefined {
    const errorOf = interpolationError(degree);
    let worst: Spot | undefined;
    let worstError = tolerance * this.peak.size;
    for (const spot of [...this.#followed.map(largest), ...this.#scattered]) {
      for (const [corner, vertex] of this.region.vertices(spot.simplex).entries()) {
        const place = 1 - spot.lambda[corner];
        if (place < 1e-6) continue;
        const opposite = between(vertex, spot.point, 1 / place);
        const error = errorOf((s) => this.valueAt(between(vertex, opposite, s), spot.t), place);
        if (error <= worstError) continue;
        worst = spot;
        worstError = error;
      }
    }
    return worst;
  }
}

function largest(spots: readonly Spot[]): Spot {
  return spots.reduce((best, spot) => spot.size > best.size ? spot : best);
}

/** None for a formula that is static, or slow beside the whole run. */
export function formulaDemands(path: KeyPath, name: string, frequency: number): Demand[] {
  const spectrum: Band = [LOWEST_SHARE * frequency, FORMULA_MARGIN * frequency];
  return frequency > 0 ? [{ path, name, frequency, spectrum }] : [];
}

/**
 * The solver's complaint about a value that is not finite knows neither the expressions' place nor
 * the case's units, so it becomes a refusal at `path`. Any other error stays as it is.
 */
export function explainNotFinite({ refuse }: Reader, path: KeyPath, error: unknown) {
  if (!(error instanceof FieldNotFinite)) return error;
  return refuse(
    path,
    "an expression is not finite somewhere. Look for a division by zero, the root or logarithm " +
      "of a negative number, or an overflow.",
  );
}

/** Runs an action that evaluates the expressions at `path`. */
export function refusingNotFinite<T>(reader: Reader, path: KeyPath, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw explainNotFinite(reader, path, error);
  }
}
