/**
 * Maxwell's equations in time on tetrahedra, with Egger and Radu's second order mass-lumped
 * elements. {@linkcode runCase} computes a case as the `tetwave run` command does, and
 * {@linkcode createProblem} gives the matrices of a mesh and a stepper. See `docs/library.md`.
 *
 * @module
 */
export { InputError, RunError } from "./lib/base/errors.ts";

export { checkCase, runCase, runCases } from "./lib/api/cases.ts";
export type { CaseInput, RunOptions } from "./lib/api/cases.ts";
export type {
  Case,
  CflCase,
  ConvergenceCase,
  ResonanceCase,
  SimulationCase,
} from "./lib/api/case_types.ts";
export type {
  CaseResult,
  Network,
  Resonance,
  Simulation,
  SweptResult,
  Verdict,
} from "./lib/api/result.ts";

export { createMesh, readMesh } from "./lib/api/mesh.ts";
export type { Mesh, ReadMeshOptions } from "./lib/api/mesh.ts";
export type { MeshArrays } from "./lib/api/mesh_arrays.ts";
export type { MeshSummary } from "./lib/mesh/summary.ts";

export { createProblem } from "./lib/api/problem.ts";
export type { Problem, ProblemOptions } from "./lib/api/problem.ts";
export type { FieldState, PointLoad, Stepper } from "./lib/api/stepper.ts";
export type { StepperOptions } from "./lib/api/stepper_start.ts";
export type { SparseMatrix } from "./lib/linalg/sparse.ts";
