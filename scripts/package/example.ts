import { runCase } from "@tetwave/tetwave";

const { tables } = await runCase({
  kind: "convergence",
  meshes: { cube: "regular", levels: [1, 2] },
  elements: ["EJ1*"],
  solution: ["-cos(t) * sin(pi*x) * cos(pi*y)", "cos(t) * cos(pi*x) * cos(pi*y)", "0"],
  time: { end: 2, step: "0.02 * h" },
});
console.log(JSON.stringify(tables.convergence));
