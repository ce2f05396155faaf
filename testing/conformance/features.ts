/** The checks of local steps, dispersive media and the matched layer. */
import { assert, assertAlmostEquals, assertGreater } from "@std/assert";
import type { Conduction } from "../../lib/fem/domain.ts";
import { buildSpace } from "../../lib/fem/space.ts";
import type { System } from "../../lib/fem/system.ts";
import { isotropic } from "../../lib/fem/tensor.ts";
import { dot } from "../../lib/linalg/dense.ts";
import { matricesOf, sheetProduct, stretchedMatrices, volumeProduct } from "../plain_scheme.ts";
import { assertNear, linearCombination, randomVector } from "../systems.ts";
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

/** v changes by τ W (f − K u − S v), and the energy by the work of the load and the loss. */
export function checkLocalSteps(subject: Subject) {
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
export function conductionsFor({ topology }: System["domain"], lumped: boolean): Conduction[] {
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

function productAt(system: System, place: Conduction["place"]) {
  if ("faces" in place) return sheetProduct(system, place.faces, () => 1);
  assert("material" in place, "these systems have no wires");
  return volumeProduct(system, (index) => index === place.material ? place.tensor : isotropic(0));
}

/** Follows each branch's current i and charge q by the trapezoidal rule for L i' + R i + E q = v. */
export function checkConductions(subject: Subject) {
  const { system, tolerance } = subject;
  const { K, M, S } = matricesOf(system);
  const rest: Float64Array = new Float64Array(system.space.size);
  const circuits = system.domain.conductions!.map(({ place, admittance }) => ({
    ...admittance,
    B: productAt(system, place),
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
export function withLayer(domain: System["domain"]): System["domain"] {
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
export function checkLayer(subject: Subject) {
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

/** Three slices of the cube have three depths, and the first halving comes twice. */
export function withLocalSteps(subject: Subject): Subject {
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
