import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { contentsOf, scratchFolder } from "../../../../../testing/command.ts";
import { hasMeshio, readWithMeshio } from "../../../../../testing/meshio.ts";
import { GUIDE_BOUNDARIES, SMALL_SIMULATION } from "../../../../../testing/simulation.ts";
import { assertNear } from "../../../../../testing/systems.ts";
import { checkCase, InputError, runCase } from "../../../../../mod.ts";

const IMPEDANCE = 376.730313412;
const run = (spec, options) => runCase(spec, { threads: 1, ...options });

/** A sheet of 2 A/m on one end of a matched guide of 2 × 2 × 20 mm sends E = −η A/m along it. */
const GUIDE = {
  kind: "simulation",
  mesh: { box: [2, 2, 20], cells: 3, unit: "mm" },
  boundaries: GUIDE_BOUNDARIES,
  sources: [{
    surface_current: [2, 0, 0],
    group: "zmin",
    pulse: { frequency: "4 GHz", bandwidth: "12 GHz" },
  }],
  time: { end: "0.6 ns" },
  phasors: { frequencies: ["3 GHz", "5 GHz"], power: [{ group: "zmax" }] },
};

Deno.test("a steady wave has the power of its source, in watts and with the surface's sign", async () => {
  const watts = IMPEDANCE / 2 * 4e-6;
  const { tables, warnings } = await run(GUIDE);
  assertEquals(warnings, []);
  assertNear(tables.power.map(({ power }) => power), [watts, watts], 2e-3, "outwards");
  const phasors = {
    ...GUIDE.phasors,
    fields: false,
    power: [{ group: "zmax", direction: [0, 1, -1] }],
  };
  const against = await run({ ...GUIDE, phasors });
  assertNear(against.tables.power.map(({ power }) => -power), [watts, watts], 2e-3, "inwards");
});

async function fieldsOf(spec, file = "phasors/0000.vtu") {
  await using scratch = await scratchFolder();
  const { warnings } = await run(spec, { out: scratch.path() });
  assertEquals(warnings, []);
  const { points, pointData } = readWithMeshio(scratch.path("case", file));
  const parts = (name, axis) =>
    points.flatMap((_, i) => ["real", "imag"].map((part) => pointData[`${name}_${part}`][i][axis]));
  return { points, parts };
}

/** A wave along z at 3 GHz: a delay is a negative phase. */
function travelling(points, amplitude) {
  const k = 2 * Math.PI * 3e9 / 299792458 * 1e-3;
  return points.flatMap(([, , z]) => [amplitude * Math.cos(k * z), -amplitude * Math.sin(k * z)]);
}

Deno.test(
  "the files hold E and H of a current, in V/m and A/m",
  { ignore: !hasMeshio },
  async () => {
    const { points, parts } = await fieldsOf(GUIDE);
    assertNear(parts("E", 0), travelling(points, -IMPEDANCE), 0.02, "E");
    assertNear(parts("H", 1), travelling(points, -1), 0.03, "H");
  },
);

Deno.test("a plane wave's field is total, with its phase zero at the origin", {
  ignore: !hasMeshio,
}, async () => {
  const { pulse } = GUIDE.sources[0];
  const sources = [{ plane_wave: [0, 0, 1], polarization: [1, 0, 0], amplitude: "3 V/m", pulse }];
  const { points, parts } = await fieldsOf({ ...GUIDE, sources });
  assertNear(parts("E", 0), travelling(points, 3), 0.02, "E");
});

Deno.test("a port's field is that of an incident watt", { ignore: !hasMeshio }, async () => {
  const { points, parts } = await fieldsOf({
    kind: "simulation",
    mesh: GUIDE.mesh,
    boundaries: { ymin: "pmc", ymax: "pmc", zmax: "absorbing" },
    ports: [{ lumped: [{ group: "zmin", direction: [1, 0, 0] }], impedance: IMPEDANCE }],
    frequencies: ["2 GHz", "6 GHz"],
    phasors: { frequencies: ["3 GHz"] },
  }, "port_1/phasors/0000.vtu");
  assertNear(parts("E", 0), travelling(points, Math.sqrt(2 * IMPEDANCE) / 2e-3), 0.02, "E");
});

const MODE = Math.hypot(1, 1 / 0.8) / 2;
const CAVITY = { ...SMALL_SIMULATION, time: { end: 40 }, phasors: { frequencies: [MODE] } };

Deno.test(
  "ringing gives a resonance's shape and its amplitude",
  { ignore: !hasMeshio },
  async () => {
    const mode = (n) => `sin(${n} * pi * x) * sin(pi * y / 0.8)`;
    const { points, parts } = await fieldsOf({
      kind: "simulation",
      mesh: { box: [1, 0.8, 0.2], cells: 5 },
      initial: [0, 0, `3 * ${mode(1)} + 2 * ${mode(2)}`],
      time: { end: 10 },
      phasors: { frequencies: [MODE], ringing: true },
    });
    const values = parts("E", 2);
    const sizes = points.map((_, i) => Math.hypot(values[2 * i], values[2 * i + 1]));
    const shape = points.map(([x, y]) => 3 * Math.sin(Math.PI * x) * Math.sin(Math.PI * y / 0.8));
    assertNear(sizes, shape, 0.1, "|E|");
  },
);

Deno.test("a field that rings on, and a window that misses or mixes resonances, are warned of", async () => {
  const sources = [{ ...CAVITY.sources[0], pulse: { frequency: 1, bandwidth: 1 } }];
  const { warnings } = await run({ ...CAVITY, sources });
  assertMatch(warnings.at(-1), /has not died down.* may be off by .*"ringing": true/);
  const ringing = await run({
    ...CAVITY,
    resonances: { between: [0.5, 1.1] },
    phasors: { frequencies: [0.6, 1], ringing: true },
  });
  assertMatch(ringing.warnings.join("\n"), /no resonance at 0.6,[^]*cannot tell the resonances at/);
});

Deno.test("an interrupted run, and then the finished one, resume to the same files", async () => {
  await using scratch = await scratchFolder();
  const files = (name) => {
    const { "run.json": _, ".tetwave-files.json": _list, ...rest } = contentsOf(
      scratch.path(name, "case"),
    );
    return rest;
  };
  await run(GUIDE, { out: scratch.path("whole") });
  const controller = new AbortController();
  const onProgress = (fraction) => fraction > 0.7 && controller.abort();
  const out = scratch.path("broken");
  await assertRejects(
    () => run(GUIDE, { out, signal: controller.signal, onProgress }),
    DOMException,
  );
  assert(!files("broken")["power.csv"]);
  for (const threads of [2, 1]) {
    const { warnings } = await run(GUIDE, { out, resume: true, threads });
    assertEquals([warnings, files("broken")], [[], files("whole")]);
  }
});

Deno.test("frequencies and sources that give no steady field are refused with the cause", async () => {
  const [dipole] = CAVITY.sources;
  const other = { ...dipole, pulse: { frequency: 1, bandwidth: 1 } };
  const refusals = [
    [{ phasors: { frequencies: [3] } }, "the pulse has no energy at 3"],
    [{ sources: [dipole, other] }, "the same pulse"],
    [{ sources: [{ current: [0, 0, "sin(t)"] }] }, 'Give it a "pulse"'],
    [{ initial: [0, 0, "sin(pi*x)*sin(pi*y/0.8)"] }, "An initial field has none"],
    [{ phasors: { frequencies: [1], fields: false } }, "nothing is asked for"],
    [{ phasors: { frequencies: [0.05], ringing: true } }, "Make time.end later than 64.5"],
    [
      { phasors: { frequencies: [1], power: [{ group: "xmin", direction: [0, 0, 1] }] } },
      "lies along",
    ],
    [{ expect: [{ of: "power", group: "xmin", between: [0, 1] }] }, "no surface of phasors.power"],
    [{ expect: [{ of: "gain", between: [0, 1] }] }, 'needs the case\'s key "far_field"'],
  ];
  for (const [change, message] of refusals) {
    await assertRejects(
      () => checkCase({ ...CAVITY, ...change }, { threads: 1 }),
      InputError,
      message,
    );
  }
  const { warnings } = await checkCase({ ...CAVITY, phasors: { frequencies: [2.1] } }, {
    threads: 1,
  });
  assertMatch(warnings.join(), /almost no energy at 2.1/);
});

Deno.test("next to a resonance the steady field does not depend on the step", {
  ignore: !hasMeshio,
}, async () => {
  const sources = [{ ...CAVITY.sources[0], pulse: { frequency: 0.7, bandwidth: 0.15 } }];
  const fieldWith = async (step) => {
    const spec = {
      ...CAVITY,
      sources,
      time: { end: 70, step },
      phasors: { frequencies: [0.98 * MODE] },
    };
    return (await fieldsOf(spec)).parts("E", 2);
  };
  // Leapfrog's shift of the resonance would change the field by about a tenth.
  assertNear(await fieldWith(0.04), await fieldWith(0.02), 1e-4, "E");
});
