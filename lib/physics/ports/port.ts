/**
 * What every kind of port gives to a run. All is in the solver's units, frequencies are in cycles,
 * and time goes as e^(iωt).
 *
 * A port is a termination, which is there in every run, and a generator of current J(t) beside it:
 *
 *     M ü + (the terminations) + K u = dJ/dt · drive.
 */
import type { SheetConduction } from "../../fem/domain.ts";
import type { System } from "../../fem/system.ts";
import { add, type Complex, complex, divide, scale, subtract } from "../../linalg/complex.ts";
import type { SparseVector } from "../../linalg/sparse.ts";

/** How a port meets the unknowns of a system. No vector has an entry in a fixed slot. */
export interface Coupling {
  /** The load of a unit dJ/dt. S is symmetric if this is also the reading of the voltage. */
  drive: SparseVector;
  /** The functionals of the field that are sampled at every step; as a rule, the voltage alone. */
  readings: SparseVector[];
}

/**
 * What one run shows of one port at one frequency. Leapfrog's dispersion has been taken out: these
 * amplitudes solve the equation above exactly, with `steppedAdmittance` for each admittance.
 */
export interface Phasors {
  frequency: number;
  /** The time step τ. */
  step: number;
  /** One for each of the coupling's readings. */
  readings: Complex[];
  /** J, which is zero unless the run drives this port. */
  generator: Complex;
  /** The port whose J is 1. It feeds another on its face too, if their modes change shape. */
  driven?: Port;
}

/** On a real impedance, |incoming|² − |outgoing|² is Re(V I*), the power that enters the device. */
export interface Waves {
  incoming: Complex;
  outgoing: Complex;
}

/** The line that a port continues, at one frequency. */
export interface Line {
  /** β − iα: a wave that enters the device goes as exp(−i · this · z). */
  wavenumber: Complex;
  /** The Z of its waves, which are (V ± Z I) / 2√Z. It is complex on a lossy line. */
  impedance: Complex;
}

export interface Port {
  /** Its termination. It need not be matched: where every port is driven, S = B A⁻¹. */
  conductions: SheetConduction[];
  /** The frequency below which it carries no power. The pulse keeps away from it. */
  cutOff: number;
  /** The impedance that its waves are referred to, or its magnitude if it is complex. */
  impedance(frequency: number): number;
  /** A lumped port has none. */
  line?(frequency: number): Line;
  /** Whether V and I are those of conductors, so that its impedance is one that a circuit sees. */
  hasTerminals: boolean;
  /** A wave port's. Signals of one whose numbers were others mean nothing to it. */
  signature?: number[];
  /** Whether its termination and readings may differ from those of releases without signatures. */
  isRevised?: boolean;
  /** It may be called for several systems on the port's mesh, whose numberings differ. */
  couple(system: System): Coupling;
  /** It must be linear in the readings and the generator. */
  waves(phasors: Phasors): Waves;
}

/** The waves of a voltage and the current into the device, on a real impedance. */
export function powerWaves(voltage: Complex, current: Complex, impedance: number): Waves {
  const drop = scale(impedance, current);
  const factor = 1 / (2 * Math.sqrt(impedance));
  return {
    incoming: scale(factor, add(voltage, drop)),
    outgoing: scale(factor, subtract(voltage, drop)),
  };
}

/** What an impedance reflects on another, or else an admittance but for the sign. */
export function reflectionOf(impedance: Complex, reference = complex(1)): Complex {
  return divide(subtract(impedance, reference), add(impedance, reference));
}

/** The impedance that reflects this, over the reference. */
export function impedanceOf(reflection: Complex): Complex {
  return divide(add(complex(1), reflection), subtract(complex(1), reflection));
}
