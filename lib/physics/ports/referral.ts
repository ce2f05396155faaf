/** Refers a port's waves to another plane, and to another impedance. */
import {
  add,
  type Complex,
  complex,
  divide,
  fromPolar,
  magnitude,
  multiply,
  phase,
  subtract,
} from "../../linalg/complex.ts";
import { powerWaves, type Waves } from "./port.ts";

/** One port at one frequency. The two impedances have any one unit. */
export interface Referral {
  /** That of the port's own waves, (V ± Z I) / 2√Z. */
  impedance: Complex;
  /** The line's wavenumber times the distance by which the plane moves into the device. */
  travel?: Complex;
  /** The resistance that takes the place of `impedance`. */
  reference?: number;
}

function moved({ incoming, outgoing }: Waves, travel: Complex): Waves {
  const passage = fromPolar(Math.exp(travel.im), -travel.re);
  return { incoming: multiply(incoming, passage), outgoing: divide(outgoing, passage) };
}

function renormalised({ incoming, outgoing }: Waves, impedance: Complex, reference: number): Waves {
  const root = fromPolar(Math.sqrt(magnitude(impedance)), phase(impedance) / 2);
  const voltage = multiply(add(incoming, outgoing), root);
  return powerWaves(voltage, divide(subtract(incoming, outgoing), root), reference);
}

/** The plane moves first, since it moves along the port's own line. */
export function referred(waves: Waves, { impedance, travel, reference }: Referral): Waves {
  const atPlane = travel ? moved(waves, travel) : waves;
  return reference === undefined ? atPlane : renormalised(atPlane, impedance, reference);
}

/**
 * The most that referring magnifies an error of a passive S. A line's decay is undone there and
 * back, and a change of impedance counts as its standing wave ratio.
 */
export function magnification(referrals: readonly Referral[]): number {
  const factors = referrals.map(({ impedance, travel, reference }) => {
    const ofPlane = Math.exp(2 * Math.max(0, -(travel?.im ?? 0)));
    if (reference === undefined) return ofPlane;
    const sizes = [add, subtract].map((join) => magnitude(join(impedance, complex(reference))));
    return ofPlane * (sizes[0] + sizes[1]) ** 2 / (4 * reference * magnitude(impedance));
  });
  return Math.max(...factors);
}

/**
 * The error of a referred S, from that of the ports' own S and the relative ones of their lines.
 * A plane that moves in takes away a piece of the mesh's line, whose error is in `error` already.
 */
export function referredError(
  error: number,
  referrals: readonly Referral[],
  ofLines: readonly number[],
): number {
  const added = referrals.map(({ travel, reference }, i) =>
    ofLines[i] * ((reference === undefined ? 0 : 1) + 2 * Math.max(0, -(travel?.re ?? 0)))
  );
  return error * magnification(referrals) + Math.max(...added);
}
