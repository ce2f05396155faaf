/**
 * A port that drives and reads one mode of a guide. A passive sheet ends the guide and absorbs most
 * of what arrives. The field's H × ẑ there is the generator's current less the sheet's, so the
 * mode's voltage and current are both known, and with them its two waves, whatever the sheet reflects.
 */
import { remembered } from "../../base/remembered.ts";
import { applied, inner, spanningBasis } from "../../linalg/combinations.ts";
import {
  add,
  type Complex,
  complex,
  divide,
  fromPolar,
  magnitude,
  multiply,
  phase,
  scale,
  subtract,
} from "../../linalg/complex.ts";
import { type Admittance, admittanceAt } from "../../signal/circuit.ts";
import { fitAdmittance } from "../../signal/passive_fit.ts";
import { type Band, evenly } from "../../signal/spacing.ts";
import { steppedAdmittance } from "../leapfrog.ts";
import { slotsOf } from "./guide/cross_section.ts";
import type { ModalLine } from "./modal_line.ts";
import { type Phasors, type Port, reflectionOf, type Waves } from "./port.ts";

export interface WavePort extends Port {
  /** The largest share of the mode's amplitude that the sheet reflects in the band. */
  reflection: number;
}

/** How well the sheet follows the mode's admittance. Each branch costs a filter in every step. */
const FITS = {
  // Its reflection is taken out of S, and only has to let the run end soon.
  driven: { tolerance: 0.05, mostBranches: 2 },
  undriven: { tolerance: 2e-4, mostBranches: 6 },
};
/** The sheet is fitted from this multiple of the cut-off up. No circuit follows the mode to it. */
const ABOVE_CUT_OFF = 1.05;
/** The readings span the mode's functionals at this many frequencies, to this share of each. */
const SAMPLES = 13;
const SPAN_TOLERANCE = 5e-5;

function memoised<T>(compute: (omega: number) => T): (omega: number) => T {
  const known = new Map<number, T>();
  return (omega) => remembered(known, omega, () => compute(omega));
}

function matchSheet(line: ModalLine, band: Band, isDriven: boolean) {
  const target = memoised((omega) => complex(line.at(omega).matchedSheet));
  return fitAdmittance({ target, band, ...FITS[isDriven ? "driven" : "undriven"] }).admittance;
}

function reflectionAt(line: ModalLine, sheet: Admittance, omega: number): number {
  const matched = complex(line.at(omega).matchedSheet);
  return magnitude(reflectionOf(matched, admittanceAt(sheet, omega)));
}

function weightedSum(weights: number[], values: Complex[]): Complex {
  return values.reduce((sum, value, k) => add(sum, scale(weights[k], value)), complex(0));
}

/** `band` is in cycles, and reaches above the cut-off. */
export function wavePortOf(line: ModalLine, band: readonly number[], isDriven: boolean): WavePort {
  const { section, sheet } = line.guide;
  const [low, high] = band.map((frequency) => 2 * Math.PI * frequency);
  const cutOff = line.cutOff();
  const lowestFitted = Math.min(high, Math.max(low, ABOVE_CUT_OFF * cutOff));
  const admittance = matchSheet(line, [lowestFitted, high], isDriven);
  const reflections = evenly(Math.max(low, cutOff), high, SAMPLES)
    .map((omega) => reflectionAt(line, admittance, omega));

  const drive = line.at((lowestFitted + high) / 2).voltage;
  const samples = evenly(low, high, SAMPLES).map((omega) => line.at(omega));
  const readings = spanningBasis(
    [drive, ...samples.flatMap(({ voltage, electric }) => [voltage, applied(sheet, electric)])],
    SPAN_TOLERANCE,
  );
  const inReadings = (functional: Float64Array) => readings.map((unit) => inner(unit, functional));
  const weightsAt = memoised((omega) => {
    const { admittance, impedance, electric, voltage } = line.at(omega);
    return {
      modeAdmittance: admittance,
      impedance,
      voltage: inReadings(voltage),
      sheetCurrent: inReadings(applied(sheet, electric)),
      generatorCurrent: inner(electric, drive),
    };
  });

  const waves = (phasors: Phasors): Waves => {
    const weights = weightsAt(2 * Math.PI * phasors.frequency);
    const { modeAdmittance } = weights;
    const current = subtract(
      scale(weights.generatorCurrent, phasors.generator),
      multiply(
        steppedAdmittance(admittance, phasors),
        weightedSum(weights.sheetCurrent, phasors.readings),
      ),
    );
    const matched = multiply(modeAdmittance, weightedSum(weights.voltage, phasors.readings));
    const twiceRoot = fromPolar(
      2 * Math.sqrt(magnitude(modeAdmittance)),
      phase(modeAdmittance) / 2,
    );
    return {
      incoming: divide(add(matched, current), twiceRoot),
      outgoing: divide(subtract(matched, current), twiceRoot),
    };
  };
  return {
    conductions: [{ place: { faces: section.faces }, admittance }],
    cutOff: cutOff / (2 * Math.PI),
    reflection: Math.max(...reflections),
    impedance: (frequency) => weightsAt(2 * Math.PI * frequency).impedance,
    line(frequency) {
      const { squaredWavenumber, admittance, impedance } = line.at(2 * Math.PI * frequency);
      const size = Math.sqrt(Math.abs(squaredWavenumber));
      return {
        wavenumber: squaredWavenumber > 0 ? complex(size) : complex(0, -size),
        impedance: fromPolar(impedance, -phase(admittance)),
      };
    },
    hasTerminals: line.hasTerminals,
    couple({ space }) {
      const all = slotsOf(section, space);
      const isOwned = (_: number, i: number) => space.fixed[all[i]] === 0;
      const slots = all.filter(isOwned);
      const owned = (values: Float64Array) => ({ slots, values: values.filter(isOwned) });
      return { drive: owned(drive), readings: readings.map(owned) };
    },
    waves,
  };
}
