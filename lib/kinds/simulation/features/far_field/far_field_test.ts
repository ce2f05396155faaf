import { assert, assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { gpuTest } from "../../../../../testing/gpu.ts";
import { assertNear } from "../../../../../testing/systems.ts";
import { checkCase, createMesh, InputError, runCase } from "../../../../../mod.ts";
import { cubeMesh } from "../../../../mesh/cube.ts";
import { boundaryFaces, topologyOf } from "../../../../mesh/topology.ts";

const CELLS = 5;
const run = (spec, options) => runCase(spec, { threads: 1, meshes: { cube }, ...options });

/** The unit cube, with a few small groups around the origin. */
function markedCube() {
  const mesh = cubeMesh("regular", CELLS);
  const topology = topologyOf(mesh);
  const pointOf = (vertex) =>
    [...mesh.points.subarray(3 * vertex, 3 * vertex + 3)].map((x) => Math.round(CELLS * x));
  const cellsWhere = (holds) =>
    [...Array(6 * CELLS ** 3).keys()].filter((cell) =>
      mesh.tetrahedra.subarray(4 * cell, 4 * cell + 4).every((vertex) => holds(...pointOf(vertex)))
    );
  const facesWhere = (holds, faces = [...Array(topology.faces.length / 3).keys()]) =>
    Array.from(faces, (face) => [...topology.faces.subarray(3 * face, 3 * face + 3)])
      .filter((vertices) => vertices.every((vertex) => holds(...pointOf(vertex))));
  const side = (axis, at) => facesWhere((...point) => point[axis] === at, boundaryFaces(topology));
  return createMesh({
    points: mesh.points,
    tetrahedra: mesh.tetrahedra,
    volumes: {
      core: cellsWhere((...point) => Math.max(...point) <= 1),
      board: cellsWhere((_x, _y, z) => z <= 1),
    },
    surfaces: {
      xmin: side(0, 0),
      ymin: side(1, 0),
      zmin: side(2, 0),
      open: [0, 1, 2].flatMap((axis) => side(axis, CELLS)),
      near: facesWhere((x, y, z) => x === 1 && y <= 1 && z <= 1),
      far: facesWhere((x, y, z) => x === 2 && y <= 1 && z <= 1),
      roof: facesWhere((x, y, z) => (x === 1 || x === 2) && y <= 1 && z === 1),
      screen: facesWhere((x) => x === 2),
    },
  });
}
const cube = markedCube();

/** With its images, a cube of side 0.4 is filled with a current along z. */
const BLOCK = {
  kind: "simulation",
  mesh: { file: "cube" },
  element: "EJ1+",
  boundaries: { xmin: "pmc", ymin: "pmc", open: "absorbing" },
  sources: [{ current: [0, 0, 1], group: "core", pulse: { frequency: 0.5, bandwidth: 1.2 } }],
  time: { end: 8 },
  far_field: { frequencies: [0.8], theta: [0, 40, 90, 120], phi: [0, 45, 200] },
};

/** F = (ikη/4π) sin θ ∫ J e^(ik r̂·x) dV along θ̂ */
function blockField({ theta, phi }, index, impedance) {
  const k = 2 * Math.PI * 0.8 * index;
  const [polar, azimuth] = [theta, phi].map((degrees) => degrees * Math.PI / 180);
  const along = (cosine) => 0.4 * (Math.sin(0.2 * k * cosine) / (0.2 * k * cosine) || 1);
  const sine = Math.sin(polar);
  const volume = along(sine * Math.cos(azimuth)) * along(sine * Math.sin(azimuth)) *
    along(Math.cos(polar));
  return [0, k * impedance / (4 * Math.PI) * sine * volume, 0, 0];
}

function assertBlock({ tables }, index = 1, impedance = 1) {
  const found = tables.far_field.flatMap((
    row,
  ) => [row.e_theta_real, row.e_theta_imag, row.e_phi_real, row.e_phi_imag]);
  assertNear(
    found,
    tables.far_field.flatMap((row) => blockField(row, index, impedance)),
    0.03,
    "F",
  );
}

Deno.test("a block of current has its exact far field, in size and phase, also in a medium", async () => {
  const result = await run(BLOCK);
  assertBlock(result);
  assertEquals(Object.keys(result.tables.far_field[0]).slice(0, 6), [
    "frequency",
    "theta",
    "phi",
    "directivity",
    "gain",
    "rcs",
  ]);
  assertEquals(result.tables.far_field[0].rcs, null);
  assertBlock(await run({ ...BLOCK, materials: { "*": { epsilon: 0.5, mu: 1.28 } } }), 0.8, 1.6);
});

gpuTest("f32", "a block of current has its exact far field", async () => {
  assertBlock(await run({ ...BLOCK, time: { end: 6 } }, { backend: "gpu", precision: "f32" }));
});

Deno.test("over a ground the same field has twice the directivity, and none lies behind it", async () => {
  const free = (await run(BLOCK)).tables;
  const { tables } = await run({ ...BLOCK, far_field: { ...BLOCK.far_field, ground: "zmin" } });
  const doubled = free.far_field.map(({ theta, directivity }) => theta > 90 ? 0 : 2 * directivity);
  assertNear(tables.far_field.map(({ directivity }) => directivity), doubled, 1e-12, "D");
  assertAlmostEquals(tables.radiation[0].efficiency, free.radiation[0].efficiency);
});

Deno.test("each port has its pattern, and the other's load takes what is not radiated", async () => {
  const { tables } = await run({
    kind: "simulation",
    mesh: BLOCK.mesh,
    boundaries: { ...BLOCK.boundaries, roof: "pec" },
    ports: ["near", "far"].map((group) => ({
      lumped: [{ group, direction: [0, 0, 1] }],
      impedance: 1,
    })),
    frequencies: [0.8],
    far_field: BLOCK.far_field,
  });
  assertEquals(tables.radiation.map(({ port }) => port), [1, 2]);
  for (const { port, flux, accepted_power, gain, realised_gain } of tables.radiation) {
    const column = tables.s_parameters.filter(({ from }) => from === port);
    const shares = column.map(({ real, imag }) => real ** 2 + imag ** 2);
    // Each of the eight images gets a unit of power.
    assertAlmostEquals(accepted_power / 8, 1 - shares[port - 1], 1e-3);
    assertAlmostEquals(realised_gain / gain, 1 - shares[port - 1], 1e-3);
    // The field on sheets this large is not uniform, so they take a little more than S shows.
    const unseen = 1 - shares[0] - shares[1] - flux / 8;
    assert(0 < unseen && unseen < 0.05, String(unseen));
  }
});

Deno.test("a boundary whose echo spoils the balance is warned of, and fails an expectation", async () => {
  const { warnings, verdicts } = await run({
    ...BLOCK,
    time: { end: 14 },
    far_field: { frequencies: [0.1], theta: [90], phi: [0] },
    expect: [
      { of: "far_over_flux", between: [0.99, 1.01] },
      { of: "energy_drift", between: [0, 1] },
      { of: "directivity", toward: [30, 10], between: [0.36, 0.39] },
    ],
  });
  assertMatch(warnings.join(), /the power in the far field differs by/);
  assertEquals(verdicts.map(({ status }) => status), ["fail", "pass", "pass"]);
});

Deno.test("a case without a closed surface in one medium is refused with the cause", async () => {
  const walls = (more) => ({ boundaries: { ...BLOCK.boundaries, ...more } });
  const refusals = [
    [{ materials: { board: { epsilon: 2 }, "*": {} } }, 'the material "board" reaches'],
    [{ materials: { "*": { sigma: 1 } } }, "around the device conducts"],
    [walls({ open: "pec" }), "the mesh is closed"],
    [walls({ screen: "pec" }), "a wall reaches"],
    [walls({ screen: { resistance: 1 } }), "a port or a sheet reaches"],
    [{ sources: [{ ...BLOCK.sources[0], group: "board" }] }, "sources[0] reaches"],
    [{
      mesh: { box: [1, 1, 1], cells: 3 },
      boundaries: { zmax: "absorbing" },
      sources: [{ dipole: [0.5, 0.5, 0.1], direction: [0, 0, 1], pulse: BLOCK.sources[0].pulse }],
    }, "both xmin and xmax are walls"],
    [{ far_field: { frequencies: [1], ground: "zmax" } }, "the side zmax is no wall"],
    [{ expect: [{ of: "rcs", between: [0, 1] }] }, "needs a plane wave"],
    [{ expect: [{ of: "realised_gain", between: [0, 1] }] }, "needs a port"],
    [
      { expect: [{ of: "directivity_error", values: [1], between: [0, 1] }] },
      "1 values for 12 rows",
    ],
  ];
  for (const [change, message] of refusals) {
    await assertRejects(
      () => checkCase({ ...BLOCK, ...change }, { threads: 1, meshes: { cube } }),
      InputError,
      message,
    );
  }
});
