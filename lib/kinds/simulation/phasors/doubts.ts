/** What a finished run's results at chosen frequencies leave in doubt. */
import { formatQuantity } from "../../../case/units.ts";
import { MAIN_LOBE } from "../../../physics/phasors/ringing_fit.ts";
import { NO_ESTIMATE } from "../../../physics/phasors/running_transform.ts";
import { percent } from "../advice/wording.ts";
import type { Model } from "../model.ts";
import type { Resonance } from "../resonances.ts";
import type { NearValues, Pattern, PhasorValues } from "./values.ts";

/** An error of the field that moves a power by 1 %. */
const TOLERATED_ERROR = 5e-3;
const TOLERATED_IMBALANCE = 0.03;

const shown = ({ scales }: Model, frequency: number) =>
  formatQuantity(frequency, "frequency", scales.si, 5);
const ofPort = ({ driven }: Model) => driven === undefined ? "" : ` of port ${driven + 1}`;

function* unsettled(
  model: Model,
  what: string,
  frequencies: number[],
  errors: number[],
  further = "",
) {
  const worst = errors.indexOf(errors.reduce((a, b) => Math.max(a, b)));
  if (errors[worst] <= TOLERATED_ERROR) return;
  const others = errors.filter((error) => error > TOLERATED_ERROR).length - 1;
  const amount = errors[worst] < NO_ESTIMATE ? `about ${percent(errors[worst])}` : "any amount";
  yield `the field has not died down at the end, so ${what}${ofPort(model)} at ` +
    `${shown(model, frequencies[worst])} may be off by ${amount}` +
    `${others > 0 ? `, and by over ${percent(TOLERATED_ERROR)} at ${others} more` : ""}. ` +
    `Make time.end later.${further}`;
}

function* unbalanced(model: Model, patterns: Pattern[]) {
  const imbalance = ({ radiated, flux }: Pattern) => Math.abs(radiated / flux - 1) || 0;
  const worst = patterns.reduce((a, b) => imbalance(b) > imbalance(a) ? b : a);
  if (imbalance(worst) <= TOLERATED_IMBALANCE) return;
  yield `at ${shown(model, worst.frequency)} the power in the far field${
    ofPort(model)
  } differs by ` +
    `${
      percent(imbalance(worst))
    } from the flux out of the device, so the pattern is no better than ` +
    'that. Refine the mesh around the device, or lessen the echo of the boundary: use "pml", make ' +
    "it thicker, or move it further out.";
}

/** Near a small source the stored field dwarfs the radiated one, so its power is a small difference. */
function* overEfficient(model: Model, patterns: Pattern[]) {
  const doubtful = patterns.find(({ flux, accepted }) =>
    accepted !== null && flux > accepted * (1 + TOLERATED_IMBALANCE)
  );
  if (!doubtful) return;
  yield `at ${shown(model, doubtful.frequency)} the source${
    ofPort(model)
  } seems to give less power than ` +
    "leaves the device, so the gain and the efficiency are wrong. The directivity does not rest on that " +
    "power. Make time.end later, refine the mesh, or use f64.";
}

/** Only a case that also finds resonances can be checked like this. */
function* mixedShapes(model: Model, near: NearValues, resonances: readonly Resonance[]) {
  const [from, to] = near.window!;
  for (const frequency of near.frequencies) {
    if (!model.band || frequency < model.band[0] || frequency > model.band[1]) continue;
    const passing = resonances.filter((one) =>
      Math.abs(one.frequency - frequency) * (to - from) < MAIN_LOBE
    );
    if (passing.length === 1) continue;
    const listed = passing.map((one) => shown(model, one.frequency)).join(", ");
    yield passing.length === 0
      ? `the probes show no resonance at ${
        shown(model, frequency)
      }, so its phasor is not the shape ` +
        "of one. Take a frequency from resonances.csv."
      : `the window cannot tell the resonances at ${listed} apart, so the phasor at ` +
        `${shown(model, frequency)} mixes their shapes. Make time.end later.`;
  }
}

export function* doubtsAbout(
  model: Model,
  { near, far }: PhasorValues,
  resonances: readonly Resonance[],
): Generator<string> {
  if (near?.errors) {
    const further = model.network ? "" : ' For the shape of a resonance, set "ringing": true.';
    yield* unsettled(model, "the phasor", near.frequencies, near.errors, further);
  }
  if (near?.window) yield* mixedShapes(model, near, resonances);
  if (!far) return;
  const { patterns } = far;
  const frequencies = patterns.map(({ frequency }) => frequency);
  yield* unsettled(model, "the far field", frequencies, patterns.map(({ error }) => error));
  // Where the run was too short, that is the cause, and it has been named.
  const settled = patterns.filter(({ error }) => error <= TOLERATED_ERROR);
  if (settled.length > 0) yield* unbalanced(model, settled);
  yield* overEfficient(model, settled);
}
