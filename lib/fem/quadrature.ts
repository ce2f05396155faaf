/** The rules that the elements are integrated with. */
import { type Rule, simplexRule } from "../mesh/simplex_rule.ts";

export { type Rule, simplexRule };

const CORNERS = [0, 1, 2, 3];

/** The vertices, then the centroid of the face opposite each. Exact for degree 3. */
export const LUMPING_RULE: Rule = {
  points: [
    ...CORNERS.map((vertex) => CORNERS.map((i) => i === vertex ? 1 : 0)),
    ...CORNERS.map((face) => CORNERS.map((i) => i === face ? 0 : 1 / 3)),
  ],
  weights: [...CORNERS.map(() => 1 / 40), ...CORNERS.map(() => 9 / 40)],
};

/** The weights of the same points on a triangle. Exact for degree 2. */
export const FACE_LUMPING_WEIGHTS = { vertex: 1 / 12, centroid: 3 / 4 };

/** A triangle's vertices, then its centroid. */
export const FACE_LUMPING_RULE: Rule = {
  points: [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1 / 3, 1 / 3, 1 / 3]],
  weights: [...new Array(3).fill(FACE_LUMPING_WEIGHTS.vertex), FACE_LUMPING_WEIGHTS.centroid],
};

/** Exact for the mass of the quartic function of EJ1*. */
export const EXACT_RULE: Rule = simplexRule(3, 8);

/** The distinct orders of some barycentric coordinates. */
function permutations(values: number[]): number[][] {
  if (values.length === 1) return [values];
  return [...new Set(values)].flatMap((first) =>
    permutations(values.toSpliced(values.indexOf(first), 1)).map((rest) => [first, ...rest])
  );
}

const threeAlike = (a: number) => [a, a, a, 1 - 3 * a];
const twoPairs = (a: number) => [a, a, 1 / 2 - a, 1 / 2 - a];
const onePair = (a: number, b: number) => [a, a, b, 1 - 2 * a - b];

/** The symmetric rule with the fewest points that is exact for degree 2. */
export const FOUR_POINT_RULE: Rule = {
  points: permutations(threeAlike((5 - Math.sqrt(5)) / 20)),
  weights: CORNERS.map(() => 1 / 4),
};

/** A point's images, and their weight in all. The 11 numbers solve the 11 symmetric moment equations. */
const ORBITS = [
  { weight: 0.09548528946413141, images: permutations(threeAlike(1 / 4)) },
  { weight: 0.16931832483986672, images: permutations(threeAlike(0.31570114977820296)) },
  { weight: 0.19138156699714517, images: permutations(twoPairs(0.05048982259839633)) },
  {
    weight: 0.446485568740016,
    images: permutations(onePair(0.18883383102600118, 0.04716070036099801)),
  },
  {
    weight: 0.09732924995884042,
    images: permutations(onePair(0.021265472541483393, 0.14663881381848495)),
  },
];

/** Exact for degree 7 with 35 points, where the conical product has 64. */
export const SYMMETRIC_RULE: Rule = {
  points: ORBITS.flatMap(({ images }) => images),
  weights: ORBITS.flatMap(({ weight, images }) => images.map(() => weight / images.length)),
};
