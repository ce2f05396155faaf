import { RunError } from "../base/errors.ts";
import { pointOnEdge } from "../mesh/cell_map.ts";
import { pointIn } from "../mesh/mesh.ts";
import { edgeOwners, LOCAL_FACES, onFace } from "../mesh/topology.ts";
import type { CellLoadArguments } from "./cell_loads.ts";
import type { Material } from "./domain.ts";
import { type Element, LOCAL_FUNCTIONS, tabulate } from "./element.ts";
import { admittance, viewFace } from "./face.ts";
import { compileField } from "./field.ts";
import type { LoadForm, Pairing } from "./load_form.ts";
import { heldForm, wholeDomain } from "./parts/whole.ts";
import { type Rule, simplexRule, SYMMETRIC_RULE } from "./quadrature.ts";
import type { System } from "./system.ts";
import { inverse, isotropic, type Tensor } from "./tensor.ts";

/** Runs `cellLoads` on whatever threads there are, and hands the integrals [cells × 24] to `take`. */
export type CellIntegrator = (
  args: CellLoadArguments,
  take: (integrals: Float64Array) => void,
) => void;

const COEFFICIENTS: Record<Pairing, (material: Material) => Tensor> = {
  plain: () => isotropic(1),
  epsilon: ({ epsilon }) => epsilon,
  sigma: ({ sigma }) => isotropic(sigma),
  curl: ({ mu }) => inverse(mu),
};

/** Degree 7 is enough for the method. Up to this many cells more is free, and it shows most there. */
const FEW_CELLS = 2000;

/** The test functions at a rule's points, times the weights, as `cellLoads` wants them. */
function loadTable({ loadShapes, toShapes }: Element, { points, weights }: Rule): Float64Array {
  const table = new Float64Array(6 * points.length * LOCAL_FUNCTIONS);
  points.forEach((point, q) => {
    const { values, curls } = tabulate({ shapes: loadShapes, toShapes }, point);
    const weight = weights[q] / 6;
    for (let local = 0; local < loadShapes.length; local++) {
      for (let axis = 0; axis < 3; axis++) {
        table[LOCAL_FUNCTIONS * (6 * q + axis) + local] = weight * values[3 * local + axis];
        table[LOCAL_FUNCTIONS * (6 * q + 3 + axis) + local] = weight * curls[3 * local + axis];
      }
    }
  });
  return table;
}

function addVolumeLoad(
  load: Float64Array,
  system: System,
  form: LoadForm,
  t: number,
  integrate: CellIntegrator,
): void {
  const { domain, element, space } = system;
  const { field, volume } = heldForm(system, form);
  if (!volume) return;
  const wholeCount = (form.volume?.cells ?? wholeDomain(system).materialOf).length;
  const cells = volume.cells ?? space.patches.order;
  const rule = wholeCount <= FEW_CELLS ? simplexRule(3, 11) : SYMMETRIC_RULE;
  const terms = volume.terms.map(({ vector, pairing }) => ({
    vector,
    curl: pairing === "curl",
    tensors: Float64Array.from(domain.materials.flatMap(COEFFICIENTS[pairing])),
  }));
  const { points, tetrahedra, curvature } = domain.mesh;
  const args = {
    geometry: curvature ? { points, tetrahedra, curvature } : { points, tetrahedra },
    materialOf: domain.materialOf,
    cells,
    field,
    t,
    terms,
    rule: Float64Array.from(rule.points.flat()),
    table: loadTable(element, rule),
  };
  integrate(args, (integrals) => {
    for (let i = 0; i < cells.length; i++) {
      for (let k = 0; k < LOCAL_FUNCTIONS; k++) {
        load[space.slots[LOCAL_FUNCTIONS * cells[i] + k]] += integrals[LOCAL_FUNCTIONS * i + k];
      }
    }
  });
}

function addSurfaceLoad(load: Float64Array, system: System, form: LoadForm, t: number): void {
  const { domain, element, space } = system;
  const { mesh, topology } = domain;
  const { surface } = heldForm(system, form);
  if (!surface) return;
  const { points, weights } = simplexRule(2, 9);
  const bases = LOCAL_FACES.map((_, local) =>
    points.map((point) => tabulate(element, onFace(local, point)).values)
  );
  const field = compileField(form.field)(t);
  const vectors = new Float64Array(3 * form.field.vectors);
  const value = vectors.subarray(3 * surface.vector);
  for (const face of surface.faces) {
    const whole = viewFace(domain, face);
    const { cell, local, isCurved } = whole;
    const scale = surface.admittance ? admittance(domain.materials[domain.materialOf[cell]]) : 1;
    points.forEach((point, q) => {
      const { area, tangents, position } = isCurved ? viewFace(domain, face, point) : whole;
      // A straight face is viewed once, at its centroid.
      field(...isCurved ? position : pointIn(mesh.points, topology.faces, face, point), vectors);
      const [a, b, c] = [0, 3, 6].map((at) =>
        scale * area * weights[q] *
        (tangents[at] * value[0] + tangents[at + 1] * value[1] + tangents[at + 2] * value[2])
      );
      const basis = bases[local][q];
      for (let k = 0; 3 * k < basis.length; k++) {
        const integral = a * basis[3 * k] + b * basis[3 * k + 1] + c * basis[3 * k + 2];
        load[space.slots[LOCAL_FUNCTIONS * cell + k]] += integral;
      }
    });
  }
}

/** Along the edge (a, b) only λa ∇λb and λb ∇λa have a tangential part, however it is curved. */
function addLineLoad(load: Float64Array, system: System, form: LoadForm, t: number): void {
  const { domain: { mesh, topology }, space: { edgeSlots } } = system;
  const { line } = heldForm(system, form);
  if (!line) return;
  const { edges, signs } = line;
  const { points, weights } = simplexRule(1, 9);
  const field = compileField(form.field)(t);
  const current = new Float64Array(3 * form.field.vectors);
  edgeOwners(topology, edges).forEach((owner, i) => {
    points.forEach((lambda, q) => {
      field(...pointOnEdge(mesh, owner!, lambda), current);
      const part = signs[i] * weights[q] * current[0];
      load[edgeSlots[2 * edges[i]]] += lambda[0] * part;
      load[edgeSlots[2 * edges[i] + 1]] -= lambda[1] * part;
    });
  });
}

/** The form at time t, applied to each basis function. It is in the whole mesh's numbering. */
export function assembleLoad(
  system: System,
  form: LoadForm,
  t: number,
  integrate: CellIntegrator,
): Float64Array {
  const { size, fixed } = system.space;
  const load = new Float64Array(size);
  addVolumeLoad(load, system, form, t, integrate);
  addSurfaceLoad(load, system, form, t);
  addLineLoad(load, system, form, t);
  for (let slot = 0; slot < size; slot++) {
    if (fixed[slot]) load[slot] = 0;
    else if (!Number.isFinite(load[slot])) throw new FieldNotFinite(t);
  }
  return load;
}

export class FieldNotFinite extends RunError {
  constructor(t: number) {
    super(
      `the field or one of its derivatives is not finite at t = ${Number(t.toPrecision(6))}. ` +
        "Give expressions that are smooth on the whole mesh for the whole time.",
    );
  }
}
