import { assert, assertAlmostEquals, assertEquals, assertGreater, assertLess } from "@std/assert";
import fc from "fast-check";
import { gradedCube } from "../../../bench/special_meshes.ts";
import { withEngine } from "../../../testing/engine.ts";
import {
  blockInverse,
  localInverse,
  matricesOf,
  sheetProduct,
} from "../../../testing/plain_scheme.ts";
import { linearCombination, randomVector } from "../../../testing/systems.ts";
import { uniformDomain } from "../../fem/domain.ts";
import { createElement } from "../../fem/element.ts";
import { pointFunctional } from "../../fem/evaluate.ts";
import { withFaces } from "../../fem/face_kinds.ts";
import { freeSlots } from "../../fem/free_matrix.ts";
import { buildSystem } from "../../fem/system.ts";
import { dot } from "../../linalg/dense.ts";
import { cubeMesh } from "../../mesh/cube.ts";
import { locatePoints } from "../../mesh/locate.ts";
import { boundaryFaces } from "../../mesh/topology.ts";
import { plainSteps } from "../../scheme/backend.ts";
import { pulseLoad } from "../../physics/sources/pulse.ts";
import { stabilityLimit } from "../stability.ts";
import { gainOf, planLocalSteps } from "./plan.ts";

const element = createElement({ name: "EJ1" });

/** Conducting walls, and in the smallest cube of cells a sheet of this conductance on inner faces. */
function cornerSystem(cells, power, conductance = 0) {
  const domain = uniformDomain(gradedCube(cells, power));
  const { faceCells } = domain.topology;
  const faces = Uint32Array.from(domain.topology.faces.subarray(0, faceCells.length / 2).keys())
    .filter((face) => faceCells[2 * face + 1] > 0 && faceCells[2 * face + 1] < 6);
  const admittance = { capacitance: 0, conductance, branches: [] };
  return buildSystem({
    ...withFaces(domain, "pec", boundaryFaces(domain.topology)),
    conductions: conductance > 0 ? [{ place: { faces }, admittance }] : [],
  }, element);
}

async function planned(engine, system, demands = {}) {
  const limit = await stabilityLimit(engine, system);
  return { limit, ...await planLocalSteps(engine, system, { limit, ...demands }) };
}

Deno.test("a uniform mesh keeps one step, and a graded one saves most of its work", () =>
  withEngine(async (engine) => {
    for (const family of ["regular", "jittered"]) {
      const system = buildSystem(uniformDomain(cubeMesh(family, 6)), element);
      const limit = await stabilityLimit(engine, system);
      assertEquals(await planLocalSteps(engine, system, { limit }), undefined);
      assertEquals(await planLocalSteps(engine, system, { limit, step: 1.5 * limit }), undefined);
    }
    const { limit, ...plan } = await planned(engine, cornerSystem(10, 1.3));
    assertGreater(gainOf(plan, limit), 4);
    const frequency = 0.01 / limit;
    const followed = await planned(engine, cornerSystem(10, 1.3), { frequency });
    assertLess(2 * Math.PI * frequency * followed.step, 0.15);
  }));

/** Cholesky's method succeeds just for a positive definite matrix. */
function isPositiveDefinite(rows) {
  return rows.every((row, i) => {
    for (let j = 0; j <= i; j++) {
      const rest = row[j] - dot(row.subarray(0, j), rows[j].subarray(0, j));
      row[j] = j < i ? rest / rows[j][j] : Math.sqrt(rest);
    }
    return row[i] > 0;
  });
}

Deno.test("the plan is stable at both ends of the spectrum, by dense matrices", () =>
  withEngine(async (engine) => {
    const isStable = async (power, conductance, ratio) => {
      const plain = cornerSystem(2, power, conductance);
      const limit = await stabilityLimit(engine, plain);
      const plan = await planLocalSteps(engine, plain, { limit, step: ratio * limit });
      fc.pre(plan !== undefined);
      const { system, step, local: { depths, substeps } } = plan;
      const { K, M } = matricesOf(system);
      const S = sheetProduct(
        system,
        system.domain.conductions[0]?.place.faces ?? [],
        () => conductance,
      );
      const blocks = blockInverse(system, (x) => linearCombination([1, M(x)], [step / 2, S(x)]));
      const W = localInverse(system, depths, substeps, blocks);
      const free = freeSlots(system.space);
      const dense = (product) =>
        Array.from(free, (slot) => {
          const unit = new Float64Array(system.space.size);
          unit[slot] = 1;
          const image = product(unit);
          return Float64Array.from(free, (row) => image[row]);
        });
      const lower = dense(W);
      const load = dense((x) => linearCombination([step / 2, S(x)], [step ** 2 / 4, K(x)]));
      // W⁻¹ − τS/2 − τ²K/4, between two W. All three matrices are symmetric.
      const loaded = lower.map((row) => Float64Array.from(load, (column) => dot(row, column)));
      const upper = lower.map((row, i) => row.map((entry, j) => entry - dot(loaded[i], lower[j])));
      assert(isPositiveDefinite(lower), "the lower end");
      assert(isPositiveDefinite(upper), "the upper end");
    };
    const between = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((x) => x / 10);
    await fc.assert(
      fc.asyncProperty(between(3.5, 4.5), fc.constantFrom(0, 0.05), between(3, 6), isStable),
      {
        seed: 1,
        numRuns: 3,
        examples: [[5, 50, 6]],
      },
    );
  }));

Deno.test("the energy is conserved to rounding over 100,000 steps", () =>
  withEngine(async (engine) => {
    const { system, step, local } = await planned(engine, cornerSystem(3, 1.8));
    assertGreater(local.substeps.length, 1);
    using operator = await engine.backend.load(system);
    using stepper = await operator.stepper(step, local.substeps);
    await stepper.writeState({ u: randomVector(system, 1), v: randomVector(system, 2) });
    const energySteps = Array.from({ length: 101 }, (_, k) => 1000 * k);
    const { energies } = await stepper.advance({ ...plainSteps(100_001), energySteps });
    for (const energy of energies) assertAlmostEquals(energy / energies[0], 1, 1e-12);
  }));

const PULSE = { frequency: 0.5, bandwidth: 1, isTapered: true };

/** [samples × 2] A dipole in the smallest cell, seen from beside it and from afar. */
async function signals(engine, { system, step, substeps }, samples, stepsBetween) {
  const near = system.domain.mesh.points[5];
  const points = [[0.6, 0.4, 0.3], [0.4, 0.7, 0.5], [0.6 / near, 0.5 / near, 0.7 / near]];
  const [dipole, ...probes] = locatePoints(
    system.domain.mesh,
    points.map((p) => p.map((x) => near * x)),
  )
    .map((locations) => pointFunctional(system, locations, [1, 0.5, 0.2]));
  using operator = await engine.backend.load(system);
  using stepper = await operator.stepper(step, substeps);
  await stepper.setDrive({ loads: [dipole], references: [], probes });
  const steps = samples * stepsBetween;
  const amplitudes = Float64Array.from({ length: steps }, (_, n) => pulseLoad(PULSE, step, n));
  const seen = await stepper.advance(plainSteps(steps, amplitudes));
  return [0, 1].map((k) =>
    Array.from({ length: samples }, (_, n) => seen.probes[2 * n * stepsBetween + k])
  );
}

function distance(found, exact) {
  const difference = found.map((value, n) => value - exact[n]);
  return Math.sqrt(dot(difference, difference) / dot(exact, exact));
}

for (const conductance of [0.05, 5]) {
  Deno.test(`with a source and a sheet of ${conductance} in the finest cells, the error is of second order`, () =>
    withEngine(async (engine) => {
      const plain = cornerSystem(4, 2, conductance);
      const { system, step, local, limit } = await planned(engine, plain, { frequency: 1 });
      assertGreater(step, 3 * limit);
      const samples = Math.floor(4.5 / step);
      const fine = Math.ceil(step / limit / 0.9);
      const single = (parts) =>
        signals(engine, { system: plain, step: step / parts }, samples, parts);
      const [coarser, finer] = [await single(fine), await single(2 * fine)];
      // Richardson's extrapolation of the single step is the exact signal of this mesh.
      const exact = finer.map((own, k) => own.map((value, n) => (4 * value - coarser[k][n]) / 3));
      const errors = [];
      for (const parts of [1, 2]) {
        const substeps = local.substeps.map((own) => ({ ...own, weight: own.weight / parts ** 2 }));
        const found = await signals(
          engine,
          { system, step: step / parts, substeps },
          samples,
          parts,
        );
        errors.push(found.map((own, k) => distance(own, exact[k])));
      }
      for (const k of [0, 1]) {
        assertAlmostEquals(Math.log2(errors[0][k] / errors[1][k]), 2, 0.1);
        // The mesh's own error at four cells a side is above 1e-2.
        assertLess(errors[0][k], 3e-3);
      }
    }));
}
