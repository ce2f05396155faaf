/** The element's operators as programs. Inputs and outputs are in the order of its basis. */
import { remembered } from "../../base/remembered.ts";
import { transpose } from "../../linalg/dense.ts";
import { packedIndex } from "../../linalg/packed.ts";
import type { Element } from "../../fem/element.ts";
import { type Metric, TENSOR_INDEX } from "../../fem/tensor.ts";
import { denseForm, denseNorm } from "./dense_form.ts";
import { applyMatrix } from "./linear_map.ts";
import { splitForm } from "./modes.ts";
import { type Program, ProgramBuilder, type Scaled, type Value } from "./program.ts";

function hierarchicalCoefficients(builder: ProgramBuilder, { toShapes }: Element): Value[] {
  const inputs = toShapes.map((_, index) => builder.emit({ kind: "input", index }));
  return applyMatrix(builder, toShapes, inputs);
}

/** The stages that an operator and a norm have in common. */
function forwardStages(builder: ProgramBuilder, element: Element, metric: Metric, c: Value[]) {
  const { modes, toBubbles, remainder } = splitForm(element, metric);
  const toModes = [...modes.flatMap(({ rows }) => rows), ...toBubbles];
  const components = applyMatrix(builder, toModes, c);
  const g = [0, 1, 2, 3, 4, 5].map((index) => builder.emit({ kind: "metric", metric, index }));
  const entries = applyMatrix(builder, remainder, g);
  const bubbles = components.slice(3 * modes.length);
  return {
    toModes,
    g,
    bubbles,
    modes: modes.map(({ weight }, k) => ({ weight, x: components.slice(3 * k, 3 * k + 3) })),
    remainder: bubbles.map((_, l) => bubbles.map((_, m) => entries[packedIndex(l, m)])),
  };
}

/** `addedFluxes` [modes × 3] join those of the form on their way back to the shapes. */
export function applyForm(
  builder: ProgramBuilder,
  element: Element,
  metric: Metric,
  c: Value[],
  addedFluxes: Value[] = [],
): Value[] {
  const { toModes, g, bubbles, modes, remainder } = forwardStages(builder, element, metric, c);
  const fluxes = modes.flatMap(({ weight, x }, mode) =>
    TENSOR_INDEX.map((row, axis) => {
      const own: Scaled = [weight, builder.dot(row.map((i) => g[i]), x)];
      const added = addedFluxes[3 * mode + axis];
      return builder.combine(added === undefined ? [own] : [own, [1, added]]);
    })
  );
  const rest = remainder.map((row) => builder.dot(row, bubbles));
  return applyMatrix(builder, transpose(toModes), [...fluxes, ...rest]);
}

function squaredNorm(builder: ProgramBuilder, element: Element, metric: Metric, c: Value[]): Value {
  const { g, bubbles, modes, remainder } = forwardStages(builder, element, metric, c);
  // Σ weight · x xᵀ first, so that the metric enters once and not once a mode.
  const moments: Value[] = [];
  for (const { weight, x } of modes) {
    x.forEach((component, a) => {
      const weighted = builder.combine([[weight, component]]);
      for (let b = a; b < 3; b++) {
        const index = TENSOR_INDEX[a][b];
        moments[index] = builder.dot([weighted], [x[b]], moments[index]);
      }
    });
  }
  const above = bubbles.slice(1).map((_, l) =>
    builder.dot(remainder[l].slice(l + 1), bubbles.slice(l + 1))
  );
  const squares = bubbles.map((bubble) => builder.dot([bubble], [bubble]));
  const diagonal = builder.dot(
    remainder.map((row, l) => row[l]),
    squares,
    builder.dot(g.slice(0, 3), moments),
  );
  const offDiagonal = builder.dot(above, bubbles, builder.dot(g.slice(3), moments.slice(3)));
  return builder.combine([[1, diagonal], [2, offDiagonal]]);
}

/** How a kind of cell applies a form to hierarchical coefficients, and takes its norm. */
const STAGES = {
  straight: { apply: applyForm, norm: squaredNorm },
  curved: { apply: denseForm, norm: denseNorm },
};

/** A straight cell's table holds its metric, and a curved cell's a matrix: see `dense_form.ts`. */
export type CellShape = keyof typeof STAGES;

const programs = new Map<string, Program>();

/** Each program is derived once. */
export function derive(key: string, outputs: (builder: ProgramBuilder) => Value[]): Program {
  return remembered(programs, key, () => {
    const builder = new ProgramBuilder();
    return builder.finish(outputs(builder));
  });
}

/** The element's stiffness matrix, its exact mass matrix, or their sum, applied to the inputs. */
export function operatorProgram(
  element: Element,
  metrics: readonly Metric[],
  shape: CellShape = "straight",
): Program {
  return derive(`${element.key}: ${metrics}, ${shape}`, (builder) => {
    const c = hierarchicalCoefficients(builder, element);
    const terms = metrics.map((metric) => STAGES[shape].apply(builder, element, metric, c));
    const sum = c.map((_, j) => builder.combine(terms.map((term) => [1, term[j]])));
    return applyMatrix(builder, transpose(element.toShapes), sum);
  });
}

/** Two outputs: the exact squared norms of the field (weighted by ε) and of its curl (by μ⁻¹). */
export function normsProgram(element: Element, shape: CellShape = "straight"): Program {
  return derive(`${element.key}: norms, ${shape}`, (builder) => {
    const c = hierarchicalCoefficients(builder, element);
    const { norm } = STAGES[shape];
    return [norm(builder, element, "mass", c), norm(builder, element, "stiffness", c)];
  });
}
