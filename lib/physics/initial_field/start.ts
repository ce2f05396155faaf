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
  type Reach,
  reachInMaterial,
  reachOnFaces,
} from "./reach.ts";
import { Starter } from "./starter.ts";

export interface InitialField {
  code: InitialCode;
  surveys: FieldAndRate;
  /** (J, v) at a time, of the currents that flow from the start. */
  currentAt(system: System, t: number): Float64Array | undefined;
}

/** A share of the field that relaxes in a material within a time, which is shorter than the step. */
export interface Relaxation {
  material: number;
  time: number;
  reach: Reach;
  share: number;
}

export interface StartFindings {
  step: number;
  /** Where the field on the absorbing faces is no leaving wave, so that it breaks off. */
  breakOff?: Reach;
  relaxations: Relaxation[];
  /** The part of the rate that breaks the conservation of charge, and was left out. */
  staticShare: number;
}

/** In steps. A current such as sin(t) / t has no value at t = 0 itself. */
const JUST_AFTER = 1e-9;

/**
 * In a conductor, charges and a rate relax in the time ε/σ. With a longer step they flip their signs
 * instead. A field that only diffuses there has no such part.
 */
function fastRelaxations(domain: Domain, surveys: FieldAndRate, state: InitialState, step: number) {
  return domain.materials.flatMap(({ epsilon, sigma }, material): Relaxation[] => {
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
): Promise<StartFindings> {
  const domain = wholeDomain(system);
  const starter = await Starter.open(system, stepper);
  const { step } = starter;
  // A field without a rate asks for none: its charges just relax, and a current acts on top of it.
  const hasRate = surveys.rate.peak.size > 0;
  const onFaces = reachOnFaces(domain, surveys, facesOfKind(domain, "absorbing"));
  const state = projectInitialField(host, system, code, {
    current: hasRate ? currentAt(system, JUST_AFTER * step) : undefined,
    holdingFaces: onFaces.share > NEGLIGIBLE ? holdingFaces(system.domain, surveys) : undefined,
  });
  await starter.start(state.u, state.momentum);
  return {
    step,
    breakOff: state.breaksOff ? onFaces : undefined,
    relaxations: fastRelaxations(domain, surveys, state, step),
    staticShare: hasRate ? state.staticShare : 0,
  };
}

/** Writes the stepper's state, and leaves it without a drive. */
export async function startFromField(
  engine: Engine,
  system: System,
  stepper: Stepper,
  field: InitialField,
): Promise<StartFindings> {
  if (!system.domain.conductions?.length) return startWithoutMedia(engine, system, stepper, field);
  // The field does not reach the media, so they start at rest and take no part in the start.
  const { step } = await Starter.open(system, stepper);
  const plain = withoutMedia(system);
  using operator = await engine.backend.load(plain);
  using plainStepper = await operator.stepper(step);
  const findings = await startWithoutMedia(engine, plain, plainStepper, field);
  const { u, v } = await plainStepper.readState();
  await stepper.writeState({ u, v });
  return findings;
}
