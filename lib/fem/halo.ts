/** The slots that a process holds and another owns, and the exchange that brings their values. */
import type { Parcel, Team } from "../base/team.ts";

/** The slots that go to, or come from, one other process. */
export interface Link {
  peer: number;
  /** By the depth at which the receiver reads them, from the deepest on. */
  slots: Uint32Array;
  /** [depths] How many of them a sweep from each depth reads. It reads none from a greater one. */
  counts: readonly number[];
}

/** `values` is [vectors × count], of the first `count` slots. */
interface Transfer extends Parcel {
  slots: Uint32Array;
  count: number;
}

function transfersOf(links: readonly Link[], depth: number, vectors: number): Transfer[] {
  return links.filter(({ counts }) => counts[depth] > 0).map(({ peer, slots, counts }) => (
    { peer, slots, count: counts[depth], values: new Float64Array(vectors * counts[depth]) }
  ));
}

export class Halo {
  /** All of them, in no order. */
  readonly slots: Uint32Array;

  constructor(
    private readonly team: Team,
    private readonly sent: readonly Link[],
    private readonly received: readonly Link[],
  ) {
    this.slots = Uint32Array.from(received.flatMap(({ slots }) => [...slots]));
  }

  /**
   * An exchange that can be repeated. Calling it sends what others read of the vectors. Its result
   * waits for their values, and writes them to the vectors.
   */
  prepare(vectors: readonly Float64Array[], fromDepth = 0): () => () => void {
    const sent = transfersOf(this.sent, fromDepth, vectors.length);
    const received = transfersOf(this.received, fromDepth, vectors.length);
    const pack = ({ slots, count, values }: Transfer) =>
      vectors.forEach((vector, k) => {
        for (let i = 0; i < count; i++) values[k * count + i] = vector[slots[i]];
      });
    const unpack = ({ slots, count, values }: Transfer) =>
      vectors.forEach((vector, k) => {
        for (let i = 0; i < count; i++) vector[slots[i]] = values[k * count + i];
      });
    return () => {
      sent.forEach(pack);
      const wait = this.team.post(sent, received);
      return () => {
        wait();
        received.forEach(unpack);
      };
    };
  }

  fill(vector: Float64Array): void {
    const start = this.prepare([vector]);
    const finish = start();
    finish();
  }

  clear(vector: Float64Array): void {
    const { slots } = this;
    for (let i = 0; i < slots.length; i++) vector[slots[i]] = 0;
  }
}
