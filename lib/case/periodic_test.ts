import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import fc from "fast-check";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { runCase as runInProgram } from "../../mod.ts";
import { evenly, SIDE_PAIRS, writeBrick } from "../../testing/brick.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { largest, runCase, simulate } from "../../testing/simulation.ts";
import { packagePath } from "../base/package_files.ts";
import { createElement } from "../fem/element.ts";
import { CellInterpolant } from "../physics/sources/plane_wave/wave.ts";
import { buildSystem } from "../fem/system.ts";
import { readGmsh } from "../mesh/gmsh/read.ts";
import { meshVolume } from "../mesh/measure.ts";
import { dot } from "../linalg/dense.ts";
import { bindDomain } from "./binding.ts";
import { joinPairs } from "./periodic.ts";

const SOURCE = { refuse: (_, message) => new Error(message) };
const PHYSICS = { materials: { "*": { epsilon: 1, mu: 1, sigma: 0 } }, boundaries: {} };
const TAU = 2 * Math.PI;

/** It keeps the periods of the unit cube, and makes its sides wavy. */
const wavy = ([x, y, z]) => [
  x + 0.02 * Math.sin(TAU * y),
  y + 0.02 * Math.sin(TAU * z),
  z + 0.02 * Math.sin(TAU * x),
];

Deno.test("twins share their unknowns, however the nodes are tagged and however thin the mesh", async () => {
  await using scratch = await scratchFolder();
  const count = fc.integer({ min: 1, max: 3 });
  const property = async (cells, seed) => {
    const planes = cells.map((n) => evenly(1, n));
    const { file } = await writeBrick(scratch, { planes, seed, warp: wavy });
    const { mesh } = readGmsh(await Deno.readFile(file), file);
    const domain = bindDomain(SOURCE, joinPairs(SOURCE, mesh, SIDE_PAIRS), PHYSICS);
    const system = buildSystem(domain, createElement({ name: "EJ1" }));
    assertAlmostEquals(meshVolume(domain.mesh), meshVolume(mesh), 1e-13);
    // On a torus each cube has 7 edges, 12 faces and 6 tetrahedra.
    assertEquals(system.unknowns, (2 * 7 + 2 * 12 + 4 * 6) * cells[0] * cells[1] * cells[2]);

    // All cells agree on the coefficients of a periodic field.
    const wave = { direction: [0, 1, 0], polarization: [0.6, 0, 0.8], index: 1, origin: [0, 0, 0] };
    const interpolant = new CellInterpolant(system, wave);
    const u = new Map();
    for (let cell = 0; cell < domain.materialOf.length; cell++) {
      const { weights, delays, factors } = interpolant.select(cell);
      const samples = factors.map((factor, m) => factor * Math.sin(TAU * delays[m] + 1));
      weights.forEach((row, i) => {
        const slot = system.space.slots[24 * cell + i];
        assertAlmostEquals(u.get(slot) ?? dot(row, samples), dot(row, samples), 1e-10);
        u.set(slot, dot(row, samples));
      });
    }
  };
  const arbitraries = [fc.tuple(count, count, count), fc.integer({ min: 1, max: 1e6 })];
  await fc.assert(fc.asyncProperty(...arbitraries, property), { seed: 1, numRuns: 12 });
});

const TRAVELLING = {
  kind: "simulation",
  periodic: SIDE_PAIRS,
  initial: ["0", "0", "sin(2*pi*(x + y - sqrt(2)*t))"],
  probes: { corner: [0, 0, 0], opposite: [1, 1, 0.1], inside: [0.3, 0.45, 0.05] },
  time: { end: 1.5 },
};
const SHEET = { planes: [evenly(1, 10), evenly(1, 10), [0, 0.1]] };

Deno.test("an initial wave travels on through three periodic pairs", async () => {
  await using scratch = await scratchFolder();
  const mesh = await writeBrick(scratch, SHEET);
  const { columns, stderr } = await simulate(scratch, { ...TRAVELLING, mesh });
  assert(!stderr.includes("warning"), stderr);
  const { t, inside_ez, corner_ez, opposite_ez } = await columns("probes");
  assertLess(
    largest(t.map((t, n) => inside_ez[n] - Math.sin(TAU * (0.75 - Math.SQRT2 * t)))),
    0.05,
  );
  assertLess(largest(corner_ez.map((value, n) => value - opposite_ez[n])), 1e-12);
});

Deno.test("an initial field that is not periodic gets a warning", async () => {
  await using scratch = await scratchFolder();
  const mesh = await writeBrick(scratch, SHEET);
  const spec = { ...TRAVELLING, mesh, initial: [0, 0, "x"], time: { end: 0.1 } };
  assertStringIncludes((await runCase(scratch, spec)).stderr, "is not periodic");
});

const RING = {
  kind: "simulation",
  mesh: { box: [1, 0.4, 0.3], cells: 4 },
  periodic: [["xmin", "xmax"], ["ymin", "ymax"]],
  probes: { a: [0.3, 0.1, 0.2] },
  time: { end: 12 },
};
const dipoleAt = (x) => [{
  dipole: [x, 0.13, 0.11],
  direction: [1, 0, 1],
  pulse: { frequency: 0.8, bandwidth: 0.6 },
}];

Deno.test("a dipole on a periodic face acts as on a face inside", async () => {
  await using scratch = await scratchFolder();
  const signal = async (x, probe) => {
    const spec = { ...RING, sources: dipoleAt(x), probes: { a: [probe, 0.1, 0.2] } };
    return (await (await simulate(scratch, spec)).columns("probes")).a_ez;
  };
  // The box's mesh is the same after a shift by one cube.
  const inside = await signal(0.25, 0.55);
  const onFace = await signal(1, 0.3);
  assertLess(largest(inside.map((value, n) => value - onFace[n])), 1e-9 * largest(inside));
});

Deno.test("a periodic run with a plane wave resumes to the same digits", async () => {
  await using scratch = await scratchFolder();
  const spec = {
    ...RING,
    boundaries: { zmin: "absorbing" },
    sources: [{
      plane_wave: [0, 0, 1],
      polarization: [1, 1, 0],
      pulse: { frequency: 1, bandwidth: 0.5 },
    }],
  };
  await runInProgram(spec, { out: scratch.path("whole"), threads: 1 });
  const stopper = new AbortController();
  const onProgress = (fraction, label) => label.includes("EJ1") && fraction > 0 && stopper.abort();
  const out = scratch.path("broken");
  await assertRejects(
    () => runInProgram(spec, { out, threads: 2, signal: stopper.signal, onProgress }),
    DOMException,
  );
  await runInProgram(spec, { out, threads: 2, resume: true });
  const rows = (folder) => scratch.read(folder, "case", "probes.csv");
  assertEquals(await rows("broken"), await rows("whole"));
});

Deno.test("export writes the matrices of the joined unknowns", async () => {
  await using scratch = await scratchFolder();
  const periodic = [...RING.periodic, ["zmin", "zmax"]];
  const path = await scratch.write("case.json", { ...RING, periodic });
  const { stdout } = await tetwave("export", path, "--out", scratch.path());
  assertStringIncludes(stdout, `stiffness, ${62 * 4 ** 3} unknowns`);
});

const CYLINDER = packagePath("../shared/meshes/palace_cylinder_tet.msh");

Deno.test("a public mesh of a periodic guide rings at the cut-off of TE11", {
  ignore: !existsSync(CYLINDER),
}, async () => {
  await using scratch = await scratchFolder();
  const { columns } = await simulate(scratch, {
    kind: "simulation",
    mesh: { file: CYLINDER, unit: "cm" },
    materials: { cylinder: { epsilon: 2.08 } },
    periodic: [[2, 3]],
    sources: [{
      dipole: [0.7, 0.9, 1.3],
      direction: [1, 0.3, 1],
      pulse: { frequency: "2.3 GHz", bandwidth: "1.5 GHz" },
    }],
    probes: { a: [-0.5, 1, 3] },
    time: { end: "15 ns" },
    resonances: { between: ["1.5 GHz", "2.6 GHz"] },
  });
  const { frequency } = await columns("resonances");
  assert(frequency.length > 0);
  for (const found of frequency) assertAlmostEquals(found / 2.223083e9, 1, 1e-4);
});

const hasGmsh = spawnSync("gmsh", ["--version"]).status === 0;

Deno.test("the command in a refusal makes the faces match", { ignore: !hasGmsh }, async () => {
  await using scratch = await scratchFolder();
  const run = async (geometry) => {
    spawnSync("gmsh", ["-3", await scratch.write("cell.geo", geometry)]);
    const mesh = { file: scratch.path("cell.msh") };
    return await runCase(scratch, { ...RING, mesh, periodic: [[1, 2]], time: { end: 0.01 } });
  };
  // Two blocks, whose surfaces at x = 1.5 are meshed more finely.
  const geometry = `SetFactory("OpenCASCADE");
    Box(1) = {0, 0, 0, 1.5, 1, 0.4};
    Box(2) = {0, 0, 0.4, 1.5, 1, 0.6};
    Coherence;
    MeshSize{:} = 0.6;
    MeshSize{Point In BoundingBox{1.4, -1, -1, 2, 2, 2}} = 0.4;
    Physical Volume(1) = {1, 2};
    Physical Surface(1) = Surface In BoundingBox{-0.1, -1, -1, 0.1, 2, 2};
    Physical Surface(2) = Surface In BoundingBox{1.4, -1, -1, 1.6, 2, 2};\n`;
  const { stderr } = await run(geometry);
  const [command] = stderr.match(/Periodic Surface\{\d+, \d+\}.*Translate\{1.5, 0, 0\};/);
  assertEquals((await run(geometry + command + "\n")).status, 0);
});

const BLOCK = { planes: [evenly(2, 2), evenly(1, 2), evenly(1, 2)], sheet: 0.5 };
/** It keeps the brick, and moves the nodes within the side x = 2. */
const skewed = ([x, y, z]) => [x, y + 0.1 * x * y * (1 - y), z];

for (
  const [what, change, message, brick, version] of [
    ["are cut into different surfaces", {}, "Cut them alike", { warp: skewed }],
    [
      "do not match, in format 2",
      {},
      "Periodic Surface{Physical Surface{2}} = {Physical Surface{1}} Translate{2, 0, 0};",
      { warp: skewed },
      "2.2",
    ],
    ["are no translates", { periodic: [[1, 3]] }, "no translation moves one onto the other"],
    ["lie inside", { periodic: [[5, 7]] }, '"7" has faces inside the mesh'],
    ["are named twice", { periodic: [[1, 2], [2, 1]] }, "periodic already"],
    ["have a condition", { boundaries: { 2: "pec" } }, "take no condition"],
    ["have a layer", { pml: { thickness: 0.2, sides: ["xmax"] } }, "periodic along x"],
    [
      "a wave port touches",
      { ports: [{ wave: 5 }], frequencies: [0.3], probes: {} },
      "touches periodic",
    ],
  ]
) {
  Deno.test(`periodic faces are refused that ${what}`, async () => {
    await using scratch = await scratchFolder();
    const mesh = await writeBrick(scratch, { ...BLOCK, ...brick }, version);
    const spec = { ...RING, mesh, periodic: [[1, 2]], ...change };
    const { status, stderr } = await runCase(scratch, spec);
    assertEquals(status, 2, stderr);
    assertStringIncludes(stderr, message);
  });
}
