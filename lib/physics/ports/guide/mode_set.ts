/** A few modes of a guide at one frequency, with their losses. */
import { inner } from "../../../linalg/combinations.ts";
import { add, complex, scale, squareRoot } from "../../../linalg/complex.ts";
import {
  type ComplexMatrix,
  diagonal,
  inverted,
  matrixCombination,
  matrixProduct,
  splitApplied,
  splitCombination,
  type SplitVector,
} from "../../../linalg/complex_arrays.ts";
import type { Guide } from "./guide.ts";

/**
 * They are kept as any basis of their span, since modes of nearly one speed mix at random. With Γ²
 * as `squares`, the waves in one direction are E = electric · exp(−iΓz) a and
 * H × ẑ = ν · magnetic · (Γ/ω) exp(−iΓz) a.
 */
export interface ModeSet {
  /** [modes × modes] For one mode it is β². */
  squares: ComplexMatrix;
  /** [modes][vector unknowns] */
  electric: SplitVector[];
  magnetic: SplitVector[];
}

/** Such a set over a band. */
export interface ModeCurve {
  /** The one whose unknowns the fields have. */
  guide: Guide;
  /** As the guide's, for all that is a conductor to the catalogue. */
  conductorFields: Float64Array[];
  /** At an angular frequency. */
  at(omega: number): ModeSet;
  /** An estimate of the relative error of the interpolation. */
  error: number;
  /** Whether the fields are the same at all frequencies, as they are in one isotropic material. */
  keepsShape: boolean;
}

/** Newton's method for a root needs these where the speeds differ tenfold. */
const ROOT_STEPS = 8;

/** Γ, for waves that travel or decay into the device. */
export function wavenumbersOf({ squares }: ModeSet): ComplexMatrix {
  const mean = scale(1 / squares.length, squares.map((row, i) => row[i]).reduce(add));
  // Rounding must not make a decaying field grow.
  const first = scale(mean.re < 0 && mean.im > 0 ? -1 : 1, squareRoot(mean));
  let root = diagonal(squares.map(() => first));
  for (let step = 0; step < ROOT_STEPS && squares.length > 1; step++) {
    root = matrixCombination([complex(0.5), complex(0.5)], [
      root,
      matrixProduct(inverted(root), squares),
    ]);
  }
  return root;
}

/** The largest distance of a field from its counterpart, over that one's size. */
export function fieldDistance({ sheet }: Guide, found: SplitVector[], from: SplitVector[]): number {
  const squaredSize = (field: SplitVector) => {
    const { re, im } = splitApplied(sheet, field);
    return inner(re, field.re) + inner(im, field.im);
  };
  const distances = from.map((field, k) =>
    squaredSize(splitCombination([complex(1), complex(-1)], [found[k], field])) / squaredSize(field)
  );
  return Math.sqrt(Math.max(...distances));
}
