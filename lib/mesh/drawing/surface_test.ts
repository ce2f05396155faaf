import { assert, assertAlmostEquals, assertEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import { cubeMesh } from "../cube.ts";
import { meshBox } from "../extent.ts";
import { boundaryFaces, topologyOf } from "../topology.ts";
import { cutPieces, facePieces } from "./pieces.ts";
import { areaVector, joinPieces, outlined, thinned } from "./surface.ts";

const triangleList = ({ points, triangles }) =>
  Array.from(
    { length: triangles.length / 3 },
    (_, k) => triangles.slice(3 * k, 3 * k + 3).map((point) => points[point]),
  );
const areaOf = (surface) =>
  triangleList(surface).reduce(
    (sum, corners) => sum + Math.hypot(...areaVector(...corners)) / 2,
    0,
  );

function lineLength({ points, lines }) {
  let length = 0;
  for (let at = 0; at < lines.length; at += 2) {
    length += Math.hypot(...points[lines[at]].map((x, axis) => x - points[lines[at + 1]][axis]));
  }
  return length;
}

function skinOfCube(cells) {
  const mesh = cubeMesh("jittered", cells);
  const pieces = facePieces(mesh, topologyOf(mesh), boundaryFaces(topologyOf(mesh)));
  return outlined(joinPieces(mesh, meshBox(mesh), pieces, () => 1));
}

Deno.test("any cut through the unit cube is a unit square, however it is divided", () => {
  const mesh = cubeMesh("jittered", 3);
  const planes = fc.record({ axis: fc.nat(2), position: fc.nat(96).map((k) => (k + 1.5) / 100) });
  fc.assert(
    fc.property(planes, fc.integer({ min: 1, max: 3 }), (plane, divisions) => {
      const cut = joinPieces(mesh, meshBox(mesh), cutPieces(mesh, plane), () => divisions);
      assertAlmostEquals(areaOf(cut), 1, 1e-4);
      assertAlmostEquals(lineLength(outlined(cut)), 4, 1e-3);
      for (const point of cut.points) assertAlmostEquals(point[plane.axis], plane.position, 1e-12);
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("a cube's walls face inwards, and its twelve edges are their outline", () => {
  const skin = skinOfCube(3);
  assertAlmostEquals(lineLength(skin), 12, 1e-12);
  for (const corners of triangleList(skin)) {
    const inward = corners[0].map((x) => 0.5 - x);
    assertGreater(areaVector(...corners).reduce((sum, x, axis) => sum + x * inward[axis], 0), 0);
  }
});

Deno.test("a thinned cube keeps its corners, its edges and its area", () => {
  const skin = thinned(skinOfCube(12), { min: [0, 0, 0], max: [1, 1, 1] }, 200);
  assert(skin.points.length <= 200);
  assertEquals(skin.points.filter((point) => point.every(Number.isInteger)).length, 8);
  assertAlmostEquals(lineLength(skin), 12, 1e-9);
  assertAlmostEquals(areaOf(skin), 6, 0.06);
});
