const WEYL_STEP = 0x9e3779b9;

/** A seeded stream of uniform numbers in [0, 1): a Weyl sequence through an integer hash. */
export function seededRandom(seed: number, skipped = 0): () => number {
  let state = (seed + Math.imul(skipped, WEYL_STEP)) | 0;
  return () => {
    state = (state + WEYL_STEP) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}
