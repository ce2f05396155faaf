/**
 * The static field at a straight rim, with w = y + iz in a patch's coordinates. Behind the rim is a
 * strip of width a, and ahead a gap of width g. Then E_y − i E_z = 1/√(w (1 + w/a) (1 − w/g)), and B
 * is that turned about the rim. Both also hold if two materials meet in the sheet's plane.
 */
import { remembered } from "../../base/remembered.ts";
import type { Material } from "../../fem/domain.ts";
import { simplexRule } from "../../fem/quadrature.ts";
import { meanValue, type Metric } from "../../fem/tensor.ts";
import { type Exact, exactIn } from "../wires/exact.ts";
import { NODES, writeNodeWeights } from "../wires/local_spaces.ts";
import { isOnRim } from "./straight_patch.ts";

/** Along the rim, over the far face or edge, and from the one to the other. */
const DEGREE = { along: 3, far: [7, 11], outwards: 9 };
const ONE_CELL = Uint32Array.of(0, 1, 2, 3);

/** `share` is of the cell's volume, and `weights` [nodes] are the quadratics there. */
type Point = { lambda: Float64Array; share: number; weights: Float64Array };

const rules = new Map<string, Point[]>();

/**
 * Along rays from the one or two corners that are `on` the rim, where steps in √r make the field
 * smooth. It does not resolve the singularity of another rim, which that one's own factors mend.
 */
function ruleFrom(on: number[]): Point[] {
  const off = [...ONE_CELL].filter((corner) => !on.includes(corner));
  const starts = simplexRule(on.length - 1, DEGREE.along);
  const ends = simplexRule(off.length - 1, DEGREE.far[on.length - 1]);
  const roots = simplexRule(1, DEGREE.outwards);
  return starts.points.flatMap((start, i) =>
    ends.points.flatMap((end, j) =>
      roots.points.map(([root], k) => {
        const t = root ** 2;
        const [lambda, weights] = [4, NODES.length].map((count) => new Float64Array(count));
        for (const [n, corner] of on.entries()) lambda[corner] = (1 - t) * start[n];
        for (const [n, corner] of off.entries()) lambda[corner] = t * end[n];
        writeNodeWeights(lambda, weights);
        const density = 2 * root * (on.length === 1 ? 3 * t * t : 6 * t * (1 - t));
        const share = density * starts.weights[i] * ends.weights[j] * roots.weights[k];
        return { lambda, share, weights };
      })
    )
  );
}

/** Multiplies a complex number [2] by the principal value of 1/√(x − iy). */
function divideByRoot(out: Float64Array, x: number, y: number): void {
  const size = Math.sqrt(x * x + y * y);
  const re = Math.sqrt((size + x) / 2) / size;
  const im = (y < 0 ? -1 : 1) * Math.sqrt((size - x) / 2) / size;
  const real = out[0] * re - out[1] * im;
  out[1] = out[0] * im + out[1] * re;
  out[0] = real;
}

/** `corners` [4][3] are a cell's, and `nearness` is 1/a and 1/g. */
export function rimFields(
  corners: number[][],
  [behind, ahead]: number[],
  material: Material,
): Record<Metric, Exact> {
  const on = [...ONE_CELL].filter((corner) => isOnRim(corners[corner]));
  const points = Float64Array.from(corners.flat());
  const field = new Float64Array(2);
  const nu = 1 / meanValue(material.mu);
  const [means, squares] = [6 * NODES.length, 6].map((count) => new Float64Array(count));
  for (const { lambda, share, weights } of remembered(rules, on.join(), () => ruleFrom(on))) {
    let y = 0;
    let z = 0;
    for (let corner = 0; corner < 4; corner++) {
      y += lambda[corner] * points[3 * corner + 1];
      z += lambda[corner] * points[3 * corner + 2];
    }
    field[0] = 1;
    field[1] = 0;
    divideByRoot(field, y, z);
    divideByRoot(field, 1 + y * behind, z * behind);
    divideByRoot(field, 1 - y * ahead, -z * ahead);
    squares[1] += share * field[0] ** 2;
    squares[2] += share * field[1] ** 2;
    for (let node = 0; node < NODES.length; node++) {
      means[6 * node + 1] += share * weights[node] * field[0];
      means[6 * node + 2] += share * weights[node] * field[1];
    }
  }
  for (let at = 0; at < means.length; at += 6) {
    means[at + 4] = -nu * means[at + 2];
    means[at + 5] = nu * means[at + 1];
  }
  squares.set([nu ** 2 * squares[2], nu ** 2 * squares[1]], 4);
  return exactIn({ points, tetrahedra: ONE_CELL }, 0, material, { means, squares });
}
