/** A system on a backend, and the seeded inputs that the checks give it. */
import type { System } from "../../lib/fem/system.ts";
import type { SparseVector } from "../../lib/linalg/sparse.ts";
import type { Backend, Batch, Drive, State, Stepper, Substep } from "../../lib/scheme/backend.ts";
import { blockInverse, localInverse, matricesOf } from "../plain_scheme.ts";
import {
  linearCombination,
  type Product,
  randomNumbers,
  randomSparse,
  randomVector,
} from "../systems.ts";

/** Of one product, and of whatever takes a solve or many steps. */
export const TOLERANCES = { f64: { product: 1e-13, run: 1e-9 }, f32: { product: 1e-5, run: 1e-4 } };

/** About half the stability limit on these meshes. */
export const STEP = 0.01;

export function dense({ space }: System, vector: Float64Array | SparseVector): Float64Array {
  if (vector instanceof Float64Array) return vector;
  const full = new Float64Array(space.size);
  vector.slots.forEach((slot, i) => full[slot] = vector.values[i]);
  return full;
}

/** `loads` has a letter for each load: d for a dense one, s for a sparse one. */
export function randomDrive(
  system: System,
  loads: string,
  references: number,
  probes: number,
): Drive {
  return {
    loads: [...loads].map((kind, k) =>
      kind === "d" ? randomVector(system, 100 + k) : randomSparse(system, 24, 100 + k)
    ),
    references: Array.from({ length: references }, (_, k) => randomVector(system, 200 + k)),
    probes: Array.from({ length: probes }, (_, k) => randomSparse(system, 24, 300 + k)),
  };
}

export function randomState(system: System): State {
  return { u: randomVector(system, 1), v: randomVector(system, 2) };
}

/** Steps `first` to `end` − 1 of one seeded run, with the energy after those that `wanted` picks. */
export function batchOf(
  drive: Drive,
  first: number,
  end: number,
  wanted = (_: number) => true,
): Batch {
  const amplitudes = ({ length }: unknown[], seed: number) =>
    randomNumbers(end * length, seed).slice(first * length);
  return {
    steps: end - first,
    loadAmplitudes: amplitudes(drive.loads, 3),
    referenceAmplitudes: amplitudes(drive.references, 4),
    energySteps: [...Array(end - first).keys()].filter((step) => wanted(first + step)),
  };
}

export interface Subject {
  system: System;
  backend: Backend;
  tolerance: (typeof TOLERANCES)["f64"];
  /** With local steps, each tetrahedron's depth. */
  depths?: Uint8Array;
  substeps?: Substep[];
}

export async function withStepper(
  { backend, system, substeps }: Subject,
  action: (stepper: Stepper) => Promise<void>,
): Promise<void> {
  using operator = await backend.load(system);
  using stepper = await operator.stepper(STEP, substeps);
  await action(stepper);
}

/** The inverse mass of a step, with the subject's substeps. */
export function inverseOf(
  { system, depths, substeps = [] }: Subject,
  step: number,
  S: Product,
): Product {
  const { M } = matricesOf(system);
  const blocks = blockInverse(system, (x) => linearCombination([1, M(x)], [step / 2, S(x)]));
  return localInverse(system, depths!, substeps, blocks);
}
