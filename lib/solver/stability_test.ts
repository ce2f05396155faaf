import { assertAlmostEquals, assertGreater, assertLess } from "@std/assert";
import { denseOf, pencilEigenvalues } from "../../testing/dense.ts";
import { withEngine } from "../../testing/engine.ts";
import { mixedDomain, randomVector } from "../../testing/systems.ts";
import { assembleMatrix } from "../fem/assembled.ts";
import { uniformDomain } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { withFaces } from "../fem/face_kinds.ts";
import { buildSystem } from "../fem/system.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { boundaryFaces } from "../mesh/topology.ts";
import { largestEigenvalue } from "./stability.ts";

const NAMES = ["N1", "EJ1", "EJ1*"];

Deno.test("λmax equals that of a dense solve, down to a mesh with hardly any unknowns", () =>
  withEngine(async (engine) => {
    const box = uniformDomain(cubeMesh("regular", 1));
    for (
      const domain of [mixedDomain(1, false), withFaces(box, "pec", boundaryFaces(box.topology))]
    ) {
      for (const name of NAMES) {
        const system = buildSystem(domain, createElement({ name }));
        const [k, m] = ["stiffness", name === "N1" ? "mass" : "lumped"]
          .map((kind) => denseOf(assembleMatrix(system, kind), system));
        const found = await largestEigenvalue(engine, system, 1e-6);
        assertAlmostEquals(found / pencilEigenvalues(k, m).at(-1), 1, 1e-9, name);
      }
    }
  }));

/** The largest entry of the field, and the energies, over some steps from a random start. */
async function freeRun({ backend }, system, step, steps) {
  using operator = await backend.load(system);
  using stepper = await operator.stepper(step);
  await stepper.writeState({ u: randomVector(system, 1), v: new Float64Array(system.space.size) });
  const none = new Float64Array(0);
  const energySteps = [0, steps >> 1, steps - 1];
  const { energies } = await stepper.advance({
    steps,
    loadAmplitudes: none,
    referenceAmplitudes: none,
    energySteps,
  });
  return { energies, largest: Math.max(...(await stepper.readState()).u.map(Math.abs)) };
}

Deno.test("leapfrog keeps its energy at 0.99 of 2/√λmax and blows up at 1.01", () =>
  withEngine(async (engine) => {
    for (const name of NAMES) {
      const system = buildSystem(mixedDomain(2, false), createElement({ name }));
      const limit = 2 / Math.sqrt(await largestEigenvalue(engine, system, 1e-6));
      const stable = await freeRun(engine, system, 0.99 * limit, name === "N1" ? 400 : 5000);
      assertLess(stable.largest, 100, name);
      for (const energy of stable.energies) {
        assertAlmostEquals(energy / stable.energies[0], 1, 1e-10, name);
      }
      assertGreater((await freeRun(engine, system, 1.01 * limit, 200)).largest, 1e15, name);
    }
  }));
