import { assertAlmostEquals, assertEquals, assertLess, assertMatch } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { gmshTest, nightlyGmshTest } from "../../../../../testing/gmsh.ts";
import { largest, runCase, simulate } from "../../../../../testing/simulation.ts";
import { decodeScene } from "../../../../results/scene.ts";

const box = (group, from, to, more = {}) => ({ group, box: [from, to], ...more });
const wire = (group, ...points) => ({ group, wire: points, radius: 0.004 });
const withMirrors = (spec, mirrors) => ({
  kind: "simulation",
  ...spec,
  mesh: { ...spec.mesh, mirrors },
});

/** Each file's columns, and the standard output. */
async function resultsOf(spec, mirrors, files) {
  await using scratch = await scratchFolder();
  const { columns, stdout, stderr } = await simulate(scratch, withMirrors(spec, mirrors));
  const tables = {};
  for (const file of files) tables[file] = await columns(file);
  const view = await Deno.readFile(
    scratch.path("case", spec.ports ? "port_1" : "", "view.json.gz"),
  );
  return { ...tables, text: stdout + stderr, scene: decodeScene(view) };
}

/** `columns` are given as "file.column", with the share of their peak that they may differ by. */
async function assertAsWhole(spec, mirrors, columns) {
  const files = [...new Set(Object.keys(columns).map((name) => name.split(".")[0]))];
  const cut = await resultsOf(spec, mirrors, files);
  const whole = await resultsOf(spec, undefined, files);
  for (const [name, share] of Object.entries(columns)) {
    const [file, ...keys] = name.split(".");
    const [own, wanted] = [cut, whole].map((one) => keys.flatMap((key) => one[file][key]));
    const error = largest(wanted.map((value, k) => value - own[k])) / largest(wanted);
    assertLess(error, share, name);
  }
  return { cut, whole };
}

async function refusalOf(spec, mirrors) {
  await using scratch = await scratchFolder();
  const { status, stderr } = await runCase(scratch, withMirrors(spec, mirrors));
  assertEquals(status, 2, stderr);
  return stderr;
}

/** Plates 0.2 apart and 0.5 wide, with a sheet across them and a lossy block further on. */
const PLATES = {
  mesh: {
    shapes: [
      box("air", [0, -0.25, -0.1], [1, 0.25, 0.1]),
      box("block", [0.55, -0.25, -0.1], [0.8, 0.25, 0.1]),
      box("gate", [0.3, -0.25, -0.1], [0.3, 0.25, 0.1]),
    ],
  },
  materials: { air: {}, block: { epsilon: 2, sigma: 1 } },
  boundaries: { ymin: "pmc", ymax: "pmc" },
  ports: [
    { lumped: [{ group: "xmin", direction: [0, 0, 1] }], impedance: 0.3 },
    { wave: "xmax", reference: 0.7 },
  ],
  frequencies: [0.3, 0.5],
  phasors: { frequencies: [0.5], fields: false, power: [{ group: "gate", direction: [1, 0, 0] }] },
  time: { tolerance: 1e-3 },
};

gmshTest("a quarter of a line has the whole's impedances, S, powers and picture", async () => {
  const { cut, whole } = await assertAsWhole(PLATES, { y: "pmc", z: "pec" }, {
    "s_parameters.real.imag": 0.01,
    "input_impedance.real.imag": 0.01,
    "power.power": 0.01,
    "losses.power": 0.01,
  });
  assertMatch(cut.text, /0\.2 long and 0\.5 wide[^]*line impedance 0\.4\b/);
  assertEquals(cut.scene.sides, whole.scene.sides);
  for (const { points } of [...cut.scene.slices, cut.scene.parts[0]]) {
    for (const axis of [1, 2]) {
      const along = points.filter((_, i) => i % 3 === axis);
      assertEquals(Math.min(...along) + Math.max(...along), 0);
    }
  }
});

const PULSE = { frequency: 0.8, bandwidth: 1.2 };
const ROOM = box("air", [0, -0.4, -0.3], [1, 0.4, 0.3]);
const CAVITY = {
  mesh: { shapes: [ROOM, box("block", [0.6, -0.2, -0.3], [0.85, 0.2, 0.3])] },
  materials: { air: {}, block: { epsilon: 2 } },
  sources: [{ current: [0, 0, "x * (1 + y^2)"], pulse: PULSE }],
  probes: { a: [0.37, -0.22, -0.13], b: [0.9, 0.27, -0.1] },
  time: { end: 5, step: 0.005 },
};
const PROBES = "probes.a_ex.a_ey.a_ez.b_ex.b_ey.b_ez";
const withShapes = (spec, ...shapes) => ({
  ...spec,
  mesh: { shapes: [...spec.mesh.shapes, ...shapes] },
});

nightlyGmshTest("currents on and beside a mirror give the whole's probes and energy", async () => {
  const spec = {
    ...withShapes(
      CAVITY,
      box("coil", [0.1, 0, -0.2], [0.4, 0, 0.2]),
      box("film", [0.45, 0, -0.3], [0.9, 0, 0.3]),
      box("left", [0.1, -0.4, -0.3], [0.3, -0.25, 0.3]),
      box("right", [0.1, 0.25, -0.3], [0.3, 0.4, 0.3]),
    ),
    materials: { ...CAVITY.materials, left: { mu: 2 }, right: { mu: 2 } },
    boundaries: { film: { resistance: 1.5, capacitance: 0.1 } },
    sources: [
      { current: ["z", "y * z", "x"], pulse: PULSE },
      { surface_current: [0, 0, "cos(z * pi / 0.4)"], group: "coil", pulse: PULSE },
    ],
  };
  spec.mesh.size = 0.14;
  await assertAsWhole(spec, { y: "pmc", z: "pec" }, { [PROBES]: 0.05, "energy.energy": 0.02 });
});

nightlyGmshTest("dipoles in and beside mirrors radiate what their closed form says", async () => {
  const pulse = { frequency: 1, bandwidth: 1 };
  const spec = {
    mesh: { open: true, shapes: [box("air", [-0.2, -0.1, -0.1], [0.2, 0.1, 0.1])] },
    sources: [-0.15, 0.15].map((x) => ({ dipole: [x, 0, 0], direction: [0, 0, -x], pulse })),
    far_field: { frequencies: [1], theta: [90], phi: [0] },
    time: { end: 8 },
  };
  const { radiation } = await resultsOf(spec, { x: "pec", y: "pmc", z: "pec" }, ["radiation"]);
  const [k, u] = [2 * Math.PI, 2 * Math.PI * 0.3];
  const mutual = 1.5 * (Math.sin(u) / u + Math.cos(u) / u ** 2 - Math.sin(u) / u ** 3);
  const power = 2 * k ** 2 / (12 * Math.PI) * (1 - mutual);
  assertAlmostEquals(radiation.radiated_power[0] / power, 1, 0.04);
  assertAlmostEquals(radiation.accepted_power[0] / power, 1, 0.04);
});

nightlyGmshTest("loads across a mirror and beside it keep their values", async () => {
  const spec = {
    ...withShapes(
      { mesh: { shapes: [box("air", [0, -0.3, -0.2], [0.9, 0.3, 0.2])] } },
      wire("loop", [0.2, 0, -0.2], [0.2, 0, 0.2]),
      wire("gap", [0.2, 0, 0.04], [0.2, 0, -0.04]),
      wire("loop", [0.2, 0, 0.1], [0.6, 0, 0.1], [0.6, 0, -0.1], [0.2, 0, -0.1]),
      wire("load", [0.6, 0, -0.05], [0.6, 0, 0.05]),
      wire("upper", [0.2, 0, 0.1], [0.2, 0, 0.2]),
      wire("lower", [0.2, 0, -0.1], [0.2, 0, -0.2]),
    ),
    boundaries: {
      loop: "pec",
      load: { resistance: 0.5 },
      upper: { resistance: 0.4 },
      lower: { resistance: 0.4 },
    },
    ports: [{ lumped: [{ group: "gap" }], impedance: 0.3 }],
    frequencies: [0.02],
    time: { tolerance: 1e-3 },
  };
  const { input_impedance } = await resultsOf(spec, { y: "pmc", z: "pec" }, ["input_impedance"]);
  assertAlmostEquals(input_impedance.real[0] / (1 / (1 / 0.5 + 1 / 0.8)), 1, 0.02);
});

const GUIDE = {
  mesh: { shapes: [box("air", [0, -0.5, -0.2], [0.8, 0.5, 0.2])] },
  ports: [{ wave: "xmin" }],
  frequencies: [0.7, 0.8],
  time: { tolerance: 1e-3 },
};
const PAIR = {
  mesh: {
    shapes: [
      box("air", [0, -0.6, -0.2], [0.3, 0.6, 0.2]),
      box("left", [0, -0.3, 0], [0.3, -0.1, 0]),
      box("right", [0, 0.1, 0], [0.3, 0.3, 0]),
    ],
  },
  boundaries: { left: "pec", right: "pec" },
  frequencies: [0.3],
  time: { tolerance: 1e-2 },
};
const onPair = (mode) => ({ ...PAIR, ports: [{ wave: "xmin", mode }] });

nightlyGmshTest("a mirror between two striplines gives Cohn's impedances", async () => {
  const mean = (a, b) => Math.abs(a - b) < 1e-12 ? a : mean((a + b) / 2, Math.sqrt(a * b));
  const cohn = (k) => mean(1, Math.sqrt(1 - k * k)) / mean(1, k) / 4;
  const [inner, outer] = [0.2, 0.4].map((width) => Math.tanh(Math.PI * width / 0.8));
  for (
    const [mode, y, exact] of [["differential", "pec", 2 * cohn(inner / outer)], [
      "common",
      "pmc",
      cohn(inner * outer) / 2,
    ]]
  ) {
    const found = await resultsOf(onPair(mode), { y, z: "pmc" }, ["port_impedances"]);
    assertAlmostEquals(found.port_impedances.impedance[0] / exact, 1, 0.02);
  }
});

nightlyGmshTest("a wave port's modes keep the whole's numbers", async () => {
  const spec = { ...GUIDE, ports: [{ wave: "xmin", mode: 2 }], frequencies: [1.15, 1.2] };
  const { text } = await resultsOf(spec, { y: "pec", z: "pec" }, []);
  assertAlmostEquals(Number(text.match(/TE mode 2, cut-off ([\d.]+)/)[1]), 1, 0.01);
});

nightlyGmshTest(
  "a port or a source whose field a wall forbids is refused with the other kind",
  async () => {
    const sheet = { ...PLATES, ports: [PLATES.ports[0]], phasors: undefined };
    const dipole = (at) => ({
      ...CAVITY,
      sources: [{ dipole: at, direction: [0, 0, 1], pulse: PULSE }],
    });
    for (
      const [spec, mirrors, message] of [
        [GUIDE, { y: "pec", z: "pec" }, /mode 1 of the whole port.*Write "y": "pmc"/],
        [onPair("differential"), { y: "pmc" }, /differential mode.*Write "y": "pec"/],
        [onPair(), { y: "pmc" }, /runs between two conductors/],
        [sheet, { z: "pmc" }, /Write "z": "pec"/],
        [CAVITY, { y: "pec" }, /the current has a field.*Write "y": "pmc"/],
        [dipole([0.3, 0, 0.1]), { y: "pec" }, /Write "y": "pmc"/],
        [dipole([0.3, 0.1, 0]), { y: "pmc" }, /fits neither.*add its image/],
      ]
    ) assertMatch(await refusalOf(spec, mirrors), message);
  },
);

const rod = (group, radius, from, to) => ({ group, cylinder: [[0, 0, from], [0, 0, to]], radius });

nightlyGmshTest(
  "a quarter of a cable has its impedance at a radial port and at a wave port",
  async () => {
    const exact = Math.log(2.5) / (2 * Math.PI);
    const spec = {
      mesh: { shapes: [rod("air", 0.25, 0.1, 0.4), rod("core", 0.1, 0.1, 0.4)] },
      materials: { air: {}, core: "pec" },
      ports: [{ lumped: [{ group: "zmin", direction: "radial" }], impedance: exact }, {
        wave: "zmax",
      }],
      frequencies: [0.4],
      time: { tolerance: 1e-3 },
    };
    const files = ["port_impedances", "s_parameters"];
    const found = await resultsOf(spec, { x: "pmc", y: "pmc" }, files);
    assertAlmostEquals(found.port_impedances.impedance[1] / exact, 1, 3e-3);
    assertAlmostEquals(found.s_parameters.real[1], Math.cos(2 * Math.PI * 0.4 * 0.3), 5e-3);
  },
);

nightlyGmshTest("a round guide keeps its mode's sign beside a square one", async () => {
  const spec = {
    mesh: { shapes: [rod("air", 0.5, 0, 0.5), box("air", [-0.6, -0.55, 0.5], [0.6, 0.55, 1])] },
    ports: [{ wave: "zmin", polarization: [0, -1, 0] }, { wave: "zmax", excite: false }],
    frequencies: [0.7],
    time: { tolerance: 1e-2 },
  };
  await assertAsWhole(spec, { x: "pmc", y: "pec" }, { "s_parameters.real.imag": 0.03 });
});

nightlyGmshTest("two sheets feed a lossy strip that lies in a mirror", async () => {
  const spec = {
    mesh: {
      unit: "mm",
      shapes: [
        box("air", [0, -4, -1], [6, 4, 1]),
        box("strip", [0, -1, 0], [6, 1, 0]),
        box("up", [0, -1, 0], [0, 1, 1]),
        box("down", [0, -1, -1], [0, 1, 0]),
      ],
    },
    boundaries: { strip: { conductivity: 1e5, thickness: "10 um" }, xmin: "pmc" },
    ports: [{
      lumped: [{ group: "down", direction: [0, 0, 1] }, { group: "up", direction: [0, 0, -1] }],
    }],
    frequencies: ["1 GHz"],
  };
  const columns = { "input_impedance.real": 0.03, "input_impedance.imag": 0.03 };
  await assertAsWhole(spec, { y: "pmc", z: "pmc" }, columns);
});

nightlyGmshTest("a current along a wire must fit the way that its image is drawn", async () => {
  const path = [[0.3, 0, 0.2], [0.3, 0, -0.2]];
  const drawn = (...wires) => ({
    ...withShapes(CAVITY, ...wires),
    sources: [{ line_current: "cos(z * pi / 0.4)", group: "feed", pulse: PULSE }],
  });
  const spec = drawn(wire("feed", ...path));
  spec.mesh.size = 0.14;
  await assertAsWhole(spec, { y: "pmc", z: "pec" }, { [PROBES]: 0.05 });
  const outwards = drawn(...path.map((end) => wire("feed", [0.3, 0, 0], end)));
  assertMatch(await refusalOf(outwards, { z: "pec" }), /Write "z": "pmc"/);
});
