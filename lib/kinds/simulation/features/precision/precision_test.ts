import { assertAlmostEquals, assertEquals, assertGreater, assertMatch } from "@std/assert";
import { runCase } from "../../../../api/cases.ts";

const CAVITY = {
  kind: "simulation",
  mesh: { box: [10, 8, 6], cells: 2, unit: "cm" },
  sources: [{
    dipole: [2.9, 3.1, 1.7],
    direction: [0, 0, 1],
    pulse: { frequency: "2.4 GHz", bandwidth: "1.5 GHz" },
  }],
  probes: { a: [7.3, 5.2, 4.1] },
  resonances: { between: ["1 GHz", "2.7 GHz"] },
  view: { frames: 0 },
};
const LINE = {
  kind: "simulation",
  mesh: { file: "cases/meshes/plates.msh", unit: "mm" },
  boundaries: { plates: "pec", far: { resistance: 600 }, "*": "pmc" },
  ports: [{ lumped: [{ group: "near", direction: [0, 1, 0] }], impedance: 188.3652 }],
  view: { frames: 0 },
};

async function run(spec, precision) {
  const result = await runCase(spec, { precision, threads: 1 });
  return { ...result, doubts: result.warnings.filter((one) => one.includes("f32")) };
}

Deno.test("f32 gives the S of f64 without a word, unless the tolerance is too tight for it", async () => {
  const spec = { ...LINE, frequencies: ["2 GHz", "9 GHz"] };
  const [double, single] = [await run(spec, "f64"), await run(spec, "f32")];
  assertEquals(single.doubts, []);
  assertAlmostEquals(single.network.s.S11.real[1], double.network.s.S11.real[1], 1e-5);
  const { doubts } = await run({ ...spec, time: { tolerance: 2e-6 } }, "f32");
  assertMatch(doubts.join(), /may never reach a time.tolerance of 2e-6/);
});

Deno.test("f32 owns up to a drift over many steps and to a very high Q, and f64 need not", async () => {
  const spec = {
    ...CAVITY,
    boundaries: { "*": { conductivity: 2e14 } },
    time: { end: "400 ns" },
  };
  const { doubts } = await run(spec, "f32");
  assertEquals(doubts.length, 2, doubts.join("\n"));
  assertMatch(doubts[0], /a slow drift of up to \d+ % of the field/);
  assertMatch(doubts[1], /the resonance at 2\.\d+ GHz .* its Q off/);
  assertEquals((await run(spec, "f64")).doubts, []);
});

Deno.test("the drift is told where snapshots show it, though there is no probe", async () => {
  const { probes: _, resonances: __, ...bare } = CAVITY;
  const spec = { ...bare, time: { end: "400 ns" } };
  assertEquals((await run(spec, "f32")).doubts, []);
  const { doubts } = await run({ ...spec, fields: { every: "200 ns" } }, "f32");
  assertMatch(doubts.join(), /a slow drift/);
});

Deno.test("f32 owns up to an indicator of rounding at low frequencies", async () => {
  const { doubts } = await run({ ...LINE, frequencies: ["10 MHz", "200 MHz"] }, "f32");
  assertGreater(doubts.length, 0);
  assertMatch(doubts[0], /may count as the mesh's error/);
});
