/** The cells in which most of the mesh's error lies. */
import { cellCentre, vertexPoint, verticesOfCells } from "../../../../fem/simplices.ts";
import { unfolded } from "../../../../mesh/drawing/surface.ts";
import { LOCAL_EDGES, LOCAL_FACES } from "../../../../mesh/topology.ts";
import type { Part } from "../../../../results/scene.ts";
import type { SetUp } from "../../core/model.ts";
import { percent } from "../../core/wording.ts";
import type { Stage } from "./stage.ts";

const SHOWN = { share: 0.5, mostCells: 300 };

/** `squares` is [tetrahedra]. */
export function errorPart({ model: { domain }, turn }: SetUp, stage: Stage, squares: Float64Array) {
  const whole = squares.reduce((sum, square) => sum + square);
  const least = squares.toSorted().at(-SHOWN.mostCells) ?? 0;
  const ranked = [...squares.keys().filter((cell) => squares[cell] >= least)]
    .sort((a, b) => squares[b] - squares[a]).slice(0, SHOWN.mostCells);
  const cells: number[] = [];
  let share = 0;
  for (const cell of ranked) {
    cells.push(cell);
    share += squares[cell] / whole || 0;
    if (share >= SHOWN.share) break;
  }
  const ofEach = (local: readonly (readonly number[])[]) =>
    cells.flatMap((_, k) => local.flat().map((corner) => 4 * k + corner));
  const points = Array.from(verticesOfCells(domain, cells), (at) => vertexPoint(domain, at));
  const own = { points, triangles: ofEach(LOCAL_FACES), lines: ofEach(LOCAL_EDGES) };
  const count = `${cells.length} ${cells.length === 1 ? "cell" : "cells"}`;
  return {
    label: `${percent(share)} of the error: ${count}${turn ? `, ${turn.name} driven` : ""}`,
    role: "error",
    ...stage.shapeOf(unfolded(own, stage.box, stage.mirrors)),
    pins: [{ at: stage.place(cellCentre(domain, cells[0])), text: "largest error" }],
  } satisfies Part;
}
