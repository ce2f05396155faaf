/** Lanczos' recurrence as a routine, so that many iterations share one read-back. */
import type { Lanczos } from "./backend.ts";
import type { CellForm } from "./cell_form.ts";
import type { Executor } from "./executor.ts";
import type { LocalInverse } from "./local_inverse.ts";
import {
  APPLIED,
  assign,
  atDepths,
  multiply,
  PRODUCT,
  sum,
  type Sweep,
  type Update,
  type Vector,
} from "./routine.ts";

/** The matrix W A on the blocks of depth `fromDepth` or more. */
export interface Pencil {
  /** A is this form, */
  form: CellForm;
  /** and what these updates add to `APPLIED` for the vector x. */
  added?(x: Vector): Update[];
  inverse: LocalInverse;
  fromDepth: number;
  /** The eigenvalues in the system's units over those in the backend's. */
  unit: number;
}

const ALPHA = 0;
const BETA_SQUARED = 1;
const COLUMNS = 2;

function describe({ form, added, inverse, fromDepth }: Pencil) {
  // q is the current vector and p = W⁻¹ q. Between iterations w holds −β p_old.
  const q: Vector = { name: "q" };
  const p: Vector = { name: "p" };
  const w: Vector = { name: "w" };
  const old: Vector = { name: "old", temporary: true };
  const sweep = (...updates: Update[]): Sweep => ({ kind: "sweep", fromDepth, updates });

  const product: Sweep = {
    ...sweep(...added?.(q) ?? [], sum(ALPHA, 1, q, APPLIED), assign([w, [[1, w], [1, APPLIED]]])),
    input: q,
    operator: form,
  };
  const norm = sum(BETA_SQUARED, 1, w, q);
  const orthogonalise = sweep(
    assign([w, [[1, w], [{ factor: -1, column: ALPHA }, p]]]),
    multiply(inverse.blocks, [[1, w]], [q, [[1, PRODUCT]]]),
    ...atDepths({ from: 0, below: inverse.fromDepth }, [norm]),
  );
  const overBeta = { factor: 1, column: BETA_SQUARED, power: -0.5 } as const;
  const minusBeta = { factor: -1, column: BETA_SQUARED, power: 0.5 } as const;
  const normalise = sweep(assign(
    [old, [[1, p]]],
    [p, [[overBeta, w]]],
    [q, [[overBeta, q]]],
    [w, [[minusBeta, old]]],
  ));
  // From q = p = 0 and w = start, a first iteration only normalises the start.
  return { start: w, passes: [product, orthogonalise, ...inverse.sweeps(w, q, [norm]), normalise] };
}

export async function startLanczos(
  executor: Executor,
  pencil: Pencil,
  start: Float64Array,
): Promise<Lanczos> {
  const described = describe(pencil);
  using owned = new DisposableStack();
  const iteration = owned.use(
    await executor.compile({ columns: COLUMNS, passes: described.passes }),
  );
  await executor.write([[described.start, start]]);
  let openingRows = 1;
  const resources = owned.move();
  return {
    leastBatch: executor.leastBatch,
    async extend(count) {
      const rows = openingRows + count;
      const whole = new Float64Array(COLUMNS * rows);
      await executor.run(Array(rows).fill(iteration), whole);
      const table = whole.subarray(COLUMNS * openingRows);
      openingRows = 0;
      const column = (at: number) =>
        Array.from({ length: count }, (_, k) => table[COLUMNS * k + at]);
      return {
        alpha: column(ALPHA).map((alpha) => pencil.unit * alpha),
        beta: column(BETA_SQUARED).map((square) => pencil.unit * Math.sqrt(Math.max(square, 0))),
      };
    },
    [Symbol.dispose]: () => resources.dispose(),
  };
}
