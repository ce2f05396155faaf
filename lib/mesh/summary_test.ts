import { assertAlmostEquals, assertEquals } from "@std/assert";
import { cubeMesh } from "./cube.ts";
import { summarizeMesh } from "./summary.ts";

Deno.test("summarizeMesh() gives the counts and lengths of the regular cube", () => {
  const summary = summarizeMesh(cubeMesh("regular", 2));
  const { vertices, edges, faces, tetrahedra, boundaryFaces } = summary;
  assertEquals([vertices, edges, faces, tetrahedra, boundaryFaces], [27, 98, 120, 48, 48]);
  assertEquals(summary.boundingBox, { min: [0, 0, 0], max: [1, 1, 1] });
  assertEquals(summary.edgeLength, { min: 0.5, median: 0.5, max: Math.sqrt(0.75) });
  assertAlmostEquals(summary.volume, 1, 1e-15);
});

Deno.test("summarizeMesh() rates a regular tetrahedron 1 and a cube's corner √3 − 1", () => {
  const { quality, worstElement, groups } = summarizeMesh({
    points: Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0),
    tetrahedra: Uint32Array.of(0, 1, 2, 3, 0, 1, 2, 4),
    triangles: Uint32Array.of(0, 1, 2),
    groups: [2 as const, 3 as const].map((dimension) => ({
      dimension,
      tag: 1,
      members: Uint32Array.of(0),
    })),
    elementTags: Float64Array.of(40, 50),
  });
  assertAlmostEquals(quality.max, 1, 1e-14);
  assertAlmostEquals(quality.min, Math.sqrt(3) - 1, 1e-14);
  assertEquals(worstElement, 50);
  assertAlmostEquals(groups[0].measure, Math.sqrt(3) / 2, 1e-15);
  assertAlmostEquals(groups[1].measure, 1 / 3, 1e-15);
});
