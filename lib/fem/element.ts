import { remembered } from "../base/remembered.ts";
import { LOCAL_EDGES, LOCAL_FACES } from "../mesh/topology.ts";
import { identity, type Matrix, matrixOf, solve } from "../linalg/dense.ts";
import { LUMPING_RULE } from "./quadrature.ts";
import { type Shape, shapeCurl, shapeValue, type Term } from "./shape.ts";

export type ElementName = "N1" | "EJ1" | "EJ1*" | "EJ1+";

/**
 * Local functions come in the paper's order: two for each edge (0 to 11), two for each face (12 to
 * 19), and for the lumped elements one bubble for each face (20 to 23).
 */
export interface Element {
  name: ElementName;
  /** Equal for elements with the same basis and matrices, as EJ1 and EJ1+ are. */
  key: string;
  /** Whether the scheme uses the 8-point mass in place of the exact one. */
  lumped: boolean;
  /** The hierarchical functions Φ. */
  shapes: readonly Shape[];
  /** What a volume load is tested against in place of each shape. Only those of EJ1+ differ. */
  loadShapes: readonly Shape[];
  /** [functions × functions] Column j holds the coefficients in `shapes` of basis function j. */
  toShapes: Matrix;
}

export const FIRST_FACE_FUNCTION = 12;
export const FIRST_BUBBLE = 20;
/** The most local functions of any element, and the stride of every per-tetrahedron table. */
export const LOCAL_FUNCTIONS = 24;

function term(coefficient: number, factors: readonly number[], gradient: number): Term {
  return { coefficient, factors, gradient };
}

/** λj (λi ∇λk − λk ∇λi) */
function faceShape(i: number, j: number, k: number): Shape {
  return [term(1, [j, i], k), term(-1, [j, k], i)];
}

const NEDELEC: Shape[] = [
  ...LOCAL_EDGES.flatMap(([i, j]) => [[term(1, [i], j)], [term(1, [j], i)]]),
  ...LOCAL_FACES.flatMap(([i, j, k]) => [faceShape(i, j, k), faceShape(i, k, j)]),
];

/** λi λj λk ∇λl, the last of them times 1 + γ (λ1 − λ0). */
function bubbles(gamma: number): Shape[] {
  return LOCAL_FACES.map((face, l) => [
    term(1, face, l),
    ...l === 3 ? [term(gamma, [...face, 1], l), term(-gamma, [...face, 0], l)] : [],
  ]);
}

/**
 * EJ1+. The bubbles sum to the gradient of b = λ0 λ1 λ2 λ3, and for a linear field E the 8-point
 * rule gives 7/3 of (E, ∇b). Adding ∇b / 3 to each of the four bubbles scales the load alike.
 */
function withScaledGradient(shapes: readonly Shape[]): Shape[] {
  const third = LOCAL_FACES.map((face, l) => term(1 / 3, face, l));
  return shapes.map((shape, i) => i < FIRST_BUBBLE ? shape : [...shape, ...third]);
}

/** For each local function, the one point of `LUMPING_RULE` where it does not vanish. */
export const HOME_POINT: readonly number[] = [
  ...LOCAL_EDGES.flat(),
  ...LOCAL_FACES.flatMap((_, face) => [4 + face, 4 + face]),
  ...LOCAL_FACES.map((_, face) => 4 + face),
];

/** [points][up to 3] The local functions whose home is each point of `LUMPING_RULE`. */
export function functionsAtHome({ shapes }: Element): number[][] {
  return LUMPING_RULE.points.map((_, point) =>
    [...shapes.keys()].filter((i) => HOME_POINT[i] === point)
  );
}

/**
 * Each basis function keeps its shape's value at its home point and vanishes at the other seven.
 * γ changes no value at these points, so one integer matrix serves every element.
 */
function deriveLumpingMatrix(): Matrix {
  const shapes = [...NEDELEC, ...bubbles(0)];
  const pointOf = (row: number) => Math.floor(row / 3);
  const values = matrixOf(
    LOCAL_FUNCTIONS,
    LOCAL_FUNCTIONS,
    (row, j) => shapeValue(shapes[j], LUMPING_RULE.points[pointOf(row)])[row % 3],
  );
  const atHome = values.map((row, i) => row.map((v, j) => HOME_POINT[j] === pointOf(i) ? v : 0));
  // Adding zero turns −0 into 0.
  return solve(values, atHome).map((row) => row.map((value) => Math.round(value) + 0));
}

let lumpingMatrix: Matrix | undefined;

/**
 * N1 takes the lumped basis less its bubble parts. The traces are then those of the lumped elements,
 * and the same blocks make a good preconditioner for its mass.
 */
export function createElement(spec: { name: ElementName; gamma?: number }): Element {
  const { name } = spec;
  const gamma = name === "EJ1*" ? spec.gamma ?? 1 : 0;
  const shapes = name === "N1" ? NEDELEC : [...NEDELEC, ...bubbles(gamma)];
  lumpingMatrix ??= deriveLumpingMatrix();
  const toShapes = lumpingMatrix.slice(0, shapes.length).map((r) => r.slice(0, shapes.length));
  const isPlus = name === "EJ1+";
  return {
    name,
    key: `${isPlus ? "EJ1" : name} ${gamma}`,
    lumped: name !== "N1",
    shapes,
    loadShapes: isPlus ? withScaledGradient(shapes) : shapes,
    toShapes,
  };
}

/** The same space with the shapes themselves as its basis, the exact mass and the exact load. */
export function hierarchical(element: Element): Element {
  const { key, shapes } = element;
  const toShapes = identity(shapes.length);
  return { ...element, key: `${key} hierarchical`, lumped: false, loadShapes: shapes, toShapes };
}

type Basis = Pick<Element, "shapes" | "toShapes">;

const nonzeroColumns = new WeakMap<Matrix, number[][]>();

/** [functions × 3] The basis at one point, from its shapes as `evaluate` gives them. */
function combine(
  { shapes, toShapes }: Basis,
  lambda: ArrayLike<number>,
  evaluate: typeof shapeValue,
): Float64Array {
  const columnsOf = (row: number[]) => [...row.keys()].filter((j) => row[j] !== 0);
  const columns = remembered(nonzeroColumns, toShapes, () => toShapes.map(columnsOf));
  const table = new Float64Array(3 * shapes.length);
  for (let i = 0; i < shapes.length; i++) {
    const vector = evaluate(shapes[i], lambda);
    for (const j of columns[i]) {
      for (let axis = 0; axis < 3; axis++) table[3 * j + axis] += toShapes[i][j] * vector[axis];
    }
  }
  return table;
}

/** [functions × 3] The reference values and curls of the basis at one point, each found when read. */
export function tabulate(
  basis: Basis,
  lambda: ArrayLike<number>,
): { values: Float64Array; curls: Float64Array } {
  let values: Float64Array | undefined;
  let curls: Float64Array | undefined;
  return {
    get values() {
      values ??= combine(basis, lambda, shapeValue);
      return values;
    },
    get curls() {
      curls ??= combine(basis, lambda, shapeCurl);
      return curls;
    },
  };
}
