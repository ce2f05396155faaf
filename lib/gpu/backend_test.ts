import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { checkConformance } from "../../testing/conformance.ts";
import { bendHalf, bentMesh } from "../../testing/curved.ts";
import { alteredGpu, gpuTest, limitedGpu, nightlyGpuTest } from "../../testing/gpu.ts";
import { mixedDomain, randomNumbers, randomVector } from "../../testing/systems.ts";
import { RunError } from "../base/errors.ts";
import { createElement } from "../fem/element.ts";
import { facesOfKind } from "../fem/face_kinds.ts";
import { buildSystem } from "../fem/system.ts";
import { openGpuBackend } from "./backend.ts";

// With every commit, scripts/shader_check.ts runs the same suite in both precisions.
for (const precision of ["f64", "f32"]) {
  nightlyGpuTest(precision, "the backend conforms", async (test) => {
    using backend = await openGpuBackend(precision);
    assertEquals(backend.description.precision, precision);
    await checkConformance(test, backend);
  });
}

// Its curved cells' mass is larger than the small limit below, and its sheet has a filter.
const domain = mixedDomain(4, true);
const branches = [{ inductance: 0.1, resistance: 1, elastance: 20 }];
const admittance = { capacitance: 0, conductance: 0, branches };
const system = buildSystem({
  ...domain,
  mesh: bentMesh(domain.mesh, bendHalf),
  conductions: [{ place: { faces: facesOfKind(domain, "absorbing") }, admittance }],
}, createElement({ name: "EJ1" }));
const x = randomVector(system, 1);

async function drivenRun(gpu) {
  using backend = await openGpuBackend("f32", gpu);
  using operator = await backend.load(system);
  using stepper = await operator.stepper(0.01);
  const vectors = Array.from({ length: 32 }, (_, k) => randomVector(system, k));
  await stepper.setDrive({ loads: vectors, references: vectors, probes: [] });
  const amplitudes = randomNumbers(32 * 5, 1);
  const batch = { loadAmplitudes: amplitudes, referenceAmplitudes: amplitudes };
  const seen = await stepper.advance({ ...batch, steps: 5, energySteps: [4] });
  return { ...seen, ...await stepper.readState() };
}

nightlyGpuTest(
  "f32",
  "splitting buffers and dispatches to fit small limits changes no digit",
  async () => {
    // A vector has 41 workgroups, so every grid folds. Eight buffers are all that WebGPU promises.
    const limits = {
      maxStorageBufferBindingSize: 160_000,
      maxComputeWorkgroupsPerDimension: 7,
      maxStorageBuffersPerShaderStage: 8,
    };
    assertEquals(await drivenRun(limitedGpu(limits)), await drivenRun());
  },
);

gpuTest("f32", "a problem that cannot be split to fit is refused with both sizes", async () => {
  const gpu = limitedGpu({ maxStorageBufferBindingSize: 2 ** 15 });
  const { message } = await assertRejects(() => drivenRun(gpu), RunError, "too large for this GPU");
  assertStringIncludes(message, "needs a buffer of 0.03516 MiB");
  assertStringIncludes(message, "at most 0.03125 MiB");
});

gpuTest("f32", "a failed allocation is an error that names the memory", async () => {
  const gpu = alteredGpu((device) => {
    const filters = [];
    const push = device.pushErrorScope.bind(device);
    const pop = device.popErrorScope.bind(device);
    device.pushErrorScope = (filter) => (filters.push(filter), push(filter));
    device.popErrorScope = () => {
      const exhausted = filters.pop() === "out-of-memory";
      return pop().then((error) => exhausted ? { message: "not enough memory left" } : error);
    };
  });
  await assertRejects(() => drivenRun(gpu), RunError, "out of memory (not enough memory left)");
});

gpuTest("f32", "a buffer that the device rejects is an error, not zeros", async () => {
  const gpu = alteredGpu((device) => {
    const create = device.createBuffer.bind(device);
    device.createBuffer = (wish) =>
      create(wish.usage & GPUBufferUsage.STORAGE ? { ...wish, size: 2 ** 40 } : wish);
  });
  await assertRejects(() => drivenRun(gpu), RunError, "the GPU failed");
});

gpuTest("f32", "work that the device drops in silence is an error, not zeros", async () => {
  const gpu = alteredGpu((device) => device.queue.submit = () => {});
  await assertRejects(() => drivenRun(gpu), RunError, "left its work undone");
});

gpuTest("f32", "every use of a lost device says that it was lost", async () => {
  let device;
  using backend = await openGpuBackend("f32", alteredGpu((granted) => device = granted));
  using operator = await backend.load(system);
  using stepper = await operator.stepper(0.01);
  const none = new Float64Array(0);
  const batch = { steps: 2, loadAmplitudes: none, referenceAmplitudes: none, energySteps: [] };
  await stepper.advance(batch);
  device.destroy();
  for (
    const use of [
      () => stepper.advance(batch),
      () => stepper.readState(),
      () => operator.applyStiffness(x),
      () => operator.lanczos(x),
      () => backend.load(system),
    ]
  ) await assertRejects(use, RunError, "the GPU device was lost");
});
