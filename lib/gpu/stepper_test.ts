import { assertAlmostEquals, assertGreater, assertLess, assertRejects } from "@std/assert";
import { gpuTest, nightlyGpuTest } from "../../testing/gpu.ts";
import { assembledProduct, assertNear, randomSparse, randomVector } from "../../testing/systems.ts";
import { RunError } from "../base/errors.ts";
import { uniformDomain } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { buildSystem } from "../fem/system.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { dot } from "../linalg/dense.ts";
import { openGpuBackend } from "./backend.ts";

const element = createElement({ name: "EJ1" });

function batch(steps, amplitude) {
  const loadAmplitudes = Float64Array.from({ length: amplitude ? steps : 0 }, amplitude);
  const referenceAmplitudes = new Float64Array(0);
  return { steps, loadAmplitudes, referenceAmplitudes, energySteps: [steps - 1] };
}

nightlyGpuTest("f32", "a static charge stays put for 100,000 steps", async () => {
  const system = buildSystem(uniformDomain(cubeMesh("jittered", 2)), element);
  using backend = await openGpuBackend("f32");
  using operator = await backend.load(system);
  using stepper = await operator.stepper(0.04);
  // A slow current that flows one way only: it leaves charge behind, and next to no wave.
  await stepper.setDrive({ loads: [randomSparse(system, 24, 1)], references: [], probes: [] });
  const time = (n) => (n - 300) / 50;
  await stepper.advance(batch(601, (_, n) => time(n) * Math.exp(-(time(n) ** 2))));
  const before = await stepper.readState();
  const squared = (matrix) => dot(before.u, assembledProduct(system, matrix)(before.u));
  assertGreater(squared("mass"), 1);
  assertLess(squared("stiffness"), 1e-6 * squared("mass"));
  await stepper.setDrive({ loads: [], references: [], probes: [] });
  await stepper.advance(batch(100_000));
  assertNear((await stepper.readState()).u, before.u, 1e-2, "the static field");
});

/** Tetrahedra around the axis from vertex 0 to vertex 1, which have `count` + 1 edges each. */
function wheel(count) {
  const angles = Array.from({ length: count }, (_, k) => 2 * Math.PI * k / count);
  const rim = angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle), 0]);
  const cells = angles.flatMap((_, k) => [0, 1, ...k > 0 ? [k + 1, k + 2] : [2, count + 1]]);
  const points = Float64Array.from([0, 0, -1, 0, 0, 1, ...rim]);
  const mesh = { points, tetrahedra: Uint32Array.from(cells), triangles: [], groups: [] };
  return buildSystem(uniformDomain(mesh), element);
}

gpuTest("f64", "a vertex may have 256 edges, and one with more is refused", async () => {
  using backend = await openGpuBackend("f64");
  await assertRejects(() => backend.load(wheel(256)), RunError, "over 256 edges");
  const system = wheel(255);
  const u = randomVector(system, 1);
  const step = 1e-4;
  using operator = await backend.load(system);
  using stepper = await operator.stepper(step);
  await stepper.writeState({ u, v: u.map(() => 0) });
  await stepper.advance(batch(1));
  const momentum = assembledProduct(system, "lumped")((await stepper.readState()).v);
  const impulse = assembledProduct(system, "stiffness")(u).map((force) => -step * force);
  assertNear(momentum, impulse, 1e-9, "M v");
});

gpuTest("f32", "the bytes of a step are those of its tables and vectors", async () => {
  const system = buildSystem(uniformDomain(cubeMesh("regular", 8)), element);
  const { size, entryStart, faceBlock } = system.space;
  const cells = 6 * 8 ** 3;
  const vertexSlots = size - 4 * faceBlock.length;
  const words = (16 + 6 + 2 * 24 + 12) * cells + 5 * size + entryStart.at(-1) +
    2 * faceBlock.length + 3 * vertexSlots;
  using backend = await openGpuBackend("f32");
  using operator = await backend.load(system);
  using stepper = await operator.stepper(0.001);
  // Padding to whole workgroups adds a little.
  assertAlmostEquals(await stepper.bytesPerStep() / (4 * words), 1.01, 0.01);
});
