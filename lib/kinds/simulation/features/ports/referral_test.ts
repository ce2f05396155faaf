import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { runCase } from "../../../../../mod.ts";
import { scratchFolder } from "../../../../../testing/command.ts";
import {
  distanceFrom,
  layeredColumn,
  layeredLine,
  lumped,
  runOn,
} from "../../../../../testing/lines.ts";
import { hasScikitRf, printedByPython } from "../../../../../testing/scikit_rf.ts";
import { complex, divide, fromPolar, magnitude, phase } from "../../../../linalg/complex.ts";
import { systemOf } from "./touchstone_file.ts";

const EPSILONS = [1, 1, 1, 3, 3, 2, 2];
/** Too few and too uneven to take a slope from. */
const FREQUENCIES = [0.004, 0.031, 0.033, 0.06];
const run = (ports, more = {}) =>
  runOn(layeredLine(EPSILONS, []), { ports, frequencies: FREQUENCIES, ...more });

Deno.test("planes move in and out, and S, impedance, VSWR and delay are those of the line between", async () => {
  const { network, tables, warnings } = await run([
    { wave: "near", shift: 2, reference: 0.4 },
    { wave: "far", shift: -3, reference: 1.5 },
  ]);
  const between = [...EPSILONS.slice(2), 2, 2, 2];
  const exact = (f) => {
    const back = layeredColumn(between.toReversed(), [1.5, 0.4], f);
    return { ...layeredColumn(between, [0.4, 1.5], f), S22: back.S11, S12: back.S21 };
  };
  assertLess(distanceFrom(network, exact), 1e-3);
  assertLess(distanceFrom(network, exact), Math.max(...network.meshError));
  assert(network.converged && network.error <= 1e-4);
  assertEquals(warnings, []);
  assertEquals(tables.port_impedances.slice(0, 2).map(({ impedance }) => impedance), [0.4, 1.5]);
  assertAlmostEquals(tables.port_impedances[1].own_impedance, Math.SQRT1_2, 1e-9);
  for (const { frequency, port, real, imag } of tables.input_impedance) {
    const { re, im } = exact(frequency)[`S${port}${port}`];
    const z = divide(complex(1 + re, im), complex(1 - re, -im));
    const own = [0.4, 1.5][port - 1];
    assertLess(Math.hypot(real / own - z.re, imag / own - z.im), 2e-3 * magnitude(z));
  }
  for (const { frequency, vswr } of tables.vswr) {
    const size = magnitude(exact(frequency).S11);
    assertAlmostEquals(vswr * (1 - size) / (1 + size), 1, 2e-3);
  }
  assertEquals(tables.group_delay.length, 16);
  for (const { frequency, to, from, delay } of tables.group_delay) {
    const [below, above] = [-1e-6, 1e-6].map((step) => exact(frequency + step)[`S${to}${from}`]);
    assertAlmostEquals(delay / (phase(divide(below, above)) / (4e-6 * Math.PI)), 1, 5e-3);
  }
});

Deno.test("a port that is not driven may move, and stays matched while another is renormalised", async () => {
  const { network } = await run([
    { ...lumped("near", 1), reference: 0.3 },
    { wave: "far", shift: 2, excite: false },
  ]);
  const exact = (f) => layeredColumn(EPSILONS.slice(0, -2), [0.3, Math.SQRT1_2], f);
  assertLess(distanceFrom(network, exact), 1e-3);
});

/** Its cut-off is at 0.25. */
const guide = (ports, frequencies) =>
  runCase({ kind: "simulation", mesh: { box: [2, 0.6, 1.5], cells: 3 }, ports, frequencies }, {
    threads: 1,
  });

Deno.test("a guide's plane moves on either side of the cut-off, and its delay is the group's", async () => {
  const { network, tables } = await guide([{ wave: "zmin", shift: 0.5 }, { wave: "zmax" }], [
    0.2,
    0.3,
    0.4,
  ]);
  const rate = (f) => 2 * Math.PI * Math.sqrt(Math.abs(f ** 2 - 0.25 ** 2));
  const exact = (f) => ({ S21: f < 0.25 ? complex(Math.exp(-rate(f))) : fromPolar(1, -rate(f)) });
  assertLess(distanceFrom(network, exact), 5e-3);
  const delays = tables.group_delay.filter(({ to, from, frequency }) =>
    to > from && frequency > 0.25
  );
  for (const { frequency, delay } of delays) {
    assertAlmostEquals(delay * rate(frequency) / (2 * Math.PI * frequency), 1, 1e-2);
  }
  // A TE mode that decays is inductive: Z = jω/α.
  assertAlmostEquals(tables.input_impedance[0].imag, 2 * Math.PI * 0.2 / rate(0.2), 2e-2);
  assertEquals(tables.vswr[0].vswr, null);
});

Deno.test("what cannot be referred is refused, and a guide's reference is explained", async () => {
  const refused = (attempt, words) => assertRejects(attempt, Error, words);
  await refused(() => run([{ ...lumped("near", 1), shift: 1 }]), "a lumped port has no line");
  await refused(
    () => run([{ wave: "near" }, { wave: "far", reference: 1, excite: false }]),
    'Remove its "excite"',
  );
  await refused(() => guide([{ wave: "zmin", shift: 9 }], [0.1, 0.3]), "beyond any use");
  const { warnings, network } = await guide([{ wave: "zmin", reference: 1 }, {
    wave: "zmax",
    excite: false,
  }], [0.4]);
  assertStringIncludes(warnings[0], "wave impedance");
  const own = 1 / Math.sqrt(1 - (0.25 / 0.4) ** 2);
  assertLess(distanceFrom(network, () => ({ S11: complex((own - 1) / (own + 1)) })), 5e-3);
});

Deno.test("lines get the resistance of their system, and mixed ones 50 Ω", () => {
  const systems = [[47, 52], [73, 76], [96], [203.2, 203.4], [50, 75], [20, 130]];
  assertEquals(systems.map((lines) => systemOf(lines, true)), [50, 75, 100, 200, 50, 50]);
});

const CASCADE = `
import json, sys, skrf
first, second, both = [skrf.Network(path) for path in sys.argv[1:]]
distance = lambda joined: float(abs(joined.s - both.s).max())
references = [[z.real for z in one.z0[0]] for one in (first, second, both)]
print(json.dumps([distance(first ** second), distance(second ** first), references]))
`;

Deno.test("two Touchstone files cascade in scikit-rf to the file of both devices", {
  ignore: !hasScikitRf(),
}, async () => {
  await using scratch = await scratchFolder();
  async function fileOf(name, epsilons, ports) {
    const line = layeredLine(epsilons, []);
    // A loss makes the first line's impedance vary with frequency.
    const materials = Object.fromEntries(
      Object.entries(line.spec.materials)
        .map(([key, own]) => [key, own.epsilon === 30 ? { ...own, loss_tangent: 0.02 } : own]),
    );
    const frequencies = ["1 GHz", "2.5 GHz", "3 GHz"];
    const more = { mesh: { file: "held", unit: "mm" }, materials, ports, frequencies };
    await runOn(line, more, { out: scratch.path(name) });
    return scratch.path(name, "case", "case.s2p");
  }
  const [near, far] = [{ wave: "near" }, { wave: "far" }];
  const files = [
    await fileOf("first", [30, 30, 9, 12], [near, { ...far, shift: "-2 mm" }]),
    await fileOf("second", [60, 20, 20], [near, lumped("far", 50)]),
    await fileOf("both", [30, 30, 9, 12, 12, 12, 60, 20, 20], [near, far]),
  ];
  const [distance, reversed, references] = printedByPython(CASCADE, ...files);
  assertEquals(references.flat(), Array(6).fill(50));
  assertLess(distance, 2e-3);
  assertGreater(reversed, 0.1);
});
