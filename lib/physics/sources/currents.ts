/** Turns a current J into the load −∂t J of each step. */
import type { Host } from "../../cpu/host.ts";
import type { FieldCode } from "../../fem/field.ts";
import type { LoadForm } from "../../fem/load_form.ts";
import { wholeDomain } from "../../fem/parts/whole.ts";
import { separateInTime } from "../../fem/separation.ts";
import type { System } from "../../fem/system.ts";
import type { Location } from "../../mesh/locate.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { type Load, separatedWindows, type Window } from "../../solver/series.ts";
import { type Pulse, pulseDuration, pulseLoad } from "./pulse.ts";

export interface Dipole {
  kind: "dipole";
  position: Vector3;
  locations: Location[];
  moment: Vector3;
  pulse: Pulse;
}

/** A current J, as the functional v ↦ (J, v). With a pulse, it is this shape times the pulse. */
export interface Current {
  kind: "current";
  form: LoadForm;
  pulse?: Pulse;
}

/** A run of the steps 0, ..., end − 1, of which those from `first` on are still to be made. */
export interface Span {
  step: number;
  first: number;
  end: number;
}

/** A pulse ends exactly. An expression never quite does, and is over below this share of its peak. */
export function quietShare({ pulse }: Pick<Current, "pulse">): number {
  return pulse ? 0 : 1e-9;
}

/**
 * The code of −(J(t + τ/2) − J(t − τ/2)) / τ, with no current before t = 0. Unlike the derivative,
 * it sums over the steps to J exactly, so a current that is switched on at once is right too.
 */
function fallingDifference({ body }: FieldCode, step: number): FieldCode {
  const lines = [
    `const at = (t) => {\n${body}\n};`,
    `const after = at(t + ${step / 2}), before = t > 0 ? at(t - ${step / 2}) : () => {};`,
    "const earlier = [0, 0, 0];",
    "return (x, y, z, out) => {",
    "before(x, y, z, earlier);",
    "after(x, y, z, out);",
    `for (let i = 0; i < 3; i++) out[i] = (earlier[i] - out[i]) / ${step};`,
    "};",
  ];
  return { vectors: 1, body: lines.join("\n") };
}

/** Most sources touch a small part of the mesh. */
function compact(vector: Float64Array): Load {
  const count = vector.reduce((sum, value) => value === 0 ? sum : sum + 1, 0);
  if (count > vector.length / 4) return vector;
  const slots = new Uint32Array(count);
  for (let slot = 0, i = 0; i < count; slot++) {
    if (vector[slot] === 0) continue;
    slots[i] = slot;
    i++;
  }
  return { slots, values: Float64Array.from(slots, (slot) => vector[slot]) };
}

/** The one window of a fixed shape that a pulse drives. */
export function pulseWindow(shape: Load, pulse: Pulse, { step, end }: Span): Window<Load> {
  const amplitude = (n: number) => pulseLoad(pulse, step, n);
  // The load is a second difference, so it lasts a step longer than the pulse.
  const last = Math.min(end - 1, Math.ceil(pulseDuration(pulse) / step) + 1);
  let peak = 0;
  for (let n = 0; n <= last; n++) peak = Math.max(peak, Math.abs(amplitude(n)));
  return { end, vectors: [shape], peaks: [peak], amplitude };
}

/** The windows of a current's load. They are the same wherever the span's `first` lies. */
export function* currentWindows(
  host: Host,
  system: System,
  current: Current,
  span: Span,
): Generator<Window<Load>, void> {
  const assemble = (form: LoadForm, t: number) => compact(host.assembleLoad(system, form, t));
  if (current.pulse) {
    yield pulseWindow(assemble(current.form, 0), current.pulse, span);
  } else {
    const form = { ...current.form, field: fallingDifference(current.form.field, span.step) };
    yield* separatedWindows(
      separateInTime(wholeDomain(system), form, { step: span.step, first: 0, count: span.end }),
      (times) => times.map((t) => assemble(form, t)),
      span.first,
    );
  }
}
