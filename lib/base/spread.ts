export interface Spread {
  min: number;
  median: number;
  max: number;
}

export function spreadOf(values: ArrayLike<number>): Spread {
  const sorted = new Float64Array(values).sort();
  const last = sorted.length - 1;
  const median = (sorted[Math.floor(last / 2)] + sorted[Math.ceil(last / 2)]) / 2;
  return { min: sorted[0], median, max: sorted[last] };
}
