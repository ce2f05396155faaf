/** A guide's first modes near their cut-offs, each with a definite orientation and sign. */
import { combination, form } from "../../../linalg/combinations.ts";
import { dot } from "../../../linalg/dense.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import type { PlaneField } from "./assembly.ts";
import type { Guide, Mode } from "./guide.ts";

/** What a mode is at its cut-off. In a mixed filling it gains the other components above it. */
export type Family = "TEM" | "TE" | "TM";

export interface ListedMode extends Mode {
  family: Family;
  /** The angular frequency at which β is zero. */
  cutOff: number;
  /** The places in the list of all modes that are degenerate with it, its own among them. */
  peers: number[];
}

/**
 * β times the diameter. The tangent of ω²(β²) there meets β = 0 at the cut-off, exactly in one
 * material and otherwise to about 1e-6. A smaller one would lose the smallest triangles to rounding.
 */
const SMALL_WAVENUMBER = 0.1;
/** Cut-offs this close, relatively, are one that the mesh has split. */
const SAME_CUT_OFF = 0.005;
/** The same, where the user has asked for a polarization. */
const NEAR_CUT_OFF = 0.03;
/** TEM modes are degenerate if their speeds are this close. */
const SAME_SPEED = 1e-4;
/** A pattern orients a mode if it has this share of it; the later ones serve if none has. */
const CLEAR_SHARES = [0.1, 0.01, 1e-9];
const HIGHEST_DEGREE = 6;
/** So many modes are ranked in the band, within this share of the frequency that is asked for. */
const RIVALS = 3;
const NEAR_FREQUENCY = 0.01;
const MOST_NEWTON_STEPS = 8;

function classify(mode: Mode): Omit<ListedMode, "peers"> {
  const { squaredFrequency, squaredWavenumber, slope } = mode;
  const cutOff = Math.sqrt(squaredFrequency - squaredWavenumber * slope);
  if (mode.axialMagneticShare > 0.5) return { ...mode, family: "TE", cutOff };
  if (mode.axialElectricShare > 0.5) return { ...mode, family: "TM", cutOff };
  return { ...mode, family: "TEM", cutOff: 0 };
}

/** The places of the modes, in groups of degenerate ones. */
function groupDegenerate(modes: Omit<ListedMode, "peers">[], sameCutOff: number): number[][] {
  const groups: number[][] = [];
  modes.forEach(({ family, squaredFrequency }, place) => {
    const group = groups.find(([first]) => {
      const gap = Math.sqrt(squaredFrequency / modes[first].squaredFrequency) - 1;
      return modes[first].family === family && gap < (family === "TEM" ? SAME_SPEED : sameCutOff);
    });
    if (group) group.push(place);
    else groups.push([place]);
  });
  return groups;
}

/** Fields of a plane that do not depend on its mesh: uniform ones, the radial one, and powers. */
function* planeFields(along?: number[]): Generator<PlaneField> {
  if (along) yield () => along;
  for (let degree = 0; degree <= HIGHEST_DEGREE; degree++) {
    if (degree === 1) yield (x, y) => [x, y];
    for (let power = degree; power >= 0; power--) {
      yield (x, y) => [x ** power * y ** (degree - power), 0];
      yield (x, y) => [0, x ** power * y ** (degree - power)];
    }
  }
}

/** [conductors × modes] The charge on each conductor in each TEM mode. */
function chargesOf({ conductorFields, electricMass }: Guide, modes: readonly Mode[]): number[][] {
  return conductorFields
    .map((field) => modes.map(({ electric }) => form(electricMass, field, electric)));
}

/**
 * The patterns that orient degenerate modes, each by its parts along them. For TEM modes the first
 * are those of one conductor at a positive potential, with all others grounded.
 */
function* patterns(guide: Guide, modes: Mode[], isTem: boolean, along?: number[]) {
  if (isTem && !along) {
    const charges = chargesOf(guide, modes);
    const largest = Math.max(...charges.map((parts) => Math.hypot(...parts)));
    yield* charges.map((parts) => parts.map((part) => part / largest));
  }
  for (const field of planeFields(along)) yield guide.cosines(field, modes);
}

/** [size × size] An orthonormal basis from the first vectors that are clearly independent. */
function orthonormalise(size: number, vectors: () => Iterable<number[]>): number[][] {
  const basis: number[][] = [];
  for (const least of CLEAR_SHARES) {
    for (const vector of vectors()) {
      const rest = basis.reduce(
        (left, unit) => left.map((value, i) => value - dot(unit, vector) * unit[i]),
        vector,
      );
      const length = Math.hypot(...rest);
      if (length > least) basis.push(rest.map((value) => value / length));
      if (basis.length === size) return basis;
    }
  }
  throw new Error("No pattern tells the modes apart.");
}

/** The w of as many combinations of degenerate modes, each with a definite direction and sign. */
function oriented(guide: Guide, modes: Mode[], isTem: boolean, polarization?: Vector3) {
  const along = polarization && guide.section.plane.axes.map((axis) => dot(axis, polarization));
  return orthonormalise(modes.length, () => patterns(guide, modes, isTem, along))
    .map((weights) => combination(weights, modes.map((mode) => mode.magnetic)));
}

/**
 * At least the first `count` modes, if the triangles have as many: TEM modes from the slowest, and
 * then the others by their cut-offs. Of degenerate modes the first is the one nearest to a uniform
 * field along `polarization`, or along the plane's first axis.
 */
export function listModes(guide: Guide, count: number, polarization?: Vector3): ListedMode[] {
  const { plane, conductors } = guide.section;
  const problem = guide.at((SMALL_WAVENUMBER / plane.diameter) ** 2);
  // One more than are wanted shows whether the last has a peer, and a line has all its TEM modes.
  const wanted = Math.max(count + 1, conductors.length);
  const found = problem.lowest(wanted, Math.max(3, conductors.length)).map(classify);
  const listed: ListedMode[] = [];
  for (const peers of groupDegenerate(found, polarization ? NEAR_CUT_OFF : SAME_CUT_OFF)) {
    const modes = peers.map((place) => found[place]);
    oriented(guide, modes, modes[0].family === "TEM", polarization).forEach((magnetic, k) => {
      listed[peers[k]] = { ...classify(problem.modeOf(magnetic)), peers };
    });
  }
  return listed;
}

/**
 * The few modes with the greatest β near an angular frequency above the first cut-off, from the
 * greatest, in groups of degenerate ones. Only the first two can be that, as the polarizations of
 * one beam: the modes of a weak dielectric guide all lie close together.
 */
export function strongestModes(
  guide: Guide,
  first: Mode,
  omega: number,
  polarization?: Vector3,
): Mode[][] {
  let modes = [first];
  for (let step = 1;; step++) {
    const [{ squaredWavenumber, squaredFrequency, slope }] = modes;
    const onTangent = squaredWavenumber + (omega ** 2 - squaredFrequency) / slope;
    const problem = guide.at(Math.max(onTangent, first.squaredWavenumber));
    modes = problem.lowest(RIVALS, RIVALS, modes.map(({ magnetic }) => magnetic));
    const [lowest, next] = modes.map((mode) => Math.sqrt(mode.squaredFrequency));
    if (Math.abs(lowest / omega - 1) > NEAR_FREQUENCY && step < MOST_NEWTON_STEPS) continue;
    const size = next / lowest - 1 < SAME_CUT_OFF ? 2 : 1;
    return [modes.slice(0, size), ...modes.slice(size).map((mode) => [mode])]
      .map((group) => oriented(guide, group, false, polarization).map(problem.modeOf));
  }
}

/**
 * The place of the mode that is meant if none is named. Among several TEM modes that is the one most
 * like the shortest conductor being live and the others grounded, as a coplanar line's own mode is.
 */
export function usualMode(guide: Guide, list: readonly ListedMode[]): number {
  const temModes = list.filter(({ family }) => family === "TEM");
  if (temModes.length < 2 || guide.conductorFields.length < 2) return 0;
  const energies = chargesOf(guide, temModes)[0].map((charge) => charge ** 2);
  // Of modes that are about as like it, the first, so that ports on other triangles agree.
  return energies.findIndex((energy) => energy > Math.max(...energies) / 2);
}

/** The integral of a mode's field over the cross-section, over the most that its size allows. */
export function meanField(guide: Guide, mode: Mode): Vector3 {
  const parts = [[1, 0], [0, 1]].flatMap((direction) => guide.cosines(() => direction, [mode]));
  const [x, y, z] = [0, 1, 2].map((i) =>
    dot(parts, guide.section.plane.axes.map((axis) => axis[i]))
  );
  return [x, y, z];
}
