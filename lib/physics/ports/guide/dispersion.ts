/** One mode as a function of frequency, in a guide of perfect walls and plain materials. */
import { combination, form, scaled } from "../../../linalg/combinations.ts";
import { complex } from "../../../linalg/complex.ts";
import { splitOf } from "../../../linalg/complex_arrays.ts";
import { dot } from "../../../linalg/dense.ts";
import { lagrangeWeights } from "../../../linalg/lagrange.ts";
import type { ListedMode } from "./catalogue.ts";
import type { Guide, Mode } from "./guide.ts";
import type { ModeCurve, ModeSet } from "./mode_set.ts";

/** A mode at one frequency. */
interface ModeState {
  /** β², which is negative below the cut-off. */
  squaredWavenumber: number;
  /** Y β ω, where Y is the wave admittance ∫ E × H / ∫ E². Unlike Y it is smooth at the cut-off. */
  smoothAdmittance: number;
  /** [vector unknowns] The shapes of E and of w across the guide, each with ∫ |·|² = 1. */
  electric: Float64Array;
  magnetic: Float64Array;
}

interface Node extends ModeState {
  squaredFrequency: number;
}

/** Nodes are added until one was foretold this well. The error is then smaller still. */
const TOLERANCE = 2e-4;
const MOST_NODES = 14;
const MOST_RIVALS = 16;
const CANDIDATES = 200;

function nodeOf({ sheet, magneticSheet }: Guide, mode: Mode): Node {
  const { squaredFrequency, squaredWavenumber, electric, magnetic } = mode;
  const squaredNorm = form(sheet, electric);
  return {
    squaredFrequency,
    squaredWavenumber,
    smoothAdmittance: squaredWavenumber * form(magneticSheet, electric, magnetic) / squaredNorm,
    electric: scaled(squaredNorm ** -0.5, electric),
    magnetic: scaled(form(sheet, magnetic) ** -0.5, magnetic),
  };
}

/** Lagrange's polynomial through the modes that have been computed. */
class Interpolant {
  readonly nodes: Node[];
  readonly #guide: Guide;
  readonly #isTem: boolean;
  /** The polynomial's variable, as a function of ω². */
  readonly #variable: (square: number) => number;

  constructor(guide: Guide, list: readonly ListedMode[], mode: ListedMode) {
    this.nodes = [nodeOf(guide, mode)];
    this.#guide = guide;
    this.#isTem = mode.family === "TEM";
    // A TEM mode is singular near ω² = −shift, where its β² meets that of the first other mode. A
    // wide box brings that close to the band, and the logarithm moves it away again.
    const cutOff = list.find(({ family }) => family !== "TEM")?.cutOff;
    const shift = cutOff && mode.slope * cutOff ** 2;
    this.#variable = (square) => this.#isTem && shift ? Math.log1p(square / shift) : square;
  }

  /** At a value of ω². */
  at(square: number): ModeState {
    const { nodes } = this;
    const weights = lagrangeWeights(this.#places(), this.#variable(square));
    // A TEM mode's two numbers are nearly multiples of ω², which is taken out.
    const growth = (node: Node) => this.#isTem ? square / node.squaredFrequency : 1;
    const number = (key: "squaredWavenumber" | "smoothAdmittance") =>
      dot(weights, nodes.map((node) => node[key] * growth(node)));
    const shape = (key: "electric" | "magnetic") => {
      const vector = combination(weights, nodes.map((node) => node[key]));
      return scaled(form(this.#guide.sheet, vector) ** -0.5, vector);
    };
    return {
      squaredWavenumber: number("squaredWavenumber"),
      smoothAdmittance: number("smoothAdmittance"),
      electric: shape("electric"),
      magnetic: shape("magnetic"),
    };
  }

  /** Leja's next ω², up to `top`: that with the largest product of distances from the nodes. */
  nextPlace(top: number): number {
    const bottom = this.nodes[0].squaredFrequency;
    const places = this.#places();
    const span = this.#variable(top) - places[0];
    const candidates = Array.from(
      { length: CANDIDATES },
      (_, i) => top - (top - bottom) * Math.sin(Math.PI / 2 * i / CANDIDATES) ** 2,
    );
    const products = candidates.map(this.#variable).map((x) =>
      places.reduce((product, place) => product * Math.abs(x - place) / span, 1)
    );
    return candidates[products.indexOf(Math.max(...products))];
  }

  #places(): number[] {
    return this.nodes.map(({ squaredFrequency }) => this.#variable(squaredFrequency));
  }
}

function difference({ sheet }: Guide, a: ModeState, b: ModeState): number {
  const distance = (key: "electric" | "magnetic") =>
    Math.sqrt(form(sheet, combination([1, -1], [a[key], b[key]])));
  return Math.max(
    Math.abs(a.squaredWavenumber / b.squaredWavenumber - 1),
    Math.abs(a.smoothAdmittance / b.smoothAdmittance - 1),
    distance("electric"),
    distance("magnetic"),
  );
}

/** The combination of `size` of the modes that is nearest to a w, and its share of that w's energy. */
function nearestCombination(guide: Guide, modes: Mode[], size: number, guess: Mode) {
  // The electric field of each mode is orthogonal to the w of every other.
  const parts = modes
    .map((mode) => ({ mode, weight: form(guide.electricMass, mode.electric, guess.magnetic) }))
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight))
    .slice(0, size);
  const weights = parts.map(({ weight }) => weight);
  const magnetic = combination(weights, parts.map(({ mode }) => mode.magnetic));
  return { magnetic, share: dot(weights, weights) };
}

/**
 * The mode at a wavenumber that continues a guess. Other modes may have overtaken it, so it is sought
 * among ever more of them, beginning with as many as there are `earlier` ones.
 */
function continuation(
  guide: Guide,
  { squaredWavenumber, magnetic }: Pick<ModeState, "squaredWavenumber" | "magnetic">,
  multiplicity: number,
  earlier: readonly Mode[],
): { mode: Mode; modes: Mode[] } {
  const problem = guide.at(squaredWavenumber);
  const guess = problem.modeOf(magnetic);
  const starts = earlier.map((mode) => mode.magnetic);
  for (let count = earlier.length;; count *= 2) {
    const modes = problem.lowest(count, count, starts);
    const nearest = nearestCombination(guide, modes, multiplicity, guess);
    if (nearest.share > 0.5 || 2 * count > MOST_RIVALS) {
      return { mode: problem.modeOf(nearest.magnetic), modes };
    }
  }
}

function setOf({ magneticSheet }: Guide, state: ModeState): ModeSet {
  const { squaredWavenumber, smoothAdmittance, electric, magnetic } = state;
  const size = smoothAdmittance / squaredWavenumber / form(magneticSheet, electric, magnetic);
  return {
    squares: [[complex(squaredWavenumber)]],
    electric: [splitOf(electric)],
    magnetic: [splitOf(scaled(size, magnetic))],
  };
}

/** Follows the mode at `place` in a list from its cut-off up to the angular frequency `highest`. */
export function followMode(
  guide: Guide,
  list: readonly ListedMode[],
  place: number,
  highest: number,
): ModeCurve {
  const mode = list[place];
  const top = Math.max(highest ** 2, mode.squaredFrequency + mode.squaredWavenumber * mode.slope);
  const curve = new Interpolant(guide, list, mode);
  const { nodes } = curve;
  let modes: Mode[] = list.slice(0, mode.peers.at(-1)! + 1);
  let error = Infinity;
  while (error > TOLERANCE && nodes.length < MOST_NODES) {
    const target = curve.nextPlace(top);
    const guess = curve.at(target);
    const onTangent = mode.squaredWavenumber + (target - mode.squaredFrequency) / mode.slope;
    const isGuessed = nodes.length > 1 && guess.squaredWavenumber > 0;
    const squaredWavenumber = isGuessed ? guess.squaredWavenumber : onTangent;
    const found = continuation(guide, { ...guess, squaredWavenumber }, mode.peers.length, modes);
    const node = nodeOf(guide, found.mode);
    modes = found.modes;
    error = difference(guide, curve.at(node.squaredFrequency), node);
    nodes.push(node);
  }
  const at = (omega: number) => setOf(guide, curve.at(omega ** 2));
  return { guide, conductorFields: guide.conductorFields, at, error, keepsShape: false };
}
