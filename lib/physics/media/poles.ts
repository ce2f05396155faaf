/** The poles of a dispersive material, as circuits. */
import type { Branch } from "../../signal/circuit.ts";

/** Frequencies are in cycles. */
export type Pole =
  | { debye: number; time: number }
  | { drude: number; damping?: number }
  | { lorentz: number; frequency: number; damping?: number };

/** The branch whose admittance is s times the pole's term. A pole without strength has none. */
export function branchesOf(pole: Pole): Branch[] {
  if ("debye" in pole) {
    const { debye, time } = pole;
    return debye > 0 ? [{ inductance: 0, resistance: time / debye, elastance: 1 / debye }] : [];
  }
  const strength = "drude" in pole ? pole.drude ** 2 : pole.lorentz * pole.frequency ** 2;
  if (strength === 0) return [];
  const inductance = 1 / (4 * Math.PI ** 2 * strength);
  const resistance = 2 * Math.PI * (pole.damping ?? 0) * inductance;
  return [{ inductance, resistance, elastance: "drude" in pole ? 0 : 1 / pole.lorentz }];
}
