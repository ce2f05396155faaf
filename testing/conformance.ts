/** What every backend must do, checked against assembled matrices and the scheme's own laws. */
import { assert, assertAlmostEquals, assertEquals, assertGreater, assertLess } from "@std/assert";
import type { Conduction } from "../lib/fem/admittance.ts";
import { createElement } from "../lib/fem/element.ts";
import { buildSpace } from "../lib/fem/space.ts";
import { blockAt, buildSystem, type System } from "../lib/fem/system.ts";
import { isotropic } from "../lib/fem/tensor.ts";
import { dot } from "../lib/linalg/dense.ts";
import type { SparseVector } from "../lib/linalg/sparse.ts";
import type { Backend, Batch, Drive, State, Stepper, Substep } from "../lib/scheme/backend.ts";
import { bendHalf, bentMesh } from "./curved.ts";
import {
  blockInverse,
  deepStiffness,
  localInverse,
  matricesOf,
  sheetProduct,
  stretchedMatrices,
  volumeProduct,
} from "./plain_scheme.ts";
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
  /** With local steps, each tetrahedron's depth. */
  depths?: Uint8Array;
  substeps?: Substep[];
}

async function withStepper(
  { backend, system, substeps }: Subject,
  action: (stepper: Stepper) => Promise<void>,
): Promise<void> {
  using operator = await backend.load(system);
  using stepper = await operator.stepper(STEP, substeps);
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

/** The inverse mass of a step, with the subject's substeps. */
function inverseOf({ system, depths, substeps = [] }: Subject, step: number, S: Product): Product {
  const { M } = matricesOf(system);
  const blocks = blockInverse(system, (x) => linearCombination([1, M(x)], [step / 2, S(x)]));
  return localInverse(system, depths!, substeps, blocks);
}

async function checkLanczos(subject: Subject, fromDepth = 0) {
  const { backend, system, tolerance, depths, substeps } = subject;
  const deeper = substeps?.filter(({ depth }) => depth > fromDepth);
  const pencil = deeper &&
    { step: STEP, substeps: deeper, fromDepth, withDamping: fromDepth === 0 };
  const isDeep = new Uint8Array(system.space.size);
  const { blockStart } = system.space;
  depths?.forEach((depth, cell) => {
    for (let point = 0; point < 8 && depth > 0; point++) {
      const block = blockAt(system, cell, point);
      isDeep.fill(1, blockStart[block], blockStart[block + 1]);
    }
  });
  const { S } = matricesOf(system);
  const deepS: Product = (x) => S(x).map((value, slot) => isDeep[slot] ? value : 0);
  const stiffness = depths
    ? deepStiffness(system, depths, fromDepth)
    : assembledProduct(system, "stiffness");
  const K: Product = (x) =>
    linearCombination([1, stiffness(x)], [pencil?.withDamping ? 2 / STEP : 0, deepS(x)]);
  const solve = inverseOf({ ...subject, substeps: deeper }, STEP, deepS);
  const start = K(randomVector(system, 6));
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
  using lanczos = await operator.lanczos(start, pencil);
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

/** v changes by τ W (f − K u − S v), and the energy by the work of the load and the loss. */
function checkLocalSteps(subject: Subject) {
  const { system, tolerance } = subject;
  const { K, S } = matricesOf(system);
  const W = inverseOf(subject, STEP, S);
  const drive = randomDrive(system, "ds", 0, 0);
  return withStepper(subject, async (stepper) => {
    await stepper.setDrive(drive);
    await stepper.writeState(randomState(system));
    const [before] = (await stepper.advance(batchOf(drive, 0, 1))).energies;
    const old = await stepper.readState();
    const batch = batchOf(drive, 1, 2);
    const [after] = (await stepper.advance(batch)).energies;
    const { u, v } = await stepper.readState();
    const load = linearCombination(
      ...drive.loads.map((
        own,
        k,
      ): [number, Float64Array] => [batch.loadAmplitudes[k], dense(system, own)]),
    );
    const change = W(linearCombination([STEP, load], [-STEP, K(old.u)], [-STEP, S(old.v)]));
    assertNear(linearCombination([1, v], [-1, old.v]), change, tolerance.run, "the step");
    assertNear(u, linearCombination([1, old.u], [STEP, v]), tolerance.product, "u");
    const rate = linearCombination([0.5, v], [0.5, old.v]);
    const work = STEP * (dot(rate, load) - dot(rate, S(rate)));
    assertAlmostEquals(after - before, work, tolerance.product * after);
    assertGreater(Math.abs(work), 10 * tolerance.product * after);
  });
}

/** A sheet with a part of every kind, and for a lumped element a medium with the three poles. */
function conductionsFor({ topology }: System["domain"], lumped: boolean): Conduction[] {
  const branch = (inductance: number, resistance: number, elastance: number) => ({
    inductance,
    resistance,
    elastance,
  });
  const faces = Uint32Array.from(
    { length: 9 },
    (_, k) => Math.floor(k * topology.faces.length / 27),
  );
  const sheet = [branch(0.02, 0, 0), branch(0.01, 2, 0), branch(0, 3, 0)];
  const poles = [branch(0, 0.1, 9), branch(0.002, 0.05, 0), branch(0.001, 0.02, 30)];
  const medium: Conduction = {
    place: { material: 1, tensor: [1, 2, 1.5, 0.2, 0, 0.1] },
    admittance: { capacitance: 0, conductance: 0, branches: poles },
  };
  return [
    { place: { faces }, admittance: { capacitance: 0.3, conductance: 2, branches: sheet } },
    ...lumped ? [medium] : [],
  ];
}

/** Follows each branch's current i and charge q by the trapezoidal rule for L i' + R i + E q = v. */
function checkConductions(subject: Subject) {
  const { system, tolerance } = subject;
  const { K, M, S } = matricesOf(system);
  const rest: Float64Array = new Float64Array(system.space.size);
  const circuits = system.domain.conductions!.map(({ place, admittance }) => ({
    ...admittance,
    B: "faces" in place
      ? sheetProduct(system, place.faces, () => 1)
      : volumeProduct(system, (index) => index === place.material ? place.tensor : isotropic(0)),
    branches: admittance.branches.map((branch) => ({ ...branch, i: rest, q: rest })),
  }));
  return withStepper(subject, async (stepper) => {
    await stepper.writeState({ u: randomVector(system, 1), v: rest });
    for (let n = 0; n < 4; n++) {
      const old = await stepper.readState();
      const { energies } = await stepper.advance(batchOf(randomDrive(system, "", 0, 0), 0, 1));
      const { u, v } = await stepper.readState();
      const rate = linearCombination([0.5, v], [0.5, old.v]);
      const acceleration = linearCombination([1 / STEP, v], [-1 / STEP, old.v]);
      const forces = [M(acceleration), S(rate)];
      let energy = dot(v, M(v)) + dot(u, K(old.u));
      for (const { B, capacitance, conductance, branches } of circuits) {
        forces.push(B(linearCombination([capacitance, acceleration], [conductance, rate])));
        energy += capacitance * dot(v, B(v));
        for (const branch of branches) {
          const { inductance: L, resistance: R, elastance: E, i, q } = branch;
          const Z = 2 * L / STEP + R + STEP * E / 2;
          const mean = linearCombination([1 / Z, rate], [2 * L / STEP / Z, i], [-E / Z, q]);
          branch.i = linearCombination([2, mean], [-1, i]);
          branch.q = linearCombination([1, q], [STEP, mean]);
          forces.push(B(mean));
          energy += L * dot(branch.i, B(branch.i)) + E * dot(branch.q, B(branch.q));
        }
      }
      const total = linearCombination(
        ...forces.map((force): [number, Float64Array] => [-1, force]),
      );
      assertNear(total, K(old.u), tolerance.run, `step ${n}`);
      assertNear(energies, [energy / 2], tolerance.run, "the energy");
    }
  });
}

/** A layer on three sides, which meet in an edge and a corner, in a diagonal material. */
function withLayer(domain: System["domain"]): System["domain"] {
  const inner = { min: [-Infinity, 0.45, -Infinity], max: [0.55, Infinity, 0.6] } as const;
  return {
    ...domain,
    materials: domain.materials.map((own, k) => ({
      ...own,
      epsilon: [2, 1.5, 1 + k, 0, 0, 0],
      mu: [1, 1.2 + k, 1.4, 0, 0, 0],
    })),
    layer: { inner, thickness: 0.45, strength: 30, shift: 2 },
  };
}

/**
 * After a kick, the z-transforms of the field and the load must meet the stretched equation at
 * s = (2/τ)(z − 1)/(z + 1). With z = 3 the sums are complete after a few dozen steps.
 */
function checkLayer(subject: Subject) {
  const { system, tolerance } = subject;
  const z = 3;
  const load = randomVector(system, 1);
  return withStepper(subject, async (stepper) => {
    const drive = { loads: [load], references: [], probes: [] };
    await stepper.setDrive(drive);
    let transform: Float64Array = new Float64Array(load.length);
    for (let n = 0; n < 32; n++) {
      await stepper.advance({
        ...batchOf(drive, 0, 1),
        loadAmplitudes: Float64Array.of(n === 0 ? 1 : 0),
      });
      transform = linearCombination([1, transform], [z ** -(n + 1), (await stepper.readState()).u]);
    }
    const { mass, stiffness, viscous } = stretchedMatrices(system, 2 / STEP * (z - 1) / (z + 1));
    const force = linearCombination(
      [(z - 2 + 1 / z) / STEP ** 2, mass(transform)],
      [(z - 1 / z) / (2 * STEP), matricesOf(system).S(transform)],
      [1, stiffness(transform)],
      [(1 - 1 / z) / STEP, viscous(transform)],
    );
    assertNear(force, load, tolerance.run, "the stretched equation");
  });
}

/** Maxwell's equations have no scale: a run in other units gives the same numbers in those units. */
async function checkScale(subject: Subject, length: number, field: number) {
  const { backend, tolerance, system: { domain, element } } = subject;
  const run = async (length: number, field: number) => {
    const system = buildSystem({
      ...domain,
      mesh: { ...domain.mesh, points: domain.mesh.points.map((x) => length * x) },
      materials: domain.materials.map((own) => ({ ...own, sigma: own.sigma / length })),
    }, element);
    const drive = randomDrive(system, "ds", 0, 2);
    const batch = batchOf(drive, 0, 6);
    const amplified = (by: number) => ({
      ...batch,
      loadAmplitudes: batch.loadAmplitudes.map((a) => by * a),
    });
    using operator = await backend.load(system);
    using stepper = await operator.stepper(length * STEP);
    // The second drive is far stronger than the first, as the two ends of a Gaussian are.
    const seen: number[][] = [];
    for (const peak of [1e-25 * field / length, field / length]) {
      await stepper.setDrive({ ...drive, peaks: [peak, peak] });
      const { probes, energies } = await stepper.advance(amplified(peak));
      seen.push(
        [...probes].map((x) => x / field),
        [...energies].map((x) => x * length / field ** 2),
      );
    }
    return seen;
  };
  const expected = await run(1, 1);
  (await run(length, field)).forEach((own, k) =>
    assertNear(own, expected[k], tolerance.run, `part ${k}`)
  );
}

/** Three slices of the cube have three depths, and the first halving comes twice. */
function withLocalSteps(subject: Subject): Subject {
  const { domain, element } = subject.system;
  const { points, tetrahedra } = domain.mesh;
  const depths = Uint8Array.from(domain.materialOf, (_, cell) => {
    const y = points[3 * tetrahedra[4 * cell] + 1];
    return y < 0.15 ? 2 : y < 0.45 ? 1 : 0;
  });
  const system = { ...subject.system, space: buildSpace(domain, element, depths) };
  const substeps = [[1, 1 / 15], [1, 1 / 40], [2, 1 / 60]]
    .map(([depth, share]) => ({ depth, weight: share * STEP ** 2 }));
  return { ...subject, system, depths, substeps };
}

/** Runs the suite as steps of a test. */
export async function checkConformance(test: Deno.TestContext, backend: Backend): Promise<void> {
  const tolerance = TOLERANCES[backend.description.precision];
  for (const spec of [{ name: "EJ1" }, { name: "EJ1*", gamma: 2 }, { name: "N1" }] as const) {
    const element = createElement(spec);
    // One run is long enough for a backend to cut it into pieces of its own.
    const steps = spec.name === "EJ1" ? 4200 : 12;
    const on = (domain: System["domain"]): Subject => (
      { backend, tolerance, system: buildSystem(domain, element) }
    );
    // Five cells a side make several patches and several workgroups of each kind.
    const lossless = mixedDomain(5, false);
    const lossy = mixedDomain(5, true);
    const small = mixedDomain(2, true);
    const bent = (domain: System["domain"]) => ({
      ...domain,
      mesh: bentMesh(domain.mesh, bendHalf),
    });
    const conducting = (domain: System["domain"]) => (
      { ...domain, conductions: conductionsFor(domain, element.lumped) }
    );
    const check = (name: string, action: () => Promise<void>) =>
      test.step(`${spec.name}: ${name}`, action);
    await check("K x equals the assembled product", () => checkProduct(on(lossless)));
    await check("a step and its observations are the scheme's", () => checkSteps(on(lossless)));
    await check("so are those of a damped step", () => checkSteps(on(lossy)));
    await check("and those on curved cells", () => checkSteps(on(bent(mixedDomain(3, true)))));
    await check("batches and restarts change no digit", () => checkBatching(on(small), steps));
    await check(
      "the energy is conserved",
      () => checkEnergy(on(mixedDomain(2, false)), Math.min(steps, 1000), false),
    );
    await check("damping takes energy in every step", () => checkEnergy(on(small), 12, true));
    if (spec.name === "EJ1*") continue;
    await check("filters follow their circuits", () => checkConductions(on(conducting(lossy))));
    await check(
      "nanometres and huge fields are as good as 1",
      () => checkScale(on(small), 1e-9, 1e30),
    );
    await check("so are light years and tiny fields", () => checkScale(on(small), 1e16, 1e-30));
    if (!element.lumped) continue;
    await check(
      "a matched layer is the stretched equation",
      () => checkLayer(on(withLayer(mixedDomain(3, true)))),
    );
    const local = withLocalSteps(on(bent(lossy)));
    await check("Lanczos follows its recurrence", () => checkLanczos(on(lossless)));
    await check("also with local steps", () => checkLanczos(local));
    await check("and on the deep tetrahedra alone", () => checkLanczos(local, 1));
    await check("a local step is the scheme's", () => checkLocalSteps(local));
    await check(
      "restarts keep the filters, the layer and the local steps",
      () => checkBatching(withLocalSteps(on(withLayer(conducting(mixedDomain(3, true))))), 12),
    );
  }
}
