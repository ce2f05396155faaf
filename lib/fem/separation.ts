/**
 * Writes a load that depends on time as Σ g_k(t) · load(t_k), with few times t_k, so that it is
 * assembled a few times and not at every step. The sum is found from samples, so it does not matter
 * how the expression is written: Σ g(t) F(x) takes one term for each independent g, a travelling sine
 * takes two, and any other smooth field a number that grows slowly with the length of the window.
 */
import { pointInCell, pointOnEdge, pointOnFace } from "../mesh/cell_map.ts";
import { tetrahedronCount, type Vector3 } from "../mesh/mesh.ts";
import { edgeOwners } from "../mesh/topology.ts";
import { seededRandom } from "../base/random.ts";
import { chooseColumns, type ColumnBasis } from "../linalg/column_basis.ts";
import type { Domain } from "./domain.ts";
import { compileField } from "./field.ts";
import type { LoadForm } from "./load_form.ts";
import { FieldNotFinite } from "./loads.ts";

/** The steps `first` to `first + count − 1`. */
export interface StepRange {
  first: number;
  count: number;
}

export interface Window extends StepRange {
  /** The times t_k. */
  pivots: number[];
  /** g_k at each step of the window, [count × pivots]. */
  amplitudes: Float64Array;
}

/** Of the field's largest size in the window. It lies far below any discretisation error. */
const TOLERANCE = 1e-12;
/** Every step is fitted at a few places, and a few steps are checked all over the mesh. */
const FITTED_PLACES = 192;
const CHECKED_STEPS = 7;
const CHECKED_PLACES = { least: 2048, most: 40_000 };
const CANDIDATE_STEPS = 96;
const ATTEMPTS = 40;
/** A window holds an amplitude for each of its steps, so this bounds its memory. */
const MOST_WINDOW_STEPS = 2 ** 20;

/** A point, and the vectors of the field that count there. */
interface Place {
  point: Vector3;
  vectors: number[];
}

/** Random points of the form's cells, faces and edges; any stretch of the list is spread over them all. */
function scatterPlaces({ mesh, topology }: Domain, { volume, surface, line }: LoadForm): Place[] {
  const random = seededRandom(1);
  const part = (
    locate: (simplex: number, lambda: number[]) => Vector3,
    corners: number,
    vectors: number[],
    members?: Uint32Array,
  ) => {
    const total = members?.length ?? tetrahedronCount(mesh);
    const { least, most } = CHECKED_PLACES;
    const count = total && Math.min(most, Math.max(least, total));
    return Array.from({ length: count }, (_, i) => {
      const index = Math.floor(i * total / count);
      // Powers of uniform numbers reach into the corners, where a field is often at its extreme.
      const weights = Array.from({ length: corners }, () => 1e-3 + random() ** 6);
      const lambda = weights.map((weight) => weight / weights.reduce((a, b) => a + b));
      const point = locate(members?.[index] ?? index, lambda);
      return { point, vectors, rank: random() };
    });
  };
  const inCell = (cell: number, lambda: number[]) => pointInCell(mesh, cell, lambda);
  const onFace = (face: number, lambda: number[]) => pointOnFace(mesh, topology, face, lambda);
  const owners = line ? edgeOwners(topology, line.edges) : [];
  const onEdge = (index: number, lambda: number[]) => pointOnEdge(mesh, owners[index]!, lambda);
  return [
    ...line ? part(onEdge, 2, [0], Uint32Array.from(owners.keys())) : [],
    ...volume ? part(inCell, 4, volume.terms.map((term) => term.vector), volume.cells) : [],
    ...surface ? part(onFace, 3, [surface.vector], surface.faces) : [],
  ].sort((a, b) => a.rank - b.rank);
}

const SIGNS = [-1, 1];
const DIAGONALS = SIGNS.flatMap((z) => SIGNS.flatMap((y) => SIGNS.map((x) => [x, y, z])));

/** The places furthest along each of a cube's diagonals, so that the fit need not extrapolate. */
function outermost(places: Place[]): Place[] {
  if (places.length === 0) return [];
  return DIAGONALS.map((signs) => {
    const reach = ({ point }: Place) => point.reduce((sum, x, axis) => sum + signs[axis] * x, 0);
    return places.reduce((best, place) => reach(place) > reach(best) ? place : best);
  });
}

function spread({ first, count }: StepRange, wanted: number): number[] {
  if (count <= wanted) return Array.from({ length: count }, (_, i) => first + i);
  // Golden-ratio spacing cannot fall in step with a periodic field.
  return Array.from(
    { length: wanted },
    (_, i) => first + Math.floor(count * (i * 0.6180339887 % 1)),
  );
}

type Sampler = (places: Place[], n: number) => Float64Array;

/** Amplitudes for every step, or the step that the basis fits worst if that is not good enough. */
function fitSteps(range: StepRange, basis: ColumnBasis, sample: (n: number) => Float64Array) {
  const rank = basis.chosen.length;
  const amplitudes = new Float64Array(rank * range.count);
  let worst = { n: -1, residual: 4 * TOLERANCE * basis.scale };
  for (let i = 0; i < range.count; i++) {
    const residual = basis.expand(sample(range.first + i), amplitudes.subarray(rank * i));
    if (residual > worst.residual) worst = { n: range.first + i, residual };
  }
  return worst.n < 0 ? amplitudes : worst.n;
}

/** The place that the fitted sum misses most, if it misses any. */
function findMiss(window: Window, pivotSteps: number[], places: Place[], sample: Sampler) {
  const snapshots = pivotSteps.map((n) => sample(places, n));
  let size = 0;
  let worst = { at: -1, miss: 0 };
  for (const values of snapshots) size = values.reduce((m, v) => Math.max(m, Math.abs(v)), size);
  for (const n of spread(window, CHECKED_STEPS)) {
    const values = sample(places, n);
    const row = (n - window.first) * snapshots.length;
    for (let at = 0; at < values.length; at++) {
      let miss = values[at];
      for (let k = 0; k < snapshots.length; k++) {
        miss -= window.amplitudes[row + k] * snapshots[k][at];
      }
      if (Math.abs(miss) > worst.miss) worst = { at, miss: Math.abs(miss) };
    }
  }
  if (worst.miss <= 1000 * TOLERANCE * size) return undefined;
  let end = 0;
  for (const place of places) {
    end += 3 * place.vectors.length;
    if (end > worst.at) return place;
  }
}

/** Splits the steps into windows in which the load is a short sum. */
export function* separateInTime(
  domain: Domain,
  form: LoadForm,
  { step, ...whole }: StepRange & { step: number },
): Generator<Window> {
  // Each term is a vector in memory, so a large mesh takes more and shorter windows.
  const maxRank = Math.max(12, Math.min(32, Math.floor(2.5e6 / tetrahedronCount(domain.mesh))));
  const field = compileField(form.field);
  const out = new Float64Array(3 * form.field.vectors);
  const sample: Sampler = (places, n) => {
    const atTime = field(n * step);
    const values = new Float64Array(
      places.reduce((sum, { vectors }) => sum + 3 * vectors.length, 0),
    );
    let at = 0;
    for (const { point, vectors } of places) {
      atTime(point[0], point[1], point[2], out);
      for (const vector of vectors) {
        for (let k = 3 * vector; k < 3 * vector + 3; k++) {
          if (!Number.isFinite(out[k])) throw new FieldNotFinite(n * step);
          values[at] = out[k];
          at++;
        }
      }
    }
    return values;
  };
  const checked = scatterPlaces(domain, form);
  const fitted = [...outermost(checked), ...checked.slice(0, FITTED_PLACES)];

  const separate = (range: StepRange): Window | undefined => {
    if (range.count > MOST_WINDOW_STEPS) return undefined;
    const candidates = spread(range, CANDIDATE_STEPS);
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const basis = chooseColumns(candidates.map((n) => sample(fitted, n)), TOLERANCE, maxRank);
      if (!basis) return undefined;
      const amplitudes = fitSteps(range, basis, (n) => sample(fitted, n));
      if (typeof amplitudes === "number") {
        candidates.push(amplitudes);
        continue;
      }
      const pivotSteps = basis.chosen.map((i) => candidates[i]);
      const window = { ...range, pivots: pivotSteps.map((n) => n * step), amplitudes };
      const missed = findMiss(window, pivotSteps, checked, sample);
      if (!missed) return window;
      fitted.push(missed);
    }
  };

  const pending = whole.count > 0 ? [whole] : [];
  for (let range = pending.pop(); range; range = pending.pop()) {
    const { first, count } = range;
    const half = Math.floor(count / 2);
    const window = count === 1
      ? { first, count, pivots: [first * step], amplitudes: Float64Array.of(1) }
      : separate(range);
    if (window) yield window;
    else pending.push({ first: first + half, count: count - half }, { first, count: half });
  }
}
