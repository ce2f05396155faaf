/** Whole runs with dispersive media, sheets, metals and wires, against closed forms. */
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertMatch,
  assertRejects,
} from "@std/assert";
import { existsSync } from "node:fs";
import { runCase } from "../../../../../mod.ts";
import { contentsOf, scratchFolder } from "../../../../../testing/command.ts";
import { gpuTest } from "../../../../../testing/gpu.ts";
import {
  faultyCase,
  GUIDE_BOUNDARIES,
  largest,
  simulate,
  SMALL_SIMULATION,
} from "../../../../../testing/simulation.ts";
import { InputError } from "../../../../base/errors.ts";
import { packagePath } from "../../../../base/package_files.ts";

const C = 299792458;
const MU_0 = 4e-7 * Math.PI;
const COPPER = { conductivity: 5.8e7 };

function assertNear(value, exact, share) {
  assertAlmostEquals(value / exact, 1, share, `${value} is not within ${share} of ${exact}`);
}

/** Runs a case that must give no warning. */
async function soundRun(spec, ...flags) {
  await using scratch = await scratchFolder();
  const { columns, stderr } = await simulate(scratch, spec, ...flags);
  assert(!stderr.includes("warning"), stderr);
  return {
    probes: await columns("probes"),
    energy: await columns("energy"),
    modes: spec.resonances && await columns("resonances"),
  };
}

/** The mode (1, 1, 0) of a copper box, in metres. */
function copperBox(a, b, d) {
  const frequency = C / 2 * Math.hypot(1 / a, 1 / b);
  const depth = 1 / Math.sqrt(Math.PI * frequency * MU_0 * COPPER.conductivity);
  const walls = a * b * (a * a + b * b) + 2 * d * (a ** 3 + b ** 3);
  return { frequency, q: a * b * d * (a * a + b * b) / (depth * walls) };
}

/** Rings the part of the box that lies left of the screen. */
const LEFT = {
  kind: "simulation",
  mesh: { file: packagePath("cases/meshes/screen.msh"), unit: "mm" },
  sources: [{
    dipole: [27, 41, 30],
    direction: [0, 0, 1],
    pulse: { frequency: "2.5 GHz", bandwidth: "1.5 GHz" },
  }],
  probes: { a: [33, 52, 30] },
  time: { end: "7 ns" },
  resonances: { between: ["2 GHz", "3.3 GHz"] },
};

function strongest({ frequency, q, amplitude }) {
  const index = amplitude.indexOf(Math.max(...amplitude));
  return { frequency: frequency[index], q: q[index] };
}

Deno.test("an interior metal has its whole loss on each side, and lets nothing through", async () => {
  const { modes, probes } = await soundRun({
    ...LEFT,
    boundaries: { screen: COPPER, "*": COPPER },
    probes: { ...LEFT.probes, behind: [80, 40, 30] },
  });
  const exact = copperBox(0.06, 0.08, 0.06);
  assertNear(strongest(modes).frequency, exact.frequency, 1e-3);
  assertNear(strongest(modes).q, exact.q, 0.02);
  assertEquals(largest(probes.behind_ez), 0);
});

Deno.test('a "pec" volume is a wall, which a sheet on its surface makes lossy', async () => {
  const materials = { left: {}, right: "pec" };
  const exact = copperBox(0.06, 0.08, 0.06);
  const perfect = await soundRun({ ...LEFT, materials });
  assertNear(strongest(perfect.modes).frequency, exact.frequency, 1e-3);
  const lossy = await soundRun({ ...LEFT, materials, boundaries: { screen: COPPER, "*": COPPER } });
  assertNear(strongest(lossy.modes).q, exact.q, 0.02);
});

Deno.test('a probe in a "pec" volume reads zero, and snapshots leave the volume out', async () => {
  await using scratch = await scratchFolder();
  const { columns, stderr } = await simulate(scratch, {
    ...LEFT,
    materials: { left: {}, right: "pec" },
    probes: { inside: [80, 40, 30], wall: [60, 30, 20] },
    time: { end: "3.1 ns" },
    resonances: undefined,
    fields: { every: "3 ns" },
  });
  assertMatch(stderr, /warning.*probes\.inside: the probe lies inside a "pec" volume/);
  const probes = await columns("probes");
  assertEquals(largest([...probes.inside_ex, ...probes.inside_ez]), 0);
  assertLess(largest(probes.wall_ez), 1e-9 * largest(probes.wall_ex));
  const cells = Number((await scratch.read("case/fields/0000.vtu")).match(/Cells="(\d+)"/)[1]);
  assertAlmostEquals(cells / 972, 0.6, 0.08);
});

Deno.test("a line current rings a box as strongly as the thin wire that it stands for", async () => {
  const thin = faultyCase("thin_current");
  const { modes } = await soundRun({
    ...thin,
    mesh: LEFT.mesh,
    sources: [{ line_current: 1, group: "wire", pulse: thin.sources[0].pulse }],
    probes: { a: [73, 52, 41] },
  });
  // 4 |Î(ω)| φ(wire) φ(probe) / ε0 a b
  assertNear(modes.amplitude[0], 8635, 0.01);
});

Deno.test("a line current of z and t drives a mode at the exact rate and with the exact sign", async () => {
  // By the sum over modes, I = I0 sin ωt at resonance gives E = −(2 I0 φφ / ε0 a b) t sin ωt.
  const frequency = C / 2 * Math.hypot(1 / 0.1, 1 / 0.08);
  const omega = 2 * Math.PI * frequency;
  const { probes: { t, a_ez } } = await soundRun({
    ...LEFT,
    sources: [{ line_current: `z / 30 * sin(${omega} * t)`, group: "wire" }],
    probes: { a: [50, 40, 30] },
    time: { end: "5 ns" },
    resonances: undefined,
  });
  const growth = t.map((time) => -time * Math.sin(omega * time));
  const fitted = growth.reduce((sum, g, n) => sum + g * a_ez[n], 0) /
    growth.reduce((sum, g) => sum + g * g, 0);
  const shape = Math.sin(0.29 * Math.PI) * Math.sin(31 / 80 * Math.PI);
  assertNear(fitted, 2 * shape * MU_0 * C * C / (0.1 * 0.08), 0.02);
});

const BOX = {
  ...SMALL_SIMULATION,
  mesh: { box: [1, 0.8, 0.6], cells: 4 },
  sources: [{
    dipole: [0.29, 0.31, 0.3],
    direction: [0, 0, 1],
    pulse: { frequency: 0.7, bandwidth: 0.5 },
  }],
  time: { end: 30 },
};
const EMPTY_BOX_FREQUENCY = Math.hypot(1, 1 / 0.8) / 2;

Deno.test("a lossless plasma with anisotropic ε∞ rings at its frequency and keeps its energy", async () => {
  const { modes, energy } = await soundRun({
    ...BOX,
    materials: { "*": { epsilon: [1, 1.2, 2], poles: [{ drude: 0.6 }] } },
    resonances: { between: [0.65, 0.75] },
  });
  assertNear(strongest(modes).frequency, Math.sqrt((EMPTY_BOX_FREQUENCY ** 2 + 0.36) / 2), 3e-4);
  const free = energy.energy.filter((_, row) => energy.t[row] > 10);
  assertNear(Math.min(...free), Math.max(...free), 1e-12);
});

Deno.test("an initial mode rings down in a metal box, with its amplitude and without drift", async () => {
  const omega = 2 * Math.PI * EMPTY_BOX_FREQUENCY;
  const conductivity = 1e7;
  const { modes, probes } = await soundRun({
    ...BOX,
    sources: [],
    boundaries: { "*": { conductivity } },
    initial: [0, 0, `sin(pi*x) * sin(pi*y/0.8) * sin(${omega} * t + 1)`],
    resonances: { between: [0.7, 0.9] },
  });
  const depth = Math.sqrt(2 / (omega * conductivity));
  assertNear(modes.q[0], 0.48 * 1.64 / (depth * (0.8 * 1.64 + 1.2 * 1.512)), 0.02);
  const amplitude = Math.sin(0.73 * Math.PI) * Math.sin(0.65 * Math.PI);
  assertNear(modes.amplitude[0], amplitude, 0.03);
  assertLess(largest(probes.a_ez), 1.05 * amplitude);
  assertLess(largest(probes.a_ex), 0.05 * amplitude);
});

Deno.test("an absorbing face takes the permittivity of the band, and not ε∞", async () => {
  const { probes: { t, a_ex } } = await soundRun({
    kind: "simulation",
    mesh: { box: [0.3, 0.3, 1], cells: 4 },
    materials: { "*": { poles: [{ lorentz: 3, frequency: 8, damping: 1 }] } },
    boundaries: GUIDE_BOUNDARIES,
    sources: [{
      surface_current: [1, 0, 0],
      group: "zmin",
      pulse: { frequency: 0.25, bandwidth: 0.3 },
    }],
    probes: { a: [0.1, 0.1, 0.5] },
    time: { end: 20 },
  });
  // With n = 2 on both sides of the current, E = K / 4. A face of ε∞ = 1 would give K / 3.
  assertNear(largest(a_ex), 1 / 4, 0.01);
  assertLess(largest(a_ex.filter((_, n) => t[n] > 16)), 2e-3);
});

const EVERY_FILTER = {
  ...SMALL_SIMULATION,
  materials: {
    "*": {
      loss_tangent: 0.01,
      poles: [{ debye: 0.2, time: 0.1 }, { drude: 0.1, damping: 0.1 }],
    },
  },
  boundaries: { xmax: { inductance: 0.01, resistance: 2 }, "*": { conductivity: 1e6 } },
  time: { end: 40 },
  fields: { every: 10 },
};

Deno.test("with filters, a resumed run ends in the same bytes, and keeps its band", async () => {
  await using scratch = await scratchFolder();
  const options = (folder) => ({ threads: 1, out: scratch.path(folder) });
  const filesOf = (folder) =>
    ["probes.csv", "energy.csv", "checkpoint.bin"]
      .map((name) => contentsOf(scratch.path(folder, "case"))[name]);
  await runCase(EVERY_FILTER, options("whole"));
  const controller = new AbortController();
  const onProgress = (fraction) => fraction > 0.3 && controller.abort(new RangeError("enough"));
  const stopped = { ...options("parts"), signal: controller.signal, onProgress };
  await assertRejects(() => runCase(EVERY_FILTER, stopped), RangeError);
  assertLess(filesOf("parts")[0].length, filesOf("whole")[0].length);

  const resume = (resonances) =>
    runCase({ ...EVERY_FILTER, resonances }, { ...options("parts"), resume: true });
  await assertRejects(() => resume({ between: [0.5, 2] }), InputError, "fitted over another band");
  await resume(undefined);
  assertEquals(filesOf("parts"), filesOf("whole"));
  // This one lies within the pulse's spectrum, so the fits stay as they are.
  await resume({ between: [0.5, 0.9] });
});

for (const [precision, tolerance] of [["f64", 1e-10], ["f32", 1e-4]] as const) {
  gpuTest(precision, "media and sheets give the CPU's signals", async () => {
    const spec = { ...EVERY_FILTER, time: { end: 6, step: 0.02 } };
    const { probes: cpu } = await soundRun(spec);
    const { probes: gpu } = await soundRun(spec, "--backend", "gpu", "--precision", precision);
    const misses = cpu.a_ez.map((value, n) => value - gpu.a_ez[n]);
    assertLess(largest(misses), tolerance * largest(cpu.a_ez));
  });
}

const CYLINDER = packagePath("../shared/meshes/palace_cylinder_tet.msh");

Deno.test("a cylinder with impedance walls and a loss tangent has Palace's Q", {
  ignore: !existsSync(CYLINDER),
}, async () => {
  const { modes } = await soundRun({
    kind: "simulation",
    mesh: { file: CYLINDER, unit: "cm" },
    materials: { "*": { epsilon: 2.08, loss_tangent: 4e-4 } },
    boundaries: { "*": { resistance: 0.0184 } },
    sources: [{
      dipole: [0.9, 0.6, 1.7],
      direction: [1, 1, 1],
      pulse: { frequency: "3.1 GHz", bandwidth: "1.5 GHz" },
    }],
    probes: { a: [-1.1, 0.7, 3.4], b: [0.3, -1.2, 2.1] },
    time: { end: "30 ns" },
    resonances: { between: ["2.5 GHz", "3.6 GHz"] },
  });
  assertNear(modes.frequency[0], 2.903862e9, 3e-4);
  assertNear(modes.q[0], 2049.7, 3e-3);
  assertNear(modes.q.at(-1), 2007.7, 3e-3);
});
