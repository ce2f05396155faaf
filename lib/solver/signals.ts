/** Values over time, kept in memory. */

const FIRST_ROOM = 4096;

/** Columns of equal length that grow by rows. A run that ends early never pays for its full span. */
export class Signals {
  /** [width][room], of which the first `rows` entries of each column are filled. */
  readonly #columns: Float64Array[];
  rows = 0;

  /** No room is reserved beyond `expectedRows` until it is needed. */
  constructor(width: number, private readonly expectedRows: number) {
    this.#columns = Array.from({ length: width }, () => new Float64Array(0));
  }

  /** Adds `rows` rows from `values`, [rows × width]. */
  append(values: ArrayLike<number>, rows: number): void {
    const width = this.#columns.length;
    for (let k = 0; k < width; k++) {
      const column = this.#withRoom(k, this.rows + rows);
      for (let row = 0; row < rows; row++) column[this.rows + row] = values[row * width + k];
    }
    this.rows += rows;
  }

  get columns(): Float64Array[] {
    return this.#columns.map((column) => column.subarray(0, this.rows));
  }

  #withRoom(k: number, rows: number): Float64Array {
    const column = this.#columns[k];
    if (rows <= column.length) return column;
    const doubled = Math.min(Math.max(FIRST_ROOM, 2 * column.length), this.expectedRows);
    this.#columns[k] = new Float64Array(Math.max(rows, doubled));
    this.#columns[k].set(column);
    return this.#columns[k];
  }
}
