/**
 * Turns a field and its rate at t = 0 into a discrete field u and its momentum p = M ∂t u + S u.
 *
 * The steps conserve p along every static field, which is one without curl. Whatever part p has
 * there makes the field drift for ever, or holds it against the damping S. In Maxwell's equations p
 * is curl H and has no such part. So a part that the formulas have is first put down to what may
 * cause it, a current or a wave at an absorbing face, and the rest is taken out.
 */
import type { Host } from "../../cpu/host.ts";
import { applyBlocks, massBlocks, sheetBlocks } from "../../fem/blocks.ts";
import type { Material } from "../../fem/domain.ts";
import { hierarchical } from "../../fem/element.ts";
import { admittance } from "../../fem/face.ts";
import { facesOfKind } from "../../fem/face_kinds.ts";
import type { FieldCode } from "../../fem/field.ts";
import { isZeroEverywhere, wholeDomain, wholeDot } from "../../fem/parts/whole.ts";
import { fromHierarchical, toHierarchicalLoad } from "../../fem/projection/change_basis.ts";
import { cellMetrics, type System } from "../../fem/system.ts";
import { isotropic, meanValue, scaleTensor, type Tensor } from "../../fem/tensor.ts";
import { plus } from "../../linalg/combinations.ts";
import { boundingBox } from "../../mesh/extent.ts";
import { measuredSize } from "../../mesh/mesh.ts";

/** The shift that tells static fields from waves, over the square of a wave's lowest frequency. */
const STATIC_SHIFT = 1e-5;
/** The wavelength, in cells, at which the projection weighs a field's value and its curl alike. */
const BALANCED_CELLS = 16;
/** A smaller static share needs no cause. */
const NEGLIGIBLE_STATIC_SHARE = 0.01;
/** A current is the cause if it leaves under this share of the static part. */
const LEFT_BY_CAUSE = 0.5;

/** Each code writes a vector and then its curl. */
export interface InitialCode {
  field: FieldCode;
  rate: FieldCode;
}

/** What may account for a static part of the formulas' momentum. */
export interface Causes {
  /** (J, v) of the currents at t = 0, on the system's own basis. */
  current?: Float64Array;
  /** If the field lies on absorbing faces, those at which it is no leaving wave. */
  holdingFaces?: Uint32Array;
}

export type InitialState = ReturnType<typeof projectInitialField>;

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
  return withMass(system, ({ epsilon }) => scaleTensor(shift, epsilon));
}

/** M x, with the mass that the element steps with. */
function applyMass(host: Host, system: System, x: Float64Array): Float64Array {
  return system.element.lumped
    ? applyBlocks(system, massBlocks(system), x)
    : host.applyExactMass(system, x);
}

/** M x, with a number for each material in place of ε. */
function applyWeighted(
  host: Host,
  system: System,
  weight: (material: Material) => number,
  x: Float64Array,
): Float64Array {
  if (!system.domain.materials.some(weight)) return new Float64Array(x.length);
  return applyMass(host, withMass(system, (material) => isotropic(weight(material))), x);
}

/** (ε ∂t E + σ E, v) + ⟨Y n × E, n × v⟩ on the hierarchical functions. */
function exactMomentum(host: Host, system: System, { field, rate }: InitialCode): Float64Array {
  const inShapes = { ...system, element: hierarchical(system.element) };
  const domain = wholeDomain(system);
  const faces = facesOfKind(domain, "absorbing");
  const conducts = domain.materials.some(({ sigma }) => sigma > 0);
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

/** With this shift a projection has no unit of length in it, and a fault on a wall stays near it. */
function balancedShift(system: System): number {
  return squaredFrequency(system, BALANCED_CELLS * measuredSize(wholeDomain(system).mesh));
}

function project(host: Host, system: System, { field, rate }: InitialCode) {
  using projector = host.projector(shifted(system, balancedShift(system)));
  return [projector.project(field, 0), projector.project(rate, 0)];
}

/** The size of v ε/σ in one material, which is what relaxes there, over that of the whole field. */
function relaxingShare(host: Host, system: System, u: Float64Array, v: Float64Array, at: Material) {
  const square = (x: Float64Array, time: (material: Material) => number) =>
    wholeDot(system, x, applyWeighted(host, system, (m) => meanValue(m.epsilon) * time(m) ** 2, x));
  const relaxation = ({ epsilon, sigma }: Material) => meanValue(epsilon) / sigma;
  // A rate builds up a field until it relaxes, or until the wave swings back.
  const swing = 1 / Math.sqrt(balancedShift(system));
  const whole = square(u, () => 1) + square(v, (m) => Math.min(swing, relaxation(m)));
  return Math.sqrt(square(v, (m) => m === at ? relaxation(m) : 0) / whole) || 0;
}

/**
 * The rate is projected. M⁻¹ times its exact load would have no static part either, but with a
 * lumped mass its error grows with the flatness of the cells.
 */
export function projectInitialField(
  host: Host,
  system: System,
  code: InitialCode,
  { current, holdingFaces }: Causes,
) {
  const { materials } = system.domain;
  const absorbingFaces = facesOfKind(system.domain, "absorbing");
  const [{ coefficients: u, norms: [, curlNorm] }, rate] = project(host, system, code);
  const inner = (a: Float64Array, b: Float64Array) =>
    wholeDot(system, a, host.applyExactMass(system, b));
  const staticOf = (load: Float64Array) =>
    staticPart(host, system, toHierarchicalLoad(system, load));
  const conduction = applyWeighted(host, system, (m) => m.sigma ** 2 / meanValue(m.epsilon), u);
  const shareOf = (part: Float64Array) => {
    const v = plus(rate.coefficients, -1, part);
    const ofPart = inner(part, part);
    const ofRest = inner(v, v) + curlNorm ** 2 + wholeDot(system, u, conduction);
    return Math.sqrt(ofPart / (ofPart + ofRest)) || 0;
  };

  // First the static part that the formulas themselves have, as a field with charges in a conductor.
  let given = staticPart(host, system, exactMomentum(host, system, code));
  const absorbedBy = (faces: Uint32Array) =>
    applyBlocks(system, sheetBlocks(system, faces, admittance), u);
  let whole = plus(absorbedBy(absorbingFaces), 1, applyWeighted(host, system, (m) => m.sigma, u));

  // The first step switches a current on, which takes J from a rate that already allows for it.
  if (current && shareOf(given) > NEGLIGIBLE_STATIC_SHARE) {
    const rest = plus(given, 1, staticOf(current));
    if (inner(rest, rest) < LEFT_BY_CAUSE ** 2 * inner(given, given)) {
      given = rest;
      whole = plus(whole, 1, current);
    }
  }

  // n × H on an absorbing face is Y E times 1 for a leaving wave, 0 at rest, and −1 for an entering one.
  const breaksOff = holdingFaces !== undefined && shareOf(given) > NEGLIGIBLE_STATIC_SHARE;
  if (breaksOff) {
    const held = absorbedBy(holdingFaces);
    const ofFaces = staticOf(held);
    const excess = Math.min(2, Math.max(0, inner(given, ofFaces) / inner(ofFaces, ofFaces) || 0));
    given = plus(given, -excess, ofFaces);
    whole = plus(whole, -excess, held);
  }

  // Then what the projection, the lumping and the quadrature have left.
  const v = plus(rate.coefficients, -1, given);
  whole = plus(whole, 1, applyMass(host, system, v));
  return {
    u,
    momentum: plus(whole, -1, host.applyExactMass(system, staticOf(whole))),
    /** The static part that was taken out of the rate, over the whole in the energy norm. */
    staticShare: shareOf(given),
    /** Whether the field on the absorbing faces is no leaving wave, so that it breaks off there. */
    breaksOff,
    /** The share of the field that relaxes within ε/σ in the material of an index. */
    relaxingShare: (index: number) => relaxingShare(host, system, u, v, materials[index]),
  };
}
