import { assertAlmostEquals, assertEquals, assertLess, assertMatch } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { brickMesh, layeredLine, lumped, runOn } from "../../../../../testing/lines.ts";
import { quarterPost } from "../../../../../testing/post.ts";

async function runIn(scratch, device, more, resume = false) {
  const result = await runOn(device, more, { out: scratch.path(), resume });
  const { runs } = JSON.parse(await scratch.read("case", "run.json"));
  return { ...result, heat: runs[0].values.port_heat };
}

const heatWarnings = ({ warnings }) => warnings.filter((one) => one.includes("into heat"));

Deno.test("a port's heat is what a lossless box loses, as the closed form has it, also once resumed", async () => {
  await using scratch = await scratchFolder();
  const [resistance, frequency] = [1.2, 0.06];
  const run = (resume) =>
    runIn(scratch, quarterPost(0.6, resistance), { frequencies: [0.02, frequency] }, resume);
  const result = await run(false);
  const { frequency: at, shares: [share] } = result.heat;
  assertEquals(at, frequency);
  assertAlmostEquals(share / (1 - result.network.power[0]), 1, 0.02);

  // The variance of ln |x − x'| / 2π, averaged over x' on the sheet. A quarter has four times its Z.
  const variance = (7 / 12 - Math.PI ** 2 / 18) / (2 * Math.PI) ** 2;
  const inSeries = variance * (4 * 2 * Math.PI * frequency * 2) ** 2 / resistance;
  const { real, imag } = result.network.s.S11;
  const expected = inSeries / resistance * ((1 - real[1]) ** 2 + imag[1] ** 2);
  assertAlmostEquals(share / expected, 1, 0.15);
  assertMatch(heatWarnings(result)[0], /at 0\.06 port 1 turns [\d.]+ % .* Shorten its gap/);
  assertEquals((await run(true)).heat, result.heat);
});

Deno.test("each port's heat is told from the other's, with several sheets and without symmetry", async () => {
  const mesh = brickMesh([4, 2, 3], {
    below: ([x, y, z]) => z === 0 && y <= 1 && x >= 1 && x <= 3,
    above: ([x, y, z]) => z === 0 && y >= 1 && x >= 1 && x <= 2,
    far: ([x, y, z]) => z === 3 && y <= 1 && x >= 1 && x <= 3,
    strip: ([x, y]) => y === 1 && x >= 1 && x <= 3,
    bottom: ([, y]) => y === 0,
    top: ([, y]) => y === 2,
    side: ([x]) => x === 0,
  });
  const sheets = [{ group: "below", direction: [0, 1, 0] }, {
    group: "above",
    direction: [0, -1, 0],
  }];
  const spec = {
    boundaries: { strip: "pec", bottom: "pec", top: "pec", side: "pec", "*": "pmc" },
    ports: [{ lumped: sheets, impedance: 0.2 }, { ...lumped("far", 0.15), excite: false }],
  };
  await using scratch = await scratchFolder();
  const result = await runIn(scratch, { mesh, spec }, {
    frequencies: [0.06],
    phasors: { frequencies: [0.06] },
  });
  // The power budget integrates the whole field on the sheets, and has the heat as the driven port's.
  const ofFirst = result.tables.losses.find(({ sink }) => sink === "port 1").power;
  const { shares } = result.heat;
  assertAlmostEquals(shares[0] / ofFirst, 1, 0.1);
  assertAlmostEquals((shares[0] + shares[1]) / (1 - result.network.power[0]), 1, 0.1);
  assertMatch(heatWarnings(result)[0], /the lumped ports turn .* in port 1/);
});

Deno.test("the loss of a line whose field has the ports' shape is not taken for their heat", async () => {
  const materials = { layer0: { sigma: 0.1 } };
  await using scratch = await scratchFolder();
  const result = await runIn(scratch, layeredLine([1, 1, 1], [1, 2]), {
    materials,
    frequencies: [0.05],
  });
  assertLess(result.network.power[0], 0.9);
  assertLess(Math.max(...result.heat.shares), 1e-4);
  assertEquals(result.warnings, []);
});
