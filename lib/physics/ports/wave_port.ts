/**
 * Ports that drive and read one mode of a guide each. A passive sheet ends the guide and absorbs most
 * of what arrives. The field's H × ẑ there is the generator's current less the sheet's, so a mode's
 * voltage and current are both known, and with them its two waves, whatever the sheet reflects.
 */
import { remembered } from "../../base/remembered.ts";
import { inner, plus, spanningBasis } from "../../linalg/combinations.ts";
import {
  add,
  complex,
  divide,
  magnitude,
  multiply,
  scale,
  squareRoot,
  subtract,
} from "../../linalg/complex.ts";
import {
  bilinear,
  complexDot,
  splitApplied,
  splitOf,
  type SplitVector,
} from "../../linalg/complex_arrays.ts";
import { type Admittance, admittanceAt } from "../../signal/circuit.ts";
import { fitAdmittance } from "../../signal/passive_fit.ts";
import { evenly } from "../../signal/spacing.ts";
import { steppedAdmittance } from "../leapfrog.ts";
import { slotsOf } from "./guide/cross_section.ts";
import { hasPlainMedia } from "./guide/filling.ts";
import type { ModalLine } from "./modal_line.ts";
import { type Phasors, type Port, reflectionOf, type Waves } from "./port.ts";

export interface WavePort extends Port {
  /** The largest share of the mode's amplitude that the sheet reflects in the band. */
  reflection: number;
}

/** A line's band reaches above its cut-off. */
export interface Feed {
  line: ModalLine;
  isDriven: boolean;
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

function lowestFitted(line: ModalLine): number {
  return Math.min(line.span.highest, Math.max(line.span.lowest, ABOVE_CUT_OFF * line.cutOff()));
}

/** It suits the lines that are not driven, if there are any, since their echo stays in S. */
function matchSheet(feeds: readonly Feed[]): Admittance {
  const idle = feeds.filter(({ isDriven }) => !isDriven);
  const lines = (idle.length > 0 ? idle : feeds).map(({ line }) => line);
  const target = memoised((omega) =>
    scale(1 / lines.length, lines.map((line) => line.at(omega).matchedSheet).reduce(add))
  );
  return fitAdmittance({
    target,
    band: [Math.max(...lines.map(lowestFitted)), lines[0].span.highest],
    ...FITS[idle.length > 0 ? "undriven" : "driven"],
  }).admittance;
}

function reflectionAt(line: ModalLine, sheet: Admittance, omega: number): number {
  return magnitude(reflectionOf(line.at(omega).matchedSheet, admittanceAt(sheet, omega)));
}

/** `drives` has the load of each port on the face, and gains this one's. */
function wavePortOf(
  line: ModalLine,
  admittance: Admittance,
  drives: Map<Port, Float64Array>,
): WavePort {
  const { curve: { guide: { section, sheet } }, span: { lowest, highest } } = line;
  const cutOff = line.cutOff();
  const reflections = evenly(Math.max(lowest, cutOff), highest, SAMPLES)
    .map((omega) => reflectionAt(line, admittance, omega));

  const drive = line.at((lowestFitted(line) + highest) / 2).voltage.re;
  const functionals = evenly(lowest, highest, SAMPLES).map((omega) => line.at(omega))
    .flatMap(({ voltage, electric }) => [voltage, splitApplied(sheet, electric)]);
  // A small imaginary part need not be held to a share of its own size.
  const readings = spanningBasis(
    [drive, ...functionals.flatMap(({ re, im }) => [re, plus(re, 1, im)])],
    SPAN_TOLERANCE,
  );
  const inReadings = ({ re, im }: SplitVector) =>
    readings.map((unit) => complex(inner(unit, re), inner(unit, im)));
  const weightsAt = memoised((omega) => {
    const { admittance, wavenumber, impedance, electric, voltage } = line.at(omega);
    return {
      modeAdmittance: admittance,
      line: { wavenumber, impedance },
      voltage: inReadings(voltage),
      sheetCurrent: inReadings(splitApplied(sheet, electric)),
      generatorCurrents: new Map(
        [...drives].map(([port, load]) => [port, bilinear(electric, splitOf(load))]),
      ),
    };
  });

  const waves = (phasors: Phasors): Waves => {
    const { modeAdmittance, generatorCurrents, ...weights } = weightsAt(
      2 * Math.PI * phasors.frequency,
    );
    const { driven = port, generator, readings } = phasors;
    const supplied = driven === port
      ? multiply(generatorCurrents.get(port)!, generator)
      : generatorCurrents.get(driven);
    const current = subtract(
      supplied ?? complex(0),
      multiply(steppedAdmittance(admittance, phasors), complexDot(weights.sheetCurrent, readings)),
    );
    const matched = multiply(modeAdmittance, complexDot(weights.voltage, readings));
    const twiceRoot = scale(2, squareRoot(modeAdmittance));
    return {
      incoming: divide(add(matched, current), twiceRoot),
      outgoing: divide(subtract(matched, current), twiceRoot),
    };
  };
  const pattern = drive.map((_, i) => Math.sin(i));
  const port: WavePort = {
    // The face has one termination, which its first port brings.
    conductions: drives.size === 0 ? [{ place: { faces: section.faces }, admittance }] : [],
    cutOff: cutOff / (2 * Math.PI),
    reflection: Math.max(...reflections),
    impedance: (frequency) => magnitude(weightsAt(2 * Math.PI * frequency).line.impedance),
    line: (frequency) => weightsAt(2 * Math.PI * frequency).line,
    hasTerminals: line.hasTerminals,
    signature: [...reflections, ...readings.map((unit) => inner(unit, pattern))],
    isRevised: !line.curve.keepsShape || !hasPlainMedia(line.guide) || !!line.choice.potentials,
    couple({ space }) {
      const all = slotsOf(section, space);
      const isOwned = (_: number, i: number) => space.fixed[all[i]] === 0;
      const slots = all.filter(isOwned);
      const owned = (values: Float64Array) => ({ slots, values: values.filter(isOwned) });
      return { drive: owned(drive), readings: readings.map(owned) };
    },
    waves,
  };
  drives.set(port, drive);
  return port;
}

/** The ports of one face. Their lines are of one guide, and carry no power with each other. */
export function wavePortsOf(feeds: readonly Feed[]): WavePort[] {
  const admittance = matchSheet(feeds);
  const drives = new Map<Port, Float64Array>();
  return feeds.map(({ line }) => wavePortOf(line, admittance, drives));
}
