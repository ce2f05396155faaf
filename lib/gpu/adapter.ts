/** Finding an adapter and getting a device of the wanted precision from it. */
import { reasonOf } from "../base/files.ts";
import type { BackendDescription, Precision } from "../scheme/backend.ts";
import { GpuError } from "./refusal.ts";

export interface Grant {
  device: GPUDevice;
  description: BackendDescription;
}

const DRIVERS = "Install your GPU's Vulkan driver (on Debian or Ubuntu `apt-get install " +
  "mesa-vulkan-drivers libvulkan1`, which includes a software adapter)";

/** Twice what WebGPU promises. That is enough for a whole step in one block kernel. */
const MOST_BUFFERS = 16;

/** The reason of a failure, to stand inside a sentence. */
export const asClause = (error: unknown) => reasonOf(error).trim().replace(/\.$/, "");

/**
 * Where this is unset, as in a container, the driver's search for a Wayland display prints a line
 * that starts with "error" and means nothing. Computing needs no display, so any dead end will do.
 */
function silenceDisplaySearch(): void {
  const variable = "XDG_RUNTIME_DIR";
  const allowed = Deno.permissions.querySync({ name: "env", variable }).state === "granted";
  if (Deno.build.os !== "linux" || !allowed || Deno.env.has(variable)) return;
  Deno.env.set(variable, "/dev/null");
}

async function findAdapter(gpu: GPU | undefined): Promise<GPUAdapter> {
  silenceDisplaySearch();
  const adapter = await gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (adapter) return adapter;
  throw new GpuError(`no WebGPU adapter was found. ${DRIVERS}.`);
}

/**
 * Without Vulkan, Deno on Linux turns to OpenGL, and WebGPU has no field that says so. OpenGL has
 * no bind groups to limit and cannot store to BGRA textures, which gives it away.
 */
function isOpenGl({ limits, features }: GPUAdapter): boolean {
  return Deno.build.os === "linux" && limits.maxBindingsPerBindGroup === 2 ** 32 - 1 &&
    !features.has("bgra8unorm-storage");
}

function nameOf(adapter: GPUAdapter): string {
  const name = adapter.info.description || "an unnamed adapter";
  return isOpenGl(adapter) ? `${name} through OpenGL` : name;
}

async function requestDevice(adapter: GPUAdapter, precision: Precision): Promise<Grant> {
  const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
  const maxStorageBuffersPerShaderStage = Math.min(
    adapter.limits.maxStorageBuffersPerShaderStage,
    MOST_BUFFERS,
  );
  const device = await adapter.requestDevice({
    // Deno grants f64 without listing it among the features, so the only test is to ask.
    requiredFeatures: precision === "f64" ? ["shader-f64" as GPUFeatureName] : [],
    requiredLimits: { maxStorageBufferBindingSize, maxBufferSize, maxStorageBuffersPerShaderStage },
  });
  const software = adapter.info.isFallbackAdapter;
  return {
    device,
    description: { name: "gpu", precision, device: nameOf(adapter), software, threads: 1 },
  };
}

/** A device of the given precision. With none given it is f64 where that is granted, else f32. */
export async function grantDevice(gpu: GPU | undefined, precision?: Precision): Promise<Grant> {
  const adapter = await findAdapter(gpu);
  try {
    return await requestDevice(adapter, precision ?? "f64");
  } catch (error) {
    if (!precision) return grantDevice(gpu, "f32");
    const refusal = `${nameOf(adapter)} does not grant a device for ${precision} ` +
      `(${asClause(error)}).`;
    const finding = isOpenGl(adapter) ? `${refusal} ${DRIVERS}.` : refusal;
    throw new GpuError(finding, ...precision === "f64" ? ["--precision f32"] : []);
  }
}
