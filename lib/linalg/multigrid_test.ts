import { assertAlmostEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { assertNear, randomNumbers } from "../../testing/systems.ts";
import { conjugateGradients } from "./conjugate_gradients.ts";
import { dot } from "./dense.ts";
import { buildMultigrid, multigridCycle } from "./multigrid.ts";
import { buildSparse, multiplySparse } from "./sparse.ts";

/** The 7-point Laplacian on n³ points with zero boundary values. */
function laplacian(n) {
  return buildSparse(n ** 3, n ** 3, (row, add) => {
    add(row, 6);
    for (const stride of [1, n, n * n]) {
      const index = Math.floor(row / stride) % n;
      if (index > 0) add(row - stride, -1);
      if (index < n - 1) add(row + stride, -1);
    }
  });
}

function iterationsOn(n) {
  const matrix = laplacian(n);
  const exact = randomNumbers(n ** 3, 1);
  const vectors = {
    create: () => new Float64Array(n ** 3),
    combine: (out, a, x, b, y) => out.set(x.map((value, i) => a * value + b * y[i])),
    dot,
  };
  const [x, b] = [vectors.create(), vectors.create()];
  const apply = (out, v) => multiplySparse(matrix, out, v);
  apply(b, exact);
  const iterations = conjugateGradients(vectors, apply, multigridCycle(buildMultigrid(matrix)))(
    x,
    b,
    1e-10,
  );
  assertNear(x, exact, 1e-8, "the solution");
  return iterations;
}

Deno.test("conjugate gradients with multigrid solve a Laplacian in as few iterations on any grid", () => {
  const [coarse, fine] = [10, 32].map(iterationsOn);
  assertLess(fine, 20);
  assertLess(fine, 1.5 * coarse);
});

Deno.test("a cycle is a symmetric map", () => {
  const cycle = multigridCycle(buildMultigrid(laplacian(14)));
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const [x, y, cx, cy] = [0, 1, 2, 3].map((k) => randomNumbers(14 ** 3, seed + k));
      cycle(cx, x);
      cycle(cy, y);
      assertAlmostEquals(dot(x, cy), dot(y, cx), 1e-11);
    }),
    { seed: 1, numRuns: 5 },
  );
});
