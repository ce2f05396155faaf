/** A mesh with its element, materials and walls: the matrices, and what steps them. */
import { z } from "zod";
import { bindDomain } from "../case/binding.ts";
import {
  boundariesSchema,
  elementSchema,
  expandElement,
  materialsSchema,
} from "../case/shared_schema.ts";
import { caseFromObject } from "../case/source.ts";
import { validate } from "../case/validate.ts";
import { createElement } from "../fem/element.ts";
import { freeMatrix } from "../fem/free_matrix.ts";
import { buildSystem } from "../fem/system.ts";
import type { SparseMatrix } from "../linalg/sparse.ts";
import { openEngine } from "../solver/engine.ts";
import { largestEigenvalue, TIGHT } from "../solver/stability.ts";
import type { CflCase } from "./case_types.ts";
import { contentOf, type Mesh } from "./mesh.ts";
import {
  checkOptions,
  COMPUTE_RULES,
  type ComputeOptions,
  engineOptions,
  type Rule,
  type Rules,
} from "./options.ts";
import type { Stepper } from "./stepper.ts";
import { openStepper, type StepperOptions } from "./stepper_start.ts";

/** The keys are those of a case without a unit: lengths are the mesh's, and light's speed is 1. */
export interface ProblemOptions extends ComputeOptions {
  /** EJ1 unless given. */
  element?: NonNullable<CflCase["elements"]>[number];
  /** The material of each volume group; `"*"` is the rest. Vacuum unless given. */
  materials?: CflCase["materials"];
  /** The condition on each surface group. `"*"` is the rest, which is `"pec"` unless given. */
  boundaries?: CflCase["boundaries"];
}

/** The equation M ü + D u̇ + K u = f for the field's coefficients u. D holds the losses. */
export interface Problem {
  /** The length of u. Conducting walls have no unknowns. */
  readonly unknowns: number;
  /** Assembles K, both triangles of it. */
  stiffness(): SparseMatrix;
  /** Assembles M: lumped and block diagonal, or exact for the element N1. */
  mass(): SparseMatrix;
  /** The largest λ of K x = λ M x, to a relative 1e-6. Steps below 2/√λmax are stable. */
  lambdaMax(): Promise<number>;
  /** Starts stepping in time. A stepper holds threads or a GPU until it is disposed of. */
  stepper(options?: StepperOptions): Promise<Stepper>;
}

const physicsSchema = z.strictObject({
  element: elementSchema.default("EJ1"),
  materials: materialsSchema,
  boundaries: boundariesSchema,
});

const LEFT_TO_THE_SCHEMA: Rule = ["as in a case", () => true];
const RULES: Rules<ProblemOptions> = {
  element: LEFT_TO_THE_SCHEMA,
  materials: LEFT_TO_THE_SCHEMA,
  boundaries: LEFT_TO_THE_SCHEMA,
  ...COMPUTE_RULES,
};

/**
 * Discretises Maxwell's equations on a mesh.
 *
 * @example The matrices of one tetrahedron with free walls, and its longest stable step
 * ```ts
 * import { assert, assertEquals } from "@std/assert";
 * import { createMesh, createProblem } from "@tetwave/tetwave";
 *
 * const mesh = createMesh({
 *   points: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
 *   tetrahedra: [[0, 1, 2, 3]],
 * });
 * const problem = createProblem(mesh, { boundaries: { "*": "pmc" }, threads: 1 });
 * assertEquals([problem.unknowns, problem.stiffness().rows, problem.mass().rows], [24, 24, 24]);
 * assert(2 / Math.sqrt(await problem.lambdaMax()) < 1);
 * ```
 *
 * @throws {InputError} If an option cannot be used.
 */
export function createProblem(mesh: Mesh, options: ProblemOptions = {}): Problem {
  checkOptions(options, RULES);
  const { element, materials, boundaries } = options;
  const source = caseFromObject({ element, materials, boundaries }, "the problem");
  const physics = validate(source, physicsSchema);
  const domain = bindDomain(source, contentOf(mesh).mesh, physics, { rest: "pec" });
  const system = buildSystem(domain, createElement(expandElement(physics.element)));
  const settings = engineOptions(options);
  let largest: number | undefined;
  const lambdaMax = async () => {
    if (largest === undefined) {
      using engine = await openEngine(settings);
      largest = await largestEigenvalue(engine, system, TIGHT);
    }
    return largest;
  };
  return {
    unknowns: system.unknowns,
    stiffness: () => freeMatrix(system, "K"),
    mass: () => freeMatrix(system, "M"),
    lambdaMax,
    stepper: (stepping = {}) => openStepper({ system, physics, settings, lambdaMax }, stepping),
  };
}
