import { assert, assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { gmsh, hasGmsh, meshingFolder, withVariable } from "../../../testing/gmsh.ts";
import { InputError } from "../../base/errors.ts";
import { packagePath } from "../../base/package_files.ts";
import { readMeshFile, whyNotRefinable } from "../../case/mesh_file.ts";
import { joinPairs } from "../../case/periodic.ts";
import { cutMesh } from "../cutting.ts";
import { distance, meshVolume } from "../measure.ts";
import { pointIn, tetrahedronCount } from "../mesh.ts";
import { topologyOf } from "../topology.ts";

const test = (name, body) => Deno.test(name, { ignore: !hasGmsh }, body);
const OCC = 'SetFactory("OpenCASCADE");\n';
const BOX = `${OCC}Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeFromPoints = 0;\n`;

/** `errorAt` takes a cell's centre. */
function wish(whole, errorAt, factor = 2, part = whole) {
  const errors = Array.from(
    { length: tetrahedronCount(part) },
    (_, cell) => errorAt(pointIn(part.points, part.tetrahedra, cell, [0.25, 0.25, 0.25, 0.25])),
  );
  return { whole, part, errors, cells: factor * errors.length };
}

/** The lengths of the edges whose ends both pass a test. */
function lengths(mesh, passes) {
  const { edges } = topologyOf(mesh);
  const holds = (vertex) => passes(mesh.points.subarray(3 * vertex, 3 * vertex + 3));
  return Array.from({ length: edges.length / 2 }, (_, i) => [edges[2 * i], edges[2 * i + 1]])
    .filter((ends) => ends.every(holds)).map(([a, b]) => distance(mesh.points, a, b));
}
const longest = (mesh, passes) => lengths(mesh, passes).reduce((a, b) => Math.max(a, b));
const assertNear = (cells, wanted) =>
  assert(Math.abs(Math.log(cells / wanted)) <= Math.log(1.25), `${cells} for ${wanted}`);

/** Along the edge x = y = `at` of a box. */
const onEdge = (at) => ([x, y]) => Math.hypot(x - at, y - at) < 1e-9;
const nearAxis = (reach) => ([x, y]) => Math.hypot(x, y) < reach ? 1 : 1e-9;

for (
  const [name, script, side, options] of [
    ["limits", "Mesh.MeshSizeMax = 0.25; Mesh.MeshSizeMin = 0.25; Mesh 3;", 1],
    [
      "factors",
      "Mesh.MeshSizeMax = 0.5; Mesh.MeshSizeFactor = 0.5; Mesh.ScalingFactor = 1e-3;",
      1e-3,
    ],
    ["points", "Mesh.MeshSizeFromPoints = 1; MeshSize{:} = 0.25;", 1],
    ["a field", 'Field[7] = MathEval; Field[7].F = "0.25"; Background Field = 3 + 4;', 1],
    ["the case", "", 1, { size: 0.25 }],
  ]
) {
  test(`a size from ${name} stays the upper limit, and blocks no refinement`, async () => {
    await using scratch = await meshingFolder();
    const path = await scratch.write("a.geo", `${BOX}${script}\n`);
    const first = await readMeshFile(path, options);
    const refinement = wish(first.mesh, nearAxis(0.25 * side));
    const { mesh, warnings } = await readMeshFile(path, { ...options, refinement });
    assertEquals(warnings, []);
    assertNear(tetrahedronCount(mesh), refinement.cells);
    assert(longest(mesh, onEdge(0)) < 0.125 * side);
    assertAlmostEquals(longest(mesh, onEdge(side)) / side, 0.225, 0.026);
  });
}

test("a script's own field holds where the errors would let the cells grow", async () => {
  await using scratch = await meshingFolder();
  const field = 'Field[1] = MathEval; Field[1].F = "2 - x - y"; Background Field = 1;';
  const limits = "Mesh.MeshSizeMin = 0.05; Mesh.MeshSizeMax = 0.4;";
  const path = await scratch.write("a.geo", `${BOX}${field}${limits}\n`);
  const refinement = wish((await readMeshFile(path)).mesh, nearAxis(0.4), 1.5);
  const { mesh } = await readMeshFile(path, { refinement });
  assertAlmostEquals(longest(mesh, onEdge(1)), 0.05, 0.003);
});

test("a solid model is refined the same way each time, and its mesh can be kept", async () => {
  await using scratch = await meshingFolder();
  gmsh(await scratch.write("a.geo", BOX), "-0", "-o", scratch.path("a.brep"));
  const read = (refinement) => readMeshFile(scratch.path("a.brep"), { size: 0.3, refinement });
  const first = await read();
  const refinement = wish(first.mesh, nearAxis(0.3));
  const second = await read(refinement);
  assert(longest(second.mesh, onEdge(0)) < 0.125);
  assert((await read(wish(first.mesh, ([x]) => x))).hash !== second.hash);
  using _empty = withVariable("TETWAVE_CACHE", scratch.path("other"));
  assertEquals((await read(refinement)).hash, second.hash);
  await Deno.writeFile(scratch.path("kept.msh"), second.bytes);
  assertEquals((await readMeshFile(scratch.path("kept.msh"))).mesh, second.mesh);
});

test("a coarse ball with a core cut out is refined all over its true surfaces", async () => {
  await using scratch = await meshingFolder();
  const script = `${OCC}Sphere(1) = {0, 0, 0, 0.6}; Sphere(2) = {0, 0, 0, 1};
    BooleanFragments{ Volume{:}; Delete; }{}
    Physical Volume("core") = {1}; Physical Volume("air") = {2};\n`;
  const path = await scratch.write("a.geo", script);
  const whole = (await readMeshFile(path, { size: 0.7 })).mesh;
  const air = ({ groups }) => groups.find(({ name }) => name === "air").members;
  const refinement = wish(whole, () => 1, 6, cutMesh(whole, air(whole), new Set()));
  const { mesh, warnings } = await readMeshFile(path, { size: 0.7, refinement });
  assertEquals(warnings, []);
  assertNear(air(mesh).length, refinement.cells);
  assertAlmostEquals(meshVolume(mesh) / (4 / 3 * Math.PI), 1, 1e-3);
  const isOuter = (point) => Math.hypot(...point) > 1 - 1e-9;
  assert(longest(mesh, isOuter) < 0.7 * longest(whole, isOuter));
});

test("periodic twins get the finer of their sizes", async () => {
  await using scratch = await meshingFolder();
  const script = `${BOX}Mesh.MeshSizeMax = 0.25; Periodic Surface{2} = {1} Translate{1, 0, 0};
    Physical Volume("air") = {1}; Physical Surface("a") = {1}; Physical Surface("b") = {2};\n`;
  const path = await scratch.write("a.geo", script);
  const source = { refuse: (_, message) => new Error(message) };
  const whole = joinPairs(source, (await readMeshFile(path)).mesh, [["a", "b"]]);
  // Gmsh meshes the face x = 0, and copies it to the one that has the error.
  const refinement = wish(whole, ([x, y]) => nearAxis(0.25)([x - 1, y]));
  const { mesh, warnings } = await readMeshFile(path, { refinement });
  assertEquals(warnings, []);
  assert(longest(joinPairs(source, mesh, [["a", "b"]]), onEdge(0)) < 0.125);
});

Deno.test("a mesh that no size refines is told apart", async () => {
  const source = { directory: packagePath("cases/meshes"), meshes: new Map([["held", {}]]) };
  for (
    const [file, reason, options] of [
      ["halves.geo", /halves.geo, line 5: "Layers"/],
      ["split_ball.geo", /"Transfinite"/],
      ["slab.msh", /a finished mesh/],
      ["held", /handed over/],
      ["slab.geo", /"curved": false/, { curved: false }],
    ]
  ) assertMatch(await whyNotRefinable(source, file, options), reason);
  assertEquals(await whyNotRefinable(source, "slab.geo"), undefined);
  const refined = () => readMeshFile(packagePath("cases/meshes/halves.geo"), { refinement: {} });
  await assertRejects(refined, InputError, "Layers");
});
