import type { Lanczos } from "../scheme/backend.ts";
import type { Metric } from "../fem/tensor.ts";
import { blockKernel } from "./block_kernel.ts";
import { cellProduct } from "./cell_kernel.ts";
import { MOST_ROWS } from "./device.ts";
import { type Grid, overSlots } from "./grid.ts";
import { toDeviceVector } from "./layout.ts";
import { firstSums, summation } from "./sums.ts";
import type { Store, Workspace } from "./workspace.ts";

/** The matrix `inverse` · (A + scale · blocks), where A is a form of the element with `metric`. */
export interface Pencil {
  form: Metric;
  metric: Store;
  added?: { blocks: Store; scale: number };
  inverse: Store;
}

/** Lanczos' recurrence with α and β kept on the device, so that many iterations share a submit. */
export function startLanczos(
  work: Workspace,
  grid: Grid,
  { form, metric, added, inverse }: Pencil,
  start: Float64Array,
): Pick<Lanczos, "extend"> {
  const { layout } = grid;
  // Between iterations w holds −β p_old.
  const w = work.reals(toDeviceVector(layout, start));
  const p = work.zeros(layout.size);
  const q = work.zeros(layout.size);
  const alphas = work.zeros(2 * MOST_ROWS);
  const squares = work.zeros(2 * MOST_ROWS);
  const multiply = blockKernel(grid, {
    assemble: true,
    multiply: added && { blocks: added.blocks, vector: "q" },
    reals: { scale: added?.scale ?? 0 },
    read: { q },
    update: { w },
    finish: `
      let image = assembled + given.scale * product;
      w[slot] += image;
      total.x += q[slot] * image;`,
  });
  const orthogonalise = blockKernel(grid, {
    assemble: false,
    solve: { blocks: inverse, r: "w[slot] - alphas[2u * row] * p[slot]" },
    read: { p, alphas },
    write: { q },
    update: { w },
    finish: "w[slot] = r; q[slot] = z; total.x += r * z;",
  });
  const normalise = work.bind({
    ...overSlots(grid),
    read: { squares },
    update: { w, p, q },
    main: `
      let beta = sqrt(max(squares[2u * row], real()));
      let scale = select(real(), 1 / beta, beta > 0);
      let old = p[index];
      p[index] = scale * w[index];
      q[index] *= scale;
      w[index] = -beta * old;`,
  });
  const alpha = summation(work, multiply, alphas);
  const beta = summation(work, orthogonalise, squares);
  const opening = [beta.partial, beta.finish, normalise];
  const iteration = [cellProduct(work, grid, q, form, metric), alpha.partial, alpha.finish];
  iteration.push(...opening);

  return {
    async extend(count) {
      const coefficients = { alpha: [] as number[], beta: [] as number[] };
      for (let done = 0; done < count; done += MOST_ROWS) {
        const rows = Math.min(MOST_ROWS, count - done);
        const [a, b] = await work.device.execute((run) => {
          for (const dispatch of opening.splice(0)) run(dispatch);
          for (let row = 0; row < rows; row++) iteration.forEach((dispatch) => run(dispatch, row));
        }, [alphas, squares].map(({ buffer }) => ({ buffer, length: 2 * rows })));
        coefficients.alpha.push(...firstSums(a));
        coefficients.beta.push(...firstSums(b).map((square) => Math.sqrt(Math.max(square, 0))));
      }
      return coefficients;
    },
  };
}
