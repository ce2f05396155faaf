/** A field at one frequency, Re((real + i · imag) e^(iωt)), and its E and H at points. */
import { LOCAL_FUNCTIONS, tabulate } from "../../fem/element.ts";
import { withHalo } from "../../fem/parts/whole.ts";
import type { System } from "../../fem/system.ts";
import { inverse, type Tensor, TENSOR_INDEX } from "../../fem/tensor.ts";
import { CellMap } from "../../mesh/cell_map.ts";
import { barycentricGradients } from "../../mesh/mesh.ts";

/** Two vectors of a `Space`. */
export interface Phasor {
  real: Float64Array;
  imag: Float64Array;
}

/** [2 × 3] The real parts of a vector's components, and then the imaginary parts. */
export type ComplexTriple = Float64Array;

/** A point of the reference tetrahedron, with the basis there. */
export interface Site {
  lambda: readonly number[];
  /** [functions × 3] */
  values: Float64Array;
  curls: Float64Array;
}

export function siteAt({ element }: System, lambda: readonly number[]): Site {
  return { lambda, ...tabulate(element, lambda) };
}

/** ½ Re(E × H*) · direction: the mean power that flows through a unit area with that normal. */
export function poynting(e: ComplexTriple, h: ComplexTriple, direction: ArrayLike<number>): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const a = (axis + 1) % 3;
    const b = (axis + 2) % 3;
    sum += direction[axis] *
      (e[a] * h[b] - e[b] * h[a] + e[3 + a] * h[3 + b] - e[3 + b] * h[3 + a]);
  }
  return sum / 2;
}

/**
 * A cursor like `CellMap`, whose arrays change with every move. All is in the solver's units, and
 * H = i μ⁻¹ curl E / ω.
 */
export class PhasorCursor {
  readonly map: CellMap;
  /** [3 × 3] ∇λ1, ∇λ2, ∇λ3 at the point. */
  readonly gradients = new Float64Array(9);
  readonly e: ComplexTriple = new Float64Array(6);
  readonly h: ComplexTriple = new Float64Array(6);
  /** [2][functions] The real and the imaginary coefficients in the cell. */
  readonly #local: Float64Array[];
  readonly #phasor: Phasor;
  readonly #reluctivities: Tensor[];
  #reluctivity: Tensor;
  readonly #vector = new Float64Array(3);

  constructor(private readonly system: System, phasor: Phasor, private readonly frequency: number) {
    const { domain, element } = system;
    this.#phasor = { real: withHalo(system, phasor.real), imag: withHalo(system, phasor.imag) };
    this.map = new CellMap(domain.mesh);
    this.#local = [0, 1].map(() => new Float64Array(element.shapes.length));
    this.#reluctivities = domain.materials.map(({ mu }) => inverse(mu));
    this.#reluctivity = this.#reluctivities[0];
  }

  select(cell: number): this {
    const { space: { slots }, domain } = this.system;
    const [real, imag] = this.#local;
    for (let i = 0; i < real.length; i++) {
      real[i] = this.#phasor.real[slots[LOCAL_FUNCTIONS * cell + i]];
      imag[i] = this.#phasor.imag[slots[LOCAL_FUNCTIONS * cell + i]];
    }
    this.#reluctivity = this.#reluctivities[domain.materialOf[cell]];
    this.map.select(cell);
    return this;
  }

  moveTo({ lambda, values, curls }: Site): this {
    const { j, determinant } = this.map.moveTo(lambda);
    const [real, imag] = this.#local;
    const factor = 1 / (2 * Math.PI * this.frequency * determinant);
    barycentricGradients(j, determinant, this.gradients);
    this.e.set(this.#combine(real, values, this.gradients), 0);
    this.e.set(this.#combine(imag, values, this.gradients), 3);
    this.#writeH(0, -factor, this.#combine(imag, curls, j));
    this.#writeH(3, factor, this.#combine(real, curls, j));
    return this;
  }

  /** `frame` [3 × 3] holds the vectors that the table's three reference components stand for. */
  #combine(coefficients: Float64Array, table: Float64Array, frame: Float64Array): Float64Array {
    let a = 0;
    let b = 0;
    let c = 0;
    for (let i = 0; i < coefficients.length; i++) {
      a += coefficients[i] * table[3 * i];
      b += coefficients[i] * table[3 * i + 1];
      c += coefficients[i] * table[3 * i + 2];
    }
    for (let axis = 0; axis < 3; axis++) {
      this.#vector[axis] = a * frame[axis] + b * frame[3 + axis] + c * frame[6 + axis];
    }
    return this.#vector;
  }

  #writeH(first: number, factor: number, curl: Float64Array): void {
    const tensor = this.#reluctivity;
    for (let axis = 0; axis < 3; axis++) {
      const row = TENSOR_INDEX[axis];
      this.h[first + axis] = factor *
        (tensor[row[0]] * curl[0] + tensor[row[1]] * curl[1] + tensor[row[2]] * curl[2]);
    }
  }
}
