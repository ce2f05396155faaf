import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertMatch,
} from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { withEngine } from "../../../../../testing/engine.ts";
import { gmshTest } from "../../../../../testing/gmsh.ts";
import { nightlyGpuTest } from "../../../../../testing/gpu.ts";
import { brickMesh, runOn } from "../../../../../testing/lines.ts";
import { hasMeshio, readWithMeshio } from "../../../../../testing/meshio.ts";
import { isNightly } from "../../../../../testing/nightly.ts";
import {
  faultyCase,
  GUIDE_BOUNDARIES,
  simulate,
  SMALL_SIMULATION,
} from "../../../../../testing/simulation.ts";
import { packagePath } from "../../../../base/package_files.ts";
import { caseFromObject } from "../../../../case/source.ts";
import { pointIn } from "../../../../mesh/mesh.ts";
import { resolveCase } from "../../../kinds.ts";
import { ERROR_FILE, readCellErrors } from "./cell_errors.ts";

/** The outcome of a case's first run. */
function execute(given, folder?) {
  return withEngine(async (engine) => {
    const source = caseFromObject(given);
    const { kind, spec } = resolveCase(source);
    const { runs: [run] } = await kind.plan(spec, source, { warn() {} });
    return run.execute({ engine, folder, memo: new Map(), advance() {}, warn() {} });
  });
}

const indicatorOf = async (spec) => (await execute(spec)).values.mesh_error?.indicator;

async function storedValues(spec, ...flags) {
  await using scratch = await scratchFolder();
  const { stdout } = await simulate(scratch, spec, ...flags);
  return { stdout, ...JSON.parse(await scratch.read("case", "run.json")).runs[0].values };
}

gmshTest("Fichera's corner is within its stated error, which lies at its edges", async () => {
  const { sweep, mesh, ...spec } = faultyCase("fichera");
  for (const size of sweep.values.slice(0, isNightly ? 3 : 2)) {
    const outcome = await execute({ ...spec, mesh: { ...mesh, numbers: { size } } });
    const [{ frequency, mesh_error }] = outcome.values.resonances;
    const ratio = mesh_error.frequency / Math.abs(frequency / 0.285588 - 1);
    assert(ratio > 1 && ratio < 5, `${ratio}`);
    // The re-entrant edges are the negative half axes.
    const { points, tetrahedra, squares } = await readCellErrors(outcome);
    const isOnEdge = (point) => point.filter((x) => Math.abs(x) < 1e-9).length >= 2;
    const touches = (cell) =>
      [0, 1, 2, 3].map((k) => pointIn(points, tetrahedra, cell, [0, 0, 0, 0].with(k, 1)))
        .some((point) => isOnEdge(point) && Math.max(...point) < 1e-9);
    const atEdges = squares.reduce((sum, square, cell) => sum + touches(cell) * square, 0);
    assertGreater(atEdges, 0.8 * outcome.values.mesh_error.indicator);
  }
});

gmshTest("a stripline's impedance is within its stated error, and has two digits", async () => {
  const { stdout, port, mesh_error } = await storedValues(faultyCase("stripline_port"));
  const ratio = mesh_error.impedances[0] / (1 - port.network.ports[0].impedances[0] / 65.354);
  assert(ratio > 1 && ratio < 4, `${ratio}`);
  assertMatch(stdout, /line impedance 6\d Ω[^]* 6\d Ω ± \d+ %/);
});

gmshTest("a fitted line's range covers its closed form with a margin, and is narrow", async () => {
  const meshOf = (path, numbers) => ({ file: packagePath(path), unit: "mm", numbers });
  const stripline = (size) => ({
    mesh: meshOf("testdata/faults/stripline.geo", { size }),
    boundaries: { strip: "pec" },
    ports: [{ wave: "p" }],
    frequencies: ["20 GHz"],
  });
  const pair = (fine) => ({
    mesh: meshOf("cases/meshes/coupled_strips.geo", { fine, length: 0.6 }),
    materials: { "*": { epsilon: 2.2 } },
    ports: [{ wave: "near", mode: "differential" }, { wave: "near", mode: "common" }],
    frequencies: ["10 GHz"],
  });
  const microstrip = (fine) => ({
    mesh: meshOf("testdata/board_line.geo", { fine, margin: 8, length: 1 }),
    materials: { board: { epsilon: 3.66 }, air: {} },
    ports: [{ wave: "in" }],
    frequencies: ["2 GHz"],
  });
  // By a conformal map, by Cohn, and by Hammerstad and Jensen.
  const lines = [
    [stripline, [1, 0.5, 0.2], [65.354]],
    [pair, [1, 0.5, 0.3], [108.011, 39.470]],
    [microstrip, [0.6, 0.33, 0.2], [50.006]],
  ];
  const common = { kind: "simulation", boundaries: { strips: "pec" }, edge_correction: true };
  for (const [lineOf, sizes, exact] of lines) {
    for (const size of isNightly ? sizes : sizes.slice(0, 1)) {
      const { values } = await execute({ ...common, ...lineOf(size), time: { tolerance: 0.05 } });
      values.port.network.ports.forEach(({ impedances: [found] }, port) => {
        const range = values.mesh_error.impedances[port];
        assertGreater(range, 2 * Math.abs(found / exact[port] - 1));
        assertLess(range, 0.015);
      });
    }
  }
});

const isInCorner = ([x, y]) => x < 3 && y < 3;
/** A slice of the square (−1, 1)² between magnetic walls. Metal parts a quadrant from the L. */
const FLAT_L = {
  mesh: brickMesh(
    [6, 6, 1],
    {
      walls: ([x, y]) => Math.max(x, y) === 3,
      top: ([, , z]) => z > 0,
      bottom: ([, , z]) => z < 1,
    },
    { corner: isInCorner, ell: (centre) => !isInCorner(centre) },
    (point) => point.map((x) => x / 3 - 1),
  ),
  spec: { boundaries: { walls: "pec", top: "pmc", bottom: "pmc" }, view: { frames: 0 } },
};
/** The frequency of the L's first mode, which is singular, from Dauge's benchmark. */
const SINGULAR = Math.sqrt(1.47562182408) / (2 * Math.PI);
const L_PULSE = { frequency: 0.25, bandwidth: 0.3 };

/** The current across the L's diagonal drives its smooth second mode, and that `along` it the first. */
async function ringingOfL(along) {
  const { simulation } = await runOn(FLAT_L, {
    materials: { corner: "pec", ell: {} },
    sources: [{ current: [along + 1, along - 1, 0], group: "ell", pulse: L_PULSE }],
    probes: { a: [-0.45, 0.4, -0.8], b: [0.3, -0.6, -0.9] },
    time: { end: 80 },
    resonances: { between: [0.15, 0.33] },
  });
  const [first, second] = simulation.resonances;
  return { first, second, error: Math.abs(first.frequency / SINGULAR - 1) };
}

Deno.test("a weak singular mode beside a strong smooth one is within its stated error", async () => {
  const { first, second, error } = await ringingOfL(0.02);
  assertLess(second.meshError, error);
  assertGreater(first.meshError, error);
});

Deno.test("a faint mode that rings long after a strong pulse is within the stated shift", async () => {
  const { error } = await ringingOfL(1);
  const shiftWith = async (faint) => {
    await using scratch = await scratchFolder();
    await runOn(FLAT_L, {
      materials: { corner: { sigma: 2 }, ell: {} },
      sources: [
        { current: ["sin(pi*y)", 0, 0], group: "corner", pulse: L_PULSE },
        { current: [faint, faint, 0], group: "ell", pulse: L_PULSE },
      ],
      time: { end: 600 },
    }, { out: scratch.path() });
    return JSON.parse(await scratch.read("case", "run.json")).runs[0].values.mesh_error.shift;
  };
  assertLess(await shiftWith(1e-6), error / 4);
  // The L has little of ∫ energy dt, but most of the spectrum at its own frequency.
  assertGreater(await shiftWith(6e-3), error);
});

Deno.test("the file, the series and the stored indicator agree", async () => {
  await using scratch = await scratchFolder();
  const outcome = await execute(SMALL_SIMULATION, scratch.path());
  const cells = await readCellErrors({ folder: scratch.path() });
  assertEquals(cells, await readCellErrors(outcome));
  const { indicator } = outcome.values.mesh_error;
  assertAlmostEquals(cells.squares.reduce((a, b) => a + b), indicator, 1e-12);
  if (!hasMeshio) return;
  const read = readWithMeshio(scratch.path(ERROR_FILE));
  assertEquals(read.cellData.indicator.flat(), [...cells.squares]);
  assertEquals(read.cells.tetra.flat(), [...cells.tetrahedra]);
});

const PULSE = { frequency: 0.8, bandwidth: 0.8 };
const CAVITY = {
  ...SMALL_SIMULATION,
  sources: [{ dipole: [0.29, 0.31, 0.17], direction: [0, 0, 1], pulse: PULSE }],
  view: { frames: 0 },
};
const CHANNEL = { kind: "simulation", boundaries: GUIDE_BOUNDARIES, time: { end: 7 } };
const CONVERGING = {
  "a dipole that still acts": { ...CAVITY, time: { end: 3.5 } },
  "a dipole in a plasma": {
    ...CAVITY,
    materials: { "*": { poles: [{ drude: 0.6 }] } },
    resonances: { between: [0.9, 1.1] },
    time: { end: 12 },
  },
  "a steady current on a wall": {
    ...CAVITY,
    boundaries: { zmin: "pmc" },
    sources: [{ surface_current: ["sin(pi*y/0.8) * sin(2*t)^3", 0, 0], group: "zmin" }],
  },
  "a plane wave": {
    ...CHANNEL,
    sources: [{ plane_wave: [0, 0, 1], polarization: [1, 0, 0], pulse: PULSE }],
  },
};

for (const [name, spec] of Object.entries(CONVERGING)) {
  Deno.test(`the indicator falls on a finer mesh with ${name}`, async () => {
    const on = (cells) => indicatorOf({ ...spec, mesh: { box: [1, 0.8, 0.6], cells } });
    const [coarse, fine] = [await on(3), await on(6)];
    assertLess(fine, coarse / 4, `${coarse} and ${fine}`);
  });
}

Deno.test("a static field has no indicator", async () => {
  const spec = { ...SMALL_SIMULATION, sources: [], boundaries: { "*": "pmc" } };
  assertEquals(await indicatorOf({ ...spec, initial: [1, 2, 3] }), undefined);
});

nightlyGpuTest("f32", "the indicator is the CPU's", async () => {
  const { mesh_error } = await storedValues(CAVITY, "--backend", "gpu", "--precision", "f32");
  assertAlmostEquals(mesh_error.indicator / await indicatorOf(CAVITY), 1, 1e-3);
});

nightlyGpuTest("f32", "a static field's rounding is not taken for the mesh's error", async () => {
  const beside = (amplitude) => ({
    ...CAVITY,
    mesh: { ...CAVITY.mesh, cells: 3 },
    boundaries: { "*": "pmc", zmin: "pec", zmax: "pec" },
    sources: [],
    initial: [0, 0, `1 + ${amplitude} * cos(pi*x) * cos(pi*y/0.8)`],
    resonances: { between: [0.6, 1] },
  });
  const inSingle = async (spec) =>
    (await storedValues(spec, "--backend", "gpu", "--precision", "f32")).mesh_error?.indicator;
  assertEquals(await inSingle(beside(0)), undefined);
  assertAlmostEquals(await inSingle(beside(3e-3)) / await indicatorOf(beside(3e-3)), 1, 0.05);
});
