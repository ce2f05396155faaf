import { massBlocks } from "../fem/blocks.ts";
import { blockKernel } from "./block_kernel.ts";
import { cellProduct } from "./cell_kernel.ts";
import { toDeviceBlocks } from "./layout.ts";
import { increment, type Leapfrog, type Scheme } from "./scheme.ts";

/** A step in two dispatches: K u by tetrahedra, then the sum, the inverse and the update by blocks. */
export function lumpedScheme({ grid, step, u, v, inverse, damping }: Leapfrog): Scheme {
  return {
    step(work, force) {
      const update = blockKernel(grid, {
        assemble: true,
        multiply: damping && { blocks: damping, vector: "v" },
        solve: { blocks: inverse, r: `${force ? "force[slot]" : ""} - assembled - product` },
        reals: { step },
        read: { force },
        update: { u, v },
        finish: increment("slot", "z"),
      });
      return [[cellProduct(work, grid, u)], [work.bind(update)]];
    },
    energy(work) {
      const mass = work.reals(toDeviceBlocks(grid.layout, massBlocks(grid.system)));
      // The step has left the parts of K u_old in the grid's results.
      const sum = blockKernel(grid, {
        assemble: true,
        multiply: { blocks: mass, vector: "v" },
        read: { u, v },
        finish: "total.x += v[slot] * product + u[slot] * assembled;",
      });
      return { before: [], sum };
    },
  };
}
