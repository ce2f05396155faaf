/** Tests that need a WebGPU adapter, and stand-ins for adapters that are not at hand. */
import { RunError } from "../lib/base/errors.ts";
import type { Precision } from "../lib/scheme/backend.ts";
import { grantDevice } from "../lib/gpu/adapter.ts";
import { isNightly } from "./nightly.ts";
import "./vulkan.ts";

async function isGranted(precision: Precision): Promise<boolean> {
  try {
    (await grantDevice(navigator.gpu, precision)).device.destroy();
    return true;
  } catch (error) {
    if (error instanceof RunError) return false;
    throw error;
  }
}

const required = Deno.env.get("TETWAVE_REQUIRE_GPU") === "1";
const GRANTED = { f64: await isGranted("f64"), f32: await isGranted("f32") };

/** Skipped where no adapter grants the precision, unless TETWAVE_REQUIRE_GPU=1 makes it fail. */
export function gpuTest(
  precision: Precision,
  name: string,
  fn: (test: Deno.TestContext) => Promise<void>,
): void {
  Deno.test({ name: `GPU, ${precision}: ${name}`, ignore: !GRANTED[precision] && !required, fn });
}

/** A test that takes a software adapter too long for every commit. */
export const nightlyGpuTest: typeof gpuTest = isNightly ? gpuTest : () => {};

/** The machine's adapter, whose devices `alter` changes before the backend sees them. */
export function alteredGpu(alter: (device: GPUDevice) => void): GPU {
  return {
    async requestAdapter(options) {
      const adapter = await navigator.gpu.requestAdapter(options);
      if (!adapter) return null;
      const request = adapter.requestDevice.bind(adapter);
      adapter.requestDevice = async (descriptor) => {
        const device = await request(descriptor);
        alter(device);
        return device;
      };
      return adapter;
    },
  } as GPU;
}

/** The machine's adapter, with devices that report these limits. */
export function limitedGpu(limits: Partial<GPUSupportedLimits>): GPU {
  return alteredGpu((device) => {
    const real = device.limits;
    const get = (_: object, name: keyof GPUSupportedLimits) => limits[name] ?? real[name];
    Object.defineProperty(device, "limits", { value: new Proxy({}, { get }) });
  });
}
