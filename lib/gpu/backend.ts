/** The WebGPU backend. */
import type { Backend, Precision } from "../scheme/backend.ts";
import { operatorOn } from "../scheme/operator.ts";
import { grantDevice } from "./adapter.ts";
import { Device } from "./device.ts";
import { GpuExecutor } from "./executor.ts";

/**
 * Opens the adapter that `gpu` offers. With no precision given it computes in f64 where the device
 * grants that, and otherwise in f32. Whatever the device cannot do ends in a `RunError`.
 */
export async function openGpuBackend(
  precision?: Precision,
  gpu: GPU | undefined = navigator.gpu,
): Promise<Backend> {
  const { device: raw, description } = await grantDevice(gpu, precision);
  const device = new Device(raw, description.precision);
  return {
    description,
    load: async (system) =>
      operatorOn(await GpuExecutor.open(device, system.space), system, description.precision),
    [Symbol.dispose]: () => device[Symbol.dispose](),
  };
}
