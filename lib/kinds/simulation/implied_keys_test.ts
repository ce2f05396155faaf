import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import fc from "fast-check";
import { gmshTest } from "../../../testing/gmsh.ts";
import { meshShapes } from "../../../testing/shapes.ts";
import { InputError } from "../../base/errors.ts";
import { caseFromObject } from "../../case/source.ts";
import { validate } from "../../case/validate.ts";
import { boxOf } from "../../mesh/shapes/distances.ts";
import { draftOf } from "./core/scene.ts";
import { withImpliedKeys } from "./implied_keys.ts";
import { simulationSchema } from "./schema.ts";

const GROUND = { group: "ground", box: [["-inf", "-inf", 0], ["inf", "inf", 0]] };
const STRIP = { group: "strip", box: [[-3, 1, 0.5], [4, 3, 0.5]] };
const METAL = { boundaries: { ground: "pec", strip: "pec" } };
/** The shortest wavelength in vacuum is 35. */
const BAND = { band: [1 / 70, 1 / 35] };

async function complete(value) {
  const source = caseFromObject({ kind: "simulation", ...value });
  const spec = await withImpliedKeys(validate(source, simulationSchema), source);
  const { scene, sizing } = await draftOf(spec, spec.mesh, source);
  const sharp = scene.foci.filter(({ cause }) => cause.includes("sharp"));
  return { spec, scene, sizing, sharp, finest: Math.min(...sharp.map(({ size }) => size)) };
}

const lengthOf = (foci) =>
  foci.reduce((sum, { from, to }) => sum + Math.hypot(...to.map((x, k) => x - from[k])), 0);

Deno.test("a strip's edges get the least of its width, its gap and twice its height", async () => {
  const length = fc.integer({ min: 2, max: 20 }).map((tenths) => tenths / 10);
  const scene = fc.record({ width: length, gap: length, height: length, angle: fc.nat(359) });
  const property = fc.asyncProperty(scene, async ({ width, gap, height, angle }) => {
    const shapes = [
      { group: "air", box: [[-9, -9, 0], [9, 9, 8]] },
      { group: "strip", box: [[-4, 0, height], [5, width, height]] },
      { group: "strip", box: [[-3, -gap, height], [4, -gap - 3, height]] },
    ].map((shape) => ({ ...shape, turn: { angle, axis: [1, 2, 3], about: [1, 0, 0] } }));
    const { spec, finest } = await complete({
      mesh: { shapes, size: 9 },
      boundaries: { strip: "pec" },
    });
    assertAlmostEquals(finest, Math.min(width, gap, 2 * height), 1e-9);
    assertEquals(spec.edge_correction, true);
  });
  await fc.assert(property, { seed: 3, numRuns: 12 });
});

Deno.test("seams and edges on walls are not sharp, and those where guides cross are", async () => {
  const air = { group: "air", box: [[0, 0, 0], [16, 8, 4]] };
  const halves = [[0, 9], [7, 16]].map(([a, b]) => ({
    group: "strip",
    box: [[a, 0, 1], [b, 8, 1]],
  }));
  const via = { group: "via", cylinder: [[3, 3, 0], [3, 3, 1]], radius: 0.2 };
  const closed = await complete({
    mesh: { shapes: [air, ...halves, via] },
    materials: { air: {}, via: "pec" },
    boundaries: { strip: "pec" },
  });
  assertEquals([closed.sharp, closed.spec.edge_correction], [[], undefined]);
  assert(closed.sizing.includes("give mesh.size or mesh.band"));

  const arm = { group: "air", box: [[6, 0, 1], [9, 8, 20]] };
  const { sharp, finest } = await complete({ mesh: { shapes: [air, arm] } });
  assertAlmostEquals(lengthOf(sharp), 2 * 8, 1e-9);
  assert(sharp.every(({ from: [x, , z] }) => z === 4 && [6, 9].includes(x)));
  assertAlmostEquals(finest, 3 / 5, 1e-9);
});

Deno.test("cells follow the wavelength in each material, with its poles and a long way", async () => {
  const drawn = (length) => ({
    mesh: {
      ...BAND,
      shapes: [
        { group: "air", box: [[0, 0, 0], [length, 40, 40]] },
        { group: "water", box: [[0, 0, 0], [9, 9, 9]] },
      ],
    },
    materials: { air: {}, water: { epsilon: 2, mu: 4, poles: [{ debye: 2, time: 1e-6 }] } },
  });
  const { scene } = await complete(drawn(40));
  assertAlmostEquals(scene.size, 10, 1e-3);
  assertAlmostEquals(scene.shapes[1].size, 10 / 4, 1e-3);
  assertAlmostEquals((await complete(drawn(16 * 3 * 35))).scene.size, 10 / 2, 1e-3);
});

Deno.test("open space ends at a whole ground, holds the probes, and is the same when stored", async () => {
  const value = {
    mesh: { open: true, shapes: [GROUND, STRIP] },
    ...METAL,
    probes: { far: [30, 0, 2] },
    far_field: { frequencies: [1 / 35] },
  };
  const { spec, scene } = await complete(value);
  assertEquals(spec.pml, { thickness: 22, sides: ["xmin", "xmax", "ymin", "ymax", "zmax"] });
  assertEquals([spec.far_field.ground, spec.materials.air.epsilon], ["zmin", 1]);
  assertEquals(boxOf(scene.shapes[0]), { min: [-39, -36, 0], max: [66, 39, 38] });
  const again = await complete(JSON.parse(JSON.stringify(spec)));
  assertEquals([again.spec, again.scene], [spec, scene]);

  const slot = { group: "air", box: [[0, -2, 0], [1, 5, 0]] };
  const slotted = await complete({ ...value, mesh: { open: true, shapes: [GROUND, STRIP, slot] } });
  assertEquals([slotted.spec.pml.sides.length, slotted.spec.far_field.ground], [6, undefined]);
  assertEquals((await complete({ ...value, edge_correction: false })).spec.edge_correction, false);
});

Deno.test("what cannot be opened is refused", async () => {
  const open = (shapes, others) => ({ mesh: { open: true, ...BAND, shapes }, ...others });
  const faults = [
    [{ mesh: { open: true, shapes: [STRIP] } }, "names no frequency"],
    [open([{ ...GROUND, turn: { angle: 30 } }]), "must run along the axes"],
    [open([{ group: "a", sphere: [0, 0, "inf"], radius: 1 }]), "can be endless"],
    [open([GROUND], { periodic: [["xmin", "xmax"]] }), "no finite length along x"],
    [open([STRIP], { ports: [{ wave: "xmin" }], frequencies: [0.01] }), "would reach into"],
  ];
  for (const [value, message] of faults) {
    await assertRejects(() => complete(value), InputError, message);
  }
});

Deno.test("a wire's cells follow the wavelength and its neighbours, and stay wider than it", async () => {
  const sizeOf = async (radius, others) => {
    const wire = { group: "strip", wire: [[0, 0, 0.3], [9, 0, 0.3]], radius };
    const { scene } = await complete({
      mesh: { open: true, ...BAND, shapes: [wire, ...others] },
      ...METAL,
    });
    return scene.foci.find(({ cause }) => cause.includes('wire "strip"')).size;
  };
  const second = { group: "b", wire: [[1, 0.2, 0.3], [20, 0.2, 0.3]], radius: 0.01 };
  assertAlmostEquals(await sizeOf(0.01, []), 35 / 32, 1e-3);
  assertAlmostEquals(await sizeOf(0.01, [GROUND]), 2.5 * 0.3, 1e-9);
  assertAlmostEquals(await sizeOf(0.01, [GROUND, second]), 2.5 * 0.2, 1e-9);
  assertAlmostEquals(await sizeOf(0.2, [GROUND]), 4 * 0.2, 1e-9);
});

Deno.test("a band in the wrong unit is refused before Gmsh runs", async () => {
  const keys = { open: true, band: [1e3, 2e3] };
  await assertRejects(() => meshShapes([GROUND, STRIP], keys), InputError, "would have more than");
});

gmshTest("endless shapes reach the walls, and a wave port gets a hole behind it", async () => {
  const board = { group: "board", box: [[0, "-inf", 0], ["inf", "inf", 4]] };
  const port = { group: "in", box: [[0, -3, 0], [0, 5, 6]] };
  const { measures, warnings } = await meshShapes([board, GROUND, port], { open: 5 }, {
    boundaries: { ground: "pec" },
    ports: [{ wave: "in" }],
    frequencies: [1 / 35],
  });
  // The hole is 2 thick, and the room and the layer add 27 on five sides.
  const expected = {
    "3 board": 27 * 62 * 4,
    "3 air": 56 * 62 * 33 - 27 * 62 * 4 - 2 * 8 * 6,
    "2 ground": 56 * 62 - 2 * 8,
    "2 in": 8 * 6,
  };
  for (const [group, measure] of Object.entries(expected)) {
    assertAlmostEquals(measures[group], measure, 1e-6, group);
  }
  assertEquals(warnings, []);
});
