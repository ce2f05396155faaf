import { assertAlmostEquals, assertEquals, assertGreater, assertLess } from "@std/assert";
import { assertMatch, assertRejects } from "@std/assert";
import { parse } from "jsonc-parser";
import { checkCase, InputError, runCase } from "../../../../../mod.ts";
import { hasGmsh, meshingFolder } from "../../../../../testing/gmsh.ts";
import { isNightly } from "../../../../../testing/nightly.ts";
import { largest, SMALL_SIMULATION } from "../../../../../testing/simulation.ts";
import { packagePath } from "../../../../base/package_files.ts";

const ONE_THREAD = { threads: 1 };

function bundled(name) {
  const spec = parse(Deno.readTextFileSync(packagePath(`cases/${name}.jsonc`)));
  return { ...spec, mesh: { ...spec.mesh, file: packagePath(`cases/${spec.mesh.file}`) } };
}

const IRIS = bundled("inductive_iris");
const worstError = async (spec) =>
  Math.max(...(await runCase(spec, ONE_THREAD)).verdicts[0].checks.map(({ value }) => value));

Deno.test("the iris misses its closed form without the correction, and meets it as a copper foil", async () => {
  const [{ between: [, allowed] }] = IRIS.expect;
  assertGreater(await worstError({ ...IRIS, edge_correction: false }), 2 * allowed);
  const boundaries = { ...IRIS.boundaries, iris: { conductivity: 5.8e7 } };
  assertLess(await worstError({ ...IRIS, boundaries }), allowed);
});

Deno.test("fitted factors serve a foil too, and a file's mesh gets them only on request", async () => {
  const [{ between: [, allowed] }] = IRIS.expect;
  const boundaries = { ...IRIS.boundaries, iris: { conductivity: 5.8e7 } };
  const fitted = { ...IRIS, boundaries, edge_correction: "fitted" };
  assertLess(await worstError(fitted), allowed);
  const planOf = async (spec) => (await checkCase(spec, ONE_THREAD)).plan.join("\n");
  assertMatch(await planOf(fitted), /edge correction: fitted to \d+ cells/);
  assertMatch(await planOf(IRIS), /edge correction: \d+ cells/);
});

Deno.test("a plane wave passes the corrected iris as Weinstein's solution says", async () => {
  const x = 3e9 * 0.01 / 299792458;
  const transmitted = Math.sin(2 * Math.LN2 * x + 1.202057 * x ** 3) ** 2 * 1e-4 / (2 * 376.7303);
  const { ports: _, frequencies: _band, ...closed } = IRIS;
  const { verdicts: [{ checks: [{ value }] }] } = await runCase({
    ...closed,
    boundaries: { ...IRIS.boundaries, in: "absorbing", out: "absorbing" },
    sources: [{
      plane_wave: [0, 0, 1],
      polarization: [1, 0, 0],
      pulse: { frequency: "3 GHz", bandwidth: "6 GHz" },
    }],
    time: { end: "1.3 ns" },
    phasors: {
      frequencies: ["3 GHz"],
      fields: false,
      power: [{ group: "out", direction: [0, 0, 1] }],
    },
    expect: [{ of: "power", group: "out", between: [0, 1] }],
  }, ONE_THREAD);
  // The iris's case allows 2 % of the amplitude.
  assertAlmostEquals(value / transmitted, 1, 0.04);
});

Deno.test("the correction is refused beside an initial field, and says when it is idle", async () => {
  const corrected = { ...SMALL_SIMULATION, edge_correction: true };
  const { warnings } = await checkCase(corrected, ONE_THREAD);
  assertEquals(warnings.length, 1);
  assertMatch(warnings[0], /edge_correction: no conducting sheet has a free edge/);
  const refused = (spec, text) =>
    assertRejects(() => checkCase(spec, ONE_THREAD), InputError, text);
  await refused({ ...corrected, initial: [0, 0, 0] }, 'an "initial" field is projected without');
});

Deno.test("a corrected line runs into the matched layer without an echo", {
  ignore: !isNightly || !hasGmsh,
}, async () => {
  await using _ = await meshingFolder();
  const { ports: _ports, frequencies: _band, expect: [{ between: [, allowed] }], ...line } =
    bundled("endless_line");
  const signalOn = async (length, edge_correction) => {
    const { simulation } = await runCase({
      ...line,
      mesh: { file: packagePath("cases/meshes/endless_line.geo"), unit: "mm", numbers: { length } },
      boundaries: { ...line.boundaries, near: "absorbing" },
      edge_correction,
      sources: [{
        surface_current: [0, "exp(-x^2 - y^2)", 0],
        group: "near",
        pulse: { frequency: "5 GHz", bandwidth: "15 GHz" },
      }],
      probes: { a: [0.3, 0.4, 3.5] },
      time: { end: "300 ps", step: "0.04 ps", local: false },
    }, ONE_THREAD);
    return simulation.signals.a_ey;
  };
  // No echo of the longer line is back in that time.
  for (const choice of [true, "fitted"]) {
    const [short, long] = [await signalOn(10, choice), await signalOn(40, choice)];
    const echo = largest(short.map((value, n) => value - long[n])) / largest(long);
    assertLess(echo, allowed);
  }
});

Deno.test("the factors cancel the edge's error on the guide that they were fitted to", {
  ignore: !isNightly || !hasGmsh,
}, async () => {
  await using _ = await meshingFolder();
  // The modes go as the Bessel function of order 1/2. Its derivative vanishes where tan x = 2x.
  const modes = [
    { ends: "pmc", direction: [0, 1, 0], frequency: 1.16556118521 / (2 * Math.PI) },
    { ends: "pec", direction: [0, 0, 1], frequency: 1 / 2 },
  ];
  for (const { ends, direction, frequency } of modes) {
    const errorWith = async (edge_correction) => {
      const { simulation: { resonances } } = await runCase({
        kind: "simulation",
        mesh: { file: packagePath("testdata/vane.geo") },
        boundaries: { vane: "pec", ends },
        edge_correction,
        sources: [{ dipole: [-0.3, 0.1, 0.9], direction, pulse: { frequency, bandwidth: 0.4 } }],
        probes: { a: [-0.4, 0.05, 1], b: [-0.3, 0.3, 0.4] },
        time: { end: 60 },
        resonances: { between: [0.9 * frequency, 1.03 * frequency] },
      }, ONE_THREAD);
      const [strongest] = resonances.toSorted((a, b) => b.amplitude - a.amplitude);
      return Math.abs(strongest.frequency / frequency - 1);
    };
    assertLess(await errorWith(true), await errorWith(false) / 3);
  }
});
