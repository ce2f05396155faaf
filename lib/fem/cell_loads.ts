/** The inner loop of a volume load, which the CPU's threads share by chunks of tetrahedra. */
import { CellMap } from "../mesh/cell_map.ts";
import { barycentricGradients, type Geometry } from "../mesh/mesh.ts";
import { LOCAL_FUNCTIONS } from "./element.ts";
import { compileField, type FieldCode } from "./field.ts";

export const CELLS_PER_CHUNK = 64;
/** The table interleaves this many functions, whose sums then do not wait for each other. */
const GROUP = 4;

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
  /** [functions / 4 × points × 6 × 4] The weighted reference values and curls: see `tableIndex`. */
  table: Float64Array;
  /** [cells × 24] Takes the integrals. */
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

/** Writes table · density from `first` on. */
function contract(
  table: Float64Array,
  density: Float64Array,
  out: Float64Array,
  first: number,
): void {
  const n = density.length;
  for (let row = 0, at = first; row < table.length; row += GROUP * n, at += GROUP) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let i = 0, k = row; i < n; i++, k += GROUP) {
      const value = density[i];
      a += table[k] * value;
      b += table[k + 1] * value;
      c += table[k + 2] * value;
      d += table[k + 3] * value;
    }
    out[at] = a;
    out[at + 1] = b;
    out[at + 2] = c;
    out[at + 3] = d;
  }
}

/** Where `table` holds component `k` (values, then curls) of a function at a point of the rule. */
export function tableIndex(points: number, local: number, point: number, k: number): number {
  const group = Math.floor(local / GROUP);
  return GROUP * (6 * (points * group + point) + k) + local % GROUP;
}

/** Returns a function that integrates the terms over one chunk of the cells. */
export function cellLoads(args: CellLoadArguments): (chunk: number) => void {
  const { materialOf, cells, terms, rule, table, out } = args;
  const field = compileField(args.field)(args.t);
  const lambdas = Array.from({ length: rule.length / 4 }, (_, q) => rule.slice(4 * q, 4 * q + 4));
  const map = new CellMap(args.geometry);
  const vectors = new Float64Array(3 * args.field.vectors);
  /** [points × 6] What multiplies the reference value and the reference curl of a test function. */
  const density = new Float64Array(6 * lambdas.length);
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
      for (const { vector, curl, tensors } of terms) {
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
      contract(table, density, out, LOCAL_FUNCTIONS * i);
    }
  };
}
