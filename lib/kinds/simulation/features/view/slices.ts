/** The planes on which a run's field is shown, and the points at which it is sampled. */
import { z } from "zod";
import {
  cutPieces,
  type Piece,
  piecesWithin,
  type Plane,
} from "../../../../mesh/drawing/pieces.ts";
import {
  areaVector,
  joinPieces,
  outlined,
  thinned,
  unfolded,
} from "../../../../mesh/drawing/surface.ts";
import { longestSide } from "../../../../mesh/extent.ts";
import type { Location } from "../../../../mesh/locate.ts";
import { pointIn, tetrahedronCount } from "../../../../mesh/mesh.ts";
import { reflected } from "../../../../mesh/mirrors.ts";
import type { Slice } from "../../../../results/scene.ts";
import type { Model, SetUp } from "../../core/model.ts";
import { feedPoint } from "./device.ts";
import { wholeBox } from "./frame.ts";
import { middleOf, type Stage } from "./stage.ts";

export const USUAL_FRAMES = 48;
const positions = (axis: string) =>
  z.array(z.number()).max(4).optional().describe(
    `The slices' ${axis}.`,
  );

export const viewKey = z.strictObject({
  x: positions("x"),
  y: positions("y"),
  z: positions("z"),
  frames: z.int().min(0).max(200).optional().describe(
    `The most frames stored: ${USUAL_FRAMES} unless given. With 0 the run ` +
      "stores no shapes of resonances either.",
  ),
}).optional().describe(
  "The slices of the field in the [report](results.md#slices). One across each axis unless given.",
);
export type ViewSpec = NonNullable<z.infer<typeof viewKey>>;

export interface SampledSlice {
  slice: Slice;
  /** [samples] The first of the slice's points. The others belong to its outline. */
  locations: Location[][];
  /** [samples] The area that each stands for. */
  areas: Float64Array;
}

/** The samples of all slices together. A short run gets few, so that they stay a small part of it. */
const SAMPLES = { least: 2400, most: 15000, cellStepsEach: 2000 };
/** On a large mesh they cost little beside the set-up, however short the run is. */
const SAMPLES_A_CELL = 0.2;
const MOST_OUTLINE_POINTS = 20000;
/** A quadratic field looks smooth with a cell's side cut in so many. */
const MOST_DIVISIONS = 5;
/** Moves a plane off the mesh's own faces, as a share of the longest side. */
const NUDGE = 1e-9;
/** A feed nearer than this share of a side to its end lies on a wall, where no slice belongs. */
const ON_WALL = 1e-3;
const AXES = ["x", "y", "z"] as const;

export function givenPlanes(view: ViewSpec): Plane[] {
  return AXES.flatMap((name, axis) => view[name]?.map((position) => ({ axis, position })) ?? []);
}

/** Refuses a plane that misses the mesh. */
export function checkPlanes(view: ViewSpec, model: Model): void {
  if (givenPlanes(view).length === 0) return;
  const { min, max } = wholeBox(model);
  for (const { axis, position } of givenPlanes(view)) {
    if (min[axis] <= position && position <= max[axis]) continue;
    throw model.refuse(
      ["view", AXES[axis]],
      `the plane ${AXES[axis]} = ${position} misses the mesh, which reaches from ${min[axis]} to ` +
        `${max[axis]}. Positions are in the mesh's unit.`,
    );
  }
}

function usualPlanes(model: Model, stage: Stage): Plane[] {
  const { min, max } = stage.box;
  const middle = middleOf([min, max]);
  return (feedPoint(model) ?? middle).map((at, axis) => {
    const share = (at - min[axis]) / (max[axis] - min[axis]);
    return { axis, position: share > ON_WALL && share < 1 - ON_WALL ? at : middle[axis] };
  });
}

/** [pieces] Large pieces are divided most, as far as the budget of points allows. */
function chooseDivisions({ domain: { mesh } }: Model, pieces: Piece[], budget: number): number[] {
  const sizes = pieces.map(({ cell, corners }) => {
    const [a, b, c] = corners.map((lambda) => pointIn(mesh.points, mesh.tetrahedra, cell, lambda));
    return Math.sqrt(Math.hypot(...areaVector(a, b, c)));
  });
  const largest = sizes.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
  for (let spacing = largest / (4 * MOST_DIVISIONS);; spacing *= 1.15) {
    const divisions = sizes.map((size) => Math.min(MOST_DIVISIONS, Math.ceil(size / spacing) || 1));
    // Where neighbours are divided differently, the points on their common side are not shared.
    const points = divisions.reduce((sum, n) => sum + n * n / 2 + (n - 1), 0);
    if (points <= budget || spacing > largest) return divisions;
  }
}

function sampleSlice(model: Model, stage: Stage, plane: Plane, budget: number): SampledSlice {
  const { mesh, materialOf } = model.domain;
  const { box } = stage;
  const { axis } = plane;
  // A picture has magnitudes alone, which are the same at a point's image.
  const beyond = stage.mirrors.filter((one) => one === axis && plane.position < 0);
  const across = stage.mirrors.filter((one) => one !== axis);
  const position = beyond.length > 0 ? -plane.position : plane.position;
  const isAtTop = position > box.max[axis] - 2 * NUDGE * longestSide(box);
  const nudged = position + (isAtTop ? -NUDGE : NUDGE) * longestSide(box);
  const pieces = piecesWithin(mesh, cutPieces(mesh, { axis, position: nudged }), box);
  const join = (divisions: (k: number) => number) =>
    unfolded(joinPieces(mesh, box, pieces, divisions, (cell) => materialOf[cell]), box, across);
  const divisions = chooseDivisions(model, pieces, budget / 2 ** across.length);
  const plain = outlined(join(() => mesh.curvature ? 2 : 1));
  const rim = thinned(plain, box, MOST_OUTLINE_POINTS);
  const { points, triangles, locations } = divisions.every((n) => n === 1)
    ? thinned(mesh.curvature ? outlined(join(() => 1)) : plain, box, budget)
    : join((k) => divisions[k]);

  const areas = new Float64Array(points.length);
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = triangles.slice(first, first + 3);
    const area = Math.hypot(...areaVector(points[a], points[b], points[c])) / 2;
    for (const corner of [a, b, c]) areas[corner] += area / 3;
  }
  const rimPoints = [...new Set(rim.lines)];
  const numberOf = new Map(rimPoints.map((point, k) => [point, points.length + k]));
  const shape = stage.shapeOf({
    points: [...points, ...rimPoints.map((point) => rim.points[point])].map((point) =>
      reflected(point, beyond)
    ),
    triangles,
    lines: rim.lines.map((point) => numberOf.get(point)!),
  });
  const label = `${AXES[axis]} = ${stage.showLength(plane.position)}`;
  return { slice: { label, axis, ...shape }, locations, areas };
}

export function sampleBudget({ model, schedule }: SetUp): number {
  const cells = tetrahedronCount(model.domain.mesh);
  const affordable = schedule.usualSteps * cells / SAMPLES.cellStepsEach;
  const wanted = Math.max(SAMPLES.least, affordable, SAMPLES_A_CELL * cells);
  return Math.ceil(Math.min(SAMPLES.most, MOST_DIVISIONS ** 2 * cells, wanted));
}

/** A plane that passes between the mesh's parts has no slice. */
export function sampleSlices(
  view: ViewSpec,
  model: Model,
  stage: Stage,
  budget: number,
): SampledSlice[] {
  const given = givenPlanes(view);
  const planes = given.length > 0 ? given : usualPlanes(model, stage);
  return planes.map((plane) => sampleSlice(model, stage, plane, budget / planes.length))
    .filter(({ slice }) => slice.triangles.length > 0);
}
