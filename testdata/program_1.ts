// Written against version 0.1.0, with every export and option that it had. It is never changed.
import { InputError, runCase, RunError } from "@tetwave/tetwave";
import type { CaseResult, RunOptions, Verdict } from "@tetwave/tetwave";

const spec = {
  kind: "convergence",
  meshes: { cube: "regular", levels: [1] },
  elements: ["EJ1*"],
  solution: ["-cos(t) * sin(pi*x) * cos(pi*y)", "cos(t) * cos(pi*x) * cos(pi*y)", "0"],
  time: { end: 2, step: "0.02 * h" },
  expect: [{ of: "l2", between: [0, 1] }],
};
const options: RunOptions = { out: "out", levels: [2], backend: "cpu", precision: "f64", threads: 1 };
const { tables, verdicts, warnings }: CaseResult = await runCase(spec, options);
const status: Verdict["status"] = verdicts[0].status;
const refusal = await runCase("absent.json").catch((error) => {
  if (error instanceof InputError || error instanceof RunError) return error.name;
});
console.log(JSON.stringify({ l2: tables.convergence[0].l2, status, warnings, refusal }));
