import { assertEquals } from "@std/assert";
import { formatExtent, formatPoint, meshBox } from "./extent.ts";
import { readGmsh } from "./gmsh/read.ts";

Deno.test("positions in map coordinates get the digits that tell them apart", () => {
  const file = new URL("../../testdata/gmsh/map_coordinates.msh", import.meta.url);
  const box = meshBox(readGmsh(Deno.readFileSync(file), "a.msh").mesh);
  assertEquals(
    formatExtent(box),
    "x = 500000 to 500001, y = 4200000 to 4200000.8, z = 100 to 100.6",
  );
  assertEquals(
    formatPoint(box, [500000.25, 4200000 + 1 / 3, 100]),
    "(500000.25, 4200000.33333, 100)",
  );
});

Deno.test("positions near the origin get six digits, and no rounding noise", () => {
  const box = { min: [0, 0, 0], max: [1, 1e-9, 1] };
  assertEquals(formatPoint(box, [1 / 3, 1e-9 / 3, -6e-17]), "(0.333333, 3.33333e-10, 0)");
});

Deno.test("the box reaches the middles of curved edges", () => {
  const points = Float64Array.of(0, 0, 0, 2, 0, 0, 0, 4, 0, 0, 0, 6, 2, 4, 8);
  const bulges = new Float64Array(18);
  // The second cell's edges 0–1 and 2–3 have their straight middles at (1, 2, 0) and (1, 2, 7).
  bulges.set([0, 0, -0.5], 0);
  bulges.set([1.25, 0, 0], 15);
  const curvature = { cells: Uint32Array.of(1), indexOf: Int32Array.of(-1, 0), bulges };
  const mesh = { points, tetrahedra: Uint32Array.of(0, 1, 2, 3, 1, 2, 3, 4), curvature };
  assertEquals(meshBox(mesh), { min: [0, 0, -0.5], max: [2.25, 4, 8] });
});
