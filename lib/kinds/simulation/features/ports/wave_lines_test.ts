import {
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertMatch,
  assertRejects,
} from "@std/assert";
import { parse } from "jsonc-parser";
import { checkCase, InputError, runCase } from "../../../../../mod.ts";
import { gmshTest, nightlyGmshTest } from "../../../../../testing/gmsh.ts";
import { brickMesh, distanceFrom, runOn } from "../../../../../testing/lines.ts";
import { faultyCase } from "../../../../../testing/simulation.ts";
import { packagePath } from "../../../../base/package_files.ts";
import { fromPolar } from "../../../../linalg/complex.ts";

const ONE_THREAD = { threads: 1 };
const meshOf = (path, numbers) => ({ file: packagePath(path), unit: "mm", numbers });
const planOf = async (spec) =>
  (await checkCase(spec, ONE_THREAD)).plan.join(" ").replace(/\s+/g, " ");
const figureOf = async (spec, name) => Number((await planOf(spec)).match(`${name} ([\\d.]+)`)[1]);
const networkOf = async (spec) => (await runCase(spec, ONE_THREAD)).network;
const sizes = ({ real, imag }) => real.map((re, k) => Math.hypot(re, imag[k]));

const boardLine = (numbers, keys = {}) => ({
  kind: "simulation",
  mesh: meshOf("testdata/board_line.geo", numbers),
  materials: { board: { epsilon: 3.66 }, air: {} },
  boundaries: { strips: "pec" },
  edge_correction: true,
  ports: [{ wave: "in" }, { wave: "out" }],
  frequencies: ["1 GHz", "5 GHz", "12 GHz"],
  ...keys,
});

const pair = (numbers, ports, keys = {}) => ({
  kind: "simulation",
  mesh: meshOf("cases/meshes/coupled_strips.geo", { fine: 0.5, margin: 2, length: 1, ...numbers }),
  materials: { below: { epsilon: 9 }, above: {} },
  boundaries: { strips: "pec" },
  ports,
  frequencies: ["2 GHz"],
  ...keys,
});

gmshTest(
  "a corrected stripline has its conformal map's impedance on two cells across",
  async () => {
    const spec = { ...faultyCase("stripline_port"), edge_correction: true };
    assertAlmostEquals(await figureOf(spec, "impedance"), 65.354, 0.1);
  },
);

gmshTest(
  "a corrected microstrip has Hammerstad and Jensen's 50.0 Ω within 1 % on coarse meshes",
  async () => {
    for (const fine of [0.33, 0.3, 0.27]) {
      const spec = boardLine({ fine, length: 1 }, {
        ports: [{ wave: "in" }],
        frequencies: ["0.5 GHz"],
      });
      assertAlmostEquals(await figureOf(spec, "impedance"), 50.006, 0.5);
    }
  },
);

gmshTest("a corrected microstrip's port absorbs a slow wave without being driven", async () => {
  const ports = [{ wave: "in" }, { wave: "out", excite: false }];
  const spec = boardLine({ length: 3, margin: 2 }, { ports, frequencies: ["1 GHz", "12 GHz"] });
  assertLess(sizes((await networkOf(spec)).s.S11)[0], 1e-3);
});

gmshTest("absorbing walls near a line are warned of, with the power that they take", async () => {
  const boundaries = { strips: "pec", ground: "pec", "*": "absorbing" };
  const near = (margin) =>
    boardLine({ fine: 0.5, length: 3, margin }, { boundaries, frequencies: ["1 GHz", "10 GHz"] });
  const { warnings, network } = await runCase(near(1), ONE_THREAD);
  const told = Number(warnings[0].match(/absorbing walls .* take (\d+) %/)[1]) / 100;
  assertAlmostEquals(told, 1 - network.power[0], 0.03);
  assertEquals((await checkCase(near(4), ONE_THREAD)).warnings, []);
});

gmshTest("a silicon strip gets its fundamental mode, unless another is named", async () => {
  const spec = { ...faultyCase("silicon_strip"), frequencies: ["193.4 THz"] };
  const planWith = (keys) => planOf({ ...spec, ports: [{ wave: "a", ...keys }] });
  assertMatch(await planWith({}), /E along \(1, 0, 0\), index 2\.4[45]/);
  assertMatch(await planWith({ mode: 1 }), /E along \(0, 1, 0\)/);
  assertMatch(await planWith({ polarization: [0, -1, 0] }), /E along \(0, -1, 0\), index 1\.[78]/);
});

gmshTest("a port in pieces is refused with the mode of each, which then runs", async () => {
  const spec = { ...faultyCase("port_in_pieces"), ports: [{ wave: "a" }] };
  const { message } = await assertRejects(() => planOf(spec), InputError, "2 separate pieces");
  assertMatch(await planOf({ ...spec, frequencies: ["2 GHz"] }), /TEM mode/);
  const mode = Number(message.match(/(\d+) is the TE mode/)[1]);
  assertAlmostEquals(
    await figureOf({ ...spec, ports: [{ wave: "a", mode }] }, "cut-off"),
    6.517,
    0.005,
  );
});

gmshTest(
  "an uneven pair's differential wave has one sign at both ends, or that of its polarization",
  async () => {
    for (const [polarization, sign] of [[undefined, 1], [[-1, 0, 0], -1]]) {
      const ports = [{ wave: "near", mode: "differential" }, {
        wave: "far",
        mode: "differential",
        polarization,
        excite: false,
      }];
      const { network, warnings } = await runCase(pair({ right: 0.5 }, ports), ONE_THREAD);
      // The line is a seventieth of a wavelength long.
      assertAlmostEquals(network.s.S21.real[0], sign, 0.02);
      assertMatch(warnings.join("\n"), /pair's other "mode"[^]*the pair is not symmetric/);
    }
  },
);

gmshTest("coarse lines reflect less than 1e-2, and less than their estimated error", async () => {
  // The constant factors of the edge correction give 2e-2 and 5e-2.
  const lines = [
    [{ fine: 1.2, width: 2.4, height: 0.79, margin: 3, length: 8 }, 2.2, "7 GHz"],
    [{ fine: 0.4, width: 1.2, gap: 0.25, height: 0.8, margin: 2.5 }, 9.8, "8 GHz"],
  ];
  for (const [numbers, epsilon, quarterWave] of lines) {
    const { s, meshError } = await networkOf(boardLine(numbers, {
      materials: { board: { epsilon }, air: {} },
      ports: [{ wave: "in" }, { wave: "out", excite: false }],
      frequencies: ["4 GHz", quarterWave],
    }));
    sizes(s.S11).forEach((size, k) => assertLess(size, Math.min(1e-2, meshError[k])));
  }
});

nightlyGmshTest(
  "uniform lines reflect less than 3e-3, up to a quarter of a wavelength",
  async () => {
    const copper = { conductivity: 5.8e7 };
    const fr4 = { epsilon: 4.4, loss_tangent: { value: 0.02, at: "3 GHz" } };
    const lines = {
      microstrip: boardLine({ fine: 0.1, length: 3, margin: 2 }),
      coplanar: boardLine({ fine: 0.1, length: 3, margin: 2, height: 1, width: 0.8, gap: 0.3 }),
      lossy: boardLine({ fine: 0.1, length: 3, margin: 2, width: 0.48 }, {
        materials: { board: fr4, air: {} },
        boundaries: { strips: copper, ground: copper },
      }),
    };
    for (const [name, spec] of Object.entries(lines)) {
      assertLess(Math.max(...sizes((await networkOf(spec)).s.S11)), 3e-3, name);
    }
  },
);

nightlyGmshTest(
  "ports that touch on a coplanar pair hold the ground between them at zero",
  async () => {
    const { s } = await networkOf({
      kind: "simulation",
      mesh: meshOf("testdata/coplanar_pair.geo", { fine: 0.45 }),
      materials: { board: { epsilon: [9.3, 9.3, 11.5] }, air: {} },
      boundaries: { metal: "pec", ends: "pec", "*": "absorbing" },
      ports: [1, 2, 3, 4].map((number) => ({ wave: `p${number}`, excite: number === 1 })),
      frequencies: ["2 GHz", "5 GHz", "8 GHz"],
    });
    assertGreater(Math.min(...sizes(s.S21)), 0.98);
    assertLess(Math.max(...sizes(s.S31), ...sizes(s.S41)), 0.02);
  },
);

nightlyGmshTest("the coupler has openEMS's null on a finer mesh too", async () => {
  const spec = parse(Deno.readTextFileSync(packagePath("cases/branch_line_coupler.jsonc")));
  const mesh = meshOf("cases/meshes/branch_line_coupler.geo", { fine: 0.8 });
  const { verdicts: [{ checks: [{ value }] }] } = await runCase({ ...spec, mesh }, ONE_THREAD);
  assertAlmostEquals(value, 1, 0.005);
});

gmshTest(
  "ports on one face are reciprocal and lose nothing, though their modes change shape",
  async () => {
    const ports = ["differential", "common"].map((mode) => ({ wave: "near", mode }));
    const frequencies = ["2 GHz", "12 GHz"];
    const { network, tables } = await runCase(
      pair({ right: 0.5, height: 0.6 }, ports, {
        frequencies,
        phasors: { frequencies: ["12 GHz"] },
      }),
      ONE_THREAD,
    );
    assertLess(network.asymmetry, 1e-3);
    assertGreater(network.power[0], 0.995);
    for (const { sink, power } of tables.losses) assertGreater(power, -0.05, sink);
  },
);

Deno.test("a wave port may lie on the face of a metal volume", async () => {
  const mesh = brickMesh([4, 1, 4], { feed: ([, , z]) => z === 1 }, { wall: ([, , z]) => z < 1 });
  const spec = { materials: { wall: "pec", "*": {} }, ports: [{ wave: "feed" }] };
  const { network } = await runOn({ mesh, spec }, { frequencies: [0.16, 0.2] });
  // TE10 comes back from a short 3 away.
  const echo = (f) => ({ S11: fromPolar(-1, -12 * Math.PI * Math.sqrt(f ** 2 - 1 / 64)) });
  assertLess(distanceFrom(network, echo), 0.01);
});
