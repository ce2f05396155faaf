/** Starts a stepper from an initial field, and finds what the steps cannot follow of it. */
import { total } from "../../base/team.ts";
import type { Domain } from "../../fem/domain.ts";
import { conductorFaces, facesOfKind, withFaces } from "../../fem/face_kinds.ts";
import { teamOf, wholeDomain } from "../../fem/parts/whole.ts";
import { fixSlots } from "../../fem/space.ts";
import type { System } from "../../fem/system.ts";
import { meanValue } from "../../fem/tensor.ts";
import type { Stepper } from "../../scheme/backend.ts";
import type { Engine } from "../../solver/engine.ts";
import { type InitialCode, type InitialState, projectInitialField } from "./initial_state.ts";
import {
  type FieldAndRate,
  holdingFaces,
  NEGLIGIBLE,
  reachInMaterial,
  reachOnFaces,
} from "./reach.ts";
import { stepOf, writeStart } from "./starter.ts";

export interface InitialField {
  code: InitialCode;
  surveys: FieldAndRate;
  /** (J, v) at a time, of the currents that flow from the start. */
  currentAt(system: System, t: number): Float64Array | undefined;
}

/** In steps. A current such as sin(t) / t has no value at t = 0 itself. */
const JUST_AFTER = 1e-9;

/**
 * For each conductor, the share of the field that relaxes in the time ε/σ, as charges and a rate do.
 * With a longer step they flip their signs instead. A field that only diffuses has no such part.
 */
function fastRelaxations(domain: Domain, surveys: FieldAndRate, state: InitialState, step: number) {
  return domain.materials.flatMap(({ epsilon, sigma }, material) => {
    const time = meanValue(epsilon) / sigma;
    if (step <= time) return [];
    const reach = reachInMaterial(domain, surveys, material);
    if (reach.share <= NEGLIGIBLE) return [];
    return [{ material, time, reach, share: state.relaxingShare(material) }];
  });
}

/** The system without dispersion and sheets, and with its metals perfect, in the same numbering. */
function withoutMedia(system: System): System {
  const walls = conductorFaces(system.domain);
  const domain = { ...withFaces(system.domain, "pec", walls), conductions: [] };
  const fixed = fixSlots(domain, walls, system.element, system.space.slots, system.space.size);
  for (const slot of system.space.part?.halo.slots ?? []) fixed[slot] = 1;
  const unknowns = fixed.reduce((free, isFixed) => free - isFixed, fixed.length);
  const space = { ...system.space, fixed, unknowns };
  return { ...system, domain, space, unknowns: total(teamOf(system), unknowns) };
}

async function startWithoutMedia(
  { host }: Engine,
  system: System,
  stepper: Stepper,
  { code, surveys, currentAt }: InitialField,
) {
  const domain = wholeDomain(system);
  const step = await stepOf(system, stepper);
  // A field without a rate asks for none: its charges just relax, and a current acts on top of it.
  const hasRate = surveys.rate.peak.size > 0;
  const onFaces = reachOnFaces(domain, surveys, facesOfKind(domain, "absorbing"));
  const state = projectInitialField(host, system, code, {
    current: hasRate ? currentAt(system, JUST_AFTER * step) : undefined,
    holdingFaces: onFaces.share > NEGLIGIBLE ? holdingFaces(system.domain, surveys) : undefined,
  });
  await writeStart(system, stepper, step, state);
  return {
    step,
    /** Where the field on the absorbing faces is no leaving wave, so that it breaks off. */
    breakOff: state.breaksOff ? onFaces : undefined,
    relaxations: fastRelaxations(domain, surveys, state, step),
    /** The part of the rate that breaks the conservation of charge, and was left out. */
    staticShare: hasRate ? state.staticShare : 0,
  };
}

/** Writes the stepper's state, and leaves it without a drive. */
export async function startFromField(
  engine: Engine,
  system: System,
  stepper: Stepper,
  field: InitialField,
) {
  if (!system.domain.conductions?.length) return startWithoutMedia(engine, system, stepper, field);
  // The field does not reach the media, so they start at rest and take no part in the start.
  const step = await stepOf(system, stepper);
  const plain = withoutMedia(system);
  using operator = await engine.backend.load(plain);
  using plainStepper = await operator.stepper(step);
  const findings = await startWithoutMedia(engine, plain, plainStepper, field);
  const { u, v } = await plainStepper.readState();
  await stepper.writeState({ u, v });
  return findings;
}
