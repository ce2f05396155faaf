import {
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertMatch,
} from "@std/assert";
import { scratchFolder, tetwave } from "../../../../../testing/command.ts";
import { gmshTest } from "../../../../../testing/gmsh.ts";
import { runCase, simulate } from "../../../../../testing/simulation.ts";
import { packagePath } from "../../../../base/package_files.ts";

const turns = Array.from({ length: 55 }, (_, k) => {
  const angle = k * Math.PI / 9;
  return [20 * Math.cos(angle), 20 * Math.sin(angle), 6 + 30 * k / 18];
});
const inBox = (points) => ({
  kind: "simulation",
  mesh: {
    unit: "mm",
    size: 12,
    band: ["1 MHz", "2 MHz"],
    shapes: [
      { group: "air", box: [[-36, -36, 0], [36, 36, 102]] },
      { group: "coil", wire: [[20, 0, 0], ...points, [20, 0, 102]], radius: 0.15 },
    ],
  },
  boundaries: { coil: "pec" },
  sources: [{
    dipole: [3, 2, 33],
    direction: [1, 0.6, 0.3],
    pulse: { frequency: "1.6 GHz", bandwidth: "2 GHz" },
  }],
  probes: { a: [-2, 3, 71] },
  resonances: { between: ["1 GHz", "2.1 GHz"] },
  time: { end: "9 ns" },
});

gmshTest("a coil's resonances are as near to the true ones as the run says", async () => {
  await using scratch = await scratchFolder();
  const { columns, stderr } = await simulate(scratch, inBox(turns));
  const warning = /the coil "coil".*shift its resonances by ([\d.]+) %/;
  assertMatch(stderr, warning);
  const stated = Number(stderr.match(warning)[1]) / 100;
  assertLess(stated, 0.01);
  const { frequency } = await columns("resonances");
  // From verify/references/coil_in_box.py.
  const expected = [1167.7e6, 1518.9e6, 1795.7e6, 2012.7e6];
  assertEquals(frequency.length, expected.length);
  expected.forEach((exact, k) => assertAlmostEquals(frequency[k] / exact, 1, stated));
});

gmshTest("a zigzag is no coil", async () => {
  await using scratch = await scratchFolder();
  const zigzag = Array.from({ length: 9 }, (_, k) => [k % 2 ? 8 : 20, 0, 11 + 10 * k]);
  const { status, stderr } = await runCase(scratch, inBox(zigzag), "--dry-run");
  assertEquals([status, stderr.match(/the coil .*/)], [0, null]);
});

gmshTest("the race's helix is told at least the error that it has against nec2c", async () => {
  const { stderr } = await tetwave("run", packagePath("bench/race/cases/helix.jsonc"), "--dry-run");
  const stated = Number(stderr.match(/directivity may be off by ([\d.]+) %/)[1]);
  assertGreater(stated, 3.4);
  assertLess(stated, 10);
});
