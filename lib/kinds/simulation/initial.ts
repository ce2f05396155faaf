/** Starts a simulation from its initial field, or says why that field cannot be one. */
import { total } from "../../base/team.ts";
import { teamOf } from "../../fem/parts/whole.ts";
import { fixSlots } from "../../fem/space.ts";
import type { System } from "../../fem/system.ts";
import { meanValue } from "../../fem/tensor.ts";
import {
  type InitialState,
  projectInitialField,
} from "../../physics/initial_field/initial_state.ts";
import { plus, Starter } from "../../physics/initial_field/starter.ts";
import type { Stepper } from "../../scheme/backend.ts";
import type { Engine } from "../../solver/engine.ts";
import type { InitialSurveys } from "./advice/excitations.ts";
import {
  holdingFaces,
  NEGLIGIBLE,
  type Reach,
  reachInMaterial,
  reachOnFaces,
  showReach,
} from "./advice/initial_field.ts";
import { placed, rounded, showTime } from "./advice/wording.ts";
import type { Model } from "./model.ts";
import { refusingNotFinite } from "./not_finite.ts";

/** What the start needs of a case. The keys of `spec.materials` name the domain's materials. */
export type InitialCase = Pick<Model, "initial" | "source" | "scales" | "domain"> & {
  spec: { materials: object };
  sources?: Model["sources"];
};

/** A smaller static or relaxing part may come from the mesh alone, as from a faceted wall. */
const NOTABLE_SHARE = 0.05;
/** A start that spoils more of the field than this is refused. */
const MOST_SPOILT = 0.5;
/** In steps. A current such as sin(t) / t has no value at t = 0 itself. */
const JUST_AFTER = 1e-9;

/** What the steps cannot follow, and the share of the field that it spoils. */
interface Doubt {
  message: string;
  share: number;
}

/**
 * In a conductor, charges and a rate relax in the time ε/σ. With a longer step they flip their signs
 * instead. A field that only diffuses there has no such part.
 */
function* fastRelaxations(
  model: InitialCase,
  surveys: InitialSurveys,
  state: InitialState,
  step: number,
): Generator<Doubt> {
  for (const [index, name] of Object.keys(model.spec.materials).entries()) {
    const { epsilon, sigma } = model.domain.materials[index];
    const relaxation = meanValue(epsilon) / sigma;
    if (step <= relaxation) continue;
    const reach = reachInMaterial(model.domain, surveys, index);
    const share = reach.share > NEGLIGIBLE ? state.relaxingShare(index) : 0;
    if (share <= NOTABLE_SHARE) continue;
    const message = `the initial field reaches into the conductor "${name}", with ` +
      `${showReach(model.domain, reach)}. There ${
        rounded(100 * share, 2)
      } % of the field relaxes ` +
      `within ε/σ = ${showTime(model, relaxation)}, which the time step of ` +
      `${showTime(model, step)} cannot follow. Keep the field out of that material, or make ` +
      "time.step shorter than ε/σ.";
    yield { message, share };
  }
}

function breakAtFace({ domain }: InitialCase, reach: Reach): Doubt {
  const message = "the initial field or its rate reaches an absorbing face, with " +
    `${showReach(domain, reach)}, and is not a wave that leaves there. Nothing comes in through ` +
    "such a face, so the field breaks off in a jump that no mesh resolves. Move the field away " +
    'from the face, or launch the wave with a "surface_current" on it.';
  return { message, share: reach.share };
}

function brokenConservation(share: number): string {
  return "the initial rate breaks the conservation of charge: ε ∂t E + σ E + J is not the curl " +
    `of any magnetic field that fits the boundaries. The rest, ${rounded(100 * share, 2)} % ` +
    "of the whole, would make the field drift or stay for ever, and is left out. Give a field " +
    "that solves Maxwell's equations, or one without t.";
}

/** (J, v) at the time t, of the currents that are formulas of time. A pulse starts from zero. */
function currentAt({ host }: Engine, system: System, model: InitialCase, t: number) {
  const loads = (model.sources ?? []).flatMap((source, i) =>
    "form" in source && !source.pulse
      ? [refusingNotFinite(model, ["sources", i], () => host.assembleLoad(system, source.form, t))]
      : []
  );
  return loads.length > 0 ? loads.reduce((sum, load) => plus(sum, 1, load)) : undefined;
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
  engine: Engine,
  system: System,
  stepper: Stepper,
  model: InitialCase,
): Promise<string[]> {
  if (!model.initial) return [];
  const { code, surveys } = model.initial;
  const starter = await Starter.open(system, stepper);
  // A field without a rate asks for none: its charges just relax, and a current acts on top of it.
  const hasRate = surveys.rate.peak.size > 0;
  const onFaces = reachOnFaces(model.domain, surveys, model.domain.absorbingFaces);
  const causes = {
    current: hasRate ? currentAt(engine, system, model, JUST_AFTER * starter.step) : undefined,
    holdingFaces: onFaces.share > NEGLIGIBLE ? holdingFaces(system.domain, surveys) : undefined,
  };
  const state = refusingNotFinite(
    model,
    ["initial"],
    () => projectInitialField(engine.host, system, code, causes),
  );
  const doubts = [
    ...state.breaksOff ? [breakAtFace(model, onFaces)] : [],
    ...fastRelaxations(model, surveys, state, starter.step),
  ];
  const grave = doubts.find(({ share }) => share > MOST_SPOILT);
  if (grave) throw model.source.refuse(["initial"], grave.message);
  await starter.start(state.u, state.momentum);

  const messages = doubts.map(({ message }) => message);
  if (hasRate && state.staticShare > NOTABLE_SHARE) {
    messages.push(brokenConservation(state.staticShare));
  }
  return messages.map((message) => placed(model, ["initial"], message));
}
