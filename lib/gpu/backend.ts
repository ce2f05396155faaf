/** The WebGPU backend. */
import type { Backend, Operator, Precision } from "../scheme/backend.ts";
import { invertBlocks, massBlocks } from "../fem/blocks.ts";
import type { System } from "../fem/system.ts";
import { grantDevice } from "./adapter.ts";
import { assemblyKernel } from "./block_kernel.ts";
import { cellProduct } from "./cell_kernel.ts";
import { Device } from "./device.ts";
import { type Grid, loadGrid } from "./grid.ts";
import { startLanczos } from "./lanczos.ts";
import { fromDeviceVector, toDeviceBlocks, toDeviceVector } from "./layout.ts";
import { GpuStepper } from "./stepper.ts";
import { Workspace } from "./workspace.ts";

export interface GpuOperator extends Operator {
  stepper(step: number): Promise<GpuStepper>;
  /** The sizes of the buffers that the kernels of K x read and write. */
  bytesPerProduct(): Promise<number>;
}

export interface GpuBackend extends Backend {
  load(system: System): Promise<GpuOperator>;
}

function stiffnessProduct(work: Workspace, grid: Grid) {
  const x = work.zeros(grid.layout.size);
  const y = work.zeros(grid.layout.size);
  return { x, y, dispatches: [cellProduct(work, grid, x), work.bind(assemblyKernel(grid, y))] };
}

function loadOperator(work: Workspace, system: System): Omit<GpuOperator, typeof Symbol.dispose> {
  const grid = loadGrid(work, system);
  const { layout } = grid;
  const { device } = work;
  let built: ReturnType<typeof stiffnessProduct> | undefined;
  const product = async () => built ??= await device.checked(() => stiffnessProduct(work, grid));
  return {
    async applyStiffness(vector, repeats = 1) {
      const { x, y, dispatches } = await product();
      const [placed] = await device.execute((run) => {
        work.write(x, toDeviceVector(layout, vector));
        for (let i = 0; i < repeats; i++) dispatches.forEach((dispatch) => run(dispatch));
      }, [{ buffer: y.buffer, length: layout.size }]);
      return fromDeviceVector(layout, placed);
    },
    bytesPerProduct: async () => (await product()).dispatches.reduce((n, d) => n + d.bytes, 0),
    lanczos: (start) =>
      Workspace.build(device, (own) => {
        const inverse = own.reals(toDeviceBlocks(layout, invertBlocks(system, massBlocks(system))));
        const pencil = { form: "stiffness", metric: grid.stiffnessMetric, inverse } as const;
        return startLanczos(own, grid, pencil, start);
      }),
    stepper: (step) => GpuStepper.open(device, grid, step),
  };
}

/**
 * Opens the adapter that `gpu` offers. With no precision given it computes in f64 where the device
 * grants that, and otherwise in f32. Whatever the device cannot do ends in a `RunError`.
 */
export async function openGpuBackend(
  precision?: Precision,
  gpu: GPU | undefined = navigator.gpu,
): Promise<GpuBackend> {
  const { device: raw, description } = await grantDevice(gpu, precision);
  const device = new Device(raw, description.precision);
  return {
    description,
    load: (system) => Workspace.build(device, (work) => loadOperator(work, system)),
    [Symbol.dispose]: () => device[Symbol.dispose](),
  };
}
