/** Simulations against closed forms. The bundled cases, which `verify` runs, hold the rest. */
import { assertAlmostEquals, assertEquals, assertGreater, assertLess } from "@std/assert";
import { existsSync } from "node:fs";
import { scratchFolder } from "../../../testing/command.ts";
import { hasMeshio, readWithMeshio } from "../../../testing/meshio.ts";
import { largest, simulate, SMALL_SIMULATION } from "../../../testing/simulation.ts";
import { packagePath } from "../../base/package_files.ts";

const C = 299792458;
const EPSILON_0 = 8.8541878188e-12;
/** Two tetrahedra, and the face z = 0 between them. */
const SHEET_MESH = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n1\n2 1 "sheet"\n$EndPhysicalNames
$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 0 0 -1\n$EndNodes
$Elements\n3\n1 2 2 1 1 1 2 3\n2 4 2 2 1 1 2 3 4\n3 4 2 2 1 1 2 3 5\n$EndElements
`;

Deno.test("a uniform current in SI units charges a lossy medium to J/σ", async () => {
  await using scratch = await scratchFolder();
  const { columns } = await simulate(scratch, {
    kind: "simulation",
    mesh: { box: [3, 3, 3], cells: 1, unit: "mm" },
    materials: { "*": { epsilon: [1, 1, 4], sigma: 0.5 } },
    boundaries: { "*": "pmc" },
    sources: [{ current: [0, 0, 7] }],
    probes: { a: [1, 2, 0.5] },
    time: { end: "0.2 ns" },
  });
  const { t, a_ez } = await columns("probes");
  t.forEach((time, n) =>
    assertAlmostEquals(a_ez[n], -14 * (1 - Math.exp(-0.5 * time / (4 * EPSILON_0))), 1e-3)
  );
  assertAlmostEquals(t.at(-1) * 1e9, 0.2, 1e-12);
});

Deno.test("a current that is no product of space and time is integrated like any other", async () => {
  await using scratch = await scratchFolder();
  const { columns } = await simulate(scratch, {
    ...SMALL_SIMULATION,
    boundaries: { "*": "pmc" },
    element: "N1",
    sources: [{ current: [0, 0, "cos(z - t)"] }],
    time: { end: 2 },
  });
  // The current has no curl, so ∂t E = −J.
  const { t, a_ez } = await columns("probes");
  t.forEach((time, n) => assertAlmostEquals(a_ez[n], Math.sin(0.41 - time) - Math.sin(0.41), 0.01));
});

Deno.test("a dipole in SI units rings a box's first mode with the amplitude of the modal sum", async () => {
  await using scratch = await scratchFolder();
  const frequency = C / 2 * Math.hypot(1 / 0.1, 1 / 0.08);
  const bandwidth = 1.5e9;
  const { columns } = await simulate(scratch, {
    kind: "simulation",
    mesh: { box: [10, 8, 6], cells: 4, unit: "cm" },
    sources: [{
      dipole: [5, 4, 3],
      direction: [0, 0, 5],
      amplitude: "2 mA cm",
      pulse: { frequency: `${frequency} Hz`, bandwidth: `${bandwidth} Hz` },
    }],
    probes: { a: [2.9, 4.3, 2] },
    time: { end: "8 ns" },
    resonances: { between: ["2 GHz", "2.7 GHz"] },
  });
  const deviation = Math.sqrt(2 * Math.LN2) / (Math.PI * bandwidth);
  const spectrum = 2e-5 * deviation * Math.sqrt(Math.PI / 2);
  const norm = EPSILON_0 * 0.1 * 0.08 * 0.06 / 4;
  const shape = Math.sin(0.29 * Math.PI) * Math.sin(4.3 / 8 * Math.PI);
  const crest = spectrum / norm;
  const found = await columns("resonances");
  assertEquals(found.q, [Infinity]);
  assertAlmostEquals(found.amplitude[0] / (crest * shape), 1, 0.05);
  const { energy } = await columns("energy");
  assertAlmostEquals(energy.at(-1) / (norm / 2 * (2 * Math.PI * frequency * crest) ** 2), 1, 0.1);
});

Deno.test("a band that starts at zero holds no resonance below the first", async () => {
  await using scratch = await scratchFolder();
  const spec = { ...SMALL_SIMULATION, time: { end: 100 }, resonances: { between: [0, 0.9] } };
  const { frequency } = await (await simulate(scratch, spec)).columns("resonances");
  assertEquals(frequency.length, 1);
  assertAlmostEquals(frequency[0], Math.hypot(1, 1 / 0.8) / 2, 0.005);
});

Deno.test("a dipole leaves no static field behind", async () => {
  await using scratch = await scratchFolder();
  const [{ dipole }] = SMALL_SIMULATION.sources;
  const { columns } = await simulate(scratch, {
    ...SMALL_SIMULATION,
    mesh: { ...SMALL_SIMULATION.mesh, cells: 1 },
    boundaries: { "*": "absorbing" },
    probes: { a: dipole },
    time: { end: 100 },
  });
  const { a_ez } = await columns("probes");
  assertLess(Math.abs(a_ez.at(-1)), 1e-9 * largest(a_ez));
});

Deno.test("an initial field and its rate start a run with an error of second order in the step", async () => {
  await using scratch = await scratchFolder();
  const errors = [];
  for (const step of [0.02, 0.01]) {
    const { columns } = await simulate(scratch, {
      ...SMALL_SIMULATION,
      mesh: { box: [1, 1, 1], cells: 1 },
      materials: { "*": { sigma: 2 } },
      boundaries: { "*": "pmc" },
      sources: [],
      initial: ["1 + 3 * t", 0, 0],
      time: { end: 1, step },
    });
    errors.push((await columns("probes")).a_ex.at(-1) - (1 + 1.5 * (1 - Math.exp(-2))));
  }
  assertAlmostEquals(errors[0] / errors[1], 4, 0.2);
});

Deno.test("a conducting sheet inside the mesh shields what lies behind it", async () => {
  await using scratch = await scratchFolder();
  await scratch.write("sheet.msh", SHEET_MESH);
  const behind = async (boundaries) => {
    const { columns } = await simulate(scratch, {
      ...SMALL_SIMULATION,
      mesh: { file: "sheet.msh" },
      boundaries,
      probes: { a: [0.2, 0.2, -0.3] },
    });
    return largest((await columns("probes")).a_ex);
  };
  assertGreater(await behind({ "*": "pmc" }), 0.01);
  assertLess(await behind({ sheet: "pec", "*": "pmc" }), 1e-14);
});

for (const order of [1, 2]) {
  Deno.test(
    `meshio reads E and curl E from a field of order ${order}`,
    { ignore: !hasMeshio },
    async () => {
      await using scratch = await scratchFolder();
      await simulate(scratch, {
        kind: "simulation",
        mesh: { box: [1, 2, 3], cells: 2, unit: "mm" },
        element: "N1",
        boundaries: { "*": "pmc" },
        initial: ["2 * y + z", "5 * z", "1 - x"],
        time: { end: "0.3 ps" },
        fields: { every: "0.1 ps", order },
      });
      const listed = [
        ...(await scratch.read("case", "fields.pvd")).matchAll(/timestep="(.*?)".*file="(.*?)"/g),
      ];
      assertEquals(listed.map(([, time]) => Number(time)), [0, 1e-13, 2e-13, 3e-13]);
      const { points, cells, pointData } = readWithMeshio(scratch.path("case", listed[0][2]));
      assertEquals(cells[order === 1 ? "tetra" : "tetra10"].length, 48);
      points.forEach(([x, y, z], i) => {
        [2 * y + z, 5 * z, 1 - x].forEach((e, k) => assertAlmostEquals(pointData.E[i][k], e, 1e-7));
        [-5e3, 2e3, -2e3].forEach((c, k) => assertAlmostEquals(pointData.curl_E[i][k], c, 1e-4));
      });
    },
  );
}

const CYLINDER = packagePath("../shared/meshes/palace_cylinder_tet.msh");

Deno.test("a public mesh of a cylinder rings at its EJ1 eigenfrequencies", {
  ignore: !existsSync(CYLINDER),
}, async () => {
  await using scratch = await scratchFolder();
  const { columns } = await simulate(scratch, {
    kind: "simulation",
    mesh: { file: CYLINDER, unit: "cm" },
    materials: { cylinder: { epsilon: 2.08 } },
    sources: [{
      dipole: [0.9, 0.4, 1.3],
      direction: [1, 1, 1],
      pulse: { frequency: "3 GHz", bandwidth: "2 GHz" },
    }],
    probes: { a: [-0.7, 1.1, 3.9] },
    time: { end: "20 ns" },
    resonances: { between: ["2 GHz", "3.6 GHz"] },
  });
  // From a dense eigensolver on independently assembled matrices.
  const expected = [2.957383e9, 2.979112e9, 3.524797e9];
  const { frequency } = await columns("resonances");
  assertEquals(frequency.length, expected.length);
  expected.forEach((value, i) => assertAlmostEquals(frequency[i] / value, 1, 1e-6));
});
