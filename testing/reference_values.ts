/** The values of an independent NumPy/SciPy implementation, as checks that any engine can run. */
import { assertAlmostEquals, assertEquals } from "@std/assert";
import { parseExpression } from "../lib/case/expression.ts";
import { exactSolutionCode } from "../lib/case/field_code.ts";
import { uniformDomain, VACUUM } from "../lib/fem/domain.ts";
import { createElement } from "../lib/fem/element.ts";
import { buildSystem } from "../lib/fem/system.ts";
import { cubeMesh } from "../lib/mesh/cube.ts";
import { readGmsh } from "../lib/mesh/gmsh/read.ts";
import { measureErrors } from "../lib/solver/manufactured.ts";
import { largestEigenvalue } from "../lib/solver/stability.ts";
import values from "../testdata/values.json" with { type: "json" };
import valuesPlus from "../testdata/values_plus.json" with { type: "json" };

export const PAPER_FIELDS = {
  "divergence-free": ["-cos(t) * sin(pi*x) * cos(pi*y)", "cos(t) * cos(pi*x) * sin(pi*y)", "0"],
  "non-divergence-free": ["-cos(t) * sin(pi*x) * cos(pi*y)", "cos(t) * cos(pi*x) * cos(pi*y)", "0"],
};

export async function exactField(components) {
  return exactSolutionCode(await Promise.all(components.map((text) => parseExpression(text))));
}

export function meshOf(setting) {
  const cells = setting.match(/(\d+) cells/)?.[1];
  if (cells) return { mesh: cubeMesh("regular", Number(cells)), h: 1 / Number(cells) };
  const [file, inverseH] = setting.match(/cube_h(\d+)\.msh/);
  const bytes = Deno.readFileSync(new URL(`../testdata/${file}`, import.meta.url));
  return { mesh: readGmsh(bytes, file).mesh, h: 1 / Number(inverseH) };
}

const tensorOf = (m) => [m[0][0], m[1][1], m[2][2], m[0][1], m[0][2], m[1][2]];

function assertRelative(actual, expected, tolerance, what) {
  assertAlmostEquals(actual, expected, tolerance * expected, what);
}

/** One entry for each mesh and element of the two files: `{ name, element, check(engine) }`. */
export const REFERENCE_CASES = [values, valuesPlus].flatMap(Object.entries).flatMap(
  ([setting, { epsilon, mu, ...elements }]) =>
    Object.entries(elements).map(([element, expected]) => ({
      name: `${element} on ${setting}`,
      element,
      async check(engine) {
        const { mesh, h } = meshOf(setting);
        const material = epsilon
          ? { epsilon: tensorOf(epsilon), mu: tensorOf(mu), sigma: 0 }
          : VACUUM;
        const [name, gamma] = element.split(", gamma ");
        const spec = { name, gamma: gamma && Number(gamma) };
        const system = buildSystem(uniformDomain(mesh, material), createElement(spec));
        if (expected.dofs) assertEquals(system.unknowns, expected.dofs);
        if (expected.lambdaMax) {
          const lambda = await largestEigenvalue(engine, system, 1e-6);
          assertRelative(lambda, expected.lambdaMax, 1e-6, "λmax");
          assertRelative(1 / (h * Math.sqrt(lambda)), expected.cfl, 1e-6, "c");
        }
        for (const [field, components] of Object.entries(PAPER_FIELDS)) {
          const exact = await exactField(components);
          const errors = await measureErrors(engine, system, { exact, step: 0.02 * h, end: 2 });
          assertRelative(errors.l2, expected[field].l2, 1e-4, `${field} l2`);
          assertRelative(errors.curl, expected[field].curl, 1e-4, `${field} curl`);
        }
      },
    })),
);
