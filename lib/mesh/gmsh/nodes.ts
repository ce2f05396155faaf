import { accumulate } from "../topology.ts";
import type { Contents, Elements } from "./contents.ts";
import { SAVE_AGAIN } from "./scanner.ts";

/** The file's nodes, ranked by ascending tag. Memory follows their number, not their tags. */
export class Nodes {
  /** [nodes × 3] By rank. */
  readonly points: Float64Array;
  readonly #contents: Contents;
  readonly #tags: Float64Array;
  /** Equal ranges of tags: evenly spread tags take one probe to find, clustered ones a bisection. */
  readonly #bucketStarts: Uint32Array;
  readonly #bucketsPerTag: number;

  constructor(contents: Contents) {
    const listed = contents.nodeTags.values;
    const coordinates = contents.coordinates.values;
    const tags = listed.toSorted();
    const count = tags.length;
    this.#contents = contents;
    this.#tags = tags;
    this.#bucketsPerTag = count / (tags[count - 1] - tags[0] + 1);
    this.#bucketStarts = new Uint32Array(count + 2);
    for (const tag of tags) this.#bucketStarts[this.#bucket(tag) + 1]++;
    accumulate(this.#bucketStarts);

    this.points = new Float64Array(3 * count).fill(NaN);
    for (let node = 0; node < count; node++) {
      const at = 3 * this.rank(listed[node]);
      for (let axis = 0; axis < 3; axis++) {
        const earlier = this.points[at + axis];
        const value = coordinates[3 * node + axis];
        if (!Number.isNaN(earlier) && earlier !== value) {
          contents.scanner.fail(
            `node ${listed[node]} is given twice, at different positions. ${SAVE_AGAIN}`,
            contents.nodeOffsets.values[node],
          );
        }
        this.points[at + axis] = value;
      }
    }
  }

  /** The rank of a node that one of the `elements` refers to. */
  rankIn(elements: Elements, element: number, tag: number): number {
    const rank = this.rank(tag);
    if (rank >= 0) return rank;
    return this.#contents.scanner.fail(
      `element ${elements.tags.values[element]} has node ${tag}, which is not in $Nodes. ` +
        SAVE_AGAIN,
      elements.offsets.values[element],
    );
  }

  /** The ranks of each element's corners, ascending. */
  sortedCorners(elements: Elements): Uint32Array {
    const tags = elements.corners.values;
    const width = elements.dimension + 1;
    const ranks = new Uint32Array(tags.length);
    for (let element = 0, first = 0; first < tags.length; element++, first += width) {
      for (let i = first; i < first + width; i++) {
        const rank = this.rankIn(elements, element, tags[i]);
        let slot = i;
        for (; slot > first && ranks[slot - 1] > rank; slot--) ranks[slot] = ranks[slot - 1];
        ranks[slot] = rank;
      }
    }
    return ranks;
  }

  #bucket(tag: number): number {
    return Math.floor((tag - this.#tags[0]) * this.#bucketsPerTag);
  }

  /** The rank of the node with a tag, or −1. */
  rank(tag: number): number {
    const tags = this.#tags;
    if (!(tag >= tags[0] && tag <= tags[tags.length - 1])) return -1;
    const bucket = this.#bucket(tag);
    let low = this.#bucketStarts[bucket];
    let high = this.#bucketStarts[bucket + 1] - 1;
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (tags[middle] < tag) low = middle + 1;
      else high = middle;
    }
    return tags[low] === tag ? low : -1;
  }
}
