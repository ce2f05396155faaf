/** Follows some modes of a frozen guide to the full one, and across a band. */
import { RunError } from "../../../base/errors.ts";
import { applied } from "../../../linalg/combinations.ts";
import { complex, magnitude } from "../../../linalg/complex.ts";
import {
  combinedColumns,
  diagonal,
  inverted,
  matrixCombination,
  matrixProduct,
  products,
  splitCombination,
  splitOf,
  type SplitVector,
} from "../../../linalg/complex_arrays.ts";
import { lagrangeWeights } from "../../../linalg/lagrange.ts";
import type { Band } from "../../../signal/spacing.ts";
import { FullGuide, type Stage } from "./full_guide.ts";
import type { Guide, Mode } from "./guide.ts";
import { fieldDistance, type ModeCurve, type ModeSet } from "./mode_set.ts";

type Node = Stage & ModeSet;

/** An interval is halved until its middle was foretold this well. The error is then far smaller. */
const TOLERANCE = 5e-4;
const MOST_NODES = 60;
const NEAREST_NODES = 6;
/** The polynomial serves for this share of the band beyond its ends, where slopes are taken. */
const EXTRAPOLATION = 0.01;
/** Fields that change by more in one step may be those of other modes, so the step is halved. */
const MOST_CHANGE = 0.4;
const MOST_HALVINGS = 12;
/** Near the cut-off, an error of β² is measured against this share of ω². */
const LEAST_SQUARED_INDEX = 0.05;

/** A mode that cannot be told from others at an angular frequency. */
export class LostMode extends RunError {
  constructor(readonly omega: number) {
    super("a wave port's mode cannot be followed to a frequency. Keep within the ports' band.");
  }
}

/** The polynomial in ln ω through the nodes that lie round a frequency. They ascend. */
function interpolate(nodes: readonly Node[], omega: number): ModeSet {
  const above = nodes.filter((node) => node.omega < omega).length;
  const first = Math.max(0, Math.min(above - NEAREST_NODES / 2, nodes.length - NEAREST_NODES));
  const near = nodes.slice(first, first + NEAREST_NODES);
  const weights = lagrangeWeights(near.map((node) => Math.log(node.omega)), Math.log(omega));
  const fields = (key: "electric" | "magnetic") =>
    near[0][key].map((_, k) =>
      splitCombination(weights.map((weight) => complex(weight)), near.map((node) => node[key][k]))
    );
  // β² is nearly a multiple of ω², which is taken out.
  const growing = weights.map((weight, k) => complex(weight * (omega / near[k].omega) ** 2));
  const squares = matrixCombination(growing, near.map((node) => node.squares));
  return { squares, electric: fields("electric"), magnetic: fields("magnetic") };
}

function difference(guide: Guide, guess: ModeSet, node: Node): number {
  const changes = matrixCombination([complex(1), complex(-1)], [guess.squares, node.squares]);
  const size = Math.max(
    LEAST_SQUARED_INDEX * node.omega ** 2,
    ...node.squares.flat().map(magnitude),
  );
  return Math.max(
    ...changes.flat().map((change) => magnitude(change) / size),
    fieldDistance(guide, guess.electric, node.electric),
    fieldDistance(guide, guess.magnetic, node.magnetic),
  );
}

/** In the basis that some functionals give, so that the fields are smooth across the band. */
function inBasis(duals: SplitVector[], node: Node): Node {
  const overlap = products(duals, node.magnetic);
  const change = inverted(overlap);
  return {
    ...node,
    squares: matrixProduct(overlap, node.squares, change),
    electric: combinedColumns(node.electric, change),
    magnetic: combinedColumns(node.magnetic, change),
  };
}

function firstNode({ embedding }: FullGuide, modes: readonly Mode[]): Node {
  const [{ squaredFrequency: square }] = modes;
  const onTangent = ({ squaredWavenumber, squaredFrequency, slope }: Mode) =>
    complex(squaredWavenumber + (square - squaredFrequency) / slope);
  return {
    omega: Math.sqrt(square),
    share: 0,
    squares: diagonal(modes.map(onTangent)),
    electric: modes.map(({ electric }) => splitOf(applied(embedding, electric))),
    magnetic: modes.map(({ magnetic }) => splitOf(applied(embedding, magnetic))),
  };
}

/** `band` has angular frequencies. The set's basis continues the modes, in their order. */
export function followOverBand(
  frozen: Guide,
  modes: readonly Mode[],
  isTem: boolean,
  [low, high]: Band,
): ModeCurve {
  const full = new FullGuide(frozen);
  const { guide, embedding } = full;
  const slopes = diagonal(modes.map(({ slope }) => complex(1 / slope)));
  const near = (guess: ModeSet, stage: Stage): Node | undefined => {
    const set = full.refine(guess, stage);
    const isNear = set && fieldDistance(guide, set.magnetic, guess.magnetic) < MOST_CHANGE;
    return isNear ? { ...set, ...stage } : undefined;
  };
  const reach = (from: Node, omega: number, share = 1, halvings = 0): Node => {
    const weights = isTem ? [(omega / from.omega) ** 2, 0] : [1, omega ** 2 - from.omega ** 2];
    const squares = matrixCombination(weights.map((weight) => complex(weight)), [
      from.squares,
      slopes,
    ]);
    const found = near({ ...from, squares }, { omega, share });
    if (found) return found;
    if (halvings === MOST_HALVINGS) throw new LostMode(omega);
    const middle = reach(
      from,
      Math.sqrt(from.omega * omega),
      (from.share + share) / 2,
      halvings + 1,
    );
    return reach(middle, omega, share, halvings + 1);
  };

  const centre = reach(firstNode(full, modes), Math.sqrt(low * high));
  const duals = full.dualsOf(centre);
  const beyond = (from: Node, omega: number) => inBasis(duals, reach(from, omega));
  const nodes = low < high
    ? [beyond(centre, low), centre, beyond(centre, high)]
    : [{ ...centre, omega: low }];
  const open = nodes.slice(1).map((to, k) => ({ from: nodes[k], to, error: Infinity }));
  while (open.length > 0 && nodes.length < MOST_NODES) {
    const { from, to } = open.shift()!;
    const omega = Math.sqrt(from.omega * to.omega);
    const guess = interpolate(nodes, omega);
    const node = inBasis(duals, near(guess, { omega, share: 1 }) ?? reach(from, omega));
    nodes.splice(nodes.indexOf(to), 0, node);
    const error = difference(guide, guess, node);
    if (error > TOLERANCE) open.push({ from, to: node, error }, { from: node, to, error });
  }
  const at = (omega: number) => {
    const end = omega < low ? nodes[0] : omega > high ? nodes.at(-1) : undefined;
    const reachOfNodes = EXTRAPOLATION * Math.log(high / low);
    const isFar = end && Math.abs(Math.log(omega / end.omega)) > reachOfNodes;
    return isFar ? beyond(end, omega) : interpolate(nodes, omega);
  };
  return {
    guide,
    conductorFields: frozen.conductorFields.map((field) => applied(embedding, field)),
    at,
    error: Math.max(0, ...open.map(({ error }) => error)),
    keepsShape: false,
  };
}
