import { rounded } from "../base/display.ts";
import type { Access, Device, Dispatch } from "./device.ts";

/** A buffer of reals or of indices. */
export interface Store {
  buffer: GPUBuffer;
  type: "real" | "u32";
}

/** The buffers that a kernel reads, overwrites or updates, by their names in its code. */
export type Bindings = Partial<Record<Access, Record<string, Store>>>;

/**
 * A compute shader. Sizes reach it as fields of the uniform `given` and not as text, so that one
 * compilation serves every mesh.
 */
export interface Kernel extends Bindings {
  groups: number;
  lanes: number;
  counts?: Record<string, number>;
  reals?: Record<string, number>;
  /** Declarations at module scope. */
  functions?: string;
  /** Statements that see `group`, `lane`, `index` (of the invocation) and `row`. */
  main: string;
}

const ACCESSES = ["read", "write", "update"] as const;
const mebibytes = (bytes: number) => `${rounded(bytes / 2 ** 20, 4)} MiB`;

/** Buffers that are freed together, and the kernels that are bound to them. */
export class Buffers implements Disposable {
  #buffers: GPUBuffer[] = [];

  constructor(readonly device: Device) {}

  #allocate(bytes: number, usage: number): GPUBuffer {
    const { raw, bindingLimit } = this.device;
    if (bytes > bindingLimit) {
      throw this.device.tooLarge(
        `the problem is too large for this GPU: it needs a buffer of ${mebibytes(bytes)}, and ` +
          `the adapter binds at most ${mebibytes(bindingLimit)}.`,
      );
    }
    const size = Math.max(16, bytes);
    const buffer = raw.createBuffer({ size, usage: usage | GPUBufferUsage.COPY_DST });
    this.#buffers.push(buffer);
    return buffer;
  }

  zeros(length: number): Store {
    const bytes = length * this.device.Real.BYTES_PER_ELEMENT;
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC;
    return { buffer: this.#allocate(bytes, usage), type: "real" };
  }

  /** Rounds `values` to the device's precision and stores them. */
  write({ buffer }: Store, values: ArrayLike<number>): void {
    const { Real, raw } = this.device;
    const data = new Real(values);
    if (data.length > 0) raw.queue.writeBuffer(buffer, 0, data);
  }

  reals(values: ArrayLike<number>): Store {
    const store = this.zeros(values.length);
    this.write(store, values);
    return store;
  }

  indices(values: Uint32Array<ArrayBuffer>): Store {
    const buffer = this.#allocate(values.byteLength, GPUBufferUsage.STORAGE);
    if (values.length > 0) this.device.raw.queue.writeBuffer(buffer, 0, values);
    return { buffer, type: "u32" };
  }

  #parameters(reals: number[], counts: number[]): GPUBuffer {
    const { Real, raw } = this.device;
    const realBytes = reals.length * Real.BYTES_PER_ELEMENT;
    const data = new ArrayBuffer(16 * Math.ceil((realBytes + 4 * counts.length) / 16));
    new Real(data).set(reals);
    new Uint32Array(data, realBytes).set(counts);
    const buffer = this.#allocate(data.byteLength, GPUBufferUsage.UNIFORM);
    raw.queue.writeBuffer(buffer, 0, data);
    return buffer;
  }

  bind(kernel: Kernel): Dispatch {
    const { groups, reals = {} } = kernel;
    const counts = { groups, ...kernel.counts };
    const stores = ACCESSES.flatMap((access) =>
      Object.entries(kernel[access] ?? {})
        .map(([name, store]) => ({ name, access, ...store }))
    );
    if (stores.length > this.device.mostBuffers) {
      throw this.device.tooLarge(
        `the problem is too large for this GPU: a kernel needs ${stores.length} buffers, and the ` +
          `adapter binds at most ${this.device.mostBuffers}.`,
      );
    }
    const fields = [
      ...Object.keys(reals).map((name) => `${name}: real`),
      ...Object.keys(counts).map((name) => `${name}: u32`),
    ];
    const declarations = stores.map(({ name, access, type }, i) =>
      `@group(1) @binding(${i + 1}) var<storage, ${access === "read" ? "read" : "read_write"}> ` +
      `${name}: array<${type}>;`
    );
    const code = `
      alias real = ${this.device.precision};
      const LANES = ${kernel.lanes}u;
      struct Given { ${fields.join(", ")} }
      @group(0) @binding(0) var<uniform> row: u32;
      @group(1) @binding(0) var<uniform> given: Given;
      ${declarations.join("\n")}
      ${kernel.functions ?? ""}
      @compute @workgroup_size(LANES)
      fn main(
        @builtin(workgroup_id) corner: vec3u,
        @builtin(num_workgroups) grid: vec3u,
        @builtin(local_invocation_index) lane: u32,
      ) {
        let group = corner.y * grid.x + corner.x;
        if (group >= given.groups) { return; }
        let index = group * LANES + lane;
        ${kernel.main}
      }`;
    const pipeline = this.device.pipeline(code, stores.map(({ access }) => access));
    const parameters = this.#parameters(Object.values(reals), Object.values(counts));
    const bindings = this.device.raw.createBindGroup({
      layout: pipeline.getBindGroupLayout(1),
      entries: [parameters, ...stores.map(({ buffer }) => buffer)]
        .map((buffer, binding) => ({ binding, resource: { buffer } })),
    });
    const bytes = stores.reduce(
      (sum, { buffer, access }) => sum + buffer.size * (access === "update" ? 2 : 1),
      0,
    );
    return { pipeline, bindings, groups, bytes };
  }

  [Symbol.dispose](): void {
    for (const buffer of this.#buffers.splice(0)) buffer.destroy();
  }
}
