/** Numbers that each of some tetrahedra has, stored with a plane for each column. */
import type { Buffers, Store } from "./buffers.ts";
import type { Range } from "./device.ts";

/** How something on the device is written and read, in the host's own order. */
export interface Transfer {
  ranges: Range[];
  write(values: Float64Array): void;
  /** Takes what was read from `ranges`. */
  unpack(parts: Float64Array[]): Float64Array;
}

/** [width × stride], cut into banks of as many planes as a binding holds. The padding is zero. */
export class Planes implements Transfer {
  readonly perBank: number;
  readonly banks: Store[] = [];
  readonly ranges: Range[] = [];

  /** `rows` has each lane's row on the host. */
  constructor(
    private readonly buffers: Buffers,
    private readonly lanes: { rows: Uint32Array; stride: number },
    private readonly width: number,
  ) {
    const { bindingLimit, Real } = buffers.device;
    const fitting = Math.floor(bindingLimit / Real.BYTES_PER_ELEMENT / lanes.stride);
    this.perBank = Math.max(1, Math.min(width, fitting));
    for (let first = 0; first < width; first += this.perBank) {
      const length = Math.min(this.perBank, width - first) * lanes.stride;
      const store = buffers.zeros(length);
      this.banks.push(store);
      this.ranges.push({ buffer: store.buffer, length });
    }
  }

  /** Calls `move` with each number's place in a bank and on the host. */
  #forEachEntry(bank: number, move: (placed: number, plain: number) => void): void {
    const { rows, stride } = this.lanes;
    const planes = this.ranges[bank].length / stride;
    rows.forEach((row, at) => {
      const first = this.width * row + this.perBank * bank;
      for (let k = 0; k < planes; k++) move(k * stride + at, first + k);
    });
  }

  /** `values` is [rows × width]. */
  write(values: Float64Array, scale = 1): void {
    this.banks.forEach((store, bank) => {
      const placed = new Float64Array(this.ranges[bank].length);
      this.#forEachEntry(bank, (to, from) => {
        placed[to] = scale * values[from];
      });
      this.buffers.write(store, placed);
    });
  }

  unpack(parts: Float64Array[]): Float64Array {
    const values = new Float64Array(this.width * this.lanes.rows.length);
    parts.forEach((placed, bank) =>
      this.#forEachEntry(bank, (from, to) => {
        values[to] = placed[from];
      })
    );
    return values;
  }
}
