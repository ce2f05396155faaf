import { assertAlmostEquals, assertEquals, assertGreater, assertMatch } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { gmshTest, hasGmsh, meshingFolder } from "../../../../../testing/gmsh.ts";
import { nightlyGpuTest } from "../../../../../testing/gpu.ts";
import { runCase, simulate } from "../../../../../testing/simulation.ts";
import { inductanceOf, LENGTH, loadedLine, wireLine } from "../../../../../testing/wire_line.ts";
import { packagePath } from "../../../../base/package_files.ts";

async function inputOf(spec) {
  await using scratch = await scratchFolder();
  const { columns, stderr } = await simulate(scratch, spec);
  assertEquals(stderr.match(/^warning.*/gm), null);
  return await columns("input_impedance");
}

/** The first frequency tells the line's inductance, and the last, near half a wave, its speed. */
async function assertLine(spec, inductance, index = 1) {
  const half = 1 / (2 * LENGTH * index);
  const { imag } = await inputOf({ ...spec, frequencies: [half / 50, half] });
  const impedance = inductance / index;
  assertAlmostEquals(imag[0] / (impedance * Math.tan(Math.PI / 50)), 1, 5e-3);
  assertAlmostEquals(Math.atan(imag[1] / impedance) / Math.PI, 0, 0.01);
}

gmshTest("a wire has its radius, from a thousandth of a cell to a fifth", async () => {
  for (const [radius, x] of [[2.5e-4, 0.13], [0.05, 0]]) {
    await assertLine(wireLine(radius, { x }).spec, inductanceOf(radius, x));
  }
});

gmshTest("a wire in a magnetic mirror has half of the field", async () => {
  const { spec } = wireLine(0.002, { x: -0.2, low: 0 });
  const boundaries = { ...spec.boundaries, ymin: "pmc" };
  await assertLine({ ...spec, boundaries }, 2 * inductanceOf(0.002, -0.2));
});

gmshTest("a wire in an interface sees the mean permittivity", async () => {
  const { spec, withShapes } = wireLine(0.002, { x: 0.1 });
  const mesh = withShapes({ group: "fill", box: [[-0.5, 0, 0], [0.5, 0.5, LENGTH]] });
  const materials = { air: {}, fill: { epsilon: 1.5 } };
  await assertLine({ ...spec, mesh, materials }, inductanceOf(0.002, 0.1), Math.sqrt(1.25));
});

gmshTest("a gap of a fifth of a cell has its true capacitance", async () => {
  const { spec } = wireLine(0.002, { gap: 0.05 });
  const { imag } = await inputOf({ ...spec, frequencies: [0.08] });
  // From verify/references/wire_in_pipe.py.
  assertAlmostEquals(-1 / imag[0], -0.0490, 0.01);
});

/** From verify/references/wire_in_pipe.py, whose ladder lacks the fringes of the gaps. */
const EXPECTED = [[1, 1, 0.3473, 0], [2, 1, 0.769, -0.3202], [1, 2, 0.769, -0.3202]];

function assertLoadedLine({ frequency, to, from, real, imag }, losses) {
  const entry = (i, j) => {
    const row = frequency.findIndex((f, k) => f === 0.02 && to[k] === i && from[k] === j);
    return [real[row], imag[row]];
  };
  for (const [i, j, re, im] of EXPECTED) {
    assertAlmostEquals(Math.hypot(entry(i, j)[0] - re, entry(i, j)[1] - im), 0, 0.01);
  }
  // The metal's 2 of length and the load carry nearly one current.
  const [metal, load] = losses.power;
  assertAlmostEquals(metal / load / (2 * 0.007725 / 0.2), 1, 0.02);
  assertAlmostEquals(losses.power[5], 0, 1e-3);
}

gmshTest("a wire's metal, load and two ports are those of the circuit", async () => {
  await using scratch = await scratchFolder();
  const { columns } = await simulate(scratch, loadedLine());
  assertLoadedLine(await columns("s_parameters"), await columns("losses"));
});

const gpuTest = hasGmsh ? nightlyGpuTest : () => {};

gpuTest("f32", "a wire's metal, load and two ports", async () => {
  await using scratch = await meshingFolder();
  const { columns } = await simulate(
    scratch,
    loadedLine(),
    "--backend",
    "gpu",
    "--precision",
    "f32",
  );
  assertLoadedLine(await columns("s_parameters"), await columns("losses"));
});

const MONOPOLE = {
  kind: "simulation",
  mesh: { file: packagePath("cases/meshes/wire_monopole.msh") },
  wire_radii: { whip: 1e-3, gap: 1e-3 },
  boundaries: { whip: "pec" },
  ports: [{ lumped: [{ group: "gap" }], impedance: 0.1 }],
  frequencies: [1],
};
const DIPOLE = {
  dipole: [0.4, 0.3, 0.3],
  direction: [0, 0, 1],
  pulse: { frequency: 1, bandwidth: 1 },
};
const UNFED = { ports: undefined, frequencies: undefined, sources: [DIPOLE], time: { end: 5 } };

async function planOf(changes) {
  await using scratch = await scratchFolder();
  const { stdout, stderr } = await runCase(scratch, { ...MONOPOLE, ...changes }, "--dry-run");
  return stdout + stderr;
}

Deno.test("a wire in the smallest cells shortens their step by less than a fifth", async () => {
  const stepOf = async (changes) => {
    const plan = await planOf({ ...UNFED, time: { end: 5, local: false }, ...changes });
    return Number(plan.match(/steps of ([\d.e-]+)/)[1]);
  };
  const bare = await stepOf({ wire_radii: undefined, boundaries: {} });
  for (const radius of [1e-4, 5e-3]) {
    const wired = {
      wire_radii: { whip: radius, gap: radius },
      boundaries: { whip: "pec", gap: "pec" },
    };
    const step = await stepOf(wired);
    assertGreater(step, 0.8 * bare);
  }
});

const port = (lumped) => ({ ports: [{ lumped, impedance: 0.1 }] });
const FINDINGS = [
  [{ wire_radii: { gap: 1e-3 } }, /error.*boundaries\.whip.*give its radius in "wire_radii"/],
  [{ wire_radii: { whip: 0, gap: 1e-3 } }, /error.*wire_radii\.whip: expected a radius above 0/],
  [{ wire_radii: { whip: 0.03, gap: 1e-3 } }, /error.*"whip" is thick for its cells/],
  [{ boundaries: { whip: "pmc" } }, /error.*a wire cannot be "pmc"/],
  [{ boundaries: { whip: { conductivity: 1e6, thickness: 1e-4 } } }, /error.*a wire is solid/],
  [{ boundaries: { whip: "pec", gap: "pec" } }, /error.*"gap" already has the condition of "gap"/],
  [{ boundaries: { whip: "pec", "*": "absorbing" } }, /error.*"gap" reaches an absorbing wall/],
  [{ pml: { thickness: 0.3 } }, /error.*reaches the cells of the matched layer/],
  [{ element: "N1" }, /error.*wires are not calibrated for N1/],
  [port([{ group: "gap", direction: [1, 0, 0] }]), /error.*does not lead along the wire/],
  [port([{ group: "gap" }, { group: "whip" }]), /error.*nothing in parallel/],
  [{ ...UNFED, sources: [], initial: [0, 0, "z"] }, /error.*initial: a formula does not/],
  [{ boundaries: {} }, /warning.*wire_radii\.whip: no boundary[^]*meets no conductor/],
  [
    { frequencies: [2.4], wire_radii: { whip: 1e-5, gap: 1e-5 } },
    /warning.*the cells round the wire "whip"/,
  ],
  [
    { probes: { a: [0.002, 0, 0.03] } },
    /warning.*probes\.a: the probe lies in a cell that touches/,
  ],
  [
    { ...UNFED, boundaries: { whip: "pec", gap: { resistance: 100 } } },
    /warning.*a capacitance across the load "gap"/,
  ],
];

Deno.test("what a wire cannot be is refused, and what may be wrong is named", async () => {
  for (const [changes, finding] of FINDINGS) assertMatch(await planOf(changes), finding);
});
