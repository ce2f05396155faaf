import { assertAlmostEquals } from "@std/assert";
import { scratchFolder } from "../../../../../testing/command.ts";
import { gmshTest } from "../../../../../testing/gmsh.ts";
import { simulate } from "../../../../../testing/simulation.ts";
import { inductanceOf, wireLine } from "../../../../../testing/wire_line.ts";

const RADIUS = 0.002;
const slab = (group, from, to) => ({ group, box: [[-0.5, -0.5, from], [0.5, 0.5, to]] });
const sheet = (z) => slab("ground", z, z);

async function reactanceOf(shapes, frequency, more = {}) {
  const { spec } = wireLine(RADIUS);
  await using scratch = await scratchFolder();
  const { columns } = await simulate(scratch, {
    ...spec,
    mesh: { ...spec.mesh, shapes },
    frequencies: [frequency],
    ...more,
  });
  return (await columns("input_impedance")).imag[0];
}

const { piece } = wireLine(RADIUS, { x: 0.1 });
const MONOPOLE = [piece("line", 0, 0.75), piece("feed", 0, 0.1)];

gmshTest("a monopole on a sheet that fills the box is that on a wall", async () => {
  const onWall = await reactanceOf([slab("air", 0, 1.1), ...MONOPOLE], 0.15);
  const shapes = [slab("air", 0, 1.1), slab("board", -0.3, 0), sheet(0), ...MONOPOLE];
  const materials = { air: {}, board: { epsilon: 4 } };
  const settings = { materials, boundaries: { line: "pec", ground: "pec" } };
  const through = [piece("line", -0.3, 0), ...shapes];
  for (const own of [shapes, through]) {
    assertAlmostEquals(await reactanceOf(own, 0.15, settings) / onWall, 1, 0.02);
  }
});

gmshTest(
  "a loaded probe between two sheets has the inductance of its line and its load",
  async () => {
    const [height, frequency] = [0.2, 0.02];
    const shapes = [slab("air", -0.3, 0.5), slab("board", 0, height), sheet(0), sheet(height)];
    const probe = [piece("load", 0, height / 2), piece("feed", height / 2, height)];
    const reactance = await reactanceOf([...shapes, ...probe], frequency, {
      materials: { air: {}, board: { epsilon: 2 } },
      boundaries: { ground: "pec", load: { inductance: 0.05 } },
    });
    const inductance = height * inductanceOf(RADIUS, 0.1) + 0.05;
    assertAlmostEquals(reactance / (2 * Math.PI * frequency * inductance), 1, 0.01);
  },
);
