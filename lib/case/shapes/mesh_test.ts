import { assert, assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import fc from "fast-check";
import { scratchFolder, tetwave } from "../../../testing/command.ts";
import { gmsh, gmshTest } from "../../../testing/gmsh.ts";
import { meshShapes } from "../../../testing/shapes.ts";
import { InputError } from "../../base/errors.ts";
import { auditMesh } from "../../mesh/shapes/audit/audit.ts";
import { leastCellsOf, mostCellsOf } from "../../mesh/shapes/cell_counts.ts";
import { writeScript } from "../../mesh/shapes/script/script.ts";
import { readMeshFile } from "../mesh_file.ts";
import { caseFromObject } from "../source.ts";
import { meshScene } from "./mesh.ts";
import { readScene } from "./read.ts";

const { PI } = Math;
const AIR = { group: "air", box: [[0, 0, 0], [8, 6, 5]] };

function assertMeasures(found, expected, tolerance = 1e-9) {
  for (const [group, measure] of Object.entries(expected)) {
    assertAlmostEquals(found[group] / measure, 1, tolerance, `${group} is ${found[group]}`);
  }
}

gmshTest("boxes, sheets and wires win as they do on a grid", async () => {
  const range = fc.uniqueArray(fc.integer({ min: 0, max: 4 }), { minLength: 2, maxLength: 2 });
  const shape = fc.record({
    ranges: fc.tuple(range, range, range),
    dimension: fc.constantFrom(3, 3, 2, 2, 1),
    axis: fc.nat(2),
    name: fc.constantFrom("a", "b"),
  }).map(({ ranges, dimension, axis, name }) => ({
    dimension,
    group: name + dimension,
    ranges: ranges.map(([a, b], k) =>
      (k + axis) % 3 < dimension ? [Math.min(a, b), Math.max(a, b)] : [a, a]
    ),
  }));
  const all = { dimension: 3, group: "air", ranges: [[0, 4], [0, 4], [0, 4]] };
  const scenes = fc.sample(fc.array(shape, { minLength: 8, maxLength: 10 }), {
    seed: 7,
    numRuns: 5,
  });
  for (const scene of scenes) {
    // The owner of each unit cube, square and edge, by its middle.
    const owners = new Map();
    for (const one of [all, ...scene]) {
      const [xs, ys, zs] = one.ranges.map(([a, b]) =>
        Array.from({ length: 2 * (b - a) + 1 }, (_, i) => a + i / 2)
      );
      for (const point of xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))) {
        const dimension = point.filter((x) => x % 1).length;
        const isInside = point.every((x, k) => x > one.ranges[k][0] && x < one.ranges[k][1]);
        if (dimension === one.dimension) owners.set(String(point), one);
        else if (dimension === 2 && isInside) owners.delete(String(point));
      }
    }
    const expected = {};
    for (const { dimension, group } of owners.values()) {
      expected[`${dimension} ${group}`] = (expected[`${dimension} ${group}`] ?? 0) + 1;
    }
    const seen = new Set(owners.values());
    const shapes = [all, ...scene].filter((one) => seen.has(one)).map(
      ({ group, dimension, ranges }) => {
        const ends = [0, 1].map((end) => ranges.map((range) => range[end]));
        const form = dimension === 1 ? { wire: ends, radius: 0.01 } : { box: ends };
        return { group, ...form, turn: { angle: 25, axis: [1, 2, 3] } };
      },
    );
    assertMeasures((await meshShapes(shapes, { size: 4 })).measures, expected);
  }
});

gmshTest("round shapes, holes, skins and copies have their volumes and areas", async () => {
  const { measures } = await meshShapes(
    [
      { group: "air", box: [[-6, -6, -3], [6, 6, 6]] },
      { group: "ground", box: [[-6, -6, 0], [6, 6, 0]] },
      { group: "board", box: [[-6, -6, 0], [6, 6, 1]] },
      { group: "board", disc: [4, 4, 0], radius: "r" },
      { group: "via", cylinder: [[-4, 4, 0], [-4, 4, 1]], radius: "r" },
      { group: "pin", cylinder: [[4, -4, -1], [4, -4, 2]], radius: "r" },
      { group: "ball", sphere: [0, 0, 6], radius: 1.5 },
      { group: "air", box: [[-2, -2, 6], [2, 2, 8]] },
      { group: "tip", cone: [[-4, -4, 2], [-3, -4, 4]], radius: [1, 0] },
      { group: "horn", box: [[3, 0, 2], [4, 1, 2]], extrude: [0, 0, 2], scale: [3, 2, 1] },
      { group: "port", disc: [-6, 0, 3], normal: [1, 0, 0], radius: 1 },
      {
        group: "pads",
        polygon: [[1, 0, 1], [2, 0, 1], [2, 1, 1]],
        repeat: [{ count: 3, turn: { angle: 120 } }, { count: 2, move: [0, 0, 2] }],
      },
    ],
    { size: 4, numbers: { r: "d / 2", d: 2 } },
    { boundaries: { ball: "pec" } },
  );
  assertMeasures(measures, {
    "2 ground": 144 - 2 * PI,
    "3 board": 144 - 2 * PI,
    "3 via": PI,
    "3 pin": 3 * PI,
    "3 ball": 2 / 3 * PI * 1.5 ** 3,
    "2 ball": 3 * PI * 1.5 ** 2,
    "3 tip": PI * Math.sqrt(5) / 3,
    "3 horn": 2 * (1 + 4 * 2 * 1.5 + 6) / 6,
    "2 port": PI,
    "2 xmin": 108 - PI,
    "2 zmax": 16,
    "2 pads": 3,
  }, 3e-3);
});

gmshTest("wires keep their directions and radii, and a later one takes a piece", async () => {
  const loop = { from: [5, 3, 4], turn: { angle: 360, about: [4, 3, 0] } };
  const { mesh, measures } = await meshShapes([
    AIR,
    { group: "whip", wire: [[1, 1, 0], [1, 1, 4]], radius: 0.02 },
    { group: "slab", box: [[0, 0, 1], [8, 6, 2]] },
    { group: "feed", wire: [[1, 1, 3], [1, 1, 2.5]], radius: 0.03 },
    { group: "loop", wire: loop, radius: 0.02 },
    { group: "gap", wire: { ...loop, turn: { ...loop.turn, angle: 10 } }, radius: 0.02 },
    {
      group: "coil",
      wire: { from: [7, 3, 0], turn: { angle: -360, about: [6, 3, 0] }, rise: 3 },
      radius: 0.02,
    },
  ], { size: 4 });
  assertMeasures(measures, { "1 whip": 3.5, "1 feed": 0.5 });
  const arcs = { "1 loop": 35 * PI / 18, "1 gap": PI / 18, "1 coil": Math.hypot(2 * PI, 3) };
  assertMeasures(measures, arcs, 3e-3);
  const { lines, radius } = mesh.curves.find(({ name }) => name === "feed");
  assertEquals([mesh.points[3 * lines[0] + 2], radius], [3, 0.03]);
});

gmshTest("a wire or a sheet may float in a volume that nothing else cuts", async () => {
  const dipole = { group: "dipole", wire: [[4, 3, 1], [4, 3, 4]], radius: 0.01, size: 1 };
  const { measures } = await meshShapes([AIR, dipole], { size: 4 });
  assertMeasures(measures, { "3 air": 240, "1 dipole": 3 });
});

gmshTest("a STEP file is scaled and moved, and no name becomes code", async () => {
  await using scratch = await scratchFolder();
  const script = await scratch.write(
    "a.geo",
    'SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 1, 2, 3};\n',
  );
  assert(gmsh(script, "-0", "-o", scratch.path("a.step")));
  const file = scratch.path('a"; Exit; ".step');
  await Deno.rename(scratch.path("a.step"), file);
  const group = '");\nError("EndIf';
  const { measures } = await meshShapes([
    { group: "air", box: [[-4e-3, 0, 0], [4e-3, 4e-3, 4e-3]] },
    { group, file, turn: { angle: 90 }, move: [0, 1e-3, 2e-3], size: 1e-3 },
  ], { unit: "m", size: 4e-3 });
  assertMeasures(measures, { [`3 ${group}`]: 6e-9, "3 air": 124e-9, "2 zmax": 2e-6 });
});

gmshTest("the written script gives the same mesh, and its walls can be periodic", async () => {
  await using scratch = await scratchFolder();
  const shapes = [AIR, { group: "slab", box: [[0, 0, 1], [8, 2, "h"]], size: 1.3 }];
  const [keys, others] = [{ size: 3, numbers: { h: 2 } }, { periodic: [["xmin", "xmax"]] }];
  const path = await scratch.write("a.json", {
    kind: "simulation",
    mesh: { shapes, ...keys },
    ...others,
  });
  const script = scratch.path("a.geo");
  const { status, stdout, stderr } = await tetwave(
    "mesh",
    path,
    "--set",
    "h=3",
    "--script",
    script,
    "--json",
  );
  assertEquals(status, 0, stderr);
  const { tetrahedra, groups } = JSON.parse(stdout);
  assertAlmostEquals(groups.find(({ name }) => name === "slab").measure, 32, 1e-9);
  const { mesh } = await readMeshFile(script);
  assertEquals(mesh.tetrahedra.length, 4 * tetrahedra);
  assertEquals(mesh.groups.map((g) => g.members.length), groups.map((g) => g.elements));
});

gmshTest("the script comes with the keys that a case then needs", async () => {
  await using scratch = await scratchFolder();
  const shapes = [
    { group: "air", box: [[-3, 0, 0], [3, 4, 5]] },
    { group: "a/b", box: [[-1, 1, 4], [1, 2, 5]] },
    { group: "whip", wire: [[0, 3, 0], [0, 3, 2]], radius: "1 / 50" },
  ];
  const path = await scratch.write("a.json", {
    kind: "simulation",
    mesh: { shapes, size: 3, mirrors: { x: "pmc" } },
    boundaries: { whip: "pec" },
  });
  const { stderr } = await tetwave("mesh", path, "--script", scratch.path("a.geo"));
  assertEquals(JSON.parse(`{${stderr.match(/^ {2}".*(?=,$)/gm)}}`), {
    boundaries: { whip: "pec", "mirror x": "pmc" },
    wire_radii: { whip: 0.02 },
  });
  assert(/"a\/b" is called "a_b#8"[^]*makes 1\/2 of the device/.test(stderr), stderr);
});

/** Two grounds with a grid of vias, through an inner one. A pad lies on the upper. */
const board = (columns) => [
  { group: "board", box: [[0, 0, 0], [columns, 7, 1]] },
  { group: "lower", box: [[0, 0, 0], [columns, 7, 0]] },
  { group: "inner", box: [[0, 0, 0.4], [columns, 7, 0.4]] },
  { group: "pad", box: [[0, 6.2, 1], [2, 7, 1]] },
  {
    group: "via",
    box: [[0.3, 0.4, 0], [0.7, 0.9, 1]],
    repeat: [{ count: columns, move: [1, 0, 0] }, { count: 3, move: [0, 2, 0] }],
  },
];

gmshTest("faces with many holes find their groups", async () => {
  const { measures } = await meshShapes(board(3), { size: 4 });
  assertMeasures(measures, { "2 lower": 21, "2 inner": 19.2, "2 pad": 1.6, "2 zmax": 19.4 });
});

gmshTest(
  "the faces that go into Boolean operations have no more curves for more vias",
  async () => {
    await using scratch = await scratchFolder();
    const mostCurves = async (columns) => {
      const { text } = writeScript(await readScene(caseFromObject({}), { shapes: board(columns) }));
      const counts = scratch.path(`${columns}.txt`);
      const counter = `For j In {0 : #covered() - 1}
      own() = Boundary{ GeoEntity{dim}{covered(j)}; }; Printf("%g", #own()) >> "${counts}";
    EndFor\n`;
      const counting = text.replace(/left\(\) = BooleanDifference/, (line) => counter + line);
      assert(gmsh(await scratch.write("a.geo", counting), "-parse_and_exit"));
      return Math.max(...(await Deno.readTextFile(counts)).trim().split("\n").map(Number));
    };
    assertEquals(await mostCurves(6), await mostCurves(3));
  },
);

gmshTest("the estimates of a scene's cells lie on both sides of the count", async () => {
  const foci = [{ from: [2, 2, 2], to: [5, 3, 2], radius: 0.2, size: 0.15 }];
  const source = caseFromObject({});
  const scene = { ...await readScene(source, { shapes: [AIR], size: 2 }), foci };
  const cells = (await meshScene(source, scene)).mesh.tetrahedra.length / 4;
  assert(leastCellsOf(scene) < cells && cells < mostCellsOf(scene), `${cells}`);
  assert(mostCellsOf(scene) < 10 * cells);
});

gmshTest("the audit sees a cell, a face or an edge in the wrong group", async () => {
  const shapes = [
    AIR,
    { group: "block", box: [[1, 1, 1], [3, 3, 3]] },
    { group: "strip", box: [[4, 1, 2], [7, 2, 2]] },
    { group: "whip", wire: [[5, 4, 1], [5, 4, 4]], radius: 0.1 },
  ];
  const { mesh } = await meshShapes(shapes, { size: 4 });
  const scene = await readScene(caseFromObject({}), { shapes });
  const changed = (name, change) => ({
    ...mesh,
    groups: mesh.groups.map((g) => g.name === name ? change(g) : g),
  });
  const faults = [
    ...["block", "strip", "xmin"].map((name) =>
      changed(name, (g) => ({ ...g, members: g.members.slice(1) }))
    ),
    changed(
      "block",
      (g) => ({ ...g, members: Uint32Array.of(...g.members, mesh.groups.at(-2).members[0]) }),
    ),
    changed(
      "strip",
      (g) => ({ ...g, members: Uint32Array.of(...g.members, mesh.groups[0].members[0]) }),
    ),
    { ...mesh, curves: mesh.curves.map((curve) => ({ ...curve, lines: curve.lines.slice(2) })) },
  ];
  for (const fault of faults) {
    assertThrows(() => auditMesh(scene, fault), InputError, "differs from the mesh");
  }
});

gmshTest("hidden, stray and separate shapes are named", async () => {
  const block = { group: "block", box: [[1, 1, 1], [5, 5, 4]] };
  const faults = [
    [
      [{ group: "a", box: [[2, 2, 2], [3, 3, 3]] }, block],
      '[1]: "a" is wholly hidden by later shapes, such as shapes[2]',
    ],
    [[{ group: "a", box: [[2, 2, 2], [3, 3, 2]] }, block], '[1]: "a" is wholly hidden'],
    [
      [{ group: "a", wire: [[9, 0, 0], [9, 0, 1]], radius: 1 }],
      '[1]: "a" lies outside every volume',
    ],
    [[{ group: "a", box: [[9, 0, 0], [10, 1, 1]] }], '[1]: "a" shares no face with shapes[0]'],
  ];
  for (const [shapes, message] of faults) {
    await assertRejects(() => meshShapes([AIR, ...shapes], { size: 8 }), InputError, message);
  }
  const { warnings } = await meshShapes([AIR, { group: "a", box: [[4, 1, 1], [9, 2, 1]] }], {
    size: 8,
  });
  assert(/no boundary, port or source names "a".*has 20 % of itself outside/.test(warnings.join()));
});

Deno.test("bad shapes are refused before Gmsh runs", async () => {
  const faults = [
    [{ box: [[1, 1, 5.00001], [3, 3, 5.00001]] }, 'misses shapes[0] ("air") by 0.00001'],
    [{ box: [[1, 1, 1], [7.999999, 3, 1]] }, "too thin a gap"],
    [{ wire: [[1, 1, 1e-6], [1, 1, 3]], radius: 1 }, "too thin a gap"],
    [{ sphere: [-0.6, -0.8, 2], radius: 0.99999 }, 'misses shapes[0] ("air") by 0.00001'],
    [{ cylinder: [[8.6, -0.8, 1], [8.6, -0.8, 2]], radius: 0.99998 }, "by 0.00002 near (8.00001"],
    [{ box: [[1, 1, 1], [3, 3, 1.00001]] }, "too thin to mesh"],
    [{ polygon: [[0, 0, 1], [2, 2, 1], [2, 0, 1], [0, 2, 1]] }, "crosses or touches itself"],
    [{ polygon: [[0, 0, 1], [2, 0, 1], [2, 2, 1.1], [0, 2, 1]] }, "is not flat"],
    [{ polygon: [[0, 0, 1], [1, 1, 1], [2, 2, 1]] }, "has no area"],
    [{ box: [[1, 1, 1], [1, 1, 3]] }, "along x and y are zero"],
    [{ sphere: [1, 1, 1], radius: "1 - 1" }, "which is 0"],
    [{ sphere: [1, 1, 1] }, 'needs a "radius"'],
    [{ sphere: [1, 1, 1], radius: 1, extrude: [0, 0, 1] }, 'takes no "extrude"'],
    [{ sphere: [1, 1, 1], radius: 1, repeat: { count: 1e9, move: [1, 0, 0] } }, "limits are 5000"],
    [{ sphere: [1, 1, 1], radius: "widht" }, 'Did you mean "width"?', { width: 1 }],
    [{ sphere: [1, 1, 1], radius: 1 }, 'no shape uses the number "r"', { r: 1 }],
    [{ sphere: [1, 1, 1], radius: "a" }, "a → b → a", { a: "b", b: "2 * a" }],
  ];
  for (const [shape, message, numbers] of faults) {
    await assertRejects(
      () => meshShapes([AIR, { group: "a", ...shape }], { numbers }),
      InputError,
      message,
    );
  }
});
