import { remembered } from "../base/remembered.ts";
import { invertBlocks, massBlocks } from "../fem/blocks.ts";
import { CELLS_PER_CHUNK } from "../fem/cell_loads.ts";
import { hierarchical, LOCAL_FUNCTIONS } from "../fem/element.ts";
import { EXACT, type FieldCode } from "../fem/field.ts";
import type { LoadForm } from "../fem/load_form.ts";
import { assembleLoad } from "../fem/loads.ts";
import { chunkCounts } from "../fem/projection/apply.ts";
import { buildAuxiliarySpace } from "../fem/projection/build.ts";
import { fromHierarchical } from "../fem/projection/change_basis.ts";
import type { System } from "../fem/system.ts";
import { conjugateGradients } from "../linalg/conjugate_gradients.ts";
import { largestByLobpcg } from "../linalg/lobpcg.ts";
import type { LinearMap } from "../linalg/vectors.ts";
import { normsForm, operatorForm } from "../scheme/cell_form.ts";
import { commonModule } from "./kernels.ts";
import { preconditionPart } from "./part_preconditioner.ts";
import type { Pool } from "./pool.ts";
import type { Scope } from "./threads/arena.ts";
import type { Job } from "./threads/thread_pool.ts";
import { Workspace } from "./workspace.ts";

const PROJECTION_TOLERANCE = 1e-11;
const PASSES = ["restrict", "auxiliarySolve", "prolong"] as const;

export interface Projection {
  coefficients: Float64Array;
  iterations: number;
  /** The exact norms of the projection and of its curl. */
  norms: number[];
}

export interface Projector extends Disposable {
  /** The field's first vector is its value and its second its curl. */
  project(field: FieldCode, t: number): Projection;
  /** (M + K)⁻¹ load, with the exact mass. Both vectors are in the hierarchical basis. */
  solve(load: Float64Array): Float64Array;
}

/** The right-hand side of the elliptic projection. */
export function projectionForm(field: FieldCode): LoadForm {
  const { value, curl } = EXACT;
  return {
    field,
    volume: { terms: [{ vector: value, pairing: "epsilon" }, { vector: curl, pairing: "curl" }] },
  };
}

function auxiliaryPreconditioner(pool: Pool, scope: Scope, system: System): LinearMap {
  const auxiliary = buildAuxiliarySpace(system);
  const { nodes, solves } = chunkCounts(auxiliary);
  const nodal = () => [0, 1, 2, 3].map(() => scope.vector(auxiliary.grounded.length));
  const sources = nodal();
  const solutions = nodal();
  const { part, size } = system.space;
  const spare = new Float64Array(part ? size : 0);
  // A job is bound to its vectors, and conjugate gradients only ever passes two pairs.
  const bound = new Map<string, Job[]>();
  return (correction, residual) => {
    const key = `${correction.byteOffset} ${residual.byteOffset}`;
    const passes = { auxiliary, residual, correction, sources, solutions };
    const prepare = () => PASSES.map((pass) => pool.prepare(scope, pass, passes));
    const jobs = remembered(bound, key, prepare);
    const runs = jobs.map((job, k) => () => job(PASSES[k] === "auxiliarySolve" ? solves : nodes));
    if (part) preconditionPart(part.halo, passes, runs, spare);
    else runs.forEach((run) => run());
  };
}

/** The set-up work that runs on the CPU's threads in f64, whichever backend does the stepping. */
export class Host {
  readonly #pool: Pool;

  constructor(pool: Pool) {
    this.#pool = pool;
  }

  assembleLoad(system: System, form: LoadForm, t: number): Float64Array {
    return assembleLoad(system, form, t, (args, take) => {
      using scope = this.#pool.scope();
      const out = scope.vector(LOCAL_FUNCTIONS * args.cells.length);
      const job = this.#pool.prepare(scope, "cellLoads", { ...args, common: commonModule(), out });
      job(Math.ceil(args.cells.length / CELLS_PER_CHUNK));
      take(out);
    });
  }

  /** Prepares the elliptic projection (εΠE, v) + (μ⁻¹ curl ΠE, curl v) = the same of E. */
  projector(system: System): Projector {
    const inShapes = { ...system, element: hierarchical(system.element) };
    const workspace = new Workspace(this.#pool, system.space);
    const vectors = workspace.vectors();
    const x = vectors.create();
    const residual = vectors.create();
    const squaredNorms = workspace.measure(normsForm(inShapes));
    const solve = conjugateGradients(
      vectors,
      workspace.operator(operatorForm(inShapes, ["mass", "stiffness"])),
      auxiliaryPreconditioner(this.#pool, workspace.scope, inShapes),
    );
    return {
      project: (field, t) => {
        residual.set(this.assembleLoad(inShapes, projectionForm(field), t));
        const iterations = solve(x, residual, PROJECTION_TOLERANCE);
        const norms = squaredNorms(x).map((square) => Math.sqrt(Math.abs(square)));
        return { coefficients: fromHierarchical(system, x), iterations, norms };
      },
      solve(load) {
        residual.set(load);
        solve(x, residual, PROJECTION_TOLERANCE);
        return new Float64Array(x);
      },
      [Symbol.dispose]: () => workspace[Symbol.dispose](),
    };
  }

  project(system: System, field: FieldCode, t: number): Projection {
    using projector = this.projector(system);
    return projector.project(field, t);
  }

  /** M x, with the exact mass. */
  applyExactMass(system: System, x: Float64Array): Float64Array {
    using workspace = new Workspace(this.#pool, system.space);
    const product = workspace.scope.vector(x.length);
    workspace.operator(operatorForm(system, ["mass"]))(product, workspace.scope.share(x));
    return new Float64Array(product);
  }

  /** λmax of K against the exact mass. */
  largestWithExactMass(
    system: System,
    start: Float64Array,
    tolerance: number,
    onProgress?: (fraction: number) => void,
  ): number {
    using workspace = new Workspace(this.#pool, system.space);
    const pencil = {
      stiffness: workspace.operator(operatorForm(system, ["stiffness"])),
      mass: workspace.operator(operatorForm(system, ["mass"])),
      preconditioner: workspace.blockOperator(invertBlocks(system, massBlocks(system))),
    };
    return largestByLobpcg(workspace.vectors(), pencil, start, tolerance, onProgress);
  }
}
