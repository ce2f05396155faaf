/**
 * Turns a field and its rate at t = 0 into a discrete field u and its momentum p = M ∂t u + S u.
 *
 * The steps conserve p along every static field, which is one without curl. Whatever part p has
 * there makes the field drift for ever, or holds it against the damping S. In Maxwell's equations p
 * is curl H and has no such part, so it is taken out here.
 */
import type { Host } from "../cpu/host.ts";
import { massBlocks, sheetBlocks } from "../fem/blocks.ts";
import type { Material } from "../fem/domain.ts";
import { hierarchical, LOCAL_FUNCTIONS } from "../fem/element.ts";
import { admittance } from "../fem/face.ts";
import type { FieldCode } from "../fem/field.ts";
import { isZeroEverywhere, wholeDomain, wholeDot, withHalo } from "../fem/parts/whole.ts";
import { fromHierarchical } from "../fem/projection/change_basis.ts";
import { cellMetrics, type System } from "../fem/system.ts";
import { isotropic, meanValue, type Tensor } from "../fem/tensor.ts";
import { identity, solve } from "../linalg/dense.ts";
import { packedIndex } from "../linalg/packed.ts";
import { boundingBox } from "../mesh/extent.ts";
import { measuredSize } from "../mesh/mesh.ts";
import { plus } from "./starter.ts";

/** The shift that tells static fields from waves, over the square of a wave's lowest frequency. */
const STATIC_SHIFT = 1e-5;
/** The wavelength, in cells, at which the projection weighs a field's value and its curl alike. */
const BALANCED_CELLS = 16;

/** Each code writes a vector and then its curl. */
export interface InitialCode {
  field: FieldCode;
  rate: FieldCode;
}

export interface InitialState {
  u: Float64Array;
  momentum: Float64Array;
  /** The static part that was taken out of the rate, over the whole in the energy norm. */
  staticShare: number;
}

/** ω² for a wavelength in the slowest material. */
function squaredFrequency({ domain: { materials } }: System, wavelength: number): number {
  const slowness = Math.max(...materials.map((m) => meanValue(m.epsilon) * meanValue(m.mu)));
  return (2 * Math.PI / wavelength) ** 2 / slowness;
}

/** The system with another coefficient in place of ε. */
function withMass(system: System, coefficient: (material: Material) => Tensor): System {
  const materials = system.domain.materials.map((m) => ({ ...m, epsilon: coefficient(m) }));
  const mass = cellMetrics(system.domain, "mass", coefficient);
  return {
    ...system,
    domain: { ...system.domain, materials },
    metrics: { ...system.metrics, mass },
  };
}

/** The system whose projection solves with shift · M + K. */
function shifted(system: System, shift: number): System {
  return withMass(
    system,
    (
      { epsilon: [xx, yy, zz, xy, xz, yz] },
    ) => [shift * xx, shift * yy, shift * zz, shift * xy, shift * xz, shift * yz],
  );
}

function applyBlocks({ space }: System, blocks: Float64Array, x: Float64Array): Float64Array {
  const { blockStart, entryStart } = space;
  const result = new Float64Array(x.length);
  for (let block = 0; block + 1 < blockStart.length; block++) {
    const first = blockStart[block];
    const size = blockStart[block + 1] - first;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        const entry = blocks[entryStart[block] + packedIndex(row, column)];
        result[first + row] += entry * x[first + column];
      }
    }
  }
  return result;
}

/** M x, with the mass that the element steps with. */
function applyMass(host: Host, system: System, x: Float64Array): Float64Array {
  return system.element.lumped
    ? applyBlocks(system, massBlocks(system), x)
    : host.applyExactMass(system, x);
}

/** S x, of the conductivity and the absorbing faces. */
function applyDamping(host: Host, system: System, x: Float64Array): Float64Array {
  const { absorbingFaces, materials } = system.domain;
  const absorbed = applyBlocks(system, sheetBlocks(system, absorbingFaces, admittance), x);
  if (materials.every(({ sigma }) => sigma === 0)) return absorbed;
  return plus(absorbed, 1, applyMass(host, withMass(system, ({ sigma }) => isotropic(sigma)), x));
}

/** Turns a load on the system's own basis into that on the hierarchical functions. */
function toHierarchicalLoad(system: System, owned: Float64Array): Float64Array {
  const { element, space: { slots, fixed, size, part } } = system;
  const load = withHalo(system, owned);
  const sharers = new Float64Array(size);
  for (const slot of slots) sharers[slot]++;
  part?.halo.fill(sharers);
  // Column j holds the coefficients of shape j in the own basis. They are integers.
  const entries = solve(element.toShapes, identity(element.shapes.length))
    .flatMap((row, own) => row.map((entry, shape) => ({ own, shape, weight: Math.round(entry) })))
    .filter(({ own, shape, weight }) => own !== shape && weight !== 0);
  const result = new Float64Array(owned);
  for (let first = 0; first < slots.length; first += LOCAL_FUNCTIONS) {
    for (const { own, shape, weight } of entries) {
      const from = slots[first + own];
      const to = slots[first + shape];
      if (!fixed[to]) result[to] += weight * load[from] / sharers[from];
    }
  }
  return result;
}

/** (ε ∂t E + σ E, v) + ⟨Y n × E, n × v⟩ on the hierarchical functions. */
function exactMomentum(host: Host, system: System, { field, rate }: InitialCode): Float64Array {
  const inShapes = { ...system, element: hierarchical(system.element) };
  const { absorbingFaces: faces, materials } = wholeDomain(system);
  const conducts = materials.some(({ sigma }) => sigma > 0);
  const ofRate = host.assembleLoad(inShapes, {
    field: rate,
    volume: { terms: [{ vector: 0, pairing: "epsilon" }] },
  }, 0);
  const ofField = host.assembleLoad(inShapes, {
    field,
    volume: conducts ? { terms: [{ vector: 0, pairing: "sigma" }] } : undefined,
    surface: { vector: 0, faces, admittance: true },
  }, 0);
  return plus(ofRate, 1, ofField);
}

/**
 * Finds the static part of M⁻¹p, for a load p on the hierarchical functions. δ (δM + K)⁻¹ p is M⁻¹p
 * on the static fields, and δ / (δ + ω²) of that on a mode. So it finds them all: gradients, and the
 * fields between conductors and around holes.
 */
function staticPart(host: Host, system: System, load: Float64Array): Float64Array {
  if (isZeroEverywhere(system, load)) return load;
  const { min, max } = boundingBox(wholeDomain(system).mesh.points);
  const diameter = Math.hypot(...max.map((x, axis) => x - min[axis]));
  const shift = STATIC_SHIFT * squaredFrequency(system, 2 * diameter);
  using projector = host.projector(shifted(system, shift));
  return fromHierarchical(system, projector.solve(load)).map((entry) => shift * entry);
}

/** With this shift the result has no unit of length in it, and a fault on a wall stays near it. */
function project(host: Host, system: System, { field, rate }: InitialCode) {
  const shift = squaredFrequency(system, BALANCED_CELLS * measuredSize(wholeDomain(system).mesh));
  using projector = host.projector(shifted(system, shift));
  return [projector.project(field, 0), projector.project(rate, 0)];
}

/**
 * The rate is projected. M⁻¹ times its exact load would have no static part either, but with a
 * lumped mass its error grows with the flatness of the cells.
 */
export function projectInitialField(host: Host, system: System, code: InitialCode): InitialState {
  const [{ coefficients: u, norms: [, curlNorm] }, rate] = project(host, system, code);

  // First the static part that the formulas themselves have, as a field with charges in a conductor.
  const given = staticPart(host, system, exactMomentum(host, system, code));
  const v = plus(rate.coefficients, -1, given);
  const inertia = applyMass(host, system, v);
  const staticEnergy = wholeDot(system, given, host.applyExactMass(system, given));
  const energy = staticEnergy + wholeDot(system, v, inertia) + curlNorm ** 2;

  // Then what the projection, the lumping and the quadrature have left.
  const whole = plus(inertia, 1, applyDamping(host, system, u));
  const left = staticPart(host, system, toHierarchicalLoad(system, whole));
  const momentum = plus(whole, -1, host.applyExactMass(system, left));
  return { u, momentum, staticShare: Math.sqrt(staticEnergy / energy) || 0 };
}
