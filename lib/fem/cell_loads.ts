import { barycentricGradients, jacobian } from "../mesh/mesh.ts";
import { LOCAL_FUNCTIONS } from "./element.ts";
import { compileField, type FieldCode } from "./field.ts";

export const CELLS_PER_CHUNK = 64;

/** Plain data, so that it can be shared with other threads. */
export interface CellLoadArguments {
  points: Float64Array;
  tetrahedra: Uint32Array;
  materialOf: Uint32Array;
  cells: Uint32Array;
  field: FieldCode;
  t: number;
  /** For each term, its vector, what it is tested against, and its `Tensor` in each material. */
  terms: { vector: number; curl: boolean; tensors: Float64Array }[];
  /** λ1, λ2, λ3 of each point of the rule. */
  rule: Float64Array;
  /** The weighted reference values and curls, placed by `tableIndex`. */
  table: Float64Array;
  /** Takes 24 integrals for each of `cells`. */
  out: Float64Array;
}

/** Adds rows · T · v to three entries of `density`. */
function addPulledBack(
  density: Float64Array,
  at: number,
  rows: Float64Array,
  tensors: Float64Array,
  t: number,
  vectors: Float64Array,
  v: number,
): void {
  const a = vectors[v];
  const b = vectors[v + 1];
  const c = vectors[v + 2];
  const x = tensors[t] * a + tensors[t + 3] * b + tensors[t + 4] * c;
  const y = tensors[t + 3] * a + tensors[t + 1] * b + tensors[t + 5] * c;
  const z = tensors[t + 4] * a + tensors[t + 5] * b + tensors[t + 2] * c;
  density[at] += rows[0] * x + rows[1] * y + rows[2] * z;
  density[at + 1] += rows[3] * x + rows[4] * y + rows[5] * z;
  density[at + 2] += rows[6] * x + rows[7] * y + rows[8] * z;
}

/** table · density, four rows at a time so that the sums do not wait for each other. */
function contract(table: Float64Array, density: Float64Array, out: Float64Array, at: number): void {
  const n = density.length;
  for (let row = 0; row < table.length; row += 4 * n) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let i = 0, k = row; i < n; i++, k += 4) {
      const value = density[i];
      a += table[k] * value;
      b += table[k + 1] * value;
      c += table[k + 2] * value;
      d += table[k + 3] * value;
    }
    out[at++] = a;
    out[at++] = b;
    out[at++] = c;
    out[at++] = d;
  }
}

/** Where `table` holds component `k` (values, then curls) of a function at a point of the rule. */
export function tableIndex(points: number, local: number, point: number, k: number): number {
  return 6 * points * (local & ~3) + 4 * (6 * point + k) + (local & 3);
}

/** Returns a function that integrates the terms over one chunk of the cells. */
export function cellLoads(args: CellLoadArguments): (chunk: number) => void {
  const { points, tetrahedra, materialOf, cells, terms, rule, table, out } = args;
  const field = compileField(args.field)(args.t);
  const vectors = new Float64Array(3 * args.field.vectors);
  const density = new Float64Array(2 * rule.length);
  const [j, valueRows, curlRows] = [0, 1, 2].map(() => new Float64Array(9));
  return (chunk) => {
    const end = Math.min(cells.length, (chunk + 1) * CELLS_PER_CHUNK);
    for (let i = chunk * CELLS_PER_CHUNK; i < end; i++) {
      const cell = cells[i];
      const origin = 3 * tetrahedra[4 * cell];
      const material = 6 * materialOf[cell];
      const sign = Math.sign(jacobian(points, tetrahedra, cell, j));
      // |det J| J⁻¹ for values and |det J| Jᵀ / det J for curls.
      barycentricGradients(j, sign, valueRows);
      for (let k = 0; k < 9; k++) curlRows[k] = sign * j[k];
      density.fill(0);
      for (let q = 0; q < rule.length; q += 3) {
        const a = rule[q];
        const b = rule[q + 1];
        const c = rule[q + 2];
        field(
          points[origin] + j[0] * a + j[3] * b + j[6] * c,
          points[origin + 1] + j[1] * a + j[4] * b + j[7] * c,
          points[origin + 2] + j[2] * a + j[5] * b + j[8] * c,
          vectors,
        );
        for (const { vector, curl, tensors } of terms) {
          const rows = curl ? curlRows : valueRows;
          addPulledBack(
            density,
            2 * q + (curl ? 3 : 0),
            rows,
            tensors,
            material,
            vectors,
            3 * vector,
          );
        }
      }
      contract(table, density, out, LOCAL_FUNCTIONS * i);
    }
  };
}
