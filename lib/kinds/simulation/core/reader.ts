/**
 * A case's values on their way in and out. `read` gives the solver's units, and `write` and `show`
 * take them, so that nothing between the two converts any.
 */
import { rounded } from "../../../base/display.ts";
import { InputError, shorten } from "../../../base/errors.ts";
import { at, type CaseSource, type KeyPath } from "../../../case/source.ts";
import {
  type Dimension,
  doubtPrefix,
  formatQuantity,
  parseQuantity,
  type Scales,
  scalesFor,
} from "../../../case/units.ts";
import type { Band } from "../../../signal/spacing.ts";
import type { FrequenciesSpec, Quantity } from "./keys.ts";

/** A number that was typed has at most so many digits. */
const TYPED_DIGITS = 15;

function writerFor(scales: Pick<Scales, "time">) {
  /** Gives back what was typed, where the way there and back would turn 50 into 49.99999999999999. */
  const tidy = (value: number, readsBack: (short: number) => boolean) =>
    readsBack(rounded(value, TYPED_DIGITS)) ? rounded(value, TYPED_DIGITS) : value;
  return {
    time: (t: number) => tidy(t * scales.time, (short) => short / scales.time === t),
    frequency: (f: number) => tidy(f / scales.time, (short) => short * scales.time === f),
  };
}

/** Puts values into words, as "2.96 GHz". */
export function showIn({ si, time, length }: Pick<Scales, "si" | "time" | "length">) {
  const write = writerFor({ time });
  return {
    time: (t: number, digits = 3) => formatQuantity(write.time(t), "time", si, digits),
    frequency: (f: number, digits = 3) =>
      formatQuantity(write.frequency(f), "frequency", si, digits),
    length: (l: number, digits = 3) => formatQuantity(l * length, "length", si, digits),
    /** What follows a number, as " Ω": nothing in a dimensionless case. */
    unit: (unit: string) => si ? ` ${unit}` : "",
    /** The name of a column or an axis, as "power (W)". */
    label: (name: string, unit: string) => si ? `${name} (${unit})` : name,
  };
}
export type Show = ReturnType<typeof showIn>;

/** Each refusal names its place. */
class Quantities {
  readonly #doubts = new Set<string>();

  constructor(private readonly source: CaseSource, private readonly scales: Scales) {}

  /** A number that is in the case's units already: SI, or none. */
  plain(value: number, dimension: Dimension): number {
    const { time, length, conductivity, impedance, currentMoment } = this.scales;
    return {
      time: value / time,
      frequency: value * time,
      length: value / length,
      conductivity: value / conductivity,
      resistance: value / impedance,
      inductance: value / (impedance * time),
      capacitance: value * impedance / time,
      "field strength": value,
      "current moment": value / currentMoment,
    }[dimension];
  }

  async signed(path: KeyPath, quantity: Quantity, dimension: Dimension): Promise<number> {
    const { source, scales } = this;
    const value = await at(source, path, () => parseQuantity(quantity, dimension, scales.si));
    const doubt = doubtPrefix(quantity, dimension, value);
    if (doubt && !this.#doubts.has(String(path))) {
      this.#doubts.add(String(path));
      source.onDoubt?.(source.refuse(path, doubt).message);
    }
    return this.plain(value, dimension);
  }

  async atLeastZero(path: KeyPath, quantity: Quantity, dimension: Dimension): Promise<number> {
    // Zero is the same in every unit.
    const value = quantity === 0 ? 0 : await this.signed(path, quantity, dimension);
    if (value >= 0) return value;
    const found = shorten(`${quantity}`);
    throw this.source.refuse(path, `expected a ${dimension} of 0 or more, found ${found}.`);
  }

  async positive(path: KeyPath, quantity: Quantity, dimension: Dimension): Promise<number> {
    const value = await this.signed(path, quantity, dimension);
    if (value > 0) return value;
    const found = shorten(`${quantity}`);
    throw this.source.refuse(path, `expected a ${dimension} above 0, found ${found}.`);
  }

  /** A plain number is in the mesh's unit. */
  async length(path: KeyPath, quantity: Quantity): Promise<number> {
    return typeof quantity === "number" ? quantity : await this.positive(path, quantity, "length");
  }

  async range(path: KeyPath, ends: readonly Quantity[], dimension: Dimension): Promise<Band> {
    const low = await this.atLeastZero([...path, 0], ends[0], dimension);
    const high = await this.atLeastZero([...path, 1], ends[1], dimension);
    if (low < high) return [low, high];
    throw this.source.refuse(path, "the range is empty. Put the lower bound first.");
  }

  /** Above zero, and in the order of the case. */
  async frequencyList(path: KeyPath, listed: readonly Quantity[]): Promise<number[]> {
    const frequencies = [];
    for (const [k, given] of listed.entries()) {
      frequencies.push(await this.positive([...path, k], given, "frequency"));
    }
    return frequencies;
  }

  /** Above zero, and ascending. */
  async frequencies(path: KeyPath, spec: FrequenciesSpec): Promise<number[]> {
    if (Array.isArray(spec)) {
      const listed = await this.frequencyList(path, spec);
      const k = listed.findIndex((frequency, k) => listed.indexOf(frequency) < k);
      if (k >= 0) throw this.source.refuse([...path, k], `${spec[k]} is listed twice. Keep one.`);
      return listed.sort((a, b) => a - b);
    }
    const from = await this.positive([...path, "from"], spec.from, "frequency");
    const to = await this.positive([...path, "to"], spec.to, "frequency");
    if (to <= from) {
      const message = '"to" is not above "from". Exchange them, or list a single frequency as ' +
        `[${JSON.stringify(spec.from)}].`;
      throw this.source.refuse([...path, "to"], message);
    }
    // They are spaced as they are written, so that 0.3 does not become 0.30000000000000004.
    const [first, last] = [from, to].map(writerFor(this.scales).frequency);
    const spacing = (last - first) / (spec.points - 1);
    return Array.from({ length: spec.points }, (_, k) => rounded(first + k * spacing, TYPED_DIGITS))
      .map((frequency) => this.plain(frequency, "frequency"));
  }
}

/** A refusal that smaller cells may lift. */
export class CoarseMeshError extends InputError {}

export function readerOf(source: CaseSource, scales: Scales) {
  const warnings: string[] = [];
  const refuse = (path: KeyPath, message: string) => source.refuse(path, message);
  const placed = (path: KeyPath, message: string) => refuse(path, message).message;
  return {
    source,
    scales,
    read: new Quantities(source, scales),
    write: writerFor(scales),
    show: showIn(scales),
    refuse,
    refuseCoarse: (path: KeyPath, message: string) => new CoarseMeshError(placed(path, message)),
    /** A message behind its file, line and key, as a refusal has them. */
    placed,
    /** Adds such a message to `warnings`. */
    warn: (path: KeyPath, message: string) => void warnings.push(placed(path, message)),
    warnings,
  };
}
export type Reader = ReturnType<typeof readerOf>;

/** `unit` is the mesh's. */
export async function openReader(source: CaseSource, unit?: string): Promise<Reader> {
  if (unit === undefined) return readerOf(source, scalesFor());
  const inMetres = new Quantities(source, scalesFor(1));
  return readerOf(source, scalesFor(await inMetres.positive(["mesh", "unit"], unit, "length")));
}
