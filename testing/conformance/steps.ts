/** The checks of a product, of Lanczos' method and of the plain step. */
import { assert, assertAlmostEquals, assertEquals, assertGreater, assertLess } from "@std/assert";
import { blockAt, buildSystem } from "../../lib/fem/system.ts";
import { dot } from "../../lib/linalg/dense.ts";
import type { Drive } from "../../lib/scheme/backend.ts";
import { deepStiffness, matricesOf } from "../plain_scheme.ts";
import {
  assembledProduct,
  assertNear,
  linearCombination,
  type Product,
  randomVector,
} from "../systems.ts";
import {
  batchOf,
  dense,
  inverseOf,
  randomDrive,
  randomState,
  STEP,
  type Subject,
  withStepper,
} from "./subject.ts";

export async function checkProduct({ backend, system, tolerance }: Subject) {
  using operator = await backend.load(system);
  const x = randomVector(system, 5);
  const product = await operator.applyStiffness(x);
  assertNear(product, assembledProduct(system, "stiffness")(x), tolerance.product, "K x");
  assert(product.every((value, slot) => value === 0 || !system.space.fixed[slot]));
  assertEquals(await operator.applyStiffness(x, 3), product);
  assertEquals(x, randomVector(system, 5));
}

export async function checkLanczos(subject: Subject, fromDepth = 0) {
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
export function checkSteps(subject: Subject) {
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

export async function checkBatching(subject: Subject, steps: number) {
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

export function checkEnergy(subject: Subject, steps: number, lossy: boolean) {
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

/** Maxwell's equations have no scale: a run in other units gives the same numbers in those units. */
export async function checkScale(subject: Subject, length: number, field: number) {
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
