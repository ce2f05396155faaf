import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { scratchFolder } from "../../../../testing/command.ts";
import { runCase, simulate, SMALL_SIMULATION } from "../../../../testing/simulation.ts";
import { checkCase } from "../../../api/cases.ts";
import { InputError } from "../../../base/errors.ts";
import { packagePath } from "../../../base/package_files.ts";

const [DIPOLE] = SMALL_SIMULATION.sources;
const HALVES = { file: packagePath("cases/meshes/halves_2.msh") };
const SI = { mesh: { ...SMALL_SIMULATION.mesh, unit: "m" }, time: { end: "10 ns" } };
const peakOf = (column) => ({ of: "peak", signal: { column }, between: [0, 1] });

for (
  const [what, change, ...messages] of [
    ["a misspelt group", { mesh: HALVES, materials: { lefft: {} } }, '"left" (1), "right" (2)'],
    [
      "a misspelt source group",
      { sources: [{ surface_current: [1, 0, 0], group: "zmn" }] },
      "sources[0].group",
      '"zmin"',
    ],
    ["a probe outside", { probes: { far: [0.5, 0.5, 0.7] } }, "probes.far", "z = 0 to 0.6"],
    [
      "a source outside",
      { sources: [{ ...DIPOLE, dipole: [2, 0, 0] }] },
      "sources[0].dipole",
      "outside",
    ],
    [
      "a region without a material",
      { mesh: HALVES, materials: { left: {} } },
      '"right"',
      "no material",
    ],
    [
      "a region with two",
      { mesh: HALVES, materials: { left: {}, 1: {}, right: {} } },
      "two materials",
    ],
    ["a frequency without a unit", SI, "sources[0].pulse.frequency", "has no unit"],
    ["a unit in a dimensionless case", { time: SI.time }, "time.end", "dimensionless"],
    ["a mesh unit that is no length", { mesh: { ...SI.mesh, unit: "s" } }, "mesh.unit"],
    ["an unstable step", { time: { end: 1, step: 0.2 } }, "time.step", "stability limit"],
    ["an endless run", { time: { end: 1e12 } }, "time.end", "steps"],
    ["a box too large", { mesh: { box: [1, 1, 1], cells: 5000 } }, "mesh.cells", "memory"],
    [
      "a dipole without a direction",
      { sources: [{ ...DIPOLE, direction: [0, 0, 0] }] },
      "direction",
    ],
    ["resonances without a probe", { probes: {}, resonances: { between: [1, 2] } }, "probes"],
    ["a falling band", { resonances: { between: [2, 1] } }, "resonances.between"],
    ["too many snapshots", { fields: { every: 1e-9 } }, "fields.every"],
    [
      "a current that is not finite",
      { sources: [{ current: ["sqrt(-x)", 0, 0] }] },
      "sources[0]",
      "finite",
    ],
    ["an initial field that is not finite", { initial: ["sqrt(-x)", 0, 0] }, "initial", "finite"],
    ["an expectation of an unknown column", { expect: [peakOf("a_z")] }, '"a_ez"'],
    ["an expectation without its key", { expect: [{ of: "q", between: [0, 1] }] }, '"near"'],
  ]
) {
  Deno.test(`a simulation with ${what} exits with 2 before it writes anything`, async () => {
    await using scratch = await scratchFolder();
    const { status, stderr } = await runCase(scratch, { ...SMALL_SIMULATION, ...change });
    assertEquals(status, 2, stderr);
    for (const message of messages) assertStringIncludes(stderr, message);
    assert(!existsSync(scratch.path("case")));
  });
}

for (
  const [what, change, message] of [
    [
      "a coarse mesh",
      { sources: [{ ...DIPOLE, pulse: { frequency: 3, bandwidth: 1 } }] },
      "too coarse",
    ],
    ["EJ1* for resonances", { element: "EJ1*", resonances: { between: [0.5, 1] } }, "spurious"],
    ["a pulse that outlasts the run", { time: { end: 1 } }, "past time.end"],
    ["a short record", { resonances: { between: [0.5, 1] } }, "too short"],
    [
      "a current in a conducting wall",
      { sources: [{ surface_current: [1, 0, 0], group: "zmin" }] },
      "no effect",
    ],
    ["a dipole along one", {
      sources: [{ ...DIPOLE, dipole: [0.3, 0.3, 0], direction: [1, 2, 0] }],
    }, "no effect"],
  ]
) {
  Deno.test(`a simulation warns of ${what}`, async () => {
    await using scratch = await scratchFolder();
    assertStringIncludes(
      (await simulate(scratch, { ...SMALL_SIMULATION, ...change })).stderr,
      message,
    );
    assertStringIncludes(await scratch.read("case", "run.json"), message);
  });
}

Deno.test("a simulation's expectations fail on a further resonance, a drift and a missing value", async () => {
  await using scratch = await scratchFolder();
  const { status, stderr } = await runCase(scratch, {
    ...SMALL_SIMULATION,
    materials: { "*": { sigma: 0.01 } },
    time: { end: 30 },
    resonances: { between: [0.5, 1] },
    expect: [
      { of: "frequency", near: [0.8], between: [0.95, 1.05] },
      { of: "energy_drift", between: [0, 1e-10] },
      { of: "peak", signal: { column: "a_ez", during: [40, 50] }, between: [-1e9, 1e9] },
    ],
  });
  assertEquals([status, stderr.match(/^failed: /gm).length], [1, 3]);
  assertStringIncludes(stderr, "the further resonance");
});

Deno.test("a simulation whose field overflows exits with 3", async () => {
  await using scratch = await scratchFolder();
  const { status, stderr } = await runCase(scratch, {
    ...SMALL_SIMULATION,
    sources: [{ ...DIPOLE, amplitude: 1e300 }],
  });
  assertEquals(status, 3);
  assertStringIncludes(stderr, "finite");
});

Deno.test("a fault that shows without a mesh is refused before the mesh is looked for", async () => {
  const plain = { ...SMALL_SIMULATION, mesh: { file: "missing.geo" } };
  const ringing = { ...plain, resonances: { between: [0.5, 1] } };
  const port = { lumped: [{ group: "gap", direction: [0, 0, 1] }], impedance: 1 };
  const ported = { ...plain, sources: [], ports: [port], frequencies: [1] };
  const expecting = (spec, given) => ({ ...spec, expect: [{ ...given, between: [0, 1] }] });
  for (
    const [spec, place] of [
      [plain, "mesh.file"],
      [{ ...plain, rows: { every: -1 } }, "rows.every"],
      [{ ...plain, fields: { every: "1 ns" } }, "fields.every"],
      [{ ...plain, fields: { every: 1e-9 } }, "fields.every"],
      [{ ...ringing, probes: {} }, "resonances"],
      [expecting(plain, peakOf("nowhere_ez")), "expect[0].signal.column"],
      [expecting(plain, { of: "q", near: [1] }), "expect[0].of"],
      [expecting(ringing, { of: "q", near: [-1] }), "expect[0].near[0]"],
      [expecting(ported, { of: "s_db", s: [2, 1] }), "expect[0].s"],
      [expecting(ported, { of: "s_db", s: [1, 1], at: 2 }), "expect[0].at"],
    ]
  ) await assertRejects(() => checkCase(spec), InputError, `at ${place}:`);
});
