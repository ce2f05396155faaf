/** The inner loop of a volume load, which the CPU's threads share by chunks of tetrahedra. */
import { CellMap } from "../mesh/cell_map.ts";
import { barycentricGradients, type Geometry } from "../mesh/mesh.ts";
import { compileField, type FieldCode } from "./field.ts";

export const CELLS_PER_CHUNK = 64;

/** Plain data, so that it can be shared with other threads. */
export interface CellLoadArguments {
  geometry: Geometry;
  materialOf: Uint32Array;
  cells: Uint32Array;
  field: FieldCode;
  t: number;
  /** For each term, its vector, what it is tested against, and its `Tensor` in each material. */
  terms: { vector: number; curl: boolean; tensors: Float64Array }[];
  /** [points × 4] The barycentric coordinates of the rule's points. */
  rule: Float64Array;
  /** [points × 6 × 24] The weighted reference values, then curls, of the test functions. */
  table: Float64Array;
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

/**
 * Returns a function that works through one chunk of the cells. For each it fills `density`
 * [points × 6] with what multiplies the rows of the table, and calls `take` with its place in `cells`.
 */
export function cellLoads(
  args: CellLoadArguments,
  density: Float64Array,
  take: (index: number) => void,
): (chunk: number) => void {
  const { materialOf, cells, terms, rule } = args;
  const field = compileField(args.field)(args.t);
  const lambdas = Array.from({ length: rule.length / 4 }, (_, q) => rule.slice(4 * q, 4 * q + 4));
  const map = new CellMap(args.geometry);
  const vectors = new Float64Array(3 * args.field.vectors);
  const valueRows = new Float64Array(9);
  const curlRows = new Float64Array(9);

  /** |det J| J⁻¹ for values and |det J| Jᵀ / det J for curls. */
  const writeRows = () => {
    const sign = Math.sign(map.determinant);
    barycentricGradients(map.j, sign, valueRows);
    for (let k = 0; k < 9; k++) curlRows[k] = sign * map.j[k];
  };
  const writeDensity = (cell: number) => {
    const tensor = 6 * materialOf[cell];
    map.select(cell);
    density.fill(0);
    for (let q = 0; q < lambdas.length; q++) {
      const { position } = map.moveTo(lambdas[q]);
      if (q === 0 || map.isCurved) writeRows();
      field(position[0], position[1], position[2], vectors);
      for (let k = 0; k < terms.length; k++) {
        const { vector, curl, tensors } = terms[k];
        const at = curl ? 6 * q + 3 : 6 * q;
        const rows = curl ? curlRows : valueRows;
        addPulledBack(density, at, rows, tensors, tensor, vectors, 3 * vector);
      }
    }
  };
  return (chunk) => {
    const end = Math.min(cells.length, (chunk + 1) * CELLS_PER_CHUNK);
    for (let i = chunk * CELLS_PER_CHUNK; i < end; i++) {
      writeDensity(cells[i]);
      take(i);
    }
  };
}
