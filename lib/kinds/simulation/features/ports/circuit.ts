/** What a circuit's designer reads off S. A value is NaN where there is none to be had. */
import {
  type Complex,
  complex,
  divide,
  magnitude,
  multiply,
  phase,
  subtract,
} from "../../../../linalg/complex.ts";
import { impedanceOf } from "../../../../physics/ports/port.ts";
import { entryOf, type NetworkResult, referralsAt } from "./network.ts";

/** A delay is given if it is known to this share of itself, or of the band's shortest period. */
const KNOWN = { ofDelay: 0.02, ofPeriod: 2e-3 };

/** [frequencies] At a driven port's plane, while every other port ends in its reference. */
export function inputImpedances({ matrices, ports, frequencies }: NetworkResult, port: number) {
  const line = ports[port - 1];
  return matrices.map((matrix, k): Complex => {
    // Earlier releases stored only the size of a decaying mode's impedance.
    if (!line.line_impedances && frequencies[k] <= line.cut_off) return complex(NaN, NaN);
    const [{ impedance, reference }] = referralsAt([line], k);
    const own = reference === undefined ? impedance : complex(reference);
    return multiply(own, impedanceOf(entryOf(matrix, [port, port])));
  });
}

/** Where the input's reactance changes its sign, with Z as linear between two frequencies. */
export function inputResonances(network: NetworkResult, port: number) {
  const { frequencies } = network;
  const impedances = inputImpedances(network, port);
  return impedances.slice(1).flatMap((after, k) => {
    const before = impedances[k];
    const share = before.im / (before.im - after.im);
    if (!(share >= 0 && share <= 1)) return [];
    const frequency = frequencies[k] + share * (frequencies[k + 1] - frequencies[k]);
    return { frequency, resistance: before.re + share * (after.re - before.re) };
  });
}

/** [frequencies] There is none below the cut-off, or where the reflection may be total. */
export function standingWaveRatios(network: NetworkResult, port: number): number[] {
  const { matrices, ports, frequencies, error } = network;
  return matrices.map((matrix, k) => {
    const size = magnitude(entryOf(matrix, [port, port]));
    const isKnown = frequencies[k] > ports[port - 1].cut_off && size + error < 1;
    return isKnown ? (1 + size) / (1 - size) : NaN;
  });
}

/** [frequencies] −d(phase)/dω, from S a hair below each frequency. At a null it cannot be told. */
export function groupDelays(network: NetworkResult, entry: [to: number, from: number]): number[] {
  const { frequencies, matrices, nudged, error, driven } = network;
  return frequencies.map((frequency, k) => {
    if (!nudged) return NaN;
    const [here, below] = [matrices[k], nudged.matrices[k]].map((one) => entryOf(one, entry));
    const span = 2 * Math.PI * (frequency - nudged.frequencies[k]);
    const delay = phase(divide(below, here)) / span;
    const size = magnitude(here);
    const ofChange = nudged.errors[driven.indexOf(entry[1] - 1)][k];
    const doubt = (ofChange + magnitude(subtract(here, below)) * error / size) / (size * span);
    const allowed = Math.max(KNOWN.ofDelay * Math.abs(delay), KNOWN.ofPeriod / frequencies.at(-1)!);
    return doubt <= allowed ? delay : NaN;
  });
}
