/** What every backend must do, checked against assembled matrices and the scheme's own laws. */
import { createElement } from "../lib/fem/element.ts";
import { buildSystem, type System } from "../lib/fem/system.ts";
import type { Backend } from "../lib/scheme/backend.ts";
import { bendHalf, bentMesh } from "./curved.ts";
import { mixedDomain } from "./systems.ts";
import { type Subject, TOLERANCES } from "./conformance/subject.ts";
import {
  checkBatching,
  checkEnergy,
  checkLanczos,
  checkProduct,
  checkScale,
  checkSteps,
} from "./conformance/steps.ts";
import {
  checkConductions,
  checkLayer,
  checkLocalSteps,
  conductionsFor,
  withLayer,
  withLocalSteps,
} from "./conformance/features.ts";

/** Runs the suite as steps of a test. */
export async function checkConformance(test: Deno.TestContext, backend: Backend): Promise<void> {
  const tolerance = TOLERANCES[backend.description.precision];
  for (const spec of [{ name: "EJ1" }, { name: "EJ1*", gamma: 2 }, { name: "N1" }] as const) {
    const element = createElement(spec);
    // One run is long enough for a backend to cut it into pieces of its own.
    const steps = spec.name === "EJ1" ? 4200 : 12;
    const on = (domain: System["domain"]): Subject => (
      { backend, tolerance, system: buildSystem(domain, element) }
    );
    // Five cells a side make several patches and several workgroups of each kind.
    const lossless = mixedDomain(5, false);
    const lossy = mixedDomain(5, true);
    const small = mixedDomain(2, true);
    const bent = (domain: System["domain"]) => ({
      ...domain,
      mesh: bentMesh(domain.mesh, bendHalf),
    });
    const conducting = (domain: System["domain"]) => (
      { ...domain, conductions: conductionsFor(domain, element.lumped) }
    );
    const check = (name: string, action: () => Promise<void>) =>
      test.step(`${spec.name}: ${name}`, action);
    await check("K x equals the assembled product", () => checkProduct(on(lossless)));
    await check("a step and its observations are the scheme's", () => checkSteps(on(lossless)));
    await check("so are those of a damped step", () => checkSteps(on(lossy)));
    await check("and those on curved cells", () => checkSteps(on(bent(mixedDomain(3, true)))));
    await check("batches and restarts change no digit", () => checkBatching(on(small), steps));
    await check(
      "the energy is conserved",
      () => checkEnergy(on(mixedDomain(2, false)), Math.min(steps, 1000), false),
    );
    await check("damping takes energy in every step", () => checkEnergy(on(small), 12, true));
    if (spec.name === "EJ1*") continue;
    await check("filters follow their circuits", () => checkConductions(on(conducting(lossy))));
    await check(
      "nanometres and huge fields are as good as 1",
      () => checkScale(on(small), 1e-9, 1e30),
    );
    await check("so are light years and tiny fields", () => checkScale(on(small), 1e16, 1e-30));
    if (!element.lumped) continue;
    await check(
      "a matched layer is the stretched equation",
      () => checkLayer(on(withLayer(mixedDomain(3, true)))),
    );
    const local = withLocalSteps(on(bent(lossy)));
    await check("Lanczos follows its recurrence", () => checkLanczos(on(lossless)));
    await check("also with local steps", () => checkLanczos(local));
    await check("and on the deep tetrahedra alone", () => checkLanczos(local, 1));
    await check("a local step is the scheme's", () => checkLocalSteps(local));
    await check(
      "restarts keep the filters, the layer and the local steps",
      () => checkBatching(withLocalSteps(on(withLayer(conducting(mixedDomain(3, true))))), 12),
    );
  }
}
