/** Cases that run in a moment, for tests to vary. */

/** The paper's second field, which has a divergence. */
export const SMALL_CONVERGENCE = {
  kind: "convergence",
  meshes: { cube: "regular", levels: [0, 1] },
  elements: ["EJ1"],
  solution: ["-cos(t) * sin(pi*x) * cos(pi*y)", "cos(t) * cos(pi*x) * cos(pi*y)", "0"],
  time: { end: 0.2, step: "0.02 * h" },
};

export const SMALL_CFL = {
  kind: "cfl",
  meshes: { cube: "regular", levels: [0, 1] },
  elements: ["EJ1", "EJ1*"],
  expect: [{ of: "c", between: [0.03, 0.06], from_level: 1 }],
};
