/** Starts a simulation from its initial field, or says why that field cannot be one. */
import { total } from "../../base/team.ts";
import { teamOf } from "../../fem/parts/whole.ts";
import { fixSlots } from "../../fem/space.ts";
import type { System } from "../../fem/system.ts";
import { meanValue } from "../../fem/tensor.ts";
import type { Stepper } from "../../scheme/backend.ts";
import type { Engine } from "../../solver/engine.ts";
import { projectInitialField } from "../../solver/initial_state.ts";
import { Starter } from "../../solver/starter.ts";
import type { InitialSurveys } from "./advice/excitations.ts";
import { NEGLIGIBLE, reachInMaterial, reachOnFaces, showReach } from "./advice/initial_field.ts";
import { placed, rounded, showTime } from "./advice/wording.ts";
import type { Model } from "./model.ts";
import { refusingNotFinite } from "./not_finite.ts";

/** What the start needs of a case. The keys of `spec.materials` name the domain's materials. */
export type InitialCase = Pick<Model, "initial" | "source" | "scales" | "domain"> & {
  spec: { materials: object };
};

/** A smaller static part of the rate may come from the mesh alone, as from a faceted wall. */
const NOTABLE_STATIC_SHARE = 0.05;

/** In a conductor the field relaxes in the time ε/σ. With a longer step it flips its sign instead. */
function refuseFastRelaxation(model: InitialCase, surveys: InitialSurveys, step: number): void {
  for (const [index, { epsilon, sigma }] of model.domain.materials.entries()) {
    const relaxation = meanValue(epsilon) / sigma;
    if (step <= relaxation) continue;
    const reach = reachInMaterial(model.domain, surveys, index);
    if (reach.share <= NEGLIGIBLE) continue;
    throw model.source.refuse(
      ["initial"],
      `the initial field reaches into the conductor "${
        Object.keys(model.spec.materials)[index]
      }", ` +
        `with ${showReach(model.domain, reach)}. There it relaxes within ε/σ = ${
          showTime(model, relaxation)
        }, ` +
        `which the time step of ${showTime(model, step)} cannot follow. Keep the field out of ` +
        "that material, or make time.step shorter than ε/σ.",
    );
  }
}

/** Called for a field that has a static part, for which an absorbing face may be the cause. */
function refuseAbsorbingFace(model: InitialCase, surveys: InitialSurveys): void {
  const { domain, source } = model;
  const reach = reachOnFaces(domain, surveys, domain.absorbingFaces);
  if (reach.share <= NEGLIGIBLE) return;
  throw source.refuse(
    ["initial"],
    `the initial field or its rate reaches an absorbing face, with ${
      showReach(model.domain, reach)
    }, and is ` +
      "not a wave that leaves there. Nothing comes in through such a face, so the field would " +
      "break off in a jump that no mesh resolves. Move the field away from the face, or launch " +
      'the wave with a "surface_current" on it.',
  );
}

/** The system without dispersion and sheets, and with its metals perfect, in the same numbering. */
function withoutMedia(system: System): System {
  const { conductingFaces, metalFaces = [] } = system.domain;
  const walls = Uint32Array.from([...conductingFaces, ...metalFaces]).sort();
  const domain = { ...system.domain, conductingFaces: walls, conductions: [] };
  const fixed = fixSlots(domain, system.element, system.space.slots, system.space.size);
  for (const slot of system.space.part?.halo.slots ?? []) fixed[slot] = 1;
  const unknowns = fixed.reduce((free, isFixed) => free - isFixed, fixed.length);
  const space = { ...system.space, fixed, unknowns };
  return { ...system, domain, space, unknowns: total(teamOf(system), unknowns) };
}

/** Writes the stepper's state, leaves it without a drive, and returns any warnings. */
export async function startFromInitialField(
  engine: Engine,
  system: System,
  stepper: Stepper,
  model: InitialCase,
): Promise<string[]> {
  if (!model.initial || !system.domain.conductions?.length) {
    return await startWithoutMedia(engine, system, stepper, model);
  }
  // The field does not reach the media, so they start at rest and take no part in the start.
  const { step } = await Starter.open(system, stepper);
  const plain = withoutMedia(system);
  using operator = await engine.backend.load(plain);
  using plainStepper = await operator.stepper(step);
  const warnings = await startWithoutMedia(engine, plain, plainStepper, model);
  const { u, v } = await plainStepper.readState();
  await stepper.writeState({ u, v });
  return warnings;
}

async function startWithoutMedia(
  { host }: Engine,
  system: System,
  stepper: Stepper,
  model: InitialCase,
): Promise<string[]> {
  if (!model.initial) return [];
  const { code, surveys } = model.initial;
  const { u, momentum, staticShare } = refusingNotFinite(
    model,
    ["initial"],
    () => projectInitialField(host, system, code),
  );
  if (staticShare > NEGLIGIBLE) refuseAbsorbingFace(model, surveys);
  const starter = await Starter.open(system, stepper);
  refuseFastRelaxation(model, surveys, starter.step);
  await starter.start(u, momentum);

  // A field without a rate asks for none, and its charges just relax.
  if (staticShare <= NOTABLE_STATIC_SHARE || surveys.rate.peak.size === 0) return [];
  const message =
    "the initial rate breaks the conservation of charge: ε ∂t E + σ E is not the curl " +
    `of any magnetic field that fits the boundaries. The rest, ${
      rounded(100 * staticShare, 2)
    } % ` +
    "of the whole, would make the field drift or stay for ever, and is left out. Give a field " +
    "that solves Maxwell's equations, or one without t.";
  return [placed(model, ["initial"], message)];
}
