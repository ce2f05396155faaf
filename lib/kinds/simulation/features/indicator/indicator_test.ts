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
import { hasMeshio, readWithMeshio } from "../../../../../testing/meshio.ts";
import { isNightly } from "../../../../../testing/nightly.ts";
import {
  faultyCase,
  GUIDE_BOUNDARIES,
  simulate,
  SMALL_SIMULATION,
} from "../../../../../testing/simulation.ts";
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
  assertMatch(stdout, /line impedance 6\d Ω.* 6\d Ω ± \d+ %/);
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
