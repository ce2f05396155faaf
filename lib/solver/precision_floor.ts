import type { Precision } from "../scheme/backend.ts";

/** The unit roundoff of f32. */
export const ROUNDOFF = 2 ** -24;
/** The measured noise, in roundoffs of the field for each root of a step: see docs/running.md. */
const NOISE = { l2: 0.5, curl: 1.2 };
/** An error this many times the rounding noise moves an order by about 0.05, added in squares. */
const MARGIN = 4;

/** What the rounding noise of a convergence run depends on. */
export interface RunScales {
  /** The L2 norm of the field itself. */
  fieldL2: number;
  steps: number;
  /** The measured size of the mesh. */
  size: number;
}

/**
 * The smallest error of a norm that still shows the method and not the arithmetic. Each step rounds
 * the field once and the roundings add up as a random walk. The noise is as rough as the mesh, so
 * its curl is larger by one over the size. In f64 no error is excused. Over many periods the
 * L2 noise grows faster than this, so the rule may excuse too little there, but never too much.
 */
export function precisionFloor(
  precision: Precision,
  norm: "l2" | "curl",
  { fieldL2, steps, size }: RunScales,
): number {
  if (precision === "f64") return 0;
  const noise = NOISE[norm] * ROUNDOFF * fieldL2 * Math.sqrt(steps);
  return MARGIN * noise / (norm === "curl" ? size : 1);
}
