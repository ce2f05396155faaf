import { assertAlmostEquals, assertEquals, assertLess, assertRejects } from "@std/assert";
import { withEngine } from "../../testing/engine.ts";
import { exactField, meshOf, PAPER_FIELDS } from "../../testing/reference_values.ts";
import { assertNear, linearCombination, mixedDomain } from "../../testing/systems.ts";
import { projectionForm } from "../cpu/host.ts";
import { RunError } from "../base/errors.ts";
import { assembleMatrix } from "../fem/assembled.ts";
import { uniformDomain, VACUUM } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { withFaces } from "../fem/face_kinds.ts";
import { buildSystem } from "../fem/system.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { boundaryFaces } from "../mesh/topology.ts";
import { dot } from "../linalg/dense.ts";
import { multiplySparse } from "../linalg/sparse.ts";
import { measureErrors } from "./manufactured.ts";

const cube = (n) => uniformDomain(cubeMesh("jittered", n));
const systemOn = (domain, name) => buildSystem(domain, createElement({ name }));

function times(matrix, x) {
  const out = new Float64Array(x.length);
  multiplySparse(matrix, out, x);
  return out;
}

Deno.test("the projection solves the assembled system, with tensors and conductors", () =>
  withEngine(async ({ host }) => {
    const field = await exactField(["z * sin(3*y)", "z * exp(x)", "x * y"]);
    for (const name of ["N1", "EJ1", "EJ1*"]) {
      const system = systemOn(mixedDomain(5, false), name);
      const x = host.project(system, field, 0).coefficients;
      const parts = ["mass", "stiffness"].map((
        kind,
      ) => [1, times(assembleMatrix(system, kind), x)]);
      assertNear(
        linearCombination(...parts),
        host.assembleLoad(system, projectionForm(field), 0),
        1e-9,
        name,
      );
    }
  }));

Deno.test("a field of the space is its own projection", () =>
  withEngine(async ({ host }) => {
    // x × (y, 0, 0) and a constant: on the unit cube, ‖E‖² = 1 + 1/9 + 1/5 and ‖curl E‖² = 3.
    const { norms } = host.project(
      systemOn(cube(2), "EJ1*"),
      await exactField(["1", "y*z", "-y^2"]),
      0,
    );
    assertNear(norms, [Math.sqrt(1 + 1 / 9 + 1 / 5), Math.sqrt(3)], 1e-10, "norms");
  }));

Deno.test("the projection's iterations do not grow with the level, with or without a conductor", () =>
  withEngine(async ({ host }) => {
    const field = await exactField(PAPER_FIELDS["non-divergence-free"]);
    const enclosed = (domain) => (withFaces(domain, "pec", boundaryFaces(domain.topology)));
    for (const prepare of [(domain) => domain, enclosed]) {
      const [coarse, fine] = [5, 14].map((n) =>
        host.project(systemOn(prepare(cube(n)), "EJ1*"), field, 0).iterations
      );
      assertLess(fine, 1.2 * coarse);
      assertLess(fine, 130);
    }
  }, 2));

Deno.test("the four-point measure has the ten decimals of an independent implementation", () =>
  withEngine(async (engine) => {
    const domain = uniformDomain(meshOf("cube_h4.msh").mesh);
    for (
      const [name, field, expected] of [
        ["EJ1", "divergence-free", 0.0498918529],
        ["EJ1*", "divergence-free", 0.0524236128],
        ["EJ1", "non-divergence-free", 0.0365096551],
        ["EJ1*", "non-divergence-free", 0.0375355852],
      ]
    ) {
      const problem = { exact: await exactField(PAPER_FIELDS[field]), step: 0.005, end: 0.05 };
      const { curlFourPoint } = await measureErrors(engine, systemOn(domain, name), problem);
      assertAlmostEquals(curlFourPoint, expected, 0.5e-10, `${name}, ${field}: ${curlFourPoint}`);
    }
  }));

Deno.test("every thread count gives the same digits", async () => {
  const exact = await exactField(PAPER_FIELDS["non-divergence-free"]);
  const system = systemOn(cube(9), "EJ1*");
  const digits = (threads) =>
    withEngine(async (engine) => {
      const { l2, curl } = await measureErrors(engine, system, { exact, step: 0.0025, end: 0.2 });
      return [l2, curl];
    }, threads);
  const alone = await digits(1);
  for (const threads of [2, 5]) assertEquals(await digits(threads), alone);
});

Deno.test("a travelling pulse gives the errors of a load and a projection at every step", () =>
  withEngine(async (engine) => {
    const exact = await exactField(["0", "exp(-30 * (x - 6*t)^2)", "sin(x * y * t)"]);
    const system = systemOn(cube(1), "EJ1*");
    const step = 0.01;
    const steps = 60;
    const { host } = engine;
    const terms = [{ vector: 3, pairing: "epsilon" }, { vector: 1, pairing: "curl" }];
    using projector = host.projector(system);
    using operator = await engine.backend.load(system);
    using stepper = await operator.stepper(step);
    const projected = (n) => projector.project(exact, n * step).coefficients;
    await stepper.writeState({
      u: projected(1),
      v: linearCombination([1 / step, projected(1)], [-1 / step, projected(0)]),
    });
    const mass = assembleMatrix(system, "mass");
    const one = Float64Array.of(1);
    let largest = 0;
    for (let n = 1; n < steps; n++) {
      const error = linearCombination([1, projected(n)], [-1, (await stepper.readState()).u]);
      largest = Math.max(largest, Math.sqrt(dot(error, times(mass, error))));
      const load = host.assembleLoad(system, { field: exact, volume: { terms } }, n * step);
      await stepper.setDrive({ loads: [load], references: [], probes: [] });
      await stepper.advance({
        steps: 1,
        loadAmplitudes: one,
        referenceAmplitudes: one,
        energySteps: [],
      });
    }
    const { l2 } = await measureErrors(engine, system, { exact, step, end: steps * step });
    assertAlmostEquals(l2 / largest, 1, 1e-7);
  }));

Deno.test("a zero field has no error, and an unstable run ends with an error", () =>
  withEngine(async (engine) => {
    const system = systemOn(cube(2), "EJ1");
    const zero = await measureErrors(engine, system, {
      exact: await exactField(["0", "0", "0"]),
      step: 0.01,
      end: 1,
    });
    assertEquals([zero.l2, zero.curl], [0, 0]);
    const exact = await exactField(PAPER_FIELDS["divergence-free"]);
    await assertRejects(
      () => measureErrors(engine, system, { exact, step: 1, end: 500 }),
      RunError,
      "finite",
    );
  }));

Deno.test("a field of the space stays exact in a conductor, but for the step's error", () =>
  withEngine(async (engine) => {
    const domain = uniformDomain(cubeMesh("jittered", 2), { ...VACUUM, sigma: 5 });
    const exact = await exactField(["y * sin(t)", "cos(t)", "0"]);
    const span = { exact, step: 0.01, end: 1 };
    const { l2 } = await measureErrors(engine, systemOn(domain, "N1"), span);
    assertLess(l2, span.step ** 2);
  }));
