import { assertAlmostEquals, assertEquals, assertLess, assertMatch } from "@std/assert";
import { complex, evaluate } from "mathjs";
import { scratchFolder } from "../../../../../testing/command.ts";
import { hasGmsh, meshingFolder } from "../../../../../testing/gmsh.ts";
import { isNightly } from "../../../../../testing/nightly.ts";
import { faultyCase, runCase, simulate } from "../../../../../testing/simulation.ts";
import { packagePath } from "../../../../base/package_files.ts";

const port = (group, excite) => ({
  lumped: [{ group, direction: [0, group.endsWith("above") ? 1 : -1, 0] }],
  impedance: 150,
  excite,
});
/** The lower half of the line is driven, so the foil has a field on one side. */
const TWO_LINES = {
  kind: "simulation",
  mesh: { file: packagePath("cases/meshes/triplate.msh"), unit: "mm" },
  ports: ["near_below", "far_below", "far_above", "near_above"].map((at, i) => port(at, i === 0)),
  frequencies: ["2 GHz", "5 GHz"],
};

/** S21 of one half, over a plate whose sides carry equal ("coth") or opposite ("tanh") currents. */
function transmission(f, thickness, sides) {
  return evaluate(`
    omega = 2 pi ${f}; mu = 4e-7 pi; gamma = sqrt(i omega mu 1e5)
    metals = gamma / 1e5 * (coth(gamma 9e-6) + ${sides}(gamma ${thickness} / 2))
    series = (i omega mu 1e-3 + metals) / 2e-3
    shunt = i omega 8.8541878e-12 * 2
    theta = 0.03 sqrt(series) sqrt(shunt); z = sqrt(series / shunt) / 150
    2 / (2 cosh(theta) + (z + 1 / z) sinh(theta))
  `).entries.at(-1);
}

// A foil that is not slit holds no magnetic flux, so it must be thin beside the gap as well.
for (const [what, thickness] of [["passes a field", 1.2e-6], ["shields", 1.5e-3]]) {
  Deno.test(`a foil between thin walls ${what} as a plate of its thickness does`, async () => {
    await using scratch = await scratchFolder();
    const strip = { conductivity: 1e5, thickness: 1e3 * thickness };
    const boundaries = { plates: { conductivity: 1e5, thickness: "9 um" }, strip, "*": "pmc" };
    const { columns, stderr } = await simulate(scratch, { ...TWO_LINES, boundaries });
    assertEquals(/strip.* thinner than two skin depths/.test(stderr), thickness < 1e-4);
    assertMatch(
      stderr,
      /"strip" at 2 GHz, .* 5 GHz:\s+surface resistance = .*\s+skin depth = 35.6 µm/,
    );
    const { frequency, to, real, imag } = await columns("s_parameters");
    const rows = [...to.keys()].filter((row) => to[row] === 2 || to[row] === 3);
    assertEquals(rows.length, 4);
    for (const row of rows) {
      const [even, odd] = ["coth", "tanh"].map((sides) =>
        transmission(frequency[row], thickness, sides)
      );
      const scope = { even, odd, sense: to[row] === 2 ? 1 : -1, s: complex(real[row], imag[row]) };
      assertLess(evaluate("abs((even + sense * odd) / 2 - s)", scope), 1e-3);
    }
  });
}

const WIRE = faultyCase("thin_conductor");

Deno.test("a wire thinner than its skin depth is named", { ignore: !hasGmsh }, async () => {
  await using scratch = await meshingFolder();
  const { stderr } = await runCase(scratch, WIRE, "--dry-run");
  assertMatch(stderr, /^warning.*two skin depths.* 6\.7 times too low. Add "thickness": "1.5 µm"/m);
  const high = await runCase(scratch, { ...WIRE, frequencies: ["3000 GHz"] }, "--dry-run");
  assertEquals([high.status, high.stderr.match(/^warning.*/m)], [0, null]);
});

Deno.test("a wire with a thickness has its own resistance", {
  ignore: !hasGmsh || !isNightly,
}, async () => {
  await using scratch = await meshingFolder();
  const skin = { ...WIRE.boundaries.skin, thickness: "1.5 µm" };
  const { columns } = await simulate(scratch, { ...WIRE, boundaries: { skin, sym: "pmc" } });
  const { real, imag } = await columns("s_parameters");
  const quarter = evaluate("50 (1 + s) / (1 - s)", { s: complex(real[0], imag[0]) }).re;
  assertAlmostEquals(quarter / 4, 8e-6 / (1e6 * Math.PI * 1.5e-6 ** 2), 0.01);
});
