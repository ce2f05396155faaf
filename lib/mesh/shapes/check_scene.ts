/** Refuses shapes that cannot be meshed, before Gmsh starts. */
import { rounded } from "../../base/display.ts";
import { InputError } from "../../base/errors.ts";
import { SIDES } from "../../linalg/vector3.ts";
import { type Box, formatPoint, longestSide } from "../extent.ts";
import { mirrorGroup } from "../mirrors.ts";
import {
  boxesMeet,
  boxOf,
  distancesToParts,
  knownBox,
  landmarksOf,
  pointsFacing,
  TOUCHING,
} from "./distances.ts";
import {
  describeShape,
  isSheet,
  isSolid,
  isWire,
  type Scene,
  type Shape,
  ShapeError,
} from "./shapes.ts";

/** Gaps, over the size of the smaller shape. A sheet so near to a face was probably meant on it. */
const GAP = { thinnest: 1e-4, doubtful: 1e-3 };

function checkGroups(shapes: Shape[]): void {
  if (!shapes.some(isSolid)) {
    throw new InputError(
      "there is no volume for the field to fill. Put one round the others first, such as a box " +
        'of the group "air".',
    );
  }
  const reserved: string[] = [...SIDES, "*", ...[0, 1, 2].map(mirrorGroup)];
  const misnamed = shapes.find(({ group }) => reserved.includes(group.toLowerCase()));
  if (misnamed) {
    throw new ShapeError(misnamed, "stands for outer walls already. Give the group another name.");
  }
  for (const [first, ...others] of Map.groupBy(shapes.filter(isWire), (w) => w.group).values()) {
    const other = others.find(({ radius }) => Math.abs(radius / first.radius - 1) > TOUCHING);
    if (!other) continue;
    const finding = `has the radius ${other.radius} here, and ${first.radius} in ` +
      `${describeShape(first)}. Give wires of each radius a group of their own.`;
    throw new ShapeError(other, finding);
  }
}

function surveyOf(shape: Shape) {
  const box = boxOf(shape);
  const parts = distancesToParts(shape);
  return { shape, box, size: longestSide(box), points: landmarksOf(shape), parts };
}
type Survey = ReturnType<typeof surveyOf>;

/** The least distance of one shape's corners and bulges from the other's parts that they do not touch. */
function narrowestGap(one: Survey, other: Survey, touching: number, widest: number) {
  let found = { gap: widest, point: one.points[0] };
  const corners = one.points.filter((at) => boxesMeet({ min: at, max: at }, other.box, widest));
  for (const distanceTo of other.parts) {
    for (const point of [...corners, ...one === other ? [] : pointsFacing(one.shape, distanceTo)]) {
      const gap = distanceTo(point);
      if (gap > touching && gap < found.gap) found = { gap, point };
    }
  }
  return found;
}

/** Returns a warning, if there is one. */
function checkGap(one: Survey, other: Survey, whole: Box): ShapeError | undefined {
  const size = Math.min(one.size, other.size);
  const thinnest = GAP.thinnest * size;
  const widest = isSheet(one.shape) && isSolid(other.shape) ? GAP.doubtful * size : thinnest;
  if (!boxesMeet(one.box, other.box, widest)) return undefined;
  const { gap, point } = narrowestGap(one, other, TOUCHING * longestSide(whole), widest);
  if (gap === widest) return undefined;
  const amount = `${rounded(gap, 2)} near ${formatPoint(whole, point)}`;
  const least = `at least ${rounded(1.1 * thinnest, 2)}`;
  if (one === other) {
    const finding = `measures only ${amount}, which is too thin to mesh. Make that ${least}. ` +
      "Thin metal is a flat sheet or a wire.";
    throw new ShapeError(one.shape, finding);
  }
  const miss = `misses ${describeShape(other.shape)} by ${amount}`;
  const mend = "If they are to meet, give both the same number or expression there.";
  if (gap >= thinnest) return new ShapeError(one.shape, `${miss}. ${mend}`);
  const finding = `${miss}, which is too thin a gap to mesh. ${mend} If not, leave ${least}.`;
  throw new ShapeError(one.shape, finding);
}

/** Returns the warnings: at most one for all copies of a shape. */
export function checkScene({ shapes }: Scene): ShapeError[] {
  checkGroups(shapes);
  const whole = knownBox(shapes);
  if (!whole) return [];
  const surveys = shapes.filter(({ type }) => type !== "model").map(surveyOf);
  const speck = surveys.find(({ size }) => size < 1e3 * TOUCHING * longestSide(whole));
  if (speck) {
    const finding = `measures ${rounded(speck.size, 2)} in a scene of ` +
      `${rounded(longestSide(whole), 2)}, which is too small to mesh. Check the lengths' unit.`;
    throw new ShapeError(speck.shape, finding);
  }
  surveys.forEach((one) => checkGap(one, one, whole));
  const warnings = new Map<number, ShapeError>();
  // The later shape of two is more likely the one at fault.
  for (const one of surveys.toReversed()) {
    for (const other of surveys) {
      const warning = one === other ? undefined : checkGap(one, other, whole);
      if (warning) warnings.set(warning.origin, warning);
    }
  }
  return [...warnings.values()].reverse();
}
