import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { RunError } from "../base/errors.ts";
import { grantDevice } from "./adapter.ts";

function mockGpu({ f64, bindings = 1000 }) {
  const adapter = {
    info: { description: "Model 7", isFallbackAdapter: false },
    limits: { maxBindingsPerBindGroup: bindings },
    features: new Set(),
    requestDevice: ({ requiredFeatures }) =>
      f64 || requiredFeatures.length === 0
        ? Promise.resolve({})
        : Promise.reject(new TypeError("no such feature")),
  };
  return { requestAdapter: () => Promise.resolve(adapter) };
}

Deno.test("without an adapter the error says what to install", async () => {
  for (const gpu of [undefined, { requestAdapter: () => Promise.resolve(null) }]) {
    await assertRejects(() => grantDevice(gpu), RunError, "mesa-vulkan-drivers libvulkan1");
  }
});

Deno.test("the precision is f64 where granted and f32 elsewhere, unless it is chosen", async () => {
  const granted = async (f64, wish) => (await grantDevice(mockGpu({ f64 }), wish)).description;
  assertEquals((await granted(true)).precision, "f64");
  assertEquals((await granted(true, "f32")).precision, "f32");
  assertEquals(await granted(false), {
    name: "gpu",
    precision: "f32",
    device: "Model 7",
    software: false,
    threads: 1,
  });
});

Deno.test("f64 that is asked for and not granted is an error, not f32", async () => {
  const refused = () => grantDevice(mockGpu({ f64: false }), "f64");
  const { message } = await assertRejects(refused, RunError, "Model 7 does not grant");
  assertStringIncludes(message, "--precision f32");
});

Deno.test("the fallback to OpenGL is named, with the way to Vulkan", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  const gpu = mockGpu({ f64: false, bindings: 2 ** 32 - 1 });
  assertEquals((await grantDevice(gpu)).description.device, "Model 7 through OpenGL");
  await assertRejects(() => grantDevice(gpu, "f64"), RunError, "Vulkan driver");
});
