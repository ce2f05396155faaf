/**
 * The far field F = r e^(ikr) E of what a shell encloses, in the solver's units:
 *
 *     F(r̂) = −(ik/4π) r̂ × ∫ [N × E − η r̂ × (N × H)] e^(ik r̂·x) dV,   N = −∇χ.
 *
 * This is the weak form of the equation, tested with χ times a plane wave. So its error is the
 * product of two: that of the field, and that with which the elements hold the test function.
 */
import { remembered } from "../../base/remembered.ts";
import type { Domain } from "../../fem/domain.ts";
import { teamOf, wholeDomain } from "../../fem/parts/whole.ts";
import { simplexRule } from "../../fem/quadrature.ts";
import type { System } from "../../fem/system.ts";
import { complex } from "../../linalg/complex.ts";
import { pointInCell } from "../../mesh/cell_map.ts";
import { boundingBox, type Box } from "../../mesh/extent.ts";
import type { Side } from "../open_space/sides.ts";
import { type ComplexTriple, type Phasor, PhasorCursor } from "../phasors/phasor.ts";
import { COMPONENTS, CurrentGrid, type Reflection } from "./current_grid.ts";
import {
  basisAt,
  type Direction,
  directionOf,
  EQUAL_PEAKS,
  type FarVector,
  squareOf,
} from "./directions.ts";
import { type Shell, SHELL_RULE, shellFlux } from "./shell.ts";

/** A side of the mesh's box that stands for its mirror image. */
export interface Mirror extends Side {
  condition: "pec" | "pmc";
}

/** What the far field needs to know of the space around a device. */
export interface Surroundings {
  shell: Shell;
  mirrors: readonly Mirror[];
  /** √(εμ) and √(μ/ε) of the medium in the shell. */
  index: number;
  impedance: number;
}

/** A pattern has no spherical harmonic to speak of beyond the degree kR + SPARE · ∛(kR) + SPARE. */
const SPARE = 3;
/** The search for the peak ends at this step, in radians. */
const FINEST_TURN = 1e-5;

/** A grid may miss a lobe's top by enough to rank it wrongly, so several high ones are climbed. */
const LOBES = { most: 4, share: 0.75 };

interface Spot {
  direction: Direction;
  intensity: number;
}

/** `grid` is [θ][φ], in order. The highest point is always among them, and first. */
function highestLobes(grid: Spot[][]): Spot[] {
  const tops = grid.flatMap((row, i) =>
    row.filter(({ intensity }, k) =>
      ![row.at(k - 1), row[(k + 1) % row.length], grid[i - 1]?.[k], grid[i + 1]?.[k]]
        .some((neighbour) => neighbour && neighbour.intensity > intensity)
    )
  ).sort((a, b) => b.intensity - a.intensity).slice(0, LOBES.most);
  return tops.filter(({ intensity }, k) => k === 0 || intensity > LOBES.share * tops[0].intensity);
}

/** N × E is a magnetic current and N × H an electric one, so they have opposite signs. */
function reflectionOf({ axis, position, condition }: Mirror): Reflection {
  const tangential = condition === "pmc" ? 1 : -1;
  const electric = [0, 1, 2].map((component) => component === axis ? -tangential : tangential);
  return { axis, position, signs: [...electric.map((sign) => -sign), ...electric] };
}

/** Writes factor · normal × vector, with each component's two parts side by side. */
function writeCross(
  normal: Float64Array,
  vector: ComplexTriple,
  factor: number,
  out: Float64Array,
) {
  for (let axis = 0; axis < 3; axis++) {
    const a = (axis + 1) % 3;
    const b = (axis + 2) % 3;
    out[2 * axis] = factor * (normal[a] * vector[b] - normal[b] * vector[a]);
    out[2 * axis + 1] = factor * (normal[a] * vector[3 + b] - normal[b] * vector[3 + a]);
  }
}

/** The box around the shell's quadrature points. */
function shellBox({ mesh }: Domain, { cells }: Shell) {
  const corners = Array.from(cells).flatMap((cell) => {
    const points = SHELL_RULE.points.flatMap((lambda) => pointInCell(mesh, cell, lambda));
    const { min, max } = boundingBox(Float64Array.from(points));
    return [...min, ...max];
  });
  return boundingBox(Float64Array.from(corners));
}

const shellBoxes = new WeakMap<Shell, Box>();

export class Radiation {
  /** The power that leaves through the shell and its images. */
  readonly flux: number;
  readonly #grid: CurrentGrid;
  readonly #wavenumber: number;
  /** The highest degree of the spherical harmonics in F. */
  readonly degree: number;

  constructor(
    system: System,
    phasor: Phasor,
    frequency: number,
    private readonly surroundings: Surroundings,
  ) {
    const { shell, mirrors, index } = surroundings;
    const box = remembered(shellBoxes, shell, () => shellBox(wholeDomain(system), shell));
    this.#wavenumber = 2 * Math.PI * frequency * index;
    this.#grid = new CurrentGrid(box, this.#wavenumber, mirrors.map(reflectionOf));
    const halfSides = box.max.map((high, axis) => {
      const plane = mirrors.find((mirror) => mirror.axis === axis)?.position;
      const centre = plane ?? (high + box.min[axis]) / 2;
      return Math.max(high - centre, centre - box.min[axis]);
    });
    const size = this.#wavenumber * Math.hypot(...halfSides);
    this.degree = Math.ceil(size + SPARE * Math.cbrt(size) + SPARE);
    const cursor = new PhasorCursor(system, phasor, frequency);
    this.flux = 2 ** mirrors.length * this.#spreadCurrents(system, cursor);
  }

  /** F at the polar angle θ, as a function of the azimuth φ. */
  cone(theta: number): (phi: number) => FarVector {
    const sumsAt = this.#grid.cone(theta);
    const factor = this.#wavenumber / (4 * Math.PI);
    return (phi) => {
      const sums = sumsAt(phi);
      const { south, east } = basisAt({ theta, phi });
      /** The part along a unit vector of the three sums from `first` on. */
      const along = (unit: readonly number[], first: number) =>
        unit[0] * sums[first] + unit[1] * sums[first + 2] + unit[2] * sums[first + 4];
      /** i · factor · (sign · magnetic · ∫ N × E − electric · ∫ η N × H) */
      const project = (sign: number, magnetic: readonly number[], electric: readonly number[]) => {
        const re = sign * along(magnetic, 0) - along(electric, COMPONENTS);
        const im = sign * along(magnetic, 1) - along(electric, COMPONENTS + 1);
        return complex(-factor * im, factor * re);
      };
      return { theta: project(1, east, south), phi: project(-1, south, east) };
    };
  }

  /** The power in a unit of solid angle, |F|² / 2η. */
  #intensity(field: FarVector): number {
    return squareOf(field) / (2 * this.surroundings.impedance);
  }

  /** The intensity's integral over the sphere, by a rule that is exact for it, and its peak. */
  survey(): { power: number; peak: Direction } {
    const meridian = simplexRule(1, 2 * this.degree + 2);
    const azimuths = 2 * this.degree + 3;
    let power = 0;
    const grid = meridian.points.map(([height], q) => {
      const theta = Math.acos(2 * height - 1);
      const fieldAt = this.cone(theta);
      return Array.from({ length: azimuths }, (_, k): Spot => {
        const phi = 2 * Math.PI * k / azimuths;
        const intensity = this.#intensity(fieldAt(phi));
        power += 4 * Math.PI * meridian.weights[q] / azimuths * intensity;
        return { direction: { theta, phi }, intensity };
      });
    });
    const { direction } = highestLobes(grid).map((spot) => this.#climb(spot, Math.PI / azimuths))
      .reduce((best, spot) => spot.intensity > best.intensity * (1 + EQUAL_PEAKS) ? spot : best);
    return { power, peak: directionOf(basisAt(direction).outward) };
  }

  /** A compass search, in steps along the sphere so that the poles are like any other place. */
  #climb(start: Spot, firstTurn: number): Spot {
    const intensityAt = ({ theta, phi }: Direction) => this.#intensity(this.cone(theta)(phi));
    let best = start;
    for (let turn = firstTurn; turn > FINEST_TURN;) {
      const { theta, phi } = best.direction;
      const sideways = Math.atan2(turn, Math.abs(Math.sin(theta)));
      const better = [[turn, 0], [-turn, 0], [0, sideways], [0, -sideways]]
        .map(([down, across]) => ({ theta: theta + down, phi: phi + across }))
        .map((direction) => ({ direction, intensity: intensityAt(direction) }))
        .find(({ intensity }) => intensity > best.intensity * (1 + FINEST_TURN ** 2));
      if (better) best = better;
      else turn /= 2;
    }
    return best;
  }

  /** Fills the grid with N × E and η N × H, and returns the flux through the shell. */
  #spreadCurrents(system: System, cursor: PhasorCursor): number {
    const { shell, impedance } = this.surroundings;
    const currents = new Float64Array(2 * COMPONENTS);
    const magnetic = currents.subarray(0, COMPONENTS);
    const electric = currents.subarray(COMPONENTS);
    const flux = shellFlux(system, cursor, shell, (normal) => {
      writeCross(normal, cursor.e, 1, magnetic);
      writeCross(normal, cursor.h, impedance, electric);
      this.#grid.add(cursor.map.position, currents);
    });
    this.#grid.sumOver(teamOf(system));
    return flux;
  }
}
