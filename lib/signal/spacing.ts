/** A few frequencies that stand for a band, or for a longer list. */

export type Band = readonly [low: number, high: number];

export function evenly(first: number, last: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => first + (last - first) * k / (count - 1));
}

/** Chebyshev's points in log ω, since the error gathers at the band's ends. */
export function sampleBand([low, high]: Band, count: number): number[] {
  const share = (i: number) => (1 - Math.cos(Math.PI * i / (count - 1))) / 2;
  return Array.from({ length: count }, (_, i) => low * (high / low) ** share(i));
}

/** At most `most` items, evenly spread, with the first and the last. */
export function thinned<T>(items: readonly T[], most: number): T[] {
  const count = Math.min(items.length, most);
  const spacing = (items.length - 1) / Math.max(1, count - 1);
  return Array.from({ length: count }, (_, k) => items[Math.round(k * spacing)]);
}
