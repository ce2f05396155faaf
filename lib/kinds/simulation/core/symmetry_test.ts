import { assertRejects } from "@std/assert";
import { scratchFolder } from "../../../../testing/command.ts";
import { gmsh, gmshTest } from "../../../../testing/gmsh.ts";
import { caseFromObject } from "../../../case/source.ts";
import { validate } from "../../../case/validate.ts";
import { simulationSchema } from "../schema.ts";
import { symmetryOf } from "./scene.ts";

const box = (group, from, to, more = {}) => ({ group, box: [from, to], ...more });
const ROOM = box("air", [-1, -4, 0], [7, 4, 3]);
const KEYS = {
  materials: { air: {}, a: { epsilon: 2 }, twin: { epsilon: [2, 2, 2] }, b: { epsilon: 3 } },
  boundaries: { metal: "pec", r: { resistance: 1 }, s: { resistance: 2 } },
};

async function check(shapes, keys = {}) {
  const mesh = { shapes: [ROOM, ...shapes], mirrors: { y: "pmc" } };
  const source = caseFromObject({ kind: "simulation", mesh, ...KEYS, ...keys });
  await symmetryOf(validate(source, simulationSchema), source);
}
const refuses = (message, ...given) => assertRejects(() => check(...given), Error, message);

const left = (group) => box(group, [0, -3, 1], [2, -1, 2]);
const right = (group, end = 3) => box(group, [0, 1, 1], [2, end, 2]);

Deno.test("an image may be any shape of the same material, or what later shapes leave", async () => {
  await check([left("a"), right("twin")]);
  await check([box("a", [0, -3, 1], [2, 3.5, 2]), box("air", [0, 3, 1], [2, 4, 2])]);
  await check([box("idle", [0, 1, 1], [2, 3, 1])]);
  await refuses('"b" is not symmetric', [left("a"), right("b")]);
  await refuses("not symmetric", [left("a"), right("a", 3.001)]);
  // The bar crosses both blocks, but comes between them in the list.
  await refuses("not symmetric", [
    left("a"),
    box("b", [0.9, -3.5, 0.5], [1, 3.5, 2.5]),
    right("a"),
  ]);
});

Deno.test("sheets, holes in them, tensors and outer walls must be symmetric", async () => {
  const plate = box("metal", [0, -3, 1], [5, 3, 1]);
  const hole = (y) => ({ group: "air", disc: [2, y, 1], radius: 0.2 });
  await check([plate, hole(1), hole(-1)]);
  await refuses("not symmetric", [plate, hole(1), hole(-1.01)]);
  const slot = { group: "air", polygon: [[1, -2, 1], [2, -1, 1], [2.2, -1, 1], [1.2, -2, 1]] };
  await refuses("not symmetric", [plate, { ...slot, repeat: { count: 2, move: [0, 3, 0] } }]);
  const tilted = (xy) => ({ epsilon: [[2, xy, 0.1], [xy, 2, 0], [0.1, 0, 2]] });
  const materials = { air: {}, a: tilted(0.3), b: tilted(-0.3) };
  await check([left("a"), right("b")], { materials });
  await refuses("has a tensor", [left("a"), right("a")], { materials });
  await refuses("their conditions differ", [], { boundaries: { ymin: "pmc" } });
});

Deno.test("a ring is symmetric wherever it starts, and a helix or an unequal load is not", async () => {
  const round = (rise) => ({
    group: "metal",
    wire: { from: [0.6, 0.37, 1], turn: { angle: 360 }, rise },
    radius: 0.01,
  });
  await check([round(0)]);
  await refuses('"metal" is not symmetric', [round(1)]);
  const post = (group, y) => ({ group, wire: [[3, y, 0], [3, y, 1]], radius: 0.01 });
  await check([post("r", 1), post("r", -1)]);
  await refuses("not symmetric", [post("r", 1), post("s", -1)]);
});

Deno.test("two ports that are each other's images are refused", async () => {
  const sheets = [box("p", [0, 1, 0], [1, 1, 1]), box("q", [0, -1, 0], [1, -1, 1])];
  const [p, q] = ["p", "q"].map((group) => ({ group, direction: [0, 0, 1] }));
  await check(sheets, { ports: [{ lumped: [p, q] }] });
  await refuses("no entry of S", sheets, { ports: [{ lumped: [p] }, { lumped: [q] }] });
  await refuses("no entry of S", [], { ports: [{ wave: "ymin" }, { wave: "ymax" }] });
});

gmshTest("the solids of a file are held against their images", async () => {
  await using scratch = await scratchFolder();
  const file = scratch.path("part.step");
  const script = `SetFactory("OpenCASCADE"); Box(1) = {0, -2, 0.5, 3, 4, 1};
    Cylinder(2) = {1, 1, 0, 0, 0, 3, 0.5}; Cylinder(3) = {1, -1, 0, 0, 0, 3, 0.5};
    BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }
    Delete{ Volume{3}; }`;
  await Deno.writeTextFile(scratch.path("part.geo"), script);
  gmsh(scratch.path("part.geo"), "-0", "-o", file);
  const bore = (y) => ({ group: "air", cylinder: [[1, y, 0], [1, y, 3]], radius: 0.5 });
  await check([{ group: "a", file }, bore(-1)]);
  await refuses("not symmetric", [{ group: "a", file }]);
  await refuses("not symmetric", [{ group: "a", file }, bore(-1.03)]);
});
