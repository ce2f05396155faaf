/** Reads an initial field and starts a stepper from it, or says why that field cannot be one. */
import {
  curl,
  parseVector,
  timeDerivative,
  type VectorExpression,
} from "../../../../case/expression.ts";
import { fieldCode } from "../../../../case/field_code.ts";
import type { System } from "../../../../fem/system.ts";
import type { InitialCode } from "../../../../physics/initial_field/initial_state.ts";
import { type InitialField, startFromField } from "../../../../physics/initial_field/start.ts";
import { Region } from "../../../../physics/sources/region.ts";
import type { Stepper } from "../../../../scheme/backend.ts";
import type { Engine } from "../../../../solver/engine.ts";
import { explainNotFinite, Survey } from "../../core/formulas.ts";
import type { Quantity } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { percent, showReach } from "../../core/wording.ts";

/** What this needs of a model. */
type Setting = Reader & Pick<Model, "domain" | "materialNames">;

export interface Initial {
  code: InitialCode;
  formulas: Record<"field" | "rate", VectorExpression>;
  surveys: Record<"field" | "rate", Survey>;
}

/** A smaller static or relaxing part may come from the mesh alone, as from a faceted wall. */
const NOTABLE_SHARE = 0.05;
/** A start that spoils more of the field than this is refused. */
const MOST_SPOILT = 0.5;

type Findings = Awaited<ReturnType<typeof startFromField>>;

/** What the steps cannot follow, each with the share of the field that it spoils. */
function* doubtsOf({ domain, materialNames, show }: Setting, findings: Findings) {
  const { step, breakOff, relaxations } = findings;
  if (breakOff) {
    const message = "the initial field or its rate reaches an absorbing face, with " +
      `${
        showReach(domain, breakOff)
      }, and is not a wave that leaves there. Nothing comes in through ` +
      "such a face, so the field breaks off in a jump that no mesh resolves. Move the field away " +
      'from the face, or launch the wave with a "surface_current" on it.';
    yield { message, share: breakOff.share };
  }
  for (const { material, time, reach, share } of relaxations) {
    const message = `the initial field reaches into the conductor "${materialNames[material]}", ` +
      `with ${showReach(domain, reach)}. There ${percent(share)} of the field relaxes within ` +
      `ε/σ = ${show.time(time)}, which the time step of ${show.time(step)} cannot follow. ` +
      "Keep the field out of that material, or make time.step shorter than ε/σ.";
    if (share > NOTABLE_SHARE) yield { message, share };
  }
}

function brokenConservation(share: number): string {
  return "the initial rate breaks the conservation of charge: ε ∂t E + σ E + J is not the curl " +
    `of any magnetic field that fits the boundaries. The rest, ${percent(share)} ` +
    "of the whole, would make the field drift or stay for ever, and is left out. Give a field " +
    "that solves Maxwell's equations, or one without t.";
}

/** Reads the three formulas of the key `initial`, and surveys them on the domain. */
export async function readInitial(
  components: readonly Quantity[],
  model: Setting,
): Promise<Initial> {
  const variables = { x: 1, y: 1, z: 1, t: model.scales.time };
  const field = await parseVector(model.source, ["initial"], components, { variables });
  const rate = timeDerivative(field);
  const region = Region.ofCells(model.domain);
  return {
    code: { field: fieldCode([field, curl(field)]), rate: fieldCode([rate, curl(rate)]) },
    formulas: { field, rate },
    surveys: { field: new Survey(field, region, 0), rate: new Survey(rate, region, 0) },
  };
}

/** Writes the stepper's state, leaves it without a drive, and returns any warnings. */
export async function startFromInitialField(
  engine: Engine,
  system: System,
  stepper: Stepper,
  model: Setting,
  field: InitialField,
): Promise<string[]> {
  const findings = await startFromField(engine, system, stepper, field).catch((error) =>
    Promise.reject(explainNotFinite(model, ["initial"], error))
  );
  const { staticShare } = findings;
  const doubts = [...doubtsOf(model, findings)];
  const grave = doubts.find(({ share }) => share > MOST_SPOILT);
  if (grave) throw model.refuse(["initial"], grave.message);
  const messages = doubts.map(({ message }) => message);
  if (staticShare > NOTABLE_SHARE) messages.push(brokenConservation(staticShare));
  return messages.map((message) => model.placed(["initial"], message));
}
