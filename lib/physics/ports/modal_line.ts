/**
 * One mode of a guide, as a transmission line. Let e be its field across the guide and j its H × ẑ,
 * scaled so that ∫ e² = ∫ e · j = 1. Then any field has the voltage ∫ E · j and the current
 * ∫ e · H × ẑ in this mode, and the guide's other modes add nothing to either.
 */
import { applied, form, inner, scaled } from "../../linalg/combinations.ts";
import { complex } from "../../linalg/complex.ts";
import { dot } from "../../linalg/dense.ts";
import type { ListedMode } from "./guide/catalogue.ts";
import { type Dispersion, followMode } from "./guide/dispersion.ts";
import { frozenMaterial, permittivityChange } from "./guide/filling.ts";
import type { Guide } from "./guide/guide.ts";

/** At the cut-off the waves in the two directions are one, so |β²| is kept above this share of ω². */
const LEAST_SQUARED_INDEX = 1e-8;
const CUT_OFF_ITERATIONS = 20;

export class ModalLine {
  readonly mode: ListedMode;
  /** For each material of the guide's filling, its share of the electric energy. */
  readonly shares: number[];
  readonly #frozenAt: number;
  readonly #dispersion: Dispersion;

  /**
   * The line of the mode at `place` in a list, up to the angular frequency `highest`. The guide has
   * the materials as they are at `frozenAt`.
   */
  constructor(
    readonly guide: Guide,
    list: readonly ListedMode[],
    { place, highest, frozenAt }: { place: number; highest: number; frozenAt: number },
  ) {
    this.mode = list[place];
    this.shares = guide.energyShares(this.mode.electric);
    this.#frozenAt = frozenAt;
    this.#dispersion = followMode(guide, list, place, highest * this.#indexRatio(highest));
  }

  /** An estimate of the relative error of the mode between the frequencies where it was computed. */
  get error(): number {
    return this.#dispersion.error;
  }

  get hasTerminals(): boolean {
    return this.mode.family === "TEM" && this.guide.conductorFields.length > 1;
  }

  get keepsShape(): boolean {
    return this.#dispersion.keepsShape;
  }

  /**
   * The mode at ω is the frozen guide's at this times ω: exactly so in one material, and otherwise
   * to the first order in the changes of ε.
   */
  #indexRatio(omega: number): number {
    const { filling, section: { domain } } = this.guide;
    const changes = filling.map((index) =>
      permittivityChange(domain, index, this.#frozenAt, omega)
    );
    return Math.sqrt(1 + dot(this.shares, changes));
  }

  /** What the mode sees of its materials' loss at an angular frequency. It is computed without. */
  lossTangent(omega: number): number {
    const { filling, section: { domain } } = this.guide;
    return dot(this.shares, filling.map((at) => frozenMaterial(domain, at, omega).lossTangent));
  }

  /** The angular cut-off frequency of this mode, or of another in the list. */
  cutOff({ cutOff }: ListedMode = this.mode): number {
    let omega = cutOff;
    for (let i = 0; i < CUT_OFF_ITERATIONS && omega > 0; i++) {
      omega = cutOff / this.#indexRatio(omega);
    }
    return omega || cutOff;
  }

  /** At an angular frequency. */
  at(omega: number) {
    const { sheet, magneticSheet, conductorFields } = this.guide;
    let state = this.#dispersion.at(omega * this.#indexRatio(omega));
    if (Math.abs(state.squaredWavenumber) < LEAST_SQUARED_INDEX * omega ** 2) {
      state = this.#dispersion.at(omega * this.#indexRatio(omega) * (1 + LEAST_SQUARED_INDEX));
    }
    const { squaredWavenumber, smoothAdmittance, electric, magnetic } = state;
    const load = applied(magneticSheet, magnetic);
    const voltage = scaled(1 / inner(load, electric), load);
    // Below the cut-off β = −i |β|, for a field that decays.
    const size = smoothAdmittance / omega / Math.sqrt(Math.abs(squaredWavenumber));
    const current = conductorFields
      .reduce((sum, field) => sum + Math.max(0, inner(voltage, field)), 0);
    return {
      /** β², which is negative below the cut-off. */
      squaredWavenumber,
      /** The current over the voltage of a wave in one direction. It is imaginary below the cut-off. */
      admittance: squaredWavenumber > 0 ? complex(size) : complex(0, size),
      /** The admittance of the uniform sheet that reflects least of the mode. */
      matchedSheet: Math.abs(size) / form(sheet, electric, magnetic) ** 2,
      /** For a TEM mode, twice the power over the square of the conductors' current; otherwise E / H. */
      impedance: 1 / Math.abs(size) / (this.hasTerminals ? current ** 2 : 1),
      /** [vector unknowns] e */
      electric,
      /** [vector unknowns] The functional E ↦ ∫ E · j. */
      voltage,
    };
  }
}
