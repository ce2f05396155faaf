/** Draws triangles into pixels, with a depth buffer. The projection is parallel. */

/** Red, green and blue, from 0 to 255. */
export type Colour = readonly number[];

/** A point is hidden only by what is nearer by more than so many pixels. */
const DEPTH_TOLERANCE = { face: 0.05, line: 3 };

/** In pixels. It closes the cracks where a finely divided triangle meets a coarse one. */
const OVERLAP = 0.1;

export class Raster {
  /** [height × width × 4] Red, green, blue and opacity. */
  readonly pixels: Uint8ClampedArray;
  /** [height × width] How near the nearest opaque face is, in pixels. */
  readonly #nearness: Float32Array;

  constructor(readonly width: number, readonly height: number) {
    this.pixels = new Uint8ClampedArray(4 * width * height).fill(255);
    this.#nearness = new Float32Array(width * height).fill(-Infinity);
  }

  /**
   * Each corner is x, y, nearness and a value from 0 to 1, which picks one of `colours`. Translucent
   * faces must come after all opaque ones.
   */
  fill(corners: readonly number[][], colours: readonly Colour[], opacity: number): void {
    const [top, middle, bottom] = corners.toSorted((a, b) => a[1] - b[1]);
    const span = (corner: number[], k: number) => corner[k] - top[k];
    const area = span(middle, 0) * span(bottom, 1) - span(bottom, 0) * span(middle, 1);
    if (area === 0) return;
    const alongX = (k: number) =>
      (span(middle, k) * span(bottom, 1) - span(bottom, k) * span(middle, 1)) / area;
    const alongY = (k: number) =>
      (span(middle, 0) * span(bottom, k) - span(bottom, 0) * span(middle, k)) / area;
    const [nearX, valueX] = [2, 3].map(alongX);
    const [nearY, valueY] = [2, 3].map(alongY);
    const xAt = (from: number[], to: number[], y: number) =>
      from[0] + (to[0] - from[0]) * (y - from[1]) / (to[1] - from[1]);
    const { pixels, width, height } = this;
    const nearness = this.#nearness;
    const overlap = opacity === 1 ? OVERLAP : 0;
    const last = colours.length - 1;
    for (let y = Math.max(0, Math.ceil(top[1])); y < Math.min(height, bottom[1]); y++) {
      const long = xAt(top, bottom, y);
      const short = y < middle[1] ? xAt(top, middle, y) : xAt(middle, bottom, y);
      const end = Math.min(width, Math.max(long, short) + overlap);
      for (let x = Math.max(0, Math.ceil(Math.min(long, short) - overlap)); x < end; x++) {
        const at = y * width + x;
        const near = top[2] + nearX * (x - top[0]) + nearY * (y - top[1]);
        if (near < nearness[at] + DEPTH_TOLERANCE.face) continue;
        if (opacity === 1) nearness[at] = near;
        const value = top[3] + valueX * (x - top[0]) + valueY * (y - top[1]);
        const colour = colours[Math.max(0, Math.min(last, Math.round(value * last)))];
        for (let k = 0; k < 3; k++) {
          pixels[4 * at + k] += opacity * (colour[k] - pixels[4 * at + k]);
        }
      }
    }
  }

  /** The stretches of a line that no opaque face hides, each as its two ends. */
  *visibleStretches(from: number[], to: number[]): Generator<number[][]> {
    const count = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1])) + 1;
    const pointAt = (k: number) =>
      from.map((start, axis) => start + (to[axis] - start) * k / count);
    let start: number | undefined;
    for (let k = 0; k <= count; k++) {
      const [x, y, near] = pointAt(k);
      const nearest = this.#nearness[Math.round(y) * this.width + Math.round(x)];
      const isSeen = near + DEPTH_TOLERANCE.line > nearest;
      if (isSeen) start ??= k;
      if (start === undefined || (isSeen && k < count)) continue;
      yield [pointAt(start), pointAt(k)];
      start = undefined;
    }
  }
}
