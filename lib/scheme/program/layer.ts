/**
 * What a matched layer adds to a tetrahedron's residual. With p = s + α, the mass is multiplied by
 * Λ_x = (p + σ_y)(p + σ_z) / (p (p + σ_x)) at the 8 lumping points, and the stiffness by 1 / Λ_x at
 * the 4 Gauss points, which see the curl's linear part. A viscosity adds β K v.
 *
 * Each factor 1 / (p + σ) is one section of the trapezoidal rule. With h = τ/2 and its gain
 * r = 1 / (1 + h (α + σ)), a section with the state m turns w into h n, where
 *
 *     n = r (w + m),   and then   m ← 2 n − m.
 *
 * Most tetrahedra of a layer are stretched along one axis only, and need half of the sections. So
 * there is a program for each number of stretched axes, and a tetrahedron's frames put those first.
 */
import { type Element, LOCAL_FUNCTIONS, tabulate } from "../../fem/element.ts";
import { LUMPING_RULE } from "../../fem/quadrature.ts";
import { type Matrix, matrixOf, transpose } from "../../linalg/dense.ts";
import { applyForm, derive } from "./forms.ts";
import { applyMatrix, snap } from "./linear_map.ts";
import { splitForm } from "./modes.ts";
import type { Program, ProgramBuilder, Value } from "./program.ts";

/** Where the parts of a tetrahedron's row start. The first six numbers are β times its metric. */
export const LAYER_ROW = {
  /** [3 × 3] Takes a reference curl to √(μ⁻¹ |det J|) times the curl. */
  curlFrame: 6,
  /** [3 × 3] Takes a reference value to √(ε volume / h) times the field. */
  valueFrame: 15,
  /** The gain where σ is zero. */
  plainGain: 24,
  /** [12 points × stretched axes × 2] h σ and the gain. */
  points: 25,
} as const;

const POINTS = 12;

export function layerRowWidth(stretchedAxes: number): number {
  return LAYER_ROW.points + 2 * POINTS * stretchedAxes;
}

const AXES = [0, 1, 2];
/** The orthonormal linear polynomials of `splitForm` at the Gauss points, times 2 √weight. */
const GAUSS_SIGNS = [[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]];

class LayerWriter {
  /** The new value of each state. */
  readonly states: Value[] = [];

  constructor(readonly builder: ProgramBuilder, private readonly stretchedAxes: number) {}

  entry(index: number): Value {
    return this.builder.emit({ kind: "metric", metric: "stiffness", index });
  }

  frame(first: number): Value[][] {
    return AXES.map((row) => AXES.map((column) => this.entry(first + 3 * row + column)));
  }

  /** The numbers of a point, turned so that x is `axis`. A rate is undefined where σ is zero. */
  axesFrom(point: number, axis: number): { rate?: Value; gain: Value }[] {
    return [axis, ...AXES.filter((other) => other !== axis)].map((own) => {
      if (own >= this.stretchedAxes) return { gain: this.entry(LAYER_ROW.plainGain) };
      const first = LAYER_ROW.points + 2 * (this.stretchedAxes * point + own);
      return { rate: this.entry(first), gain: this.entry(first + 1) };
    });
  }

  /** Σ sign · rate */
  sum(...terms: [sign: number, rate: Value | undefined][]): Value {
    return this.builder.combine(
      terms.filter((term): term is [number, Value] => term[1] !== undefined),
    );
  }

  /** Gives n. */
  section(gain: Value, input: Value): Value {
    const { builder, states } = this;
    const state = builder.emit({ kind: "state", index: states.length });
    const n = builder.dot([gain], [builder.combine([[1, input], [1, state]])]);
    states.push(builder.combine([[1, n], [1, builder.combine([[1, n], [-1, state]])]]));
    return n;
  }

  /** frameᵀ · filter(frame · vector), where the filter takes a component and its axis. */
  inFrame(frame: Value[][], vector: Value[], filter: (value: Value, axis: number) => Value) {
    const filtered = frame.map((row, axis) => filter(this.builder.dot(row, vector), axis));
    return AXES.map((column) => this.builder.dot(frame.map((row) => row[column]), filtered));
  }

  /** (1/Λ_x − 1) c, from 1/Λ_x = (1 + (σ_x − σ_y) / (p + σ_y)) (1 − σ_z / (p + σ_z)). */
  stretchCurl(curl: Value, point: number, axis: number): Value {
    const { builder } = this;
    const [x, y, z] = this.axesFrom(point, axis);
    const first = builder.dot([this.sum([1, x.rate], [-1, y.rate])], [this.section(y.gain, curl)]);
    if (z.rate === undefined) return first;
    const second = this.section(z.gain, builder.combine([[1, curl], [1, first]]));
    return builder.emit({ kind: "nmadd", operands: [z.rate, second, first] });
  }

  /**
   * h s (Λ_x − 1) v, from Λ_x − 1 = (σ_y + σ_z − σ_x + σ_y σ_z / p) / (p + σ_x), as a mean over two
   * half steps. Its part in proportion to v belongs to S, and is left out here.
   */
  stretchRate(rate: Value, point: number, axis: number): Value {
    const { builder } = this;
    const [x, y, z] = this.axesFrom(point, axis);
    const plainGain = this.entry(LAYER_ROW.plainGain);
    const integrated = y.rate === undefined || z.rate === undefined
      ? undefined
      : builder.dot([builder.dot([y.rate], [z.rate])], [this.section(plainGain, rate)]);
    const direct = this.sum([1, y.rate], [1, z.rate], [-1, x.rate]);
    const n = this.section(x.gain, builder.dot([direct], [rate], integrated));
    const remembered = integrated === undefined ? n : builder.dot([plainGain], [integrated], n);
    return builder.combine([[1, builder.dot([x.gain], [remembered])], [-1, n]]);
  }
}

/** For each linear polynomial, what the stretching adds to the three components of its flux. */
function curlFluxes(writer: LayerWriter, element: Element, field: Value[]): Value[] {
  const { builder } = writer;
  const { modes } = splitForm(element, "stiffness");
  const shapes = applyMatrix(builder, element.toShapes, field);
  const components = applyMatrix(builder, modes.flatMap(({ rows }) => rows), shapes);
  const toPoints: Matrix = matrixOf(12, 12, (row, column) => {
    const mode = Math.floor(column / 3);
    const value = GAUSS_SIGNS[Math.floor(row / 3)][mode] * Math.sqrt(modes[mode].weight) / 2;
    return row % 3 === column % 3 ? value : 0;
  });
  const curls = applyMatrix(builder, toPoints, components);
  const frame = writer.frame(LAYER_ROW.curlFrame);
  const stretched = GAUSS_SIGNS.flatMap((_, q) =>
    writer.inFrame(
      frame,
      curls.slice(3 * q, 3 * q + 3),
      (curl, axis) => writer.stretchCurl(curl, LUMPING_RULE.points.length + q, axis),
    )
  );
  return applyMatrix(builder, transpose(toPoints), stretched);
}

/** [24 × 24] Each basis function's reference value at the lumping points. */
export function lumpedValues(element: Element): Matrix {
  return LUMPING_RULE.points.flatMap((point) => {
    const { values } = tabulate(element, point);
    const entry = (value: number) => Math.abs(value) < 1e-12 ? 0 : snap(value);
    return AXES.map((axis) => element.shapes.map((_, i) => entry(values[3 * i + axis])));
  });
}

function massForces(writer: LayerWriter, element: Element, rate: Value[]): Value[] {
  const { builder } = writer;
  const toPoints = lumpedValues(element);
  const values = applyMatrix(builder, toPoints, rate);
  const frame = writer.frame(LAYER_ROW.valueFrame);
  const stretched = LUMPING_RULE.points.flatMap((_, q) =>
    writer.inFrame(
      frame,
      values.slice(3 * q, 3 * q + 3),
      (own, axis) => writer.stretchRate(own, q, axis),
    )
  );
  const weighted = toPoints.map((row, i) =>
    row.map((x) => x * LUMPING_RULE.weights[Math.floor(i / 3)])
  );
  return applyMatrix(builder, transpose(weighted), stretched);
}

/** Its inputs are u and then v, and its outputs the force and then the new states. */
export function layerProgram(element: Element, stretchedAxes: number): Program {
  return derive(`${element.key}: layer ${stretchedAxes}`, (builder) => {
    const inputs = (first: number) =>
      element.shapes.map((_, i) => builder.emit({ kind: "input", index: first + i }));
    const writer = new LayerWriter(builder, stretchedAxes);
    const fluxes = curlFluxes(writer, element, inputs(0));
    const rate = inputs(LOCAL_FUNCTIONS);
    const inShapes = applyMatrix(builder, element.toShapes, rate);
    const viscous = applyForm(builder, element, "stiffness", inShapes, fluxes);
    const elastic = applyMatrix(builder, transpose(element.toShapes), viscous);
    const inertial = massForces(writer, element, rate);
    const forces = elastic.map((force, i) => builder.combine([[1, force], [1, inertial[i]]]));
    return [...forces, ...writer.states];
  });
}
