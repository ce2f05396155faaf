/**
 * Starts leapfrog from a field and its rate at t = 0.
 *
 * The steps conserve the momentum p = M ∂t u + S u along every static field, which is one without
 * curl. Whatever part p has there makes the field drift for ever, or holds it against the damping S.
 * In Maxwell's equations p is curl H and has no such part, so it is taken out here, exactly.
 */
import type { Host } from "../cpu/host.ts";
import { hierarchical, LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { FieldCode } from "../fem/field.ts";
import type { LoadForm } from "../fem/load_form.ts";
import { seededNoise } from "../fem/space.ts";
import { cellMetrics, type System } from "../fem/system.ts";
import { meanValue, type Tensor } from "../fem/tensor.ts";
import { dot } from "../linalg/dense.ts";
import { measuredSize } from "../mesh/mesh.ts";
import { boundingBox } from "../mesh/summary.ts";
import { plainSteps, type Stepper } from "../scheme/backend.ts";

/** The vectors that the code of an initial field writes. The first two are a projection's. */
const INITIAL = { value: 0, curl: 1, rate: 2 } as const;

/** The shift that tells static fields from waves, over the square of a wave's lowest frequency. */
const STATIC_SHIFT = 1e-5;
const MOST_CORRECTIONS = 16;
const SETTLED = 1e-7;

export interface InitialState {
  /** The projection of the field. */
  u: Float64Array;
  /** The norm of its curl. */
  curlNorm: number;
  /** M ∂t u + S u, without its static part. */
  momentum: Float64Array;
  /** The norm of the static field that was taken out of the rate. */
  staticNorm: number;
}

/** The system with ε times `shift`, whose projection solves with shift · M + K. */
function shifted(system: System, shift: number): System {
  const scaled = (tensor: Tensor) => tensor.map((entry) => shift * entry) as unknown as Tensor;
  const materials = system.domain.materials.map((m) => ({ ...m, epsilon: scaled(m.epsilon) }));
  const domain = { ...system.domain, materials };
  const mass = cellMetrics(domain, "mass", ({ epsilon }) => epsilon);
  return { ...system, domain, metrics: { ...system.metrics, mass } };
}

/** Turns a load on the hierarchical functions into that on the system's own basis. */
function inOwnBasis({ element, space }: System, load: Float64Array): Float64Array {
  const { slots, fixed, size } = space;
  const sharers = new Float64Array(size);
  for (const slot of slots) sharers[slot]++;
  const entries = element.toShapes.flatMap((row, shape) =>
    row.flatMap((weight, own) => shape === own || weight === 0 ? [] : [{ shape, own, weight }])
  );
  const result = new Float64Array(load);
  for (let first = 0; first < slots.length; first += LOCAL_FUNCTIONS) {
    for (const { shape, own, weight } of entries) {
      const from = slots[first + shape];
      const to = slots[first + own];
      if (!fixed[to]) result[to] += weight * load[from] / sharers[from];
    }
  }
  return result;
}

/** (ε ∂t E + σ E, v) + ⟨Y n × E, n × v⟩ */
function momentumForm({ domain: { absorbingFaces } }: System, field: FieldCode): LoadForm {
  return {
    field,
    volume: {
      terms: [
        { vector: INITIAL.rate, pairing: "epsilon" },
        { vector: INITIAL.value, pairing: "sigma" },
      ],
    },
    surface: { vector: INITIAL.value, faces: absorbingFaces, admittance: true },
  };
}

/** `field` writes E, curl E and ∂t E. */
export function projectInitialField(host: Host, system: System, field: FieldCode): InitialState {
  const { mesh, materials } = system.domain;
  const slowness = Math.max(...materials.map((m) => meanValue(m.epsilon) * meanValue(m.mu)));
  const squaredFrequency = (wavelength: number) => (2 * Math.PI / wavelength) ** 2 / slowness;

  // With this weight on the values, a mismatch on a wall spoils only the few cells beside it.
  const nearField = shifted(system, squaredFrequency(16 * measuredSize(mesh)));
  const { coefficients: u, norms: [, curlNorm] } = host.project(nearField, field, 0);

  const inShapes = { ...system, element: hierarchical(system.element) };
  const load = host.assembleLoad(inShapes, momentumForm(system, field), 0);
  if (load.every((entry) => entry === 0)) return { u, curlNorm, momentum: load, staticNorm: 0 };

  // δ (δM + K)⁻¹ p is M⁻¹p on the static fields, and δ / (δ + ω²) of that on a mode. So it finds
  // them all: gradients, and the fields between conductors and around holes.
  const { min, max } = boundingBox(mesh.points);
  const diameter = Math.hypot(...max.map((x, axis) => x - min[axis]));
  const shift = STATIC_SHIFT * squaredFrequency(2 * diameter);
  const staticRate = solveShifted(host, inShapes, shift, load).map((entry) => shift * entry);
  const staticLoad = host.applyExactMass(inShapes, staticRate);
  const momentum = inOwnBasis(system, load.map((entry, slot) => entry - staticLoad[slot]));
  return { u, curlNorm, momentum, staticNorm: Math.sqrt(Math.abs(dot(staticRate, staticLoad))) };
}

function solveShifted(host: Host, system: System, shift: number, load: Float64Array) {
  using projector = host.projector(shifted(system, shift));
  return projector.solve(load);
}

const plus = (a: Float64Array, factor: number, b: Float64Array) =>
  a.map((entry, slot) => entry + factor * b[slot]);

/** Applies the matrices of a stepper by trial steps, and leaves it without a drive. */
export class Starter {
  private constructor(
    private readonly system: System,
    private readonly stepper: Stepper,
    /** τ, in the solver's units. */
    readonly step: number,
  ) {}

  static async open(system: System, stepper: Stepper): Promise<Starter> {
    const noise = seededNoise(system.space);
    await stepper.setDrive({ loads: [], references: [], probes: [] });
    await stepper.writeState({ u: new Float64Array(noise.length), v: noise });
    await stepper.advance(plainSteps(1));
    const { u, v } = await stepper.readState();
    return new Starter(system, stepper, dot(u, v) / dot(v, v));
  }

  get #zero(): Float64Array {
    return new Float64Array(this.system.space.size);
  }

  /** The rate before and after a step, with the stepper's own rounding in both. */
  async #trial(u: Float64Array, v: Float64Array, amplitudes = new Float64Array(0)) {
    await this.stepper.writeState({ u, v });
    const { v: before } = await this.stepper.readState();
    await this.stepper.advance(plainSteps(1, amplitudes));
    const { v: after } = await this.stepper.readState();
    return { before, after };
  }

  /** (M + τS/2)⁻¹ load */
  async rateOf(load: Float64Array): Promise<Float64Array> {
    if (load.every((entry) => entry === 0)) return load;
    await this.stepper.setDrive({ loads: [load], references: [], probes: [] });
    const { after } = await this.#trial(this.#zero, this.#zero, Float64Array.of(1));
    await this.stepper.setDrive({ loads: [], references: [], probes: [] });
    return after.map((entry) => entry / this.step);
  }

  /** What a step's damping takes from a rate: τ (M + τS/2)⁻¹ S v. */
  async #damped(v: Float64Array): Promise<Float64Array> {
    const { before, after } = await this.#trial(this.#zero, v);
    return plus(before, -1, after);
  }

  /**
   * Writes the state of the field u, given `rateOf` its momentum p. The state's rate v is that of
   * t = −τ/2, for which (M − τS/2) v = p − S u + τ K u / 2 keeps the start of second order.
   */
  async start(u: Float64Array, momentumRate: Float64Array): Promise<void> {
    const { after: pulled } = await this.#trial(u, this.#zero);
    const lost = await this.#damped(u);
    // The equation, times (M + τS/2)⁻¹, is C v = goal. C is a step's damping: v − damped(v).
    const goal = plus(plus(momentumRate, -1 / this.step, lost), -1 / 2, pulled);
    let v = goal;
    let residual = await this.#damped(v);
    for (let count = 0; count < MOST_CORRECTIONS; count++) {
      if (dot(residual, residual) <= SETTLED ** 2 * dot(goal, goal)) break;
      // The eigenvalues of C lie in (−1, 1], so adding C · residual never diverges.
      v = plus(v, 1, plus(residual, -1, await this.#damped(residual)));
      residual = plus(plus(goal, -1, v), 1, await this.#damped(v));
    }
    // This restores the momentum exactly, however much of the residual is left.
    await this.stepper.writeState({ u: plus(u, this.step, residual), v: plus(v, 1, residual) });
  }
}
