import { assert, assertEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import { randomNumbers } from "../../testing/systems.ts";
import { CellMap } from "./cell_map.ts";
import { cubeMesh } from "./cube.ts";
import { curveMesh, SAFE_JACOBIAN } from "./curvature.ts";
import { topologyOf } from "./topology.ts";

const cube = cubeMesh("jittered", 2);
const { edges, cellEdges } = topologyOf(cube);
const STEPS = [0, 1, 2, 3, 4, 5, 6];
const LATTICE = STEPS.flatMap((a) =>
  STEPS.flatMap((b) => STEPS.map((c) => [6 - a - b - c, a, b, c]))
)
  .filter(([first]) => first >= 0).map((point) => point.map((value) => value / 6));

/** The least determinant on a lattice of points, over the straight cell's. */
function leastShare(map, cell) {
  const straight = map.select(cell).determinant;
  return Math.min(...LATTICE.map((point) => map.moveTo(point).determinant / straight));
}

Deno.test("curveMesh() makes every cell safe and keeps the cells conforming, whatever the bulges", () => {
  let straightenedInAll = 0;
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(0.03, 0.08, 1), (seed, size) => {
      const bulges = randomNumbers(3 * edges.length / 2, seed).map((value) => size * value);
      const { mesh, straightened } = curveMesh(cube, bulges);
      const map = new CellMap(mesh);
      const ofEdge = new Map();
      mesh.curvature.cells.forEach((cell, index) => {
        assert(leastShare(map, cell) >= SAFE_JACOBIAN);
        cellEdges.subarray(6 * cell, 6 * cell + 6).forEach((edge, local) => {
          const bulge = mesh.curvature.bulges.subarray(18 * index + 3 * local).slice(0, 3).join();
          assertEquals(bulge, ofEdge.get(edge) ?? bulge);
          ofEdge.set(edge, bulge);
        });
      });
      straightenedInAll += straightened.length;
    }),
    { seed: 1, numRuns: 9 },
  );
  assertGreater(straightenedInAll, 48);
});

Deno.test("curveMesh() leaves the edges of safe cells alone, and part of a faulty bulge", () => {
  const bulges = randomNumbers(3 * edges.length / 2, 1).map((value) => 0.005 * value);
  const faulty = cellEdges[2];
  bulges.set([0.3, -0.3, 0], 3 * faulty);
  const { mesh: { curvature }, straightened } = curveMesh(cube, bulges);
  const mayChange = new Set(straightened.flatMap((c) => [...cellEdges.subarray(6 * c, 6 * c + 6)]));
  assert(straightened.length > 0 && straightened.length <= 6);
  cellEdges.forEach((edge, place) => {
    const kept = curvature.bulges[3 * place] / bulges[3 * edge];
    if (edge === faulty) assert(kept > 0.1 && kept < 1);
    if (!mayChange.has(edge)) assertEquals(kept, 1);
  });
});
