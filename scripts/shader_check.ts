/**
 * Validates the generated shaders with Dawn, the WebGPU of Chromium. Deno's own compiler accepts
 * some code that the standard forbids. Run it with `deno task test --no-lock scripts/shader_check.ts`.
 */
import { assert, assertEquals, assertGreater, assertStringIncludes } from "@std/assert";
import { openGpuBackend } from "../lib/gpu/backend.ts";
import type { Precision } from "../lib/scheme/backend.ts";
import { checkConformance } from "../testing/conformance.ts";
import { alteredGpu, gpuTest } from "../testing/gpu.ts";

/** Named at run time, so that it is no dependency of the project and is not in its lock file. */
const DAWN: string = "npm:webgpu@0.6.2";
const F32_MAX = 3.4e38;

const { create } = await import(DAWN);
// The null backend validates, and needs no driver.
const dawn: GPU = create(["backend=null"]);

/** Dawn's errors in the shaders, each with the line that it is about. */
async function errorsIn(shaders: Iterable<string>): Promise<string[]> {
  const adapter = await dawn.requestAdapter();
  assert(adapter, "Dawn offers no adapter");
  const device = await adapter.requestDevice();
  const errors = [];
  for (const code of shaders) {
    device.pushErrorScope("validation");
    const { messages } = await device.createShaderModule({ code }).getCompilationInfo();
    const refusal = await device.popErrorScope();
    if (!refusal) continue;
    const first = messages.find(({ type }) => type === "error");
    const line = first && code.split("\n")[first.lineNum - 1]?.trim();
    errors.push(first ? `${first.message}: ${line}` : refusal.message);
  }
  device.destroy();
  return errors;
}

/** Standard WGSL has no f64, so its type and its literals, such as `0.5lf`, become those of f32. */
function withoutF64(code: string): string {
  return code.replace(/\bf64\b/g, "f32").replace(
    /(?<![\w.])(\d*\.?\d+|\d+\.)(e[-+]?\d+)?lf\b/gi,
    (literal) => parseFloat(literal) > F32_MAX ? `${F32_MAX}f` : `${literal.slice(0, -2)}f`,
  );
}

/** The shaders that the backend generates in the conformance suite, which uses all that it can do. */
async function generatedShaders(test: Deno.TestContext, precision: Precision) {
  const shaders = new Set<string>();
  const recording = alteredGpu((device) => {
    const compile = device.createShaderModule.bind(device);
    device.createShaderModule = (descriptor) => {
      shaders.add(descriptor.code);
      return compile(descriptor);
    };
  });
  using backend = await openGpuBackend(precision, recording);
  await checkConformance(test, backend);
  return [...shaders];
}

Deno.test("Dawn refuses `a * b >> c`, and accepts it with parentheses", async () => {
  const shader = (expression: string) =>
    `fn f(a: u32, b: u32, c: u32) -> u32 { return ${expression}; }`;
  const errors = await errorsIn([shader("(a * b) >> c"), shader("a * b >> c")]);
  assertEquals(errors.length, 1);
  assertStringIncludes(errors[0], "requires parenthesis");
});

Deno.test("a shader in f64 is judged by all but its precision", async () => {
  const shader = (expression: string) =>
    withoutF64(`alias real = f64; fn f(self1lf: real) -> real { return ${expression}; }`);
  assertEquals(await errorsIn([shader("self1lf * 2.5e-1lf + 1e300lf - 1.lf")]), []);
  assertEquals((await errorsIn([shader("self1lf * 2u")])).length, 1);
});

for (const precision of ["f32", "f64"] as const) {
  gpuTest(precision, "Dawn accepts every generated shader", async (test) => {
    const shaders = await generatedShaders(test, precision);
    assertGreater(shaders.length, 0);
    const errors = await errorsIn(precision === "f64" ? shaders.map(withoutF64) : shaders);
    assertEquals(errors, [], `${errors.length} of ${shaders.length} shaders are invalid`);
  });
}
