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
