/** The results of one pass that get an error bar, and which of an earlier pass are the same. */
import { type Complex, complex } from "../../../../linalg/complex.ts";
import { nearest } from "../../core/measures.ts";
import type { RunValues } from "../../core/results.ts";
import type { FarFieldValues } from "../far_field/pattern.ts";
import { entriesOf, networkOf, type PortsValues } from "../ports/network.ts";
import type { Resonance } from "../resonances/finding.ts";
import type { ResonanceValues } from "../resonances/resonances.ts";
import { POWERS } from "./rule.ts";
import { type SensitivityValues, stepReflection } from "./set_up.ts";

/** What a run of a pass stores. */
export type PassValues =
  & RunValues
  & SensitivityValues
  & Partial<PortsValues & ResonanceValues & Pick<FarFieldValues, "phasors">>
  & { pass: number };

/** All is in the case's units, and every error is absolute. */
export interface Quantity {
  kind: "frequency" | "q" | "s" | "impedance" | "far_field";
  /** As "S21". */
  name: string;
  /** Its run, or an impedance's port, and its place among the resonances or the frequencies. */
  run: number;
  index: number;
  frequency: number;
  /** A far field's is its peak. */
  value: Complex;
  /** What is compared between passes: see `Sample`. */
  parts: number[];
  /** What its error is relative to. */
  scale: number;
  power: number;
  /** The mesh's error as one run bounds it, and the errors of the record and of the time step. */
  range: number;
  ofRecord: number;
  ofStep: number;
}

/** A bound on the share by which local steps move a frequency. */
function shiftAt({ local_steps, sensitivity }: PassValues, frequency: number): number {
  return (local_steps?.frequency_shift ?? 0) * (frequency / sensitivity.top) ** 2;
}

const scalar = (value: number) => ({ value: complex(value), parts: [value], scale: value });

function* ofResonances([values]: PassValues[]): Generator<Quantity> {
  for (const [index, one] of values.resonances?.entries() ?? []) {
    const { frequency, q, error, mesh_error = { frequency: 1, q: 1 } } = one;
    const place = { run: 0, index, frequency };
    yield {
      ...place,
      ...scalar(frequency),
      kind: "frequency",
      name: "frequency",
      power: POWERS.usual,
      range: frequency * mesh_error.frequency,
      ofRecord: frequency * error,
      ofStep: frequency * shiftAt(values, frequency),
    };
    if (q === null || one.resolvable_q === null) continue;
    const errors = { range: q * mesh_error.q, ofRecord: 2 * q * q * error, ofStep: 0 };
    yield { ...place, ...scalar(q), kind: "q", name: "Q", power: POWERS.q, ...errors };
  }
}

function* ofNetwork(runs: PassValues[]): Generator<Quantity> {
  if (!runs[0].port) return;
  const network = networkOf(runs as PortsValues[]);
  const { frequencies, matrices, driven, ports } = network;
  for (const { name, from, values: entry } of entriesOf(network)) {
    const run = driven.indexOf(from - 1);
    const values = runs[run];
    for (const [index, value] of entry.entries()) {
      const frequency = frequencies[index];
      const echo = Math.max(matrices[index].mismatch, stepReflection(frequency, values.step));
      yield {
        ...{ kind: "s", name, run, index, frequency, value, parts: [value.re, value.im] },
        scale: 1,
        power: POWERS.usual,
        range: values.mesh_error?.s?.[index] ?? 1,
        ofRecord: network.error,
        ofStep: echo + shiftAt(values, frequency) * values.sensitivity.slopes![index],
      };
    }
  }
  for (const [run, { impedances, cut_off }] of ports.entries()) {
    const range = Math.min(...runs.map(({ mesh_error }) => mesh_error?.impedances?.[run] ?? 1));
    // A lumped port's impedance is given.
    for (const [index, impedance] of range > 0 ? impedances.entries() : []) {
      if (frequencies[index] <= cut_off) continue;
      yield {
        ...{ kind: "impedance", name: `Z${run + 1}`, run, index, frequency: frequencies[index] },
        ...scalar(impedance),
        ...{ power: POWERS.usual, range: impedance * range, ofRecord: 0, ofStep: 0 },
      };
    }
  }
}

function* ofFarFields(runs: PassValues[]): Generator<Quantity> {
  for (const [run, values] of runs.entries()) {
    const name = values.port ? `far field of port ${values.port.driven}` : "far field";
    for (const [index, pattern] of values.phasors?.far?.patterns.entries() ?? []) {
      const { frequency, field, error } = pattern;
      const peak = Math.sqrt(2 * pattern.impedance * pattern.peak.intensity);
      if (!(peak > 0)) continue;
      yield {
        ...{ kind: "far_field", name, run, index, frequency, value: complex(peak), parts: field },
        scale: peak,
        power: POWERS.usual,
        range: peak * (values.mesh_error?.far_field?.[index] ?? 1),
        ofRecord: peak * error,
        ofStep: peak * (shiftAt(values, frequency) + stepReflection(frequency, values.step)),
      };
    }
  }
}

export function quantitiesOf(runs: PassValues[]): Quantity[] {
  return [...ofResonances(runs), ...ofNetwork(runs), ...ofFarFields(runs)];
}

/** Two passes show one mode at most so many times their one-run ranges apart. */
const REACH = 10;

/**
 * [now] The places in `then` of each resonance. Modes keep their order as the mesh changes, even
 * where their shapes swap. Where one has come or gone, each has the nearest, and any copies that it
 * had split into. One that is new has none.
 */
export function matchModes(now: readonly Resonance[], then: readonly Resonance[]): number[][] {
  const rangeOf = ({ error, mesh_error }: Resonance) => error + (mesh_error?.frequency ?? 0);
  const gap = (a: Resonance, b: Resonance) => Math.abs(b.frequency / a.frequency - 1);
  const mayBe = (a: Resonance, b: Resonance) => gap(a, b) <= REACH * (rangeOf(a) + rangeOf(b));
  if (now.length === then.length && now.every((one, k) => mayBe(one, then[k]))) {
    return now.map((_, k) => [k]);
  }
  const successors = then.map((old) => nearest(now, (one) => gap(one, old)));
  return now.map((one) => {
    const closest = nearest(then, (old) => gap(one, old));
    return [...then.keys()]
      .filter((k) => (then[k] === closest || successors[k] === one) && mayBe(one, then[k]));
  });
}
