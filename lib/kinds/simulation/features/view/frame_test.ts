import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { brickMesh, lumped, runOn } from "../../../../../testing/lines.ts";
import { areaVector } from "../../../../mesh/drawing/surface.ts";
import { looksOf } from "../../../../report/view/looks.ts";
import { decodeScene, SCENE_SIZE } from "../../../../results/scene.ts";

const within = (point, low, high) => point.every((at, k) => low[k] <= at && at <= high[k]);

/** A board of 4 × 1 × 1 with two ports, on a ground, off the middle of a box of 9 × 6 × 4. */
async function sceneOf(more) {
  await using scratch = await scratchFolder();
  const mesh = brickMesh([9, 6, 4], {
    a: (point) => within(point, [2, 2, 0], [2, 3, 1]),
    strip: (point) => within(point, [2, 2, 1], [6, 3, 1]),
    b: (point) => within(point, [6, 2, 0], [6, 3, 1]),
  }, { board: (middle) => within(middle, [2, 2, 0], [6, 3, 1]) });
  const spec = {
    materials: { board: { epsilon: 2 }, "*": {} },
    boundaries: { strip: "pec" },
    pml: { thickness: 1, sides: ["xmin", "xmax", "ymin", "ymax", "zmax"] },
    ports: [lumped("a", 1, [0, 0, 1]), { ...lumped("b", 1, [0, 0, 1]), excite: false }],
    frequencies: [0.1, 0.2],
    time: { end: 40 },
  };
  await runOn({ mesh, spec }, more, { out: scratch.path(), name: "case" });
  return decodeScene(await Deno.readFile(scratch.path("case", "port_1", "view.json.gz")));
}

function areaOf({ points, triangles }, longest) {
  const corner = (k) => points.slice(3 * triangles[k], 3 * triangles[k] + 3);
  let area = 0;
  for (let k = 0; k < triangles.length; k += 3) {
    area += Math.hypot(...areaVector(corner(k), corner(k + 1), corner(k + 2))) / 2;
  }
  return area * (longest / SCENE_SIZE) ** 2;
}

Deno.test("pictures frame the board and its ground, and each port has its colour", async () => {
  const scene = await sceneOf({});
  // The margin is 0.15 of the board's length.
  assertEquals(scene.sides, ["x: 5.2", "y: 2.2", "z: 1.6"]);
  const walls = scene.parts.find(({ label }) => label.startsWith("walls"));
  assertAlmostEquals(areaOf(walls, 5.2), 5.2 * 2.2, 1e-2);
  const areas = [2.2 * 1.6, 5.2 * 1.6, 5.2 * 2.2];
  assertEquals(scene.slices.length, 3);
  for (const slice of scene.slices) assertAlmostEquals(areaOf(slice, 5.2), areas[slice.axis], 1e-2);
  const [a, b] = looksOf(scene).filter((_, k) => scene.parts[k].role === "port");
  assert(a.colour !== b.colour && a.ink === a.colour);
});

Deno.test("the frame widens for a probe and for a slice that the case asks for", async () => {
  const { sides, slices } = await sceneOf({ probes: { p: [4, 2.5, 1.7] }, view: { y: [5.5] } });
  assertEquals([sides, slices.length], [["x: 5.2", "y: 4.1", "z: 2.3"], 1]);
});
