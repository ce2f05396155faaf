import { assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { uniformDomain } from "../../fem/domain.ts";
import { cubeMesh } from "../../mesh/cube.ts";
import { cutMesh, selectCells } from "../../mesh/cutting.ts";
import { pointIn } from "../../mesh/mesh.ts";
import { boundaryFaces } from "../../mesh/topology.ts";
import { backingOf } from "./metal_bodies.ts";

const CUBE = cubeMesh("regular", 4);
const CELLS = Uint32Array.from({ length: CUBE.tetrahedra.length / 4 }, (_, cell) => cell);
const SIDES = [2, 3, 5];
const within = (x, from, to) => from / 4 - 1e-9 < x && x < to / 4 + 1e-9;

/** The depths behind the faces of a block of cubes, in a box that is then turned, scaled and moved. */
function depthsOf(block, { isVolume, isAllMetal, angle, scale, shift }) {
  const holds = (point) => block.every(([from, to], axis) => within(point[axis], from, to));
  const isInside = (cell) =>
    holds(pointIn(CUBE.points, CUBE.tetrahedra, cell, Array(4).fill(0.25)));
  const placed = (mesh) => {
    const points = new Float64Array(mesh.points.length);
    for (let at = 0; at < points.length; at += 3) {
      const [x, y, z] = SIDES.map((side, axis) => scale * side * mesh.points[at + axis]);
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      const across = s * x + c * y;
      points.set([c * x - s * y + shift, c * across - s * z, s * across + c * z - shift], at);
    }
    return { ...mesh, points };
  };
  const cut = cutMesh(CUBE, CELLS.filter((cell) => !isInside(cell)), new Set());
  const domain = uniformDomain(placed(cut));
  if (isVolume) domain.cutOut = placed(selectCells(CUBE, CELLS.filter(isInside)));
  const faces = boundaryFaces(domain.topology).filter((face) =>
    isAllMetal || holds(pointIn(cut.points, domain.topology.faces, face, Array(3).fill(1 / 3)))
  );
  return [...new Set(backingOf(domain, faces).values())].map(({ depth }) => depth / scale);
}

const PLACING = fc.record({
  angle: fc.integer({ min: 0, max: 60 }).map((tenths) => tenths / 10),
  scale: fc.constantFrom(1e-3, 1, 40),
  shift: fc.integer({ min: -3, max: 3 }),
  isVolume: fc.boolean(),
});

// A cube is 0.5 × 0.75 × 1.25.
for (
  const [what, block, volume, area, isAllMetal] of [
    ["a closed body", [[1, 2], [1, 3], [1, 2]], 0.5 * 1.5 * 1.25, 2 * (0.75 + 0.625 + 1.875), true],
    ["a bar from wall to wall", [[1, 2], [1, 3], [0, 4]], 0.5 * 1.5, 2 * (0.5 + 1.5)],
    ["a quarter of a bar", [[0, 1], [0, 3], [0, 4]], 0.5 * 2.25, 0.5 + 2.25],
    ["a bump on a wall", [[1, 2], [1, 3], [3, 4]], 0.5 * 1.5 * 1.25, 0.75 + 2 * (0.625 + 1.875)],
    ["a plate across the mesh", [[1, 2], [0, 4], [0, 4]], 0.5, 2],
  ]
) {
  Deno.test(`the depth of ${what} is its volume over its area, however it is placed`, () => {
    const holds = (placing) => {
      const depths = depthsOf(block, { ...placing, isAllMetal });
      assertEquals(depths.length, 1);
      assertAlmostEquals(depths[0], volume / area, 1e-9);
    };
    fc.assert(fc.property(PLACING, holds), { seed: 1, numRuns: 6 });
  });
}

Deno.test("a plate on the outside has a depth only as a volume", () => {
  const placing = { angle: 0.4, scale: 1, shift: 2 };
  const plate = [[0, 1], [0, 4], [0, 4]];
  assertEquals(depthsOf(plate, placing), []);
  assertEquals(depthsOf(plate, { ...placing, isAllMetal: true }), []);
  assertAlmostEquals(depthsOf(plate, { ...placing, isVolume: true })[0], 0.5, 1e-9);
});
