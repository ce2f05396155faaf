/**
 * Keeps WebGPU from loading libEGL, here and in the processes that this one starts. `deno test` runs
 * a test on a thread of its own, and libEGL's destructor for that thread races with the main
 * thread's at exit. The command is not at risk: it uses the GPU from the main thread.
 */
const VARIABLE = "DENO_WEBGPU_BACKEND";
if (Deno.build.os === "linux" && !Deno.env.has(VARIABLE)) Deno.env.set(VARIABLE, "vulkan");
