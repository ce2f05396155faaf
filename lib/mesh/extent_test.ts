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
