import { RunError } from "../base/errors.ts";
import { pointIn } from "../mesh/mesh.ts";
import { LOCAL_FACES } from "../mesh/topology.ts";
import { type CellLoadArguments, tableIndex } from "./cell_loads.ts";
import type { Material } from "./domain.ts";
import { LOCAL_FUNCTIONS, tabulate } from "./element.ts";
import { admittance, onFace, viewFace } from "./face.ts";
import { compileField } from "./field.ts";
import type { LoadForm, Pairing } from "./load_form.ts";
import { simplexRule } from "./quadrature.ts";
import type { System } from "./system.ts";
import { inverse, isotropic, type Tensor } from "./tensor.ts";

/** Runs `cellLoads` over all chunks, on whatever threads there are, and hands its output to `take`. */
export type CellIntegrator = (
  args: Omit<CellLoadArguments, "out">,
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

function addVolumeLoad(
  load: Float64Array,
  { domain, element, space }: System,
  { field, volume }: LoadForm,
  t: number,
  integrate: CellIntegrator,
): void {
  if (!volume) return;
  const cells = volume.cells ?? space.patches.order;
  const { points, weights } = simplexRule(3, cells.length <= FEW_CELLS ? 11 : 7);
  const table = new Float64Array(6 * points.length * element.shapes.length);
  points.forEach((point, q) => {
    const { values, curls } = tabulate(element, point);
    [values, curls].forEach((basis, part) =>
      basis.forEach((value, i) => {
        const at = tableIndex(points.length, Math.floor(i / 3), q, 3 * part + i % 3);
        table[at] = weights[q] / 6 * value;
      })
    );
  });
  const terms = volume.terms.map(({ vector, pairing }) => ({
    vector,
    curl: pairing === "curl",
    tensors: Float64Array.from(domain.materials.flatMap(COEFFICIENTS[pairing])),
  }));
  const rule = Float64Array.from(points.flatMap((point) => point.slice(1)));
  const { mesh: { points: vertices, tetrahedra }, materialOf } = domain;
  const args = { points: vertices, tetrahedra, materialOf, cells, field, t, terms, rule, table };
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
  const { surface } = form;
  if (!surface) return;
  const { points, weights } = simplexRule(2, 9);
  const bases = LOCAL_FACES.map((_, local) =>
    points.map((point) => tabulate(element, onFace(local, point)).values)
  );
  const field = compileField(form.field)(t);
  const vectors = new Float64Array(3 * form.field.vectors);
  const value = vectors.subarray(3 * surface.vector);
  for (const face of surface.faces) {
    const { cell, local, area, tangents } = viewFace(domain, face);
    const scale = surface.admittance ? admittance(domain.materials[domain.materialOf[cell]]) : 1;
    points.forEach((point, q) => {
      field(...pointIn(domain.mesh.points, domain.topology.faces, face, point), vectors);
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

/** The form at time t, applied to each basis function. */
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
