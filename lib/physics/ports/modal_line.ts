/**
 * One mode of a guide, as a transmission line. Let e be its field across the guide and j its H × ẑ,
 * scaled so that ∫ e² = ∫ e · j = 1. Then any field has the voltage ∫ E · j and the current
 * ∫ e · H × ẑ in this mode, and the guide's other modes add nothing to either. With a loss e and j
 * are complex, and no product conjugates.
 */
import { remembered } from "../../base/remembered.ts";
import {
  add,
  type Complex,
  complex,
  divide,
  magnitude,
  multiply,
  scale,
  squareRoot,
} from "../../linalg/complex.ts";
import {
  bilinear,
  combinedColumns,
  complexDot,
  type ComplexMatrix,
  inverted,
  matrixProduct,
  products,
  splitApplied,
  splitCombination,
  splitOf,
  transposed,
} from "../../linalg/complex_arrays.ts";
import { dot } from "../../linalg/dense.ts";
import { followOverBand } from "./guide/band_modes.ts";
import type { ListedMode } from "./guide/catalogue.ts";
import { followMode } from "./guide/dispersion.ts";
import { hasPlainMedia, permittivityChange, sheetsAlong } from "./guide/filling.ts";
import type { Guide, Mode } from "./guide/guide.ts";
import { type ModeCurve, wavenumbersOf } from "./guide/mode_set.ts";
import { isUniform, uniformCurve } from "./guide/uniform_modes.ts";

/** At the cut-off the waves in the two directions are one, so |β²| is kept above this share of ω². */
const LEAST_SQUARED_INDEX = 1e-8;
const CUT_OFF_ITERATIONS = 20;

/** Which of a guide's waves a line carries. */
export interface Choice {
  /** In the list of modes: its own, or else that of the one most like it. */
  place: number;
  /** A mode that was found in the band, followed by those that are degenerate with it there. */
  inBand?: Mode[];
  /**
   * [lines][conductors] It is the sum of TEM modes with the first of these potentials. Its current
   * is the one that carries no power with the others.
   */
  potentials?: number[][];
}

/** Angular frequencies. The guide has the materials as they are at `frozenAt`. */
export interface Span {
  lowest: number;
  highest: number;
  frozenAt: number;
}

/** The lines of a pair share their modes. */
const temCurves = new WeakMap<Guide, ModeCurve>();

/** The modes that a line is made of, and its place among them unless it has potentials. */
function curveOf(guide: Guide, list: readonly ListedMode[], choice: Choice, span: Span) {
  const { place, inBand, potentials } = choice;
  const mode = list[place];
  const follow = (modes: readonly Mode[]) =>
    followOverBand(guide, modes, mode.family === "TEM", [span.lowest, span.highest]);
  const hasSheets = sheetsAlong(guide.section).length > 0;
  const isClosedForm = !hasSheets && isUniform(guide);
  if (potentials) {
    const modes = list.filter(({ family }) => family === "TEM");
    const make = () => isClosedForm ? uniformCurve(guide, modes) : follow(modes);
    return { curve: remembered(temCurves, guide, make), own: 0 };
  }
  if (inBand) return { curve: follow(inBand), own: 0 };
  if (isClosedForm) return { curve: uniformCurve(guide, [mode]), own: 0 };
  if (!hasSheets && hasPlainMedia(guide)) {
    return { curve: followMode(guide, list, place, span.highest), own: 0 };
  }
  return { curve: follow(mode.peers.map((peer) => list[peer])), own: mode.peers.indexOf(place) };
}

const squared = (value: Complex) => multiply(value, value);

export class ModalLine {
  readonly mode: ListedMode;
  readonly curve: ModeCurve;
  readonly #own: number;
  /** For each material of the guide's filling, its share of the electric energy. */
  readonly #shares: number[];

  constructor(
    readonly guide: Guide,
    readonly list: readonly ListedMode[],
    readonly choice: Choice,
    readonly span: Span,
  ) {
    this.mode = list[choice.place];
    this.#shares = guide.energyShares(this.mode.electric);
    ({ curve: this.curve, own: this.#own } = curveOf(guide, list, choice, span));
  }

  get hasTerminals(): boolean {
    return this.mode.family === "TEM" && this.guide.conductorFields.length > 1;
  }

  /**
   * The angular cut-off frequency of this mode, or of another in the list, between perfect walls.
   * It is exact in one material, and otherwise of the first order in the changes of ε.
   */
  cutOff({ cutOff }: ListedMode = this.mode): number {
    const { filling, section: { domain } } = this.guide;
    let omega = cutOff;
    for (let i = 0; i < CUT_OFF_ITERATIONS && omega > 0; i++) {
      const changes = filling.map((index) =>
        permittivityChange(domain, index, this.span.frozenAt, omega)
      );
      omega = cutOff / Math.sqrt(1 + dot(this.#shares, changes));
    }
    return omega || cutOff;
  }

  /** [modes × lines] From the set's currents [conductors × modes] and powers [modes × modes]. */
  #amplitudes(currents: ComplexMatrix, powers: ComplexMatrix): ComplexMatrix {
    const { potentials } = this.choice;
    if (!potentials) return powers.map((_, k) => [complex(Number(k === this.#own))]);
    // A field's product with any mode's H is the sum of its potentials times that mode's currents.
    const wanted = potentials.map((row) => row.map((potential) => complex(potential)));
    return transposed(matrixProduct(wanted, currents, inverted(powers)));
  }

  /** At an angular frequency. */
  at(omega: number) {
    const { guide: { sheet, magneticSheet }, conductorFields, at } = this.curve;
    let set = at(omega);
    if (magnitude(set.squares[0][0]) < LEAST_SQUARED_INDEX * omega ** 2) {
      set = at(omega * (1 + LEAST_SQUARED_INDEX));
    }
    const loads = set.magnetic.map((field) => splitApplied(magneticSheet, field));
    const currents = products(conductorFields.map(splitOf), loads);
    const powers = products(set.electric, loads);
    const amplitudes = this.#amplitudes(currents, powers);
    const advanced = matrixProduct(wavenumbersOf(set), amplitudes);
    /** [lines × lines] Over ω. */
    const impedances = inverted(matrixProduct(transposed(amplitudes), powers, advanced));
    /** [modes × 1] Of the H whose product is 1 with this line's E, and 0 with the others'. */
    const dual = matrixProduct(advanced, impedances).map(([first]) => [first]);

    const [field] = combinedColumns(set.electric, amplitudes);
    const size = squareRoot(bilinear(field, splitApplied(sheet, field)));
    const electric = splitCombination([divide(complex(1), size)], [field]);
    const [magnetic] = combinedColumns(set.magnetic, dual);
    const voltage = splitCombination(dual.map(([weight]) => multiply(size, weight)), loads);
    const ofField = scale(omega, impedances[0][0]);
    const admittance = divide(complex(1), multiply(ofField, squared(size)));
    const current = () =>
      matrixProduct(currents, dual).flat().filter(({ re }) => re > 0).reduce(add, complex(0));
    return {
      /** β − iα. For a sum of modes it is their mean, by their shares of its power. */
      wavenumber: complexDot(transposed(advanced)[0], matrixProduct(powers, dual).flat()),
      /** The current over the voltage of a wave in one direction. It is imaginary below the cut-off. */
      admittance,
      /**
       * The admittance of the uniform sheet that reflects least of the mode. The field on it has the
       * shape of w, and it takes the line's power at that field's voltage.
       */
      matchedSheet: divide(
        multiply(admittance, squared(bilinear(magnetic, voltage))),
        bilinear(magnetic, splitApplied(sheet, magnetic)),
      ),
      /** For a TEM mode, twice the power over the square of the conductors' current; otherwise E / H. */
      impedance: this.choice.potentials
        ? ofField
        : this.hasTerminals
        ? divide(ofField, squared(current()))
        : divide(complex(1), admittance),
      /** The mutual impedance of two lines with potentials, over their own. It is 0 in a symmetric pair. */
      imbalance: impedances.length < 2 ? 0 : magnitude(impedances[0][1]) /
        Math.sqrt(magnitude(multiply(impedances[0][0], impedances[1][1]))),
      /** [vector unknowns] e */
      electric,
      /** [vector unknowns] The functional E ↦ ∫ E · j. */
      voltage,
    };
  }
}
