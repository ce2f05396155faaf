/** Works out the expressions of a case's shapes. Each refusal names its place. */
import { InputError } from "../../base/errors.ts";
import { didYouMean } from "../../base/suggest.ts";
import { norm, unit } from "../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { evaluate, isName } from "../arithmetic.ts";
import type { CaseSource, KeyPath } from "../source.ts";
import type { PointSpec, Scalar } from "./schema.ts";

const MOST_NUMBERS = 500;
/** Beyond this, squares and volumes overflow. */
const LARGEST = 1e30;
const ENDLESS = /^\s*([+-]?)\s*inf(?:inity)?\s*$/i;

const placeOf = (name: string) => ["mesh", "numbers", name];

export class Numbers {
  readonly #given: Map<string, Scalar>;
  readonly #values = new Map<string, number>();
  /** The numbers that are being worked out, each for the one before. */
  readonly #open: string[] = [];
  /** A refusal that has its place already. */
  #placed?: InputError;

  constructor(readonly source: CaseSource, given: Readonly<Record<string, Scalar>> = {}) {
    this.#given = new Map(Object.entries(given));
    if (this.#given.size > MOST_NUMBERS) {
      const message = `there are ${this.#given.size} numbers; the limit is ${MOST_NUMBERS}.`;
      throw source.refuse(["mesh", "numbers"], message);
    }
    const odd = [...this.#given.keys()].find((name) => !isName(name));
    if (odd === undefined) return;
    const mend = "Use letters, digits and _, and start with a letter.";
    throw source.refuse(placeOf(odd), `no expression can hold the name "${odd}". ${mend}`);
  }

  #valueOf(name: string): number {
    if (this.#open.includes(name)) {
      const circle = [...this.#open.slice(this.#open.indexOf(name)), name].join(" → ");
      throw new InputError(`the numbers go in a circle: ${circle}. Give one of them a value.`);
    }
    this.#open.push(name);
    const value = this.#values.get(name) ?? this.value(placeOf(name), this.#given.get(name)!);
    this.#open.pop();
    this.#values.set(name, value);
    return value;
  }

  value(path: KeyPath, given: Scalar): number {
    try {
      if (ENDLESS.test(String(given))) {
        throw new InputError(
          "only a box's corner or a cylinder's end can be endless. Give a number.",
        );
      }
      const names = { known: [...this.#given.keys()], valueOf: this.#valueOf.bind(this) };
      const value = typeof given === "number" ? given : evaluate(given, names);
      if (Math.abs(value) < LARGEST) return value;
      throw new InputError(`${value} is too large. Check the number and the mesh's unit.`);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof RangeError)) throw error;
      const why = error instanceof InputError ? error.message : "the expressions nest too deeply.";
      this.#placed ??= this.source.refuse(path, why);
      throw this.#placed;
    }
  }

  positive(path: KeyPath, given: Scalar): number {
    const value = this.value(path, given);
    if (value > 0) return value;
    const found = typeof given === "number" ? given : `"${given}", which is ${value}`;
    throw this.source.refuse(path, `expected more than 0, found ${found}.`);
  }

  point(path: KeyPath, given: PointSpec): Vector3 {
    const [x, y, z] = given.map((coordinate, axis) => this.value([...path, axis], coordinate));
    return [x, y, z];
  }

  points(path: KeyPath, given: readonly PointSpec[]): Vector3[] {
    return given.map((point, i) => this.point([...path, i], point));
  }

  /** The same, where a coordinate may be "inf" or "-inf". */
  endlessPoints(path: KeyPath, given: readonly PointSpec[]): Vector3[] {
    return given.map((point, i) => {
      const [x, y, z] = point.map((coordinate, axis) => {
        const [, sign] = String(coordinate).match(ENDLESS) ?? [];
        if (sign === undefined) return this.value([...path, i, axis], coordinate);
        return sign === "-" ? -Infinity : Infinity;
      });
      return [x, y, z];
    });
  }

  /** Of unit length, and along z unless given. */
  direction(path: KeyPath, given: PointSpec = [0, 0, 1]): Vector3 {
    const vector = this.point(path, given);
    if (norm(vector) > 0) return unit(vector);
    throw this.source.refuse(path, "the direction is zero. Give it a length.");
  }

  /** Refuses a number that nothing has asked for, since a sweep of it would change nothing. */
  refuseUnused(): void {
    const unused = [...this.#given.keys()].findLast((name) => !this.#values.has(name));
    if (unused === undefined) return;
    const hint = didYouMean(unused, [...this.#values.keys()]);
    const message = `no shape uses the number "${unused}".${hint} Use it, or remove it.`;
    throw this.source.refuse(placeOf(unused), message);
  }
}
