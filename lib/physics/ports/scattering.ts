/** The scattering matrix at one frequency, and what it shows. */
import {
  add,
  type Complex,
  complex,
  conjugate,
  magnitude,
  multiply,
  subtract,
} from "../../linalg/complex.ts";
import { leastSquares } from "../../linalg/complex_qr.ts";
import { symmetricEigen } from "../../linalg/dense.ts";
import type { Waves } from "./port.ts";

export interface Scattering {
  /** The driven ports, ascending and counted from 0. */
  driven: readonly number[];
  /** [ports][driven] */
  entries: Complex[][];
  /** The largest wave that a port which is never driven sends back in, for a unit wave. */
  mismatch: number;
}

const interleaved = (values: Complex[]) =>
  Float64Array.from(values.flatMap(({ re, im }) => [re, im]));

/** S = B A⁻¹, with A over the driven ports. `runs` is [driven][ports]. */
export function scatteringOf(runs: readonly Waves[][], driven: readonly number[]): Scattering {
  const rowOf = (port: number, wave: keyof Waves) =>
    interleaved(runs.map((run) => run[port][wave]));
  const incoming = driven.map((port) => rowOf(port, "incoming"));
  const ports = [...runs[0].keys()];
  const perUnitWave = (rows: Float64Array[]) =>
    leastSquares(incoming, rows).map((x) => driven.map((_, j) => complex(x[2 * j], x[2 * j + 1])));
  const idle = ports.filter((port) => !driven.includes(port));
  const returned = perUnitWave(idle.map((port) => rowOf(port, "incoming")));
  return {
    driven,
    entries: perUnitWave(ports.map((port) => rowOf(port, "outgoing"))),
    mismatch: Math.max(0, ...returned.flat().map(magnitude)),
  };
}

/** The largest |Sij − Sji| among the driven ports. */
export function asymmetry({ driven, entries }: Scattering): number {
  const differences = driven.flatMap((to, i) =>
    driven.map((from, j) => magnitude(subtract(entries[to][j], entries[from][i])))
  );
  return Math.max(...differences);
}

/** The least and the most power that comes out for a unit that goes in: eigenvalues of SᴴS. */
export function powerRange({ driven, entries }: Scattering): [least: number, most: number] {
  const gram = driven.map((_, i) =>
    driven.map((_, j) => entries.map((row) => multiply(conjugate(row[i]), row[j])).reduce(add))
  );
  // A Hermitian matrix has the eigenvalues of this real one.
  const real = [
    ...gram.map((row) => [...row.map(({ re }) => re), ...row.map(({ im }) => -im)]),
    ...gram.map((row) => [...row.map(({ im }) => im), ...row.map(({ re }) => re)]),
  ];
  const { values } = symmetricEigen(real);
  return [Math.min(...values), Math.max(...values)];
}

/** The mean powers at a port whose waves are these peak amplitudes. */
export function portPowers({ incoming, outgoing }: Waves): { incident: number; accepted: number } {
  const incident = magnitude(incoming) ** 2 / 2;
  return { incident, accepted: incident - magnitude(outgoing) ** 2 / 2 };
}
