/** Starts a simulation from its initial field, or says why that field cannot be one. */
import type { System } from "../../fem/system.ts";
import { plus } from "../../linalg/combinations.ts";
import type { Reach } from "../../physics/initial_field/reach.ts";
import { type Relaxation, startFromField } from "../../physics/initial_field/start.ts";
import type { Stepper } from "../../scheme/backend.ts";
import type { Engine } from "../../solver/engine.ts";
import { showReach } from "./advice/initial_field.ts";
import { percent, placed, showTime } from "./advice/wording.ts";
import type { Model } from "./model.ts";
import { explainNotFinite, refusingNotFinite } from "./not_finite.ts";

/** What the start needs of a case. The keys of `spec.materials` name the domain's materials. */
export type InitialCase = Pick<Model, "initial" | "source" | "scales" | "domain"> & {
  spec: { materials: object };
  sources?: Model["sources"];
};

/** A smaller static or relaxing part may come from the mesh alone, as from a faceted wall. */
const NOTABLE_SHARE = 0.05;
/** A start that spoils more of the field than this is refused. */
const MOST_SPOILT = 0.5;

/** What the steps cannot follow, and the share of the field that it spoils. */
interface Doubt {
  message: string;
  share: number;
}

function fastRelaxation(model: InitialCase, found: Relaxation, step: number): Doubt {
  const { material, time, reach, share } = found;
  const name = Object.keys(model.spec.materials)[material];
  const message = `the initial field reaches into the conductor "${name}", with ` +
    `${showReach(model.domain, reach)}. There ${
      percent(share)
    } of the field relaxes within ε/σ = ` +
    `${showTime(model, time)}, which the time step of ${showTime(model, step)} cannot follow. ` +
    "Keep the field out of that material, or make time.step shorter than ε/σ.";
  return { message, share };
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
    `of any magnetic field that fits the boundaries. The rest, ${percent(share)} ` +
    "of the whole, would make the field drift or stay for ever, and is left out. Give a field " +
    "that solves Maxwell's equations, or one without t.";
}

/** (J, v) at the time t, of the currents that are formulas of time. A pulse starts from zero. */
function currentAt({ host }: Engine, system: System, model: InitialCase, t: number) {
  const loads = (model.sources ?? []).flatMap((source, i) =>
    source.kind === "current" && !source.pulse
      ? [refusingNotFinite(model, ["sources", i], () => host.assembleLoad(system, source.form, t))]
      : []
  );
  return loads.length > 0 ? loads.reduce((sum, load) => plus(sum, 1, load)) : undefined;
}

/** Writes the stepper's state, leaves it without a drive, and returns any warnings. */
export async function startFromInitialField(
  engine: Engine,
  system: System,
  stepper: Stepper,
  model: InitialCase,
): Promise<string[]> {
  if (!model.initial) return [];
  const { step, breakOff, relaxations, staticShare } = await startFromField(
    engine,
    system,
    stepper,
    {
      ...model.initial,
      currentAt: (plain, t) => currentAt(engine, plain, model, t),
    },
  ).catch((error) => Promise.reject(explainNotFinite(model, ["initial"], error)));
  const doubts = [
    ...breakOff ? [breakAtFace(model, breakOff)] : [],
    ...relaxations.filter(({ share }) => share > NOTABLE_SHARE)
      .map((relaxation) => fastRelaxation(model, relaxation, step)),
  ];
  const grave = doubts.find(({ share }) => share > MOST_SPOILT);
  if (grave) throw model.source.refuse(["initial"], grave.message);
  const messages = doubts.map(({ message }) => message);
  if (staticShare > NOTABLE_SHARE) messages.push(brokenConservation(staticShare));
  return messages.map((message) => placed(model, ["initial"], message));
}
