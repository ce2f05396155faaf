/**
 * What a matched layer adds to a tetrahedron's residual. With p = s + α, the mass is multiplied by
 * Λ_x = (p + σ_y)(p + σ_z) / (p (p + σ_x)) at the 8 lumping points, and the stiffness by 1 / Λ_x at
 * the 4 Gauss points, which see the curl's linear part. A viscosity adds β K v.
 *
 * Each factor 1 / (p + σ) is one section of the trapezoidal rule. With h = τ/2 and its gain
 * r = 1 / (1 + h (α + σ)), a section with the state m turns w into h n, where
 *
 *     n = r (w + m),   and then   m ← 2 n − m.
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
  /** [12 points × 6] h σ along each axis, and then the three gains. */
  points: 25,
  width: 97,
} as const;

/** Two sections for each component at each point. */
export const LAYER_STATES = 2 * 3 * 12;

const AXES = [0, 1, 2];
/** The orthonormal linear polynomials of `splitForm` at the Gauss points, times 2 √weight. */
const GAUSS_SIGNS = [[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]];

class LayerWriter {
  /** The new value of each state. */
  readonly states: Value[] = [];

  constructor(readonly builder: ProgramBuilder) {}

  entry(index: number): Value {
    return this.builder.emit({ kind: "metric", metric: "stiffness", index });
  }

  frame(first: number): Value[][] {
    return AXES.map((row) => AXES.map((column) => this.entry(first + 3 * row + column)));
  }

  /** The numbers of a point, turned so that x is `axis`. */
  coefficients(point: number, axis: number) {
    const at = (offset: number) =>
      AXES.map((k) => this.entry(LAYER_ROW.points + 6 * point + offset + (axis + k) % 3));
    return { rates: at(0), gains: at(3) };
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
    const { rates: [x, y, z], gains } = this.coefficients(point, axis);
    const difference = builder.combine([[1, x], [-1, y]]);
    const first = builder.dot([difference], [this.section(gains[1], curl)]);
    const second = this.section(gains[2], builder.combine([[1, curl], [1, first]]));
    return builder.emit({ kind: "nmadd", operands: [z, second, first] });
  }

  /**
   * h s (Λ_x − 1) v, from Λ_x − 1 = (σ_y + σ_z − σ_x + σ_y σ_z / p) / (p + σ_x), as a mean over two
   * half steps. Its part in proportion to v belongs to S, and is left out here.
   */
  stretchRate(rate: Value, point: number, axis: number): Value {
    const { builder } = this;
    const { rates: [x, y, z], gains: [gain] } = this.coefficients(point, axis);
    const plainGain = this.entry(LAYER_ROW.plainGain);
    const integrated = builder.dot([builder.dot([y], [z])], [this.section(plainGain, rate)]);
    const input = builder.dot([builder.combine([[1, y], [1, z], [-1, x]])], [rate], integrated);
    const n = this.section(gain, input);
    return builder.combine([[1, builder.dot([gain], [builder.dot([plainGain], [integrated], n)])], [
      -1,
      n,
    ]]);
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
export function layerProgram(element: Element): Program {
  return derive(`${element.key}: layer`, (builder) => {
    const inputs = (first: number) =>
      element.shapes.map((_, i) => builder.emit({ kind: "input", index: first + i }));
    const writer = new LayerWriter(builder);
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
