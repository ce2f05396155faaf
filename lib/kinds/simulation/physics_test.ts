/** Simulations against closed forms. The bundled cases, which `verify` runs, hold the rest. */
import { assertAlmostEquals, assertEquals, assertGreater, assertLess } from "@std/assert";
import { existsSync } from "node:fs";
import { scratchFolder } from "../../../testing/command.ts";
import { hasMeshio, readWithMeshio } from "../../../testing/meshio.ts";
import {
  faultyCase,
  GUIDE_BOUNDARIES,
  largest,
  simulate,
  SMALL_SIMULATION,
} from "../../../testing/simulation.ts";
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

/** The time integral of a pulse, as the manual gives it. */
function pulseCharge({ frequency, bandwidth }, t) {
  const deviation = Math.sqrt(2 * Math.LN2) / (Math.PI * bandwidth);
  const late = t - 6 * deviation;
  const omega = 2 * Math.PI * frequency;
  return Math.sin(omega * late) * Math.exp(-((late / deviation) ** 2) / 2) / omega;
}

/** A uniform current in it meets no curl, so ε ∂t E = −J. */
const OPEN_BOX = {
  ...SMALL_SIMULATION,
  mesh: { box: [1, 2, 3], cells: 1 },
  boundaries: { "*": "pmc" },
};

Deno.test("a pulse comes at the times that its formula says", async () => {
  await using scratch = await scratchFolder();
  const pulse = { frequency: 0.1, bandwidth: 0.1 };
  const spec = { ...OPEN_BOX, sources: [{ current: [0, 0, 1], pulse }], time: { end: 50 } };
  const { t, a_ez } = await (await simulate(scratch, spec)).columns("probes");
  t.forEach((time, n) => assertAlmostEquals(a_ez[n], -pulseCharge(pulse, time), 1e-6));
});

Deno.test("each energy stands beside its own time", async () => {
  await using scratch = await scratchFolder();
  const spec = { ...OPEN_BOX, sources: [{ current: [0, 0, "t"] }], time: { end: 2 } };
  const { t, energy } = await (await simulate(scratch, spec)).columns("energy");
  assertGreater(t.length, 5);
  // ½ ∫ |∂t E|², over a volume of 6.
  t.forEach((time, n) => assertAlmostEquals(energy[n], 3 * time ** 2, 1e-8));
});

Deno.test("a dipole drives a mode against its own direction", async () => {
  await using scratch = await scratchFolder();
  const pulse = { frequency: Math.hypot(1, 1 / 0.8) / 2, bandwidth: 0.25 };
  const { columns } = await simulate(scratch, {
    kind: "simulation",
    mesh: { box: [1, 0.8, 0.3], cells: 3 },
    sources: [{ dipole: [0.45, 0.42, 0.14], direction: [0, 0, 1], pulse }],
    probes: { a: [0.29, 0.43, 0.2] },
    time: { end: 19 },
  });
  // After a pulse p(t) about t0, a mode e has E = −e(x) e(x0) / ‖e‖² · ∫ p(s) cos ω(t − s) ds.
  const deviation = Math.sqrt(2 * Math.LN2) / (Math.PI * pulse.bandwidth);
  const mode = (x, y) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y / 0.8);
  const crest = mode(0.45, 0.42) * mode(0.29, 0.43) / (0.8 * 0.3 / 4) *
    deviation * Math.sqrt(Math.PI / 2);
  const { t, a_ez } = await columns("probes");
  const first = t.findIndex((time) => time > 12 * deviation);
  assertGreater(t.length - first, 20);
  for (let n = first; n < t.length; n++) {
    const phase = 2 * Math.PI * pulse.frequency * (t[n] - 6 * deviation);
    assertAlmostEquals(a_ez[n] / crest, -Math.cos(phase), 0.15);
  }
});

Deno.test("a surface current in SI units launches −ZK/2 into a medium, and no echo returns", async () => {
  await using scratch = await scratchFolder();
  const { columns } = await simulate(scratch, {
    kind: "simulation",
    mesh: { box: [1, 1, 3], cells: 4, unit: "cm" },
    materials: { "*": { epsilon: 8, mu: 2 } },
    boundaries: GUIDE_BOUNDARIES,
    sources: [{ surface_current: ["3 * exp(-((t - 1e-9) / 3e-10)^2)", 0, 0], group: "zmin" }],
    probes: { a: [0.4, 0.6, 1.3] },
    time: { end: "3 ns" },
  });
  const crest = -3 * Math.sqrt(2 / 8) / (EPSILON_0 * C) / 2;
  const delay = 0.013 * 4 / C;
  const { t, a_ex } = await columns("probes");
  t.forEach((time, n) =>
    assertAlmostEquals(a_ex[n] / crest, Math.exp(-(((time - delay - 1e-9) / 3e-10) ** 2)), 0.01)
  );
});

Deno.test("a fast current has its small effect once the step resolves it", async () => {
  await using scratch = await scratchFolder();
  const spec = {
    ...faultyCase("aliased_current"),
    mesh: { box: [10, 8, 6], cells: 5, unit: "cm" },
    time: { end: "0.1 ns", step: "0.2 ps" },
  };
  const { a_ez } = await (await simulate(scratch, spec)).columns("probes");
  // Far above the mode's frequency, E swings by up to 2 J / ε0 Ω, which is 0.22 V/m at the probe.
  const current = Math.sin(0.73 * Math.PI) * Math.sin(0.65 * Math.PI);
  assertAlmostEquals(largest(a_ez) / (2 * current / (EPSILON_0 * 2 * Math.PI * 107e9)), 1, 0.1);
});

Deno.test("a wire that is wide enough for no warning has the amplitude of the modal sum", async () => {
  await using scratch = await scratchFolder();
  const thin = faultyCase("thin_current");
  const current = [0, 0, "exp(-((x-2.9)^2+(y-3.1)^2)/0.6^2)/(pi*0.006^2)"];
  const spec = { ...thin, sources: [{ ...thin.sources[0], current }] };
  const { columns, stderr } = await simulate(scratch, spec);
  assertEquals(stderr.match(/^warning.*/gm), null);
  // A line current gives 8.63e3 V/m, and a Gaussian of width w gives exp(−k²w²/4) of that.
  const expected = 8.63e3 * Math.exp(-(Math.PI ** 2) * (1 / 100 + 1 / 64) * 0.6 ** 2 / 4);
  assertAlmostEquals((await columns("resonances")).amplitude[0] / expected, 1, 0.03);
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
    mesh: { file: CYLINDER, unit: "cm", curved: false },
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
