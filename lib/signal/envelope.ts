type Sample = [x: number, y: number];

/**
 * Thins a signal for drawing, one sample at a time, and loses no peak. It keeps at most
 * `2 * bins + 2` samples: both ends, and the lowest and the highest of each bin.
 */
export class Envelope {
  readonly #binWidth: number;
  readonly #kept: Sample[] = [];
  #count = 0;
  #lowest: Sample = [0, 0];
  #highest: Sample = [0, 0];

  /** `length` is the number of samples that will be added, in the order of rising x. */
  constructor(private readonly length: number, bins: number) {
    this.#binWidth = Math.ceil(length / bins);
  }

  get samples(): readonly Sample[] {
    return this.#kept;
  }

  add(x: number, y: number): void {
    if (this.#count === 0) this.#keep([x, y]);
    const startsBin = this.#count % this.#binWidth === 0;
    if (startsBin || y < this.#lowest[1]) this.#lowest = [x, y];
    if (startsBin || y > this.#highest[1]) this.#highest = [x, y];
    this.#count++;

    const isLast = this.#count === this.length;
    if (isLast || this.#count % this.#binWidth === 0) {
      const extremes = [this.#lowest, this.#highest].sort((a, b) => a[0] - b[0]);
      for (const sample of extremes) this.#keep(sample);
    }
    if (isLast) this.#keep([x, y]);
  }

  #keep(sample: Sample): void {
    if (sample[0] !== this.#kept.at(-1)?.[0]) this.#kept.push(sample);
  }
}
