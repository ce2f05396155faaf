import { assert, assertAlmostEquals, assertEquals, assertLess, assertMatch } from "@std/assert";
import fc from "fast-check";
import { bendAll } from "../../../testing/curved.ts";
import { mshContents, quadraticMshContents, writeMsh } from "../../../testing/gmsh_writer.ts";
import { pointInCell } from "../cell_map.ts";
import { cubeMesh } from "../cube.ts";
import { meshVolume } from "../measure.ts";
import { pointIn } from "../mesh.ts";
import { summarizeMesh } from "../summary.ts";
import { readGmsh } from "./read.ts";

const sample = (name) =>
  Deno.readFileSync(new URL(`../../../testdata/gmsh/${name}.msh`, import.meta.url));
const cube = cubeMesh("regular", 2);
const RODS = ["rod2_ascii22", "rod3_binary41", "rod4_binary22"];

Deno.test("readGmsh() gives back a quadratic map, in whatever order a cell lists its corners", () => {
  const orders = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
  const styles = fc.record({
    version: fc.constantFrom("2.2", "4.1"),
    binary: fc.constantFrom(undefined, { sizeBytes: 8, littleEndian: true }),
  });
  const lambda = [0.1, 0.2, 0.3, 0.4];
  fc.assert(
    fc.property(orders, styles, (order, style) => {
      const tetrahedra = cube.tetrahedra.map((_, i, all) => all[i - i % 4 + order[i % 4]]);
      const file = writeMsh(quadraticMshContents({ ...cube, tetrahedra }, bendAll), style);
      const { mesh, warnings } = readGmsh(file, "a.msh");
      assertEquals(warnings, []);
      assertAlmostEquals(meshVolume(mesh), 5 / 4, 1e-13);
      for (let cell = 0; cell < 48; cell++) {
        const exact = bendAll(pointIn(cube.points, cube.tetrahedra, cell, lambda));
        pointInCell(mesh, cell, lambda).forEach((x, i) => assertAlmostEquals(x, exact[i], 1e-13));
      }
    }),
    { seed: 1, numRuns: 24 },
  );
});

for (const name of RODS) {
  Deno.test(`readGmsh() follows the cylinder in Gmsh's own ${name}`, () => {
    const { mesh, warnings } = readGmsh(sample(name), name);
    const { volume, groups: [mantle], tetrahedra, curvedTetrahedra } = summarizeMesh(mesh);
    assertEquals(warnings, []);
    assertLess(curvedTetrahedra, tetrahedra);
    // Flat sides miss these by 3 % and by 1 %.
    assertAlmostEquals(volume / (Math.PI / 4), 1, 3e-4);
    assertAlmostEquals(mantle.measure / (Math.PI / 2), 1, 3e-4);
  });

  Deno.test(`readGmsh() keeps the curve of ${name}, in its direction`, () => {
    const { points, curves: [axis], pointGroups } = readGmsh(sample(name), name).mesh;
    const heights = Array.from(axis.lines, (vertex) => points[3 * vertex + 2]);
    const drop = heights.reduce((sum, z, i) => i % 2 === 0 ? sum + z : sum - z, 0);
    assertEquals([axis.name, axis.strays, pointGroups[0].name], ["axis", 0, "origin"]);
    assertAlmostEquals(drop, 1, 1e-14);
  });
}

Deno.test("readGmsh() reads the corners alone if asked to", () => {
  const file = writeMsh(quadraticMshContents(cube, bendAll));
  const corners = writeMsh(mshContents(cube, 1, bendAll));
  assertEquals(readGmsh(file, "a.msh", { curved: false }), readGmsh(corners, "a.msh"));
});

Deno.test("readGmsh() takes edges for straight that only rounding has bent", () => {
  const turn = ([x, y, z]) => [0.6 * x + 0.8 * y, 0.8 * x - 0.6 * y + z / 7, z];
  for (const [digits, shift] of [[16, 0], [6, 0], [6, 100], [10, 4.2e6]]) {
    const place = (position) => turn(position).map((x) => Number((x + shift).toPrecision(digits)));
    const { mesh } = readGmsh(writeMsh(quadraticMshContents(cube, place)), "a.msh");
    assert(!mesh.curvature, `${digits} digits at ${shift}`);
  }
});

Deno.test("readGmsh() straightens an inverted cell, and says so", () => {
  const corner = { points: Float64Array.of(0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 2) };
  const dent = (p) => p.join() === "1,0,0" ? [1, 0.8, 0] : p;
  const contents = quadraticMshContents(
    { ...corner, tetrahedra: Uint32Array.of(0, 1, 2, 3) },
    dent,
  );
  const { mesh, warnings } = readGmsh(writeMsh(contents), "a.msh");
  assertMatch(
    warnings.join(),
    /^a.msh, line \d+: 1 curved tetrahedron is inverted.*element 1, near/,
  );
  // With the bulge d the determinant at corner 1 is 1 − 2d of the straight cell's.
  assertAlmostEquals(1 - 2 * mesh.curvature.bulges[1], 0.3, 0.01);
});
