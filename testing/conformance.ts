/** What every backend must do, checked against assembled matrices and the scheme's own laws. */
import { assert, assertAlmostEquals, assertEquals, assertGreater, assertLess } from "@std/assert";
import type { SparseVector } from "../lib/linalg/sparse.ts";
import type { Backend, Batch, Drive, State, Stepper } from "../lib/scheme/backend.ts";
import { invertBlocks, massBlocks, stepMatrices } from "../lib/fem/blocks.ts";
import { createElement } from "../lib/fem/element.ts";
import { buildSystem, cellMetrics, type System } from "../lib/fem/system.ts";
import { isotropic } from "../lib/fem/tensor.ts";
import { dot } from "../lib/linalg/dense.ts";
import { packedIndex } from "../lib/linalg/packed.ts";
import {
  assembledProduct,
  assertNear,
  linearCombination,
  mixedDomain,
  type Product,
  randomNumbers,
  randomSparse,
  randomVector,
} from "./systems.ts";

/** Of one product, and of whatever takes a solve or many steps. */
const TOLERANCES = { f64: { product: 1e-13, run: 1e-9 }, f32: { product: 1e-5, run: 1e-4 } };
/** About half the stability limit on these meshes. */
const STEP = 0.01;

function blockDiagonal(
  { space: { blockStart, entryStart } }: System,
  blocks: Float64Array,
): Product {
  return (x) => {
    const y = new Float64Array(x.length);
    for (let block = 0; block + 1 < blockStart.length; block++) {
      const first = blockStart[block];
      const size = blockStart[block + 1] - first;
      for (let k = 0; k < size * size; k++) {
        const i = Math.floor(k / size);
        const j = k % size;
        y[first + i] += blocks[entryStart[block] + packedIndex(i, j)] * x[first + j];
      }
    }
    return y;
  };
}

/** The scheme's M and S, and the exact forms. Only the absorbing term comes from the blocks. */
function matricesOf(system: System) {
  const { domain, element, metrics } = system;
  const mass = element.lumped ? "lumped" : "mass";
  const sigma = cellMetrics(domain, "mass", (material) => isotropic(material.sigma));
  const conduction = assembledProduct({ ...system, metrics: { ...metrics, mass: sigma } }, mass);
  const materials = domain.materials.map((material) => ({ ...material, sigma: 0 }));
  const { damping } = stepMatrices({ ...system, domain: { ...domain, materials } }, STEP);
  const absorption: Product = damping ? blockDiagonal(system, damping) : (x) => x.map(() => 0);
  return {
    K: assembledProduct(system, "stiffness"),
    M: assembledProduct(system, mass),
    exactMass: assembledProduct(system, "mass"),
    S: (x: Float64Array) => linearCombination([1, conduction(x)], [1, absorption(x)]),
  };
}

function dense({ space }: System, vector: Float64Array | SparseVector): Float64Array {
  if (vector instanceof Float64Array) return vector;
  const full = new Float64Array(space.size);
  vector.slots.forEach((slot, i) => full[slot] = vector.values[i]);
  return full;
}

/** `loads` has a letter for each load: d for a dense one, s for a sparse one. */
function randomDrive(system: System, loads: string, references: number, probes: number): Drive {
  return {
    loads: [...loads].map((kind, k) =>
      kind === "d" ? randomVector(system, 100 + k) : randomSparse(system, 24, 100 + k)
    ),
    references: Array.from({ length: references }, (_, k) => randomVector(system, 200 + k)),
    probes: Array.from({ length: probes }, (_, k) => randomSparse(system, 24, 300 + k)),
  };
}

function randomState(system: System): State {
  return { u: randomVector(system, 1), v: randomVector(system, 2) };
}

/** Steps `first` to `end` − 1 of one seeded run, with the energy after those that `wanted` picks. */
function batchOf(drive: Drive, first: number, end: number, wanted = (_: number) => true): Batch {
  const amplitudes = ({ length }: unknown[], seed: number) =>
    randomNumbers(end * length, seed).slice(first * length);
  return {
    steps: end - first,
    loadAmplitudes: amplitudes(drive.loads, 3),
    referenceAmplitudes: amplitudes(drive.references, 4),
    energySteps: [...Array(end - first).keys()].filter((step) => wanted(first + step)),
  };
}

interface Subject {
  system: System;
  backend: Backend;
  tolerance: (typeof TOLERANCES)["f64"];
}

async function withStepper(
  { backend, system }: Subject,
  action: (stepper: Stepper) => Promise<void>,
): Promise<void> {
  using operator = await backend.load(system);
  using stepper = await operator.stepper(STEP);
  await action(stepper);
}

async function checkProduct({ backend, system, tolerance }: Subject) {
  using operator = await backend.load(system);
  const x = randomVector(system, 5);
  const product = await operator.applyStiffness(x);
  assertNear(product, assembledProduct(system, "stiffness")(x), tolerance.product, "K x");
  assert(product.every((value, slot) => value === 0 || !system.space.fixed[slot]));
  assertEquals(await operator.applyStiffness(x, 3), product);
  assertEquals(x, randomVector(system, 5));
}

async function checkLanczos({ backend, system, tolerance }: Subject) {
  const K = assembledProduct(system, "stiffness");
  const solve = blockDiagonal(system, invertBlocks(system, massBlocks(system)));
  const start = randomVector(system, 6);
  const alpha: number[] = [];
  const beta: number[] = [];
  let [w, p] = [start, start.map(() => 0)] as Float64Array[];
  while (alpha.length < 8) {
    const norm = Math.sqrt(dot(w, solve(w)));
    const old = p;
    p = w.map((value) => value / norm);
    const q = solve(p);
    const image = K(q);
    const quotient = dot(q, image);
    w = linearCombination([1, image], [-quotient, p], [-norm, old]);
    alpha.push(quotient);
    beta.push(Math.sqrt(dot(w, solve(w))));
  }
  using operator = await backend.load(system);
  using lanczos = await operator.lanczos(start);
  const parts = [await lanczos.extend(3), await lanczos.extend(5)];
  assertNear(parts.flatMap((part) => part.alpha), alpha, tolerance.run, "α");
  assertNear(parts.flatMap((part) => part.beta), beta, tolerance.run, "β");
}

/** Each drive replaces the one before it, so that anything left over from that one shows. */
function checkSteps(subject: Subject) {
  const { system, tolerance } = subject;
  const { K, M, S, exactMass } = matricesOf(system);
  const drives = [
    randomDrive(system, "dsds", 2, 3),
    randomDrive(system, "ss", 0, 1),
    randomDrive(system, "d".repeat(32), 32, 0),
    randomDrive(system, "", 1, 0),
  ];
  return withStepper(subject, async (stepper) => {
    const rest = new Float64Array(system.space.size);
    assert(Object.values(await stepper.readState()).every((x) => dot(x, x) === 0));
    await stepper.writeState(randomState(system));
    for (const [n, drive] of drives.entries()) {
      const old = await stepper.readState();
      const batch = batchOf(drive, n, n + 1);
      await stepper.setDrive(drive);
      const seen = await stepper.advance(batch);
      const { u, v } = await stepper.readState();
      const sum = (vectors: Drive["loads"], amplitudes: Float64Array) =>
        vectors.reduce<Float64Array>(
          (total, x, k) => linearCombination([1, total], [amplitudes[k], dense(system, x)]),
          rest,
        );
      const inertia = M(linearCombination([1 / STEP, v], [-1 / STEP, old.v]));
      const friction = S(linearCombination([0.5, v], [0.5, old.v]));
      const force = linearCombination([1, sum(drive.loads, batch.loadAmplitudes)], [-1, K(old.u)]);
      assertNear(linearCombination([1, inertia], [1, friction]), force, tolerance.run, "the step");
      assertNear(u, linearCombination([1, old.u], [STEP, v]), tolerance.product, "u");
      assert([u, v].every((x) => x.every((value, i) => value === 0 || !system.space.fixed[i])));

      const energy = (dot(v, M(v)) + dot(u, K(old.u))) / 2;
      assertNear(seen.energies, [energy], tolerance.product, "the energy");
      assertEquals(seen.probes.length, drive.probes.length);
      drive.probes.forEach((probe, k) => {
        // A random sum may cancel, so its rounding is measured against its terms.
        const terms = dense(system, probe).map((weight, i) => weight * old.u[i]);
        const bound = tolerance.product * Math.sqrt(dot(terms, terms));
        assertAlmostEquals(seen.probes[k], terms.reduce((a, b) => a + b), bound, "a probe");
      });
      const e = linearCombination([1, old.u], [
        -1,
        sum(drive.references, batch.referenceAmplitudes),
      ]);
      assertEquals(seen.squaredErrors.length, drive.references.length > 0 ? 2 : 0);
      seen.squaredErrors.forEach((squared, k) =>
        assertNear([squared], [dot(e, [exactMass, K][k](e))], tolerance.product, `norm ${k}`)
      );
    }
  });
}

async function checkBatching(subject: Subject, steps: number) {
  const { system } = subject;
  const drive = randomDrive(system, "sd", 2, 2);
  const some = (step: number) => step % 3 === 1;
  const runs: Record<string, number[]>[] = [];
  for (const cuts of [[0, steps], [0, 1, 1, 4, steps - 2, steps]]) {
    const run: Record<string, number[]> = { squaredErrors: [], probes: [], energies: [] };
    let state = randomState(system);
    await withStepper(subject, async (stepper) => {
      await stepper.setDrive(drive);
      for (let k = 1; k < cuts.length; k++) {
        // Another state passes through in between, as a new process would start from nothing.
        await stepper.writeState(randomState(system));
        await stepper.advance(batchOf(drive, 0, k % 2));
        await stepper.writeState(state);
        const seen = await stepper.advance(batchOf(drive, cuts[k - 1], cuts[k], some));
        for (const [name, values] of Object.entries(seen)) run[name].push(...values);
        state = await stepper.readState();
      }
    });
    runs.push({ ...run, u: [...state.u], v: [...state.v] });
  }
  assertEquals(runs[0].probes.length, 2 * steps);
  assertEquals(runs[0].energies.length, [...Array(steps).keys()].filter(some).length);
  assert(Object.values(runs[0]).flat().every(Number.isFinite));
  assertEquals(runs[1], runs[0]);
}

function checkEnergy(subject: Subject, steps: number, lossy: boolean) {
  const { system, tolerance } = subject;
  return withStepper(subject, async (stepper) => {
    await stepper.writeState(randomState(system));
    const { energies } = await stepper.advance(batchOf(randomDrive(system, "", 0, 0), 0, steps));
    assertEquals(energies.length, steps);
    assertGreater(energies[steps - 1], 0);
    if (lossy) energies.subarray(1).forEach((energy, n) => assertLess(energy, energies[n]));
    else assertNear(energies, energies.map(() => energies[0]), tolerance.run / 10, "the energy");
  });
}

/** Runs the suite as steps of a test. */
export async function checkConformance(test: Deno.TestContext, backend: Backend): Promise<void> {
  const tolerance = TOLERANCES[backend.description.precision];
  for (const spec of [{ name: "EJ1" }, { name: "EJ1*", gamma: 2 }, { name: "N1" }] as const) {
    // One run is long enough for a backend to cut it into pieces of its own.
    const element = createElement(spec);
    const steps = spec.name === "EJ1" ? 1100 : 12;
    // Five cells a side make several patches and several workgroups of each kind.
    const on = (cells: number, lossy: boolean): Subject => (
      { backend, tolerance, system: buildSystem(mixedDomain(cells, lossy), element) }
    );
    const check = (name: string, action: () => Promise<void>) =>
      test.step(`${spec.name}: ${name}`, action);
    await check("K x equals the assembled product", () => checkProduct(on(5, false)));
    if (element.lumped) {
      await check("Lanczos follows its recurrence", () => checkLanczos(on(5, false)));
    }
    await check("a step and its observations are the scheme's", () => checkSteps(on(5, false)));
    await check("so are those of a damped step", () => checkSteps(on(5, true)));
    await check("batches and restarts change no digit", () => checkBatching(on(2, true), steps));
    await check("the energy is conserved", () => checkEnergy(on(2, false), steps, false));
    await check("damping takes energy in every step", () => checkEnergy(on(2, true), 12, true));
  }
}
