/** The poles of a dispersive material: their keys, and the checks of their values. */
import { z } from "zod";
import { branchesOf, type Pole } from "../physics/media/poles.ts";
import type { Admittance } from "../signal/circuit.ts";
import type { CaseSource, KeyPath } from "./source.ts";

/** `quantity` is the schema of a time or a frequency. Signs are checked later, with their cause. */
export function polesSchema<Quantity extends z.ZodType>(quantity: Quantity) {
  const damping = quantity.optional().describe("The damping γ, in cycles: 0 unless given.");
  const pole = z.union([
    z.strictObject({
      debye: z.number().describe("Δε in Δε / (1 + 2πi f τ)."),
      time: quantity.describe("The relaxation time τ."),
    }),
    z.strictObject({
      drude: quantity.describe("The plasma frequency fp in −fp² / (f² − i f γ)."),
      damping,
    }),
    z.strictObject({
      lorentz: z.number().describe("Δε in Δε f0² / (f0² − f² + i f γ)."),
      frequency: quantity.describe("The resonance f0."),
      damping,
    }),
  ]);
  return z.array(pole).optional().describe(
    "Dispersive terms added to `epsilon`, which is then ε∞.",
  );
}

const NEGATIVE_STRENGTH =
  "a negative Δε gives energy to the field, so the medium is not passive. " +
  'Make it positive: it is the permittivity below the pole less that above, and "epsilon" is ε∞.';

/** What is wrong with a negative value of each key. */
const IF_NEGATIVE: Record<string, string> = {
  debye: NEGATIVE_STRENGTH,
  lorentz: NEGATIVE_STRENGTH,
  time: "with a negative relaxation time the polarisation grows, so the medium is not passive. " +
    "Make it positive.",
  damping: "a negative damping is a gain, so the medium is not passive. Make it positive, " +
    "whichever sign of time your formula has.",
  drude: "the plasma frequency is negative. Make it positive.",
  frequency: "the frequency is negative. Make it positive.",
};

const IF_ZERO: Record<string, string> = {
  time: 'a pole that relaxes at once is a constant. Add its Δε to "epsilon" instead.',
  frequency: 'a Lorentz pole at the frequency 0 has no effect. For free charges use "drude".',
};

function checkPole(source: CaseSource, path: KeyPath, pole: Pole): void {
  for (const [key, value] of Object.entries(pole)) {
    if (value < 0) throw source.refuse([...path, key], IF_NEGATIVE[key]);
    if (value === 0 && key in IF_ZERO) throw source.refuse([...path, key], IF_ZERO[key]);
  }
}

/** Refuses a pole that is not passive. `path` is that of the list. */
export function poleAdmittance(
  source: CaseSource,
  path: KeyPath,
  poles: readonly Pole[],
): Admittance {
  poles.forEach((pole, i) => checkPole(source, [...path, i], pole));
  return { capacitance: 0, conductance: 0, branches: poles.flatMap(branchesOf) };
}

/** N1's exact mass has no points at which a polarisation could be stepped on its own. */
export function refuseUnlumped(source: CaseSource, path: KeyPath): never {
  throw source.refuse(
    path,
    'N1 cannot step a material that depends on frequency. Use the element "EJ1" or "EJ1+".',
  );
}
