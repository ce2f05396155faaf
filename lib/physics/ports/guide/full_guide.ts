/**
 * A guide as the run has it: with ε(ω), its losses, and sheets in place of perfect walls. With
 * e = w − ∇φ, and a sheet as the permittivity Y/iω on its line, a mode makes
 *
 *     ∫ (curl e)² / μ_zz − ω² e · ε e  +  β² ∫ w · ν w − ω² ε_zz φ²
 *
 * stationary. That is complex, and linear in β² at a given frequency. It is solved from a guess,
 * which the frozen guide's real modes supply.
 */
import { facesOfKind } from "../../../fem/face_kinds.ts";
import { sharedEdges } from "../../../fem/simplices.ts";
import { isotropic } from "../../../fem/tensor.ts";
import { sparseSum } from "../../../linalg/combinations.ts";
import {
  add,
  type Complex,
  complex,
  magnitude,
  multiply,
  subtract,
} from "../../../linalg/complex.ts";
import {
  combinedColumns,
  diagonal,
  inverted,
  matrixCombination,
  matrixProduct,
  products,
  splitApplied,
  splitCombination,
  type SplitVector,
  transposed,
} from "../../../linalg/complex_arrays.ts";
import { complexEigenvalues } from "../../../linalg/complex_eigenvalues.ts";
import { SymmetricFamily } from "../../../linalg/complex_ldl.ts";
import {
  buildSparse,
  type SparseMatrix,
  sparseProduct,
  transposeSparse,
} from "../../../linalg/sparse.ts";
import { admittanceAt } from "../../../signal/circuit.ts";
import { dispersionOf } from "../../media/permittivity.ts";
import { type Masses, sheetMasses } from "./assembly.ts";
import { jointPlaces, withWalls } from "./cross_section.ts";
import { sheetsAlong } from "./filling.ts";
import { Guide } from "./guide.ts";
import { fieldDistance, type ModeSet } from "./mode_set.ts";

/** A frequency, and how far the guide has been led from the frozen one, at 0, to the full one, at 1. */
export interface Stage {
  omega: number;
  share: number;
}

/** A part of −ω² ε. */
type Term = Masses & { weightAt(stage: Stage): Complex };

/** Of the change of a field in one iteration. The rough one serves where rounding bars the other. */
const TOLERANCE = { fine: 1e-6, rough: 1e-4 };
const MOST = { factorisations: 5, iterations: 4 };
/** A shift keeps so far from its β², relatively, and serves all that are within `shared`. */
const SHIFT = { offset: 1e-6, shared: 1e-3 };
/**
 * Below this β times the diameter the field has no curl to speak of, and the curl's term is weakened
 * to what it is there. Otherwise its rounding would hide the other terms.
 */
const STATIC_WAVENUMBER = 0.01;

/** Y(iω) iω */
const currentOf = (admittance: Complex, omega: number) => multiply(complex(0, omega), admittance);

function termsOfMedia(guide: Guide): Term[] {
  const { domain } = guide.section;
  const frozen = guide.massesOf(guide.materials.map(({ epsilon }) => epsilon));
  const instant = guide.massesOf(domain.materials.map(({ epsilon }) => epsilon));
  const ohmic = guide.massesOf(domain.materials.map(({ sigma }) => isotropic(sigma)));
  const poles = guide.filling.flatMap((index) =>
    dispersionOf(domain, index).map(({ tensor, admittance }): Term => ({
      ...guide.massesOf(domain.materials.map((_, at) => at === index ? tensor : isotropic(0))),
      weightAt: ({ omega, share }) => currentOf(admittanceAt(admittance, omega), share * omega),
    }))
  );
  return [
    { ...frozen, weightAt: ({ omega, share }) => complex((share - 1) * omega ** 2) },
    { ...instant, weightAt: ({ omega, share }) => complex(-share * omega ** 2) },
    { ...ohmic, weightAt: ({ omega, share }) => complex(0, share * omega) },
    ...poles,
  ];
}

function shiftsNear({ squares }: ModeSet, omega: number): Complex[] {
  const rows = squares.map((row) => Float64Array.from(row.flatMap(({ re, im }) => [re, im])));
  const sizeOf = (value: Complex) => Math.max(magnitude(value), omega ** 2);
  const values = complexEigenvalues(rows);
  const isNew = (value: Complex, k: number) =>
    values.slice(0, k).every((other) =>
      magnitude(subtract(value, other)) > SHIFT.shared * sizeOf(value)
    );
  return values.filter(isNew).map((value) => add(value, complex(0, SHIFT.offset * sizeOf(value))));
}

/** The matrix that puts entry k of a vector into `places[k]` of a longer one. */
function placing(places: Uint32Array, size: number): SparseMatrix {
  return transposeSparse(buildSparse(places.length, size, (row, add) => add(places[row], 1)));
}

export class FullGuide {
  /** The frozen guide, with a field on the sheets that are walls to that one. */
  readonly guide: Guide;
  /** Gives a field of the frozen guide the unknowns of this one. */
  readonly embedding: SparseMatrix;
  readonly #terms: Term[];
  readonly #family: SymmetricFamily;
  /** They take e and w from a vector of all unknowns, and make the load of a w. */
  readonly #electric: SparseMatrix;
  readonly #magnetic: SparseMatrix;
  readonly #load: SparseMatrix;

  constructor(frozen: Guide) {
    const { domain, faces, wallEdges, vectors } = frozen.section;
    const sheets = sheetsAlong(frozen.section);
    const along = new Set(sheets.flatMap(({ lines }) => lines.map(({ edge }) => edge)));
    const perfect = sharedEdges(domain, faces, facesOfKind(domain, "pec"));
    const section = withWalls(frozen.section, wallEdges.difference(along).union(perfect));
    const guide = new Guide(section, frozen.materials, frozen.factors);
    this.guide = guide;
    const places = new Uint32Array(vectors.count + 1);
    vectors.indices.forEach((unknown, at) => {
      places[unknown] = section.vectors.indices[at];
    });
    this.embedding = placing(places.subarray(0, -1), section.vectors.count);

    // A wall's impedance grows from zero with the share, and any other sheet's admittance.
    const ofSheets = sheets.flatMap(({ lines, admittance }) =>
      [...Map.groupBy(lines, ({ edge }) => wallEdges.has(edge))].map(([isWall, some]): Term => ({
        ...sheetMasses(section, some),
        weightAt: ({ omega, share }) =>
          currentOf(admittanceAt(admittance, omega), isWall ? omega / share : omega * share),
      }))
    );
    this.#terms = [...termsOfMedia(guide), ...ofSheets];

    const joint = jointPlaces(section);
    const [electric, potential] = [joint.vectors, joint.scalars]
      .map((places) => transposeSparse(placing(places, joint.count)));
    const magnetic = sparseSum(electric, 1, sparseProduct(guide.gradient, potential));
    const lifted = (matrix: SparseMatrix, part: SparseMatrix) =>
      sparseProduct(transposeSparse(part), sparseProduct(matrix, part));
    this.#family = new SymmetricFamily([
      lifted(guide.curlCurl, electric),
      lifted(guide.magneticMass, magnetic),
      ...this.#terms.flatMap((
        { across, axial },
      ) => [lifted(across, electric), lifted(axial, potential)]),
    ]);
    this.#electric = electric;
    this.#magnetic = magnetic;
    // A true mode has no load on φ. Leaving that out removes the solutions with e = 0 and β = 0.
    this.#load = sparseProduct(transposeSparse(electric), guide.magneticMass);
  }

  /** The functionals that give the coordinates of a w in a set. Other modes add nothing to them. */
  dualsOf({ electric, magnetic }: ModeSet): SplitVector[] {
    const loads = electric.map((field) => splitApplied(this.guide.magneticMass, field));
    return combinedColumns(loads, transposed(inverted(products(loads, magnetic))));
  }

  /** One step of inverse iteration, with the sum of the inverses at the shifts. */
  #iteration(stage: Stage, shifts: Complex[], duals: SplitVector[]) {
    const largest = Math.max(stage.omega ** 2, ...shifts.map(magnitude));
    const curl = Math.min(
      1,
      largest * (this.guide.section.plane.diameter / STATIC_WAVENUMBER) ** 2,
    );
    const weights = this.#terms.map(({ weightAt }) => weightAt(stage));
    const inverses = shifts.map((shift) =>
      this.#family.inverseOf([
        complex(curl),
        shift,
        ...weights.flatMap((weight) => [weight, multiply(shift, weight)]),
      ])
    );
    const ones = shifts.map(() => complex(1));
    const partOf = (matrix: SparseMatrix, all: SplitVector[]) =>
      all.map((x) => splitApplied(matrix, x));
    return ({ magnetic }: ModeSet): ModeSet => {
      /** [shifts][modes] */
      const images = inverses.map((solve) => {
        const loads = partOf(this.#load, magnetic);
        loads.forEach(solve);
        return loads;
      });
      const overlaps = images.map((some) => products(duals, partOf(this.#magnetic, some)));
      const toBasis = inverted(matrixCombination(ones, overlaps));
      const sums = magnetic.map((_, k) => splitCombination(ones, images.map((some) => some[k])));
      const next = combinedColumns(sums, toBasis);
      // Each overlap is (shift − squares)⁻¹.
      const unit = diagonal(magnetic.map(() => complex(1)));
      const weighted = matrixCombination([...shifts, complex(-shifts.length)], [...overlaps, unit]);
      return {
        squares: matrixProduct(weighted, toBasis),
        electric: partOf(this.#electric, next),
        magnetic: partOf(this.#magnetic, next),
      };
    };
  }

  /** The modes near a guess, in the basis that is nearest to its own. Undefined if none are found. */
  refine(guess: ModeSet, stage: Stage): ModeSet | undefined {
    const duals = this.dualsOf(guess);
    let set = guess;
    let change = Infinity;
    for (let round = 0; round < MOST.factorisations; round++) {
      const iterate = this.#iteration(stage, shiftsNear(set, stage.omega), duals);
      for (let i = 0; i < MOST.iterations; i++) {
        const next = iterate(set);
        change = fieldDistance(this.guide, next.magnetic, set.magnetic);
        if (!Number.isFinite(change)) return undefined;
        if (change < TOLERANCE.fine) return next;
        set = next;
      }
    }
    return change < TOLERANCE.rough ? set : undefined;
  }
}
