/** Reads the values of a simulation case, with refusals that name their place. */
import { shorten } from "../../base/errors.ts";
import { at, type CaseSource, type KeyPath } from "../../case/source.ts";
import {
  type Dimension,
  doubtPrefix,
  parseQuantity,
  type Scales,
  scalesFor,
} from "../../case/units.ts";

type Quantity = string | number;
export type Range = readonly [low: number, high: number];

/** Its numbers are in the case's units: SI, or none. */
export class CaseReader {
  private constructor(readonly source: CaseSource, readonly scales: Scales) {}

  /** `unit` is the mesh's. */
  static async open(source: CaseSource, unit?: string): Promise<CaseReader> {
    const metres = unit === undefined
      ? undefined
      : await new CaseReader(source, scalesFor(1)).positive(["mesh", "unit"], unit, "length");
    return new CaseReader(source, scalesFor(metres));
  }

  async signed(path: KeyPath, quantity: Quantity, dimension: Dimension): Promise<number> {
    const { source, scales } = this;
    const value = await at(source, path, () => parseQuantity(quantity, dimension, scales.si));
    const doubt = doubtPrefix(quantity, dimension, value);
    if (doubt) source.onDoubt?.(source.refuse(path, doubt).message);
    return value;
  }

  async atLeastZero(path: KeyPath, quantity: Quantity, dimension: Dimension): Promise<number> {
    // Zero is the same in every unit.
    const value = quantity === 0 ? 0 : await this.signed(path, quantity, dimension);
    if (value >= 0) return value;
    throw this.source.refuse(
      path,
      `expected a ${dimension} of 0 or more, found ${shorten(`${quantity}`)}.`,
    );
  }

  async positive(path: KeyPath, quantity: Quantity, dimension: Dimension): Promise<number> {
    const value = await this.signed(path, quantity, dimension);
    if (value > 0) return value;
    throw this.source.refuse(
      path,
      `expected a ${dimension} above 0, found ${shorten(`${quantity}`)}.`,
    );
  }

  async range(path: KeyPath, ends: readonly Quantity[], dimension: Dimension): Promise<Range> {
    const low = await this.atLeastZero([...path, 0], ends[0], dimension);
    const high = await this.atLeastZero([...path, 1], ends[1], dimension);
    if (low < high) return [low, high];
    throw this.source.refuse(path, "the range is empty. Put the lower bound first.");
  }
}
