import type { Metric } from "../fem/tensor.ts";
import type { System } from "../fem/system.ts";
import type { LinearMap, Vectors } from "../linalg/vectors.ts";
import { CHUNK_PAIRS } from "./algebra_tasks.ts";
import { commonModule, normsModule, operatorModule } from "./kernels.ts";
import { buildLayout, type Layout, packBlocks, packMetrics } from "./layout.ts";
import { SUMS_STRIDE } from "./leapfrog_task.ts";
import type { ElementPass, SweepArguments } from "./sweep.ts";
import type { Scope } from "./threads/arena.ts";
import type { Pool } from "./threads/pool.ts";

/** Adds up the patches' sums in their fixed order: the squared norms of a field and of its curl. */
export function totalNorms(sums: Float64Array): [number, number] {
  let value = 0;
  let curl = 0;
  for (let at = 0; at < sums.length; at += SUMS_STRIDE) {
    value += sums[at] + sums[at + 1];
    curl += sums[at + 2] + sums[at + 3];
  }
  return [value, curl];
}

/**
 * A system in shared memory, and its operations on all threads. They take shared vectors only, and
 * live as long as the scope that they are made in.
 */
export class Workspace implements Disposable {
  readonly pool: Pool;
  readonly system: System;
  readonly layout: Layout;
  readonly common = commonModule();
  readonly #scope: Scope;
  readonly #metrics = new Map<Float64Array, Float64Array>();

  constructor(pool: Pool, system: System) {
    this.pool = pool;
    this.system = system;
    this.#scope = pool.scope();
    this.layout = buildLayout(system.space, this.#scope);
  }

  get sweepArguments(): SweepArguments {
    return { layout: this.layout, common: this.common };
  }

  #packed(metrics: Float64Array): Float64Array {
    const packed = this.#metrics.get(metrics) ??
      packMetrics(this.system.space, this.layout, metrics, this.#scope);
    this.#metrics.set(metrics, packed);
    return packed;
  }

  /** The sum of the operators whose metrics are given. */
  operatorPass(metrics: Partial<System["metrics"]>): ElementPass {
    const kinds = (["mass", "stiffness"] satisfies Metric[]).filter((kind) => metrics[kind]);
    return {
      module: operatorModule(this.system, kinds),
      stiffness: metrics.stiffness && this.#packed(metrics.stiffness),
      mass: metrics.mass && this.#packed(metrics.mass),
    };
  }

  normsPass(): ElementPass {
    const { stiffness, mass } = this.system.metrics;
    return {
      module: normsModule(this.system),
      stiffness: this.#packed(stiffness),
      mass: this.#packed(mass),
    };
  }

  operator(scope: Scope, pass: ElementPass): LinearMap {
    const { fixed } = this.system.space;
    const { slotStart } = this.layout;
    const places: number[] = [];
    const start = Uint32Array.from(slotStart, (end, segment) => {
      const first = segment && slotStart[segment - 1];
      for (let slot = first; slot < end; slot++) if (fixed[slot]) places.push(slot - first);
      return places.length;
    });
    const call = scope.vector(2);
    const constrained = { start, places: Uint32Array.from(places) };
    const job = this.pool.prepare(scope, "product", {
      ...this.sweepArguments,
      pass,
      call,
      constrained,
    });
    return (out, x) => {
      call.set([out.byteOffset, x.byteOffset]);
      job(this.layout.patches);
    };
  }

  tiles(scope: Scope, blocks: Float64Array, scale = 1): Float64Array {
    return packBlocks(this.system.space, this.layout, blocks, scale, scope);
  }

  blockOperator(scope: Scope, blocks: Float64Array): LinearMap {
    const call = scope.vector(2);
    const tiles = this.tiles(scope, blocks);
    const job = this.pool.prepare(scope, "blocks", { ...this.sweepArguments, tiles, call });
    return (out, x) => {
      call.set([out.byteOffset, x.byteOffset]);
      job(2 * this.layout.patches);
    };
  }

  /** The squared exact norms of a vector and of its curl. */
  norms(scope: Scope): (x: Float64Array) => [number, number] {
    const { patches } = this.layout;
    const call = scope.vector(1);
    const sums = scope.vector(SUMS_STRIDE * patches);
    const job = this.pool.prepare(scope, "norms", {
      ...this.sweepArguments,
      pass: this.normsPass(),
      call,
      sums,
    });
    return (x) => {
      call[0] = x.byteOffset;
      job(patches);
      return totalNorms(sums);
    };
  }

  vectors(scope: Scope): Vectors {
    const { size } = this.system.space;
    const chunks = Math.ceil(size / 2 / CHUNK_PAIRS);
    const call = scope.vector(5);
    const sums = scope.vector(chunks);
    const args = { common: this.common, pairs: size / 2, call, sums };
    const combine = this.pool.prepare(scope, "combine", args);
    const dot = this.pool.prepare(scope, "dot", args);
    return {
      create: () => scope.vector(size),
      combine(out, a, x, b, y) {
        call.set([out.byteOffset, x.byteOffset, y.byteOffset, a, b]);
        combine(chunks);
      },
      dot(x, y) {
        call.set([x.byteOffset, y.byteOffset]);
        dot(chunks);
        return sums.reduce((total, sum) => total + sum, 0);
      },
    };
  }

  [Symbol.dispose](): void {
    this.#scope[Symbol.dispose]();
  }
}
