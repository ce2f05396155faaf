import { RunError } from "../base/errors.ts";
import type { Precision } from "../scheme/backend.ts";
import { asClause } from "./adapter.ts";
import { GpuError } from "./refusal.ts";

/** A kernel with its buffers, ready to be run any number of times. */
export interface Dispatch {
  pipeline: GPUComputePipeline;
  bindings: GPUBindGroup;
  groups: number;
  /** The size of its buffers, counting twice those that it both reads and writes. */
  bytes: number;
}

/** Queues a dispatch. Its kernel sees `row`, which picks its line in tables of steps. */
export type Queue = (dispatch: Dispatch, row: number) => void;

/** The first `length` numbers of a buffer. */
export interface Range {
  buffer: GPUBuffer;
  length: number;
}

export type Access = "read" | "write" | "update";

export const MOST_ROWS = 4096;
/** WebGPU's default alignment of dynamic offsets. */
const ROW_STRIDE = 256;
/** A submit ends here, long before a driver's watchdog would take it for a hang. */
const SUBMIT = { bytes: 2 ** 32, dispatches: 2048 };
const LOSS_DELAY_MS = 50;
const ERROR_FILTERS = ["validation", "internal", "out-of-memory"] as const;

/** A WebGPU device whose every failure becomes a `RunError`. */
export class Device implements Disposable {
  readonly Real: Float32ArrayConstructor | Float64ArrayConstructor;
  /** The most bytes that a kernel can bind as one buffer. */
  readonly bindingLimit: number;
  /** The most buffers that a kernel can bind. */
  readonly mostBuffers: number;
  #pipelines = new Map<string, GPUComputePipeline>();
  #rowLayout: GPUBindGroupLayout;
  #rowNumbers: GPUBuffer;
  #rowBinding: GPUBindGroup;
  #lost?: string;

  constructor(readonly raw: GPUDevice, readonly precision: Precision) {
    this.Real = precision === "f64" ? Float64Array : Float32Array;
    // Kernels index with u32, and buffers are filled from single typed arrays.
    const { maxStorageBufferBindingSize, maxBufferSize } = raw.limits;
    this.bindingLimit = Math.min(maxStorageBufferBindingSize, maxBufferSize, 2 ** 31);
    this.mostBuffers = raw.limits.maxStorageBuffersPerShaderStage;
    raw.lost.then(({ message, reason }) => {
      this.#lost = `${reason}: ${message}`;
    });

    const numbers = new Uint32Array(MOST_ROWS * ROW_STRIDE / 4);
    for (let row = 0; row < MOST_ROWS; row++) numbers[row * ROW_STRIDE / 4] = row;
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST | GPUBufferUsage.COPY_SRC;
    this.#rowNumbers = raw.createBuffer({ size: numbers.byteLength, usage });
    raw.queue.writeBuffer(this.#rowNumbers, 0, numbers);
    const visibility = GPUShaderStage.COMPUTE;
    this.#rowLayout = raw.createBindGroupLayout({
      entries: [{ binding: 0, visibility, buffer: { type: "uniform", hasDynamicOffset: true } }],
    });
    this.#rowBinding = raw.createBindGroup({
      layout: this.#rowLayout,
      entries: [{ binding: 0, resource: { buffer: this.#rowNumbers, size: 16 } }],
    });
  }

  /** Compiles a source once. Group 0 is the row; group 1 is the parameters, then the buffers. */
  pipeline(code: string, accesses: readonly Access[]): GPUComputePipeline {
    const known = this.#pipelines.get(code);
    if (known) return known;
    const types = accesses.map((access): GPUBufferBindingType =>
      access === "read" ? "read-only-storage" : "storage"
    );
    const entries = (["uniform", ...types] as const).map((type, binding) => (
      { binding, visibility: GPUShaderStage.COMPUTE, buffer: { type } }
    ));
    const bindGroupLayouts = [this.#rowLayout, this.raw.createBindGroupLayout({ entries })];
    const pipeline = this.raw.createComputePipeline({
      layout: this.raw.createPipelineLayout({ bindGroupLayouts }),
      compute: { module: this.raw.createShaderModule({ code }), entryPoint: "main" },
    });
    this.#pipelines.set(code, pipeline);
    return pipeline;
  }

  tooLarge(finding: string): GpuError {
    const lessPrecise = this.precision === "f64" ? ["--precision f32"] : [];
    return new GpuError(finding, "a coarser mesh", ...lessPrecise);
  }

  async #failure(reason: string): Promise<RunError> {
    // A loss is announced a moment after the errors that it causes.
    await new Promise((resolve) => setTimeout(resolve, LOSS_DELAY_MS));
    const what = this.#lost === undefined
      ? `the GPU failed: ${reason}`
      : `the GPU device was lost (${this.#lost})`;
    return new GpuError(`${what}. Another run may succeed.`);
  }

  /** WebGPU reports errors late and carries on with zeros; this waits for them and throws. */
  async checked<T>(action: () => T): Promise<T> {
    ERROR_FILTERS.forEach((filter) => this.raw.pushErrorScope(filter));
    let result: T;
    let reports: Promise<(GPUError | null)[]>;
    try {
      result = action();
    } finally {
      reports = Promise.all(ERROR_FILTERS.map(() => this.raw.popErrorScope()));
    }
    // Scopes close innermost first, so a lack of memory comes before the errors that it causes.
    const [memory, ...others] = await reports;
    if (memory) {
      throw this.tooLarge(`the GPU is out of memory (${memory.message}).`);
    }
    const error = others.find((report) => report);
    if (error || this.#lost !== undefined) throw await this.#failure(error?.message ?? "");
    return result;
  }

  #submit(record: (queue: Queue) => void): void {
    const queued: [Dispatch, number][] = [];
    let bytes = 0;
    const flush = () => {
      const encoder = this.raw.createCommandEncoder();
      const pass = encoder.beginComputePass();
      const width = this.raw.limits.maxComputeWorkgroupsPerDimension;
      for (const [{ pipeline, bindings, groups }, row] of queued.splice(0)) {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, this.#rowBinding, [row * ROW_STRIDE]);
        pass.setBindGroup(1, bindings);
        const height = Math.ceil(groups / width);
        pass.dispatchWorkgroups(Math.ceil(groups / height), height);
      }
      pass.end();
      this.raw.queue.submit([encoder.finish()]);
      bytes = 0;
    };
    record((dispatch, row) => {
      if (queued.length >= SUBMIT.dispatches || bytes >= SUBMIT.bytes) flush();
      queued.push([dispatch, row]);
      bytes += dispatch.bytes;
    });
    if (queued.length > 0) flush();
  }

  /** Copies the ranges and then the number 1, which a device that dropped the work leaves 0. */
  #copyOut(ranges: readonly Range[], staging: GPUBuffer): void {
    const encoder = this.raw.createCommandEncoder();
    let offset = 0;
    for (const { buffer, length } of ranges) {
      const bytes = length * this.Real.BYTES_PER_ELEMENT;
      encoder.copyBufferToBuffer(buffer, 0, staging, offset, bytes);
      offset += bytes;
    }
    encoder.copyBufferToBuffer(this.#rowNumbers, ROW_STRIDE, staging, offset, 4);
    this.raw.queue.submit([encoder.finish()]);
  }

  /** Runs what `record` queues, waits for the device, and reads `ranges` back in one transfer. */
  async execute(record: (queue: Queue) => void, ranges: readonly Range[] = []) {
    const numbers = ranges.reduce((sum, { length }) => sum + length, 0);
    const bytes = numbers * this.Real.BYTES_PER_ELEMENT;
    using cleanUp = new DisposableStack();
    try {
      const staging = await this.checked(() => {
        const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
        const buffer = this.raw.createBuffer({ size: bytes + 4, usage });
        cleanUp.defer(() => buffer.destroy());
        this.#submit(record);
        this.#copyOut(ranges, buffer);
        return buffer;
      });
      await staging.mapAsync(GPUMapMode.READ);
      const data = staging.getMappedRange();
      if (new Uint32Array(data, bytes)[0] !== 1) {
        throw await this.#failure("it left its work undone");
      }
      const values = new Float64Array(new this.Real(data, 0, numbers));
      let end = 0;
      return ranges.map(({ length }) => {
        end += length;
        return values.subarray(end - length, end);
      });
    } catch (error) {
      throw error instanceof RunError ? error : await this.#failure(asClause(error));
    }
  }

  [Symbol.dispose](): void {
    this.raw.destroy();
  }
}
