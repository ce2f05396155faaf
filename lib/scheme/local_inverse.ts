/**
 * Local time steps, as a change of the inverse mass. Let K_d be the stiffness of the tetrahedra of
 * depth d or more. From W = (M + τS/2)⁻¹, and from the last substep to the first,
 *
 *     W ← W − weight · W K_depth W,
 *
 * which is two leapfrog steps of about half the length on those tetrahedra. W is symmetric, so loads,
 * losses and filters all pass through the substeps, and leapfrog keeps its energy. docs/method.md
 * has the argument.
 */
import type { Substep } from "./backend.ts";
import type { Equation } from "./equation.ts";
import {
  APPLIED,
  type Assign,
  atDepths,
  type BlockMatrix,
  multiply,
  PRODUCT,
  type Sweep,
  type Update,
  type Vector,
  type Within,
} from "./routine.ts";

export type PlainUpdate = Exclude<Update, Within>;

/** One pass serves an assignment and a following one without a product. */
function joined([first, next, ...rest]: [Assign, ...PlainUpdate[]]): PlainUpdate[] {
  if (!next) return [first];
  if (next.kind !== "assign" || next.product) return [first, next, ...rest];
  return [{ ...first, values: [...first.values, ...next.values] }, ...rest];
}

export class LocalInverse {
  /** The depth from which W differs from the inverse blocks. */
  readonly fromDepth: number;
  /** The inverse blocks, times the scale. */
  readonly blocks: BlockMatrix;
  readonly #equation: Equation;
  readonly #substeps: readonly Substep[];
  readonly #scale: number;
  /** For each substep, the right-hand side of its second half. */
  readonly #corrected: Vector[];

  /** Applies `scale` · W. */
  constructor(equation: Equation, substeps: readonly Substep[], scale: number) {
    this.fromDepth = substeps[0]?.depth ?? Infinity;
    this.blocks = equation.inverse(scale);
    this.#equation = equation;
    this.#substeps = substeps;
    this.#scale = scale;
    this.#corrected = substeps.map(() => ({ name: "corrected" }));
  }

  /**
   * Given result = `blocks` · source, these sweeps turn it into scale · W source. `finish` runs once
   * on each block from `fromDepth` on, as soon as its result is final.
   */
  sweeps(source: Vector, result: Vector, finish: readonly PlainUpdate[] = [], from = 0): Sweep[] {
    if (from === this.#substeps.length) return [];
    const { depth, weight } = this.#substeps[from];
    const { limitingStiffness, scaling } = this.#equation;
    const corrected = this.#corrected[from];
    const factor = -weight / scaling.length ** 2 / this.#scale;
    const nextDepth = this.#substeps[from + 1]?.depth ?? Infinity;
    const correction = [[1, source], [factor, APPLIED]] as const;
    const middle: Sweep = {
      kind: "sweep",
      fromDepth: depth,
      input: result,
      operator: limitingStiffness,
      updates: [
        // Only a deeper substep reads the corrected right-hand side again.
        ...atDepths(
          { from: depth, below: nextDepth },
          joined([multiply(this.blocks, correction, [result, [[1, PRODUCT]]]), ...finish]),
        ),
        ...atDepths({ from: nextDepth, below: Infinity }, [
          multiply(this.blocks, correction, [corrected, correction], [result, [[1, PRODUCT]]]),
        ]),
      ],
    };
    return [
      ...this.sweeps(source, result, [], from + 1),
      middle,
      ...this.sweeps(corrected, result, finish, from + 1),
    ];
  }
}
