import { assert, assertEquals, assertLess, assertStringIncludes } from "@std/assert";
import { evenly, SIDE_PAIRS, writeBrick } from "../../../../../testing/brick.ts";
import { scratchFolder } from "../../../../../testing/command.ts";
import { gpuTest } from "../../../../../testing/gpu.ts";
import { hasMeshio, readWithMeshio } from "../../../../../testing/meshio.ts";
import { largest, runCase, simulate } from "../../../../../testing/simulation.ts";
import { dot } from "../../../../linalg/dense.ts";

const PULSE = { frequency: 0.4, bandwidth: 0.6 };
const DEVIATION = Math.sqrt(2 * Math.LN2) / (Math.PI * PULSE.bandwidth);

/** The formula of docs/sources.md. */
function pulse(t) {
  const s = t / DEVIATION - 6;
  const w = 2 * Math.PI * PULSE.frequency * DEVIATION;
  return (Math.cos(w * s) - s * Math.sin(w * s) / w) * Math.exp(-s * s / 2);
}

const wave = (direction, polarization) => [{ plane_wave: direction, polarization, pulse: PULSE }];

/** Runs a case, and gives the largest error of each probe against `exact(point, t)`. */
async function errorsOf(scratch, spec, exact, ...flags) {
  const { columns, stderr } = await simulate(scratch, spec, ...flags);
  assert(!stderr.includes("warning"), stderr);
  const table = await columns("probes");
  return Object.fromEntries(
    Object.entries(spec.probes).map(([name, point]) => {
      const errors = table.t.flatMap((t, n) =>
        exact(point, t).map((part, axis) => table[`${name}_e${"xyz"[axis]}`][n] - part)
      );
      return [name, largest(errors)];
    }),
  );
}

const EMPTY = {
  kind: "simulation",
  mesh: { box: [1, 1, 1], cells: 5 },
  boundaries: { "*": "absorbing" },
  sources: wave([1, -2, 2], [2, -1, -2]),
  probes: { inside: [0.52, 0.47, 0.55], rim: [0.75, 0.5, 0.45], outside: [0.93, 0.1, 0.9] },
  time: { end: 8 },
};
const oblique = (index) => (point, t) =>
  [2, -1, -2].map((part) => part / 3 * pulse(t - index * (dot([1, -2, 2], point) + 2) / 3));

const bend = ([x, y, z]) => {
  const lift = 0.05 * Math.sin(Math.PI * x) * Math.sin(Math.PI * y) * Math.sin(Math.PI * z);
  return [x + lift, y - lift, z + lift];
};
const CUBE = { planes: [0, 1, 2].map(() => evenly(1, 5)) };

for (
  const [what, change, index = 1] of [
    ["on straight cells", () => ({})],
    ["with N1", () => ({ element: "N1", mesh: { box: [1, 1, 1], cells: 4 } })],
    ["in a medium", () => ({ materials: { "*": { epsilon: 1.2, mu: 1.2 ** 3 } } }), 1.44],
    ["on curved cells", async (at) => ({ mesh: await writeBrick(at, { ...CUBE, warp: bend }) })],
  ]
) {
  Deno.test(`a plane wave crosses an empty box by its formula, ${what}`, async () => {
    await using scratch = await scratchFolder();
    const errors = await errorsOf(scratch, { ...EMPTY, ...await change(scratch) }, oblique(index));
    assertLess(Math.max(errors.inside, errors.rim), 3e-2);
    assertLess(errors.outside, 3e-3);
  });
}

Deno.test("a plane wave passes along the pec and pmc mirrors that it respects", async () => {
  await using scratch = await scratchFolder();
  const errors = await errorsOf(scratch, {
    ...EMPTY,
    mesh: await writeBrick(scratch, {
      ...CUBE,
      isBody: ([x, y, z]) => x + y + Math.abs(z - 0.5) < 0.4,
    }),
    // A body that is all but vacuum puts the total region against both mirrors.
    materials: { 1: {}, 2: { epsilon: 1 + 1e-9 } },
    boundaries: { 1: "pec", 3: "pmc", "*": "absorbing" },
    sources: wave([0, 0, 1], [1, 0, 0]),
    probes: { inside: [0.05, 0.03, 0.5], outside: [0.9, 0.8, 0.9] },
  }, ([, , z], t) => [pulse(t - z), 0, 0]);
  assertLess(errors.inside, 2e-2);
  assertLess(errors.outside, 1e-3);
});

Deno.test("a snapshot shows the total field everywhere", { ignore: !hasMeshio }, async () => {
  await using scratch = await scratchFolder();
  await runCase(scratch, { ...EMPTY, time: { end: 4.5 }, fields: { every: 4.5 } });
  const index = await scratch.read("case", "fields.pvd");
  const file = [...index.matchAll(/file="([^"]*)"/g)].at(-1)[1];
  const { points, pointData } = readWithMeshio(scratch.path("case", file));
  const errors = points.flatMap((point, i) =>
    oblique(1)(point, 4.5).map((part, axis) => pointData.E[i][axis] - part)
  );
  assertLess(largest(errors), 6e-2);
});

/** A periodic cell, one cube thick, with a body between z = 1 and z = 1.5. */
const COLUMN = {
  planes: [[0, 0.1], [0, 0.1], evenly(2.5, 25)],
  isBody: ([, , z]) => 1 < z && z < 1.5,
  sheet: 1,
};
const IN_COLUMN = {
  kind: "simulation",
  periodic: SIDE_PAIRS.slice(0, 2),
  boundaries: { "*": "absorbing" },
  sources: wave([0, 0, 1], [3, 4, 0]),
  probes: { before: [0.03, 0.04, 0.65], behind: [0.1, 0, 1.85] },
  time: { end: 11 },
};
const polarized = (size) => [0.6 * size, 0.8 * size, 0];
const reflecting = (r) => ([, , z], t) =>
  polarized(pulse(t - z) + r * pulse(t - 1 - Math.abs(z - 1)));

/** The sum of the echoes in a slab of index 2. */
function behindGlass([, , z], t) {
  const trips = [0, 1, 2, 3, 4];
  const sum = (term) => trips.reduce((total, k) => total + term(k), 0);
  if (z > 1) return polarized(sum((k) => 8 / 9 / 9 ** k * pulse(t - z - 0.5 - 2 * k)));
  const echoes = sum((k) => 8 / 27 / 9 ** k * pulse(t + z - 4 - 2 * k));
  return polarized(pulse(t - z) - pulse(t + z - 2) / 3 + echoes);
}

const GLASS = { materials: { 1: {}, 2: { epsilon: 4 } } };
const sheet = (condition) => ({ boundaries: { 7: condition, "*": "absorbing" } });
const graded = [...evenly(1, 10), 1.002, 1.01, 1.04, ...evenly(2.5, 25).slice(11)];

for (
  const [what, change, exact, brick] of [
    ["a pec sheet", sheet("pec"), reflecting(-1)],
    ["a pec volume", { materials: { 1: {}, 2: "pec" } }, reflecting(-1)],
    ["a metal sheet", sheet({ conductivity: 1e9 }), reflecting(-1)],
    ["a resistive sheet", sheet({ resistance: 0.5 }), reflecting(-1 / 2)],
    ["glass", GLASS, behindGlass],
    ["glass, between matched layers", { ...GLASS, boundaries: {}, pml: { thickness: 1 } }, (
      [x, y, z],
      t,
    ) => behindGlass([x, y, z], t - 0.5), {
      planes: [[0, 0.1], [0, 0.1], evenly(3.5, 35).map((z) => z - 0.5)],
    }],
    ["glass, with local steps", { ...GLASS, time: { end: 11, step: 0.01 } }, behindGlass, {
      planes: [[0, 0.1], [0, 0.1], graded],
    }],
  ]
) {
  Deno.test(`a periodic cell reflects and transmits a plane wave as ${what} should`, async () => {
    await using scratch = await scratchFolder();
    const mesh = await writeBrick(scratch, { ...COLUMN, ...brick });
    const errors = await errorsOf(scratch, { ...IN_COLUMN, mesh, ...change }, exact);
    // At a point a wave of height 1 is off by up to (kh)² / 12, which is 1e-2 at the frequency 0.55.
    assertLess(errors.before, 1e-2);
    assertLess(errors.behind, 3e-3);
  });
}

for (const precision of ["f64", "f32"]) {
  gpuTest(precision, "a plane wave crosses glass in a periodic cell", async () => {
    await using scratch = await scratchFolder();
    const mesh = await writeBrick(scratch, COLUMN);
    const spec = { ...IN_COLUMN, ...GLASS, mesh, time: { end: 7.6 } };
    const flags = ["--backend", "gpu", "--precision", precision];
    const errors = await errorsOf(scratch, spec, behindGlass, ...flags);
    assertLess(Math.max(errors.before, errors.behind), 3e-3);
  });
}

Deno.test("a plane wave in SI units has its amplitude, and leaves no charge", async () => {
  await using scratch = await scratchFolder();
  const pulse = { frequency: "120 MHz", bandwidth: "180 MHz" };
  const { columns } = await simulate(scratch, {
    ...EMPTY,
    mesh: { ...EMPTY.mesh, unit: "m" },
    sources: [{ ...EMPTY.sources[0], amplitude: "3 kV/m", pulse }],
    time: { end: "45 ns" },
  });
  const table = await columns("probes");
  assertLess(Math.abs(largest(table.outside_ex) - 2000), 5);
  assertLess(largest([..."xyz"].map((axis) => table[`rim_e${axis}`].at(-1))), 3000 * 1e-6);
});

const LOSSY = { materials: { "*": { sigma: 0.1 } } };
for (
  const [what, change, ...messages] of [
    ["E along its direction", { sources: wave([0, 0, 1], [0, 0, -2]) }, "lies along it"],
    ["a slanted E", { sources: wave([0, 0, 1], [1, 0, 1]) }, "45.0°", "[1, 0, 0]"],
    ["a closed mesh", { boundaries: {} }, "this mesh is closed"],
    ["a lossy background", LOSSY, '"*", which conducts'],
    ["an anisotropic background", { materials: { "*": { epsilon: [1, 1, 2] } } }, "anisotropic"],
    ["a broken pec mirror", { boundaries: { 1: "pec", "*": "absorbing" } }, '"pec" face', "mirror"],
    ["a broken pmc mirror", { boundaries: { 5: "pmc", "*": "absorbing" } }, '"pmc" face', "H must"],
    ["a body at the boundary", GLASS, 'material "2" reaches the open boundary', "not uniform"],
    ["a sheet at the boundary", sheet({ resistance: 1 }), "an impedance sheet reaches"],
    [
      "a body at the layer",
      { ...GLASS, boundaries: {}, pml: { thickness: 0.2 } },
      "reaches the matched layer",
    ],
    ["oblique periodic faces", { periodic: [[1, 2]] }, "normal incidence", "(1, 0, 0)"],
  ]
) {
  Deno.test(`a plane wave is refused with ${what}`, async () => {
    await using scratch = await scratchFolder();
    const mesh = await writeBrick(scratch, { ...CUBE, isBody: ([, , z]) => z < 0.2, sheet: 0.4 });
    const { status, stderr } = await runCase(scratch, { ...EMPTY, mesh, ...change });
    assertEquals(status, 2, stderr);
    for (const message of ["sources[0]", ...messages]) assertStringIncludes(stderr, message);
  });
}

Deno.test("a plane wave that the mesh is too coarse for gets a warning", async () => {
  await using scratch = await scratchFolder();
  const sources = [{ ...EMPTY.sources[0], pulse: { frequency: 3, bandwidth: 3 } }];
  const { stderr } = await runCase(scratch, { ...EMPTY, sources, time: { end: 2 } });
  assertStringIncludes(stderr, "the mesh is too coarse for the pulse");
});

Deno.test("a run that ends before the plane wave has crossed the bodies gets a warning", async () => {
  await using scratch = await scratchFolder();
  const mesh = await writeBrick(scratch, {
    ...COLUMN,
    planes: [[0, 0.5], [0, 0.5], evenly(20, 40)],
  });
  const spec = { ...IN_COLUMN, ...GLASS, mesh, sources: wave([0, 0, -1], [1, 0, 0]) };
  const { stderr } = await runCase(scratch, spec);
  assertStringIncludes(stderr, "has crossed the bodies only at t = 27");
});
