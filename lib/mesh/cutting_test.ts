import { assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { bendHalf, bentMesh } from "../../testing/curved.ts";
import { withBoxSides } from "./box.ts";
import { cubeMesh } from "./cube.ts";
import { cutMesh } from "./cutting.ts";
import { cellVolumes } from "./measure.ts";
import { boundaryFaces, findFace, topologyOf } from "./topology.ts";

const CUBE = withBoxSides(cubeMesh("regular", 4));
const ALL = new Uint32Array(384).map((_, cell) => cell);

function facesWhere(holds) {
  const { faces } = topologyOf(CUBE);
  const point = (vertex) => CUBE.points.subarray(3 * vertex, 3 * vertex + 3);
  const numbers = Array.from({ length: faces.length / 3 }, (_, face) => face);
  return new Set(
    numbers.filter((f) => faces.subarray(3 * f, 3 * f + 3).every((v) => holds(...point(v)))),
  );
}

Deno.test("a slit doubles its vertices, but for those on its rim", () => {
  const inMiddle = (value) => 0.25 <= value && value <= 0.75;
  for (
    const [slit, doubled, opened] of [
      [facesWhere((x) => x === 0.5), 25, 32],
      // Of the patch's eight triangles, six touch its one inner vertex.
      [facesWhere((x, y, z) => x === 0.5 && inMiddle(y) && inMiddle(z)), 1, 6],
    ]
  ) {
    const mesh = cutMesh(CUBE, ALL, slit);
    assertEquals(mesh.points.length / 3, 125 + doubled);
    assertEquals(boundaryFaces(topologyOf(mesh)).length, 192 + 2 * opened);
  }
});

Deno.test("any cut keeps the cells' shapes and order, and triangles on faces", () => {
  const bent = bentMesh(CUBE, bendHalf);
  const volumes = cellVolumes(bent);
  const holds = (removed, slit) => {
    const kept = ALL.filter((cell) => !removed.includes(cell));
    const mesh = cutMesh(bent, kept, new Set(slit));
    cellVolumes(mesh).forEach((volume, i) => assertAlmostEquals(volume, volumes[kept[i]], 1e-15));
    assertEquals(new Set(mesh.tetrahedra).size, mesh.points.length / 3);
    for (let at = 0; at < mesh.tetrahedra.length; at += 4) {
      const corners = mesh.tetrahedra.subarray(at, at + 4);
      assertEquals(corners.toSorted(), corners);
    }
    for (let at = 0; at < mesh.triangles.length; at += 3) {
      assertEquals(findFace(topologyOf(mesh), ...mesh.triangles.subarray(at, at + 3)) >= 0, true);
    }
  };
  const some = (count) => fc.array(fc.nat(count - 1), { maxLength: count / 2, size: "max" });
  fc.assert(fc.property(some(384), some(864), holds), { seed: 1, numRuns: 20 });
});
