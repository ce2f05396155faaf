import { assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { InputError, readMesh } from "../../../mod.ts";
import { hasGmsh, meshingFolder } from "../../../testing/gmsh.ts";
import { isNightly } from "../../../testing/nightly.ts";
import { readMeshFile } from "../../case/mesh_file.ts";
import { GmshLog } from "./log.ts";
import { sizeLimit } from "./size_limit.ts";
import { Trial } from "./trial.ts";

const CUBE = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};\n';

const atMost = (most) => (what, tetrahedra) => {
  if (tetrahedra > most) throw new InputError(`${what} is too large.`);
};

/** What a trial makes of a mesh that has `count(k)` tetrahedra when its cells are k times larger. */
function foresee(count, most) {
  const trial = new Trial(sizeLimit("a.geo", atMost(most)).isFarPast);
  for (let n = 30; n > 0; n--) {
    trial.take({ text: `tetwave: trial ${n} has ${Math.ceil(count(2 ** n))}` });
  }
  return trial.excess;
}

Deno.test("a trial refuses no mesh that fits, and each that is far too large", () => {
  const laws = {
    volume: (k) => k ** -3,
    extrusion: (k) => k ** -2,
    "thin board": (k) => 0.7 / k ** 3 + 0.3 / k ** 2,
  };
  for (const [name, law] of Object.entries(laws)) {
    for (let most = 1e6; most < 7e6; most *= 1.1) {
      for (const details of [24, 20_000]) {
        const excessOf = (total) => foresee((k) => details + (total - details) * law(k), most);
        assertEquals([excessOf(most), !!excessOf(100 * most)], [undefined, true], name);
      }
    }
  }
  assertAlmostEquals(foresee((k) => 24 + 3e9 / k ** 3, 2e6).tetrahedra / 3e9, 1, 0.01);
});

Deno.test("the log tells how far Gmsh is", () => {
  const log = new GmshLog();
  const states = [
    "Meshing 2D...",
    "[ 40%] Meshing surface 3 (Plane, Frontal-Delaunay)",
    "Meshing 3D...",
    "It. 4500 - 4500 nodes created - worst tet radius 2 (nodes removed 0 0)",
    "Meshing order 2 (curvilinear on)...",
    "[100%] Meshing volume 1 order 2",
  ].map((text) => {
    log.take({ level: "Info", text });
    return log.state;
  });
  const curving = "curving the cells";
  assertEquals(states, [
    "surfaces",
    "surfaces, 40 %",
    "volumes",
    "volumes, 12 %",
    curving,
    curving,
  ]);
});

Deno.test("a mesh far past the limit is refused before it is made", {
  ignore: !hasGmsh || !isNightly,
}, async () => {
  await using scratch = await meshingFolder();
  for (const tail of ["", "Mesh 3;\n"]) {
    const path = await scratch.write("a.geo", CUBE + tail);
    const { message } = await assertRejects(() => readMesh(path, { size: 0.002 }), InputError);
    // A cube of Gmsh's has about 4.6 / size³ tetrahedra, which is 575 million.
    assertMatch(message, /would have about [56]\d0 million tetrahedra/);
  }
});

Deno.test("volumes that are not saved do not count towards the limit", {
  ignore: !hasGmsh || !isNightly,
}, async () => {
  await using scratch = await meshingFolder();
  const script = `${CUBE}Box(2) = {2, 0, 0, 0.1, 0.1, 0.1}; Physical Volume(1) = {2};\n`;
  const options = { size: 0.028, checkSize: atMost(80_000) };
  const { mesh } = await readMeshFile(await scratch.write("a.geo", script), options);
  assertEquals(mesh.groups.length, 1);
});
