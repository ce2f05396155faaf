import { assertAlmostEquals, assertEquals, assertLess, assertThrows } from "@std/assert";
import fc from "fast-check";
import { InputError } from "../base/errors.ts";
import { cellsAtLevel, cubeMesh } from "./cube.ts";
import { meshVolume } from "./measure.ts";
import { cutIntoPatches } from "./patches.ts";
import { boundaryFaces, buildTopology, findFace, LOCAL_FACES } from "./topology.ts";

Deno.test("a cube has volume 1, Euler characteristic 1 and 12 n² boundary faces", () => {
  const families = fc.constantFrom("regular", "jittered");
  fc.assert(
    fc.property(families, fc.integer({ min: 1, max: 7 }), (family, n) => {
      const mesh = cubeMesh(family, n);
      const topology = buildTopology(mesh);
      assertAlmostEquals(meshVolume(mesh), 1, 1e-13);
      assertEquals(
        (n + 1) ** 3 - topology.edges.length / 2 + topology.faces.length / 3 - 6 * n ** 3,
        1,
      );
      assertEquals(boundaryFaces(topology).length, 12 * n * n);
      topology.cellFaces.forEach((face, i) => {
        const corners = LOCAL_FACES[i % 4].map((local) => mesh.tetrahedra[i - i % 4 + local]);
        assertEquals(findFace(topology, ...corners), face);
      });
    }),
    { seed: 1, numRuns: 12 },
  );
});

Deno.test("the jittered family has 3, 5, 9, 18 and 36 cells, and moves points a tenth of one", () => {
  assertEquals([1, 2, 3, 4, 5].map((level) => cellsAtLevel("jittered", level)), [3, 5, 9, 18, 36]);
  const regular = cubeMesh("regular", 9).points;
  const moves = cubeMesh("jittered", 9).points.map((value, i) => 9 * Math.abs(value - regular[i]));
  assertAlmostEquals(Math.max(...moves), 0.0995, 0.0005);
  moves.forEach((move, i) => assertEquals(move === 0, regular[i] === 0 || regular[i] === 1));
});

Deno.test("a face of three tetrahedra is refused", () => {
  const tetrahedra = Uint32Array.of(0, 1, 2, 3, 0, 1, 2, 4, 0, 1, 2, 5);
  assertThrows(
    () => buildTopology({ points: new Float64Array(18), tetrahedra }),
    InputError,
    "1, 2, 3",
  );
});

Deno.test("patches hold every tetrahedron once, and none is more than four times another", () => {
  for (const n of [1, 5, 12]) {
    const { order, start } = cutIntoPatches(cubeMesh("jittered", n));
    assertEquals([...order.toSorted()], [...order.keys()]);
    const sizes = start.subarray(1).map((end, patch) => end - start[patch]);
    assertLess(Math.max(...sizes), 4 * Math.min(...sizes));
  }
});

Deno.test("cuts follow the layers of a layered mesh, so most cells of a cube stay in one patch", () => {
  const { order, start } = cutIntoPatches(cubeMesh("jittered", 18));
  const pieces = start.subarray(1).map((end, patch) =>
    new Set(order.slice(start[patch], end).map((tetrahedron) => tetrahedron / 6)).size
  );
  assertLess(pieces.reduce((a, b) => a + b), 1.03 * 18 ** 3);
});
