import { assertAlmostEquals } from "@std/assert";
import { packagePath } from "../lib/base/package_files.ts";
import { readCaseFile } from "../lib/case/source.ts";
import { resolveCase } from "../lib/kinds/kinds.ts";
import { mieCrossSection } from "./mie.ts";
import { assertNear } from "./systems.ts";

const RADIUS = 0.01;
const kaAt = (gigahertz) => 2 * Math.PI * gigahertz * 1e9 * RADIUS / 299792458;

Deno.test("Mie's series gives a conducting ball's known backscatter", () => {
  for (const [gigahertz, known] of [[2, 0.26771], [5, 3.64647], [10, 1.42758]]) {
    assertAlmostEquals(mieCrossSection(kaAt(gigahertz), "pec", 180, 0), known, 1e-5);
  }
});

Deno.test("a small glass ball scatters as Rayleigh's dipole does", () => {
  const ka = 0.01;
  const peak = 4 * ka ** 4 * ((2.25 - 1) / (2.25 + 2)) ** 2;
  assertAlmostEquals(mieCrossSection(ka, 1.5, 90, 90) / peak, 1, 1e-3);
  assertAlmostEquals(mieCrossSection(ka, 1.5, 60, 0) / peak, 1 / 4, 1e-3);
});

for (const [name, index] of [["mie_metal", "pec"], ["mie_glass", 1.5]]) {
  Deno.test(`the values of ${name} are those of the series`, async () => {
    const { spec } = resolveCase(await readCaseFile(packagePath(`cases/${name}.jsonc`)));
    const { theta, phi } = spec.far_field;
    for (const { at, values } of spec.expect.slice(0, 2)) {
      const series = theta.flatMap((polar) =>
        phi.map((azimuth) =>
          Math.PI * RADIUS ** 2 * mieCrossSection(kaAt(parseFloat(at)), index, polar, azimuth)
        )
      );
      assertNear(values, series, 1e-4, at);
    }
  });
}
