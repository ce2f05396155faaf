/** Things that are joined in pairs, as sets in which the lowest number stands for all. */
export class Classes {
  readonly #parent: Uint32Array;

  constructor(count: number) {
    this.#parent = new Uint32Array(count).map((_, i) => i);
  }

  join(a: number, b: number): void {
    const roots = [this.#root(a), this.#root(b)];
    this.#parent[Math.max(...roots)] = Math.min(...roots);
  }

  /** [count] The lowest member of each one's class. */
  representatives(): Uint32Array {
    return this.#parent.map((_, member) => this.#root(member));
  }

  /** A class has a few members, as the eight corners of a box, so paths stay short. */
  #root(member: number): number {
    let root = member;
    while (this.#parent[root] !== root) root = this.#parent[root];
    return root;
  }
}
