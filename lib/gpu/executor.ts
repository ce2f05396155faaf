/** Runs routines as compute shaders. The state stays on the device, and only tables cross. */
import type { Space } from "../fem/space.ts";
import { patchesFromDepth } from "../mesh/patches.ts";
import type { Compiled, Executor } from "../scheme/executor.ts";
import {
  addAll,
  assign,
  type CellState,
  type Routine,
  type Sweep,
  type Vector,
} from "../scheme/routine.ts";
import { blockKernels } from "./block_kernel.ts";
import { Buffers, type Kernel } from "./buffers.ts";
import { filterKernel, measureKernels, productKernels } from "./cell_kernel.ts";
import type { Compilation } from "./compilation.ts";
import { type Device, type Dispatch, MOST_ROWS } from "./device.ts";
import { groupsOf, usageOf } from "./fusion.ts";
import { GpuError } from "./refusal.ts";
import { Residents } from "./residents.ts";
import { sampleKernel } from "./sample_kernel.ts";

/** Bounds the commands that wait in the queue, when a row is a long iteration. */
const MOST_DISPATCHES = 32768;
/** A read-back takes 10 ms, however little it carries. */
const LEAST_BATCH = 60;

/** The vector that a sweep measures, while its form is applied. */
const MEASURED: Vector = { name: "measured" };

interface GpuRoutine extends Compiled {
  columns: number;
  dispatches: Dispatch[];
}

function updateKernels(sweep: Sweep, activeCells: number, compilation: Compilation): Kernel[] {
  const { space, device } = compilation.residents;
  const groups = groupsOf(sweep, space.patches.depths[0], device.mostBuffers);
  const usages = groups.map(({ statements }) => usageOf(statements));
  return groups.flatMap((group, position) => {
    const isKept = (vector: Vector) =>
      !vector.temporary ||
      usages.slice(position + 1).some(({ loaded, reached }) =>
        loaded.has(vector) || reached.has(vector)
      );
    return blockKernels(group, isKept, activeCells, compilation);
  });
}

function sweepKernels(sweep: Sweep, compilation: Compilation): Kernel[] {
  const { residents, holder } = compilation;
  const { patches } = residents.space;
  const { input, operator, cellFilters = [], measure, fromDepth = 0 } = sweep;
  const activeCells = patches.start[patchesFromDepth(patches, fromDepth)];
  const kernels: Kernel[] = [];
  if (input && measure) {
    const updates = [assign([MEASURED, [[1, input]]]), ...addAll(MEASURED, measure.plus)];
    const measured = residents.vector(MEASURED, holder);
    kernels.push(...updateKernels({ kind: "sweep", updates }, 0, compilation));
    kernels.push(...measureKernels(measure.form, measured, measure.columns, compilation));
  }
  if (input && operator) {
    const x = residents.vector(input, holder);
    kernels.push(...productKernels(operator, x, activeCells, compilation));
    kernels.push(...cellFilters.map((filter) => filterKernel(filter, x, compilation)));
  }
  return [...kernels, ...updateKernels(sweep, activeCells, compilation)];
}

export class GpuExecutor implements Executor {
  readonly leastBatch = LEAST_BATCH;

  private constructor(private readonly residents: Residents, private readonly buffers: Buffers) {}

  static async open(device: Device, space: Space): Promise<GpuExecutor> {
    using owned = new DisposableStack();
    const buffers = owned.use(new Buffers(device));
    const residents = await device.checked(() => new Residents(device, space, buffers));
    owned.move();
    return new GpuExecutor(residents, buffers);
  }

  async compile({ columns, passes }: Routine): Promise<GpuRoutine> {
    const { residents } = this;
    if (columns > residents.tableLength) {
      throw new GpuError(
        `a step has ${columns} sources and probes, and the GPU backend takes at most ` +
          `${residents.tableLength}.`,
        "fewer",
      );
    }
    using holder = new DisposableStack();
    const buffers = holder.use(new Buffers(residents.device));
    const compilation = { residents, holder, buffers, columns };
    const dispatches = await residents.device.checked(() =>
      passes
        .flatMap((pass) =>
          pass.kind === "sweep" ? sweepKernels(pass, compilation) : sampleKernel(pass, compilation)
        )
        .map((kernel) => buffers.bind(kernel))
    );
    const bytes = dispatches.reduce((total, dispatch) => total + dispatch.bytes, 0);
    const held = holder.move();
    return { columns, dispatches, bytes, [Symbol.dispose]: () => held.dispose() };
  }

  async run(routines: readonly GpuRoutine[], table: Float64Array): Promise<void> {
    if (routines.length === 0) return;
    const { device, table: store, tableLength } = this.residents;
    const { columns, dispatches } = routines[0];
    const rows = Math.min(
      MOST_ROWS,
      Math.ceil(MOST_DISPATCHES / dispatches.length),
      Math.floor(tableLength / columns),
    );
    for (let first = 0; first < routines.length; first += rows) {
      const some = routines.slice(first, first + rows);
      const own = table.subarray(first * columns, (first + some.length) * columns);
      const [filled] = await device.execute((queue) => {
        this.buffers.write(store, own);
        for (const [row, routine] of some.entries()) {
          for (const dispatch of routine.dispatches) queue(dispatch, row);
        }
      }, [{ buffer: store.buffer, length: own.length }]);
      own.set(filled);
    }
  }

  async write(values: readonly (readonly [Vector | CellState, Float64Array])[]): Promise<void> {
    await this.residents.device.execute(() => {
      for (const [target, own] of values) this.residents.held(target).write(own);
    });
  }

  async read(sources: readonly (Vector | CellState)[]): Promise<Float64Array[]> {
    const held = sources.map((source) => this.residents.held(source));
    const parts = await this.residents.device.execute(
      () => {},
      held.flatMap(({ ranges }) => ranges),
    );
    return held.map((transfer) => transfer.unpack(parts.splice(0, transfer.ranges.length)));
  }

  [Symbol.dispose](): void {
    this.buffers[Symbol.dispose]();
  }
}
