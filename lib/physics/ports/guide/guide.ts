/**
 * The modes of a guide at a given wavenumber β. With z along the guide, a mode is
 *
 *     E = (w − ∇φ + iβφ ẑ) exp(−iβz),     H × ẑ = (β/ω) ν w,
 *
 * where w is in the trace of the solver's space, φ is quadratic, and ν is μ⁻¹ turned by a right
 * angle. The curl does not see φ, so Maxwell's equations become K w = ω² M w with
 *
 *     wᵀ K w = ∫ (curl w)² / μ_zz + β² w · ν w,
 *     wᵀ M w = the least over φ of ∫ (w − ∇φ) · ε (w − ∇φ) + β² ε_zz φ².
 *
 * Both are positive definite for β > 0, so there is no spurious mode, and TE, TM, TEM and hybrid
 * modes all come from this one problem.
 */
import { seededRandom } from "../../../base/random.ts";
import { FACE_LUMPING_RULE, simplexRule } from "../../../fem/quadrature.ts";
import { inverse, type Tensor, TENSOR_INDEX } from "../../../fem/tensor.ts";
import { lowestEigenvectors } from "../../../linalg/band_lanczos.ts";
import { choleskyInverse } from "../../../linalg/cholesky.ts";
import {
  applied,
  combination,
  form,
  inner,
  scaled,
  sparseSum,
} from "../../../linalg/combinations.ts";
import { dot } from "../../../linalg/dense.ts";
import {
  multiplySparse,
  type SparseMatrix,
  sparseProduct,
  transposeSparse,
} from "../../../linalg/sparse.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import {
  assemble,
  conductorFields,
  type Frame,
  gradientMatrix,
  type Masses,
  type PlaneField,
  type PlaneTensor,
  sample,
  type Sampling,
  unitLoad,
  vectorMetric,
} from "./assembly.ts";
import type { CrossSection } from "./cross_section.ts";
import { edgeFactorsOf } from "./edge_factors.ts";
import type { Plane } from "./plane.ts";
import { scalarValues, vectorCurls, vectorValues } from "./triangle.ts";

/** A solution at one wavenumber, with wᵀ M w = 1. */
export interface Mode {
  /** β² */
  squaredWavenumber: number;
  /** ω² */
  squaredFrequency: number;
  /** dω²/dβ² */
  slope: number;
  /** [vector unknowns] w − ∇φ, the field across the guide. */
  electric: Float64Array;
  /** [vector unknowns] w */
  magnetic: Float64Array;
  /** The shares of the electric and of the magnetic energy that the components along z have. */
  axialElectricShare: number;
  axialMagneticShare: number;
}

/** Of the eigenvectors' residuals. */
const TOLERANCE = 1e-7;
const RULE = simplexRule(2, 5);

/** aᵀ T b */
function component(tensor: Tensor, a: Vector3, b: Vector3): number {
  return dot(a, TENSOR_INDEX.map((row) => dot(row.map((at) => tensor[at]), b)));
}

/** What couples the normal to the plane is left out. */
function inPlane(tensor: Tensor, { axes: [x, y], normal }: Plane) {
  const [xx, yy, xy] = [[x, x], [y, y], [x, y]].map(([a, b]) => component(tensor, a, b));
  return {
    across: [xx, yy, xy],
    turned: [yy, xx, -xy],
    axial: component(tensor, normal, normal),
  } as const;
}

export class Guide {
  /** ∫ u · v by the rule that the solver integrates sheets with. */
  readonly sheet: SparseMatrix;
  /** ∫ u · ν v by the same rule. */
  readonly magneticSheet: SparseMatrix;
  /** ∫ u · ε v */
  readonly electricMass: SparseMatrix;
  /** For each conductor, a field whose product with H × ẑ is the current in it. */
  readonly conductorFields: Float64Array[];
  /** The indices of the materials behind the triangles. */
  readonly filling: number[];
  /** ∫ curl u curl v / μ_zz */
  readonly curlCurl: SparseMatrix;
  /** ∫ u · ν v */
  readonly magneticMass: SparseMatrix;
  /** [vector unknowns × scalar unknowns] */
  readonly gradient: SparseMatrix;
  readonly #exact: Sampling;
  readonly #lumped: Sampling;
  readonly #axialMass: SparseMatrix;
  /** ∫ ∇φ · ε v */
  readonly #divergence: SparseMatrix;
  readonly #laplacian: SparseMatrix;

  /** `materials` stand for the domain's, as they are at the frequencies of interest. */
  constructor(
    readonly section: CrossSection,
    readonly materials = section.domain.materials,
    readonly factors = edgeFactorsOf(section, {
      mass: materials.map(({ epsilon }) => inPlane(epsilon, section.plane).across),
      stiffness: materials.map(({ mu }) => inPlane(inverse(mu), section.plane).turned),
    }),
  ) {
    const { vectors, plane } = section;
    this.#exact = sample(section, RULE);
    this.#lumped = sample(section, FACE_LUMPING_RULE);
    this.filling = [...new Set(this.#exact.frames.map(([{ material }]) => material))];

    const nus = materials.map(({ mu }) => inPlane(inverse(mu), plane));
    const nu = (material: number) => nus[material].turned;
    this.sheet = this.#mass(this.#lumped, () => [1, 1, 0]);
    this.magneticSheet = this.#mass(this.#lumped, nu, factors.stiffness);
    this.magneticMass = this.#mass(this.#exact, nu, factors.stiffness);
    const curlMetric = ({ material, area }: Frame, triangle: number) =>
      [factors.stiffness[triangle] * nus[material].axial / (4 * area), 0, 0] as const;
    this.curlCurl = assemble(vectors, this.#exact, vectorCurls, curlMetric);
    const { across, axial } = this.massesOf(materials.map(({ epsilon }) => epsilon));
    this.electricMass = across;
    this.#axialMass = axial;

    this.gradient = gradientMatrix(section);
    this.#divergence = sparseProduct(transposeSparse(this.gradient), this.electricMass);
    this.#laplacian = sparseProduct(this.#divergence, this.gradient);
    this.conductorFields = conductorFields(section);
  }

  #mass(
    sampling: Sampling,
    tensorOf: (material: number) => PlaneTensor,
    factors?: Float64Array,
  ): SparseMatrix {
    const metric = (frame: Frame, triangle: number) => {
      const area = frame.area * (factors?.[triangle] ?? 1);
      return vectorMetric({ ...frame, area }, tensorOf(frame.material));
    };
    return assemble(this.section.vectors, sampling, vectorValues, metric);
  }

  /** With a tensor for each material in place of ε. */
  massesOf(tensors: readonly Tensor[]): Masses {
    const { section: { scalars, plane }, factors: { mass } } = this;
    const parts = tensors.map((tensor) => inPlane(tensor, plane));
    const axialMetric = ({ material, area }: Frame, triangle: number) =>
      [mass[triangle] * parts[material].axial * area, 0, 0] as const;
    return {
      across: this.#mass(this.#exact, (material) => parts[material].across, mass),
      axial: assemble(scalars, this.#exact, scalarValues, axialMetric),
    };
  }

  /** For each mode, the cosine of the angle between its field across the guide and a given one. */
  cosines(field: PlaneField, modes: readonly Mode[]): number[] {
    const load = unitLoad(this.section, this.#lumped, field);
    return modes.map(({ electric }) =>
      inner(load, electric) / Math.sqrt(form(this.sheet, electric))
    );
  }

  /** For each material of `filling`, its share of the energy of a field across the guide. */
  energyShares(electric: Float64Array): number[] {
    if (this.filling.length === 1) return [1];
    const energies = this.filling.map((index) => {
      const { across } = inPlane(this.materials[index].epsilon, this.section.plane);
      return form(this.#mass(this.#lumped, (at) => at === index ? across : [0, 0, 0]), electric);
    });
    const total = energies.reduce((sum, energy) => sum + energy);
    return energies.map((energy) => energy / total);
  }

  /** The share of ∫ e² that some triangles have. */
  shareOn(triangles: readonly number[], electric: Float64Array): number {
    const factors = new Float64Array(this.section.faces.length);
    for (const triangle of triangles) factors[triangle] = 1;
    return form(this.#mass(this.#lumped, () => [1, 1, 0], factors), electric) /
      form(this.sheet, electric);
  }

  /** The largest share of a tensor that couples the normal to the plane, which the modes leave out. */
  tilt(): number {
    const { normal, axes } = this.section.plane;
    const tiltOf = (tensor: Tensor) =>
      Math.hypot(...axes.map((axis) => component(tensor, axis, normal))) /
      component(tensor, normal, normal);
    const filling = this.filling.map((index) => this.materials[index]);
    return Math.max(...filling.flatMap(({ epsilon, mu }) => [epsilon, mu]).map(tiltOf));
  }

  /** The eigenproblem at one wavenumber. */
  at(squaredWavenumber: number) {
    const stiffness = sparseSum(this.curlCurl, squaredWavenumber, this.magneticMass);
    const solveScalar = choleskyInverse(
      sparseSum(this.#laplacian, squaredWavenumber, this.#axialMass),
    );
    const fieldsOf = (magnetic: Float64Array) => {
      const potential = new Float64Array(this.section.scalars.count);
      solveScalar(potential, applied(this.#divergence, magnetic));
      const electric = combination([1, -1], [magnetic, applied(this.gradient, potential)]);
      return { potential, electric };
    };
    const pencil = {
      stiffness,
      inverseStiffness: choleskyInverse(stiffness),
      mass: (out: Float64Array, w: Float64Array) =>
        multiplySparse(this.electricMass, out, fieldsOf(w).electric),
    };

    /** The mode of a w that is a combination of modes with nearly one frequency. */
    const modeOf = (magnetic: Float64Array): Mode => {
      const { potential, electric } = fieldsOf(magnetic);
      const axial = form(this.#axialMass, potential);
      const energy = form(this.electricMass, electric) + squaredWavenumber * axial;
      const curl = form(this.curlCurl, magnetic);
      const across = form(this.magneticMass, magnetic);
      const squaredFrequency = (curl + squaredWavenumber * across) / energy;
      return {
        squaredWavenumber,
        squaredFrequency,
        slope: (across - squaredFrequency * axial) / energy,
        electric: scaled(energy ** -0.5, electric),
        magnetic: scaled(energy ** -0.5, magnetic),
        axialElectricShare: squaredWavenumber * axial / energy,
        axialMagneticShare: curl / energy / squaredFrequency,
      };
    };
    /** The modes of the lowest frequencies. It finds one as often as it is multiple, to `width`. */
    const lowest = (count: number, width: number, guesses: Float64Array[] = []) => {
      const random = seededRandom(1);
      const noise = () => new Float64Array(stiffness.rows).map(() => random() - 0.5);
      const starts = Array.from({ length: width }, (_, k) => guesses[k] ?? noise());
      return lowestEigenvectors(pencil, starts, count, TOLERANCE).map(modeOf);
    };
    return { lowest, modeOf };
  }
}
