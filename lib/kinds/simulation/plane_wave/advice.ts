/** Whether a run lasts until its plane waves have crossed the bodies. */
import { delayRange } from "../../../physics/sources/plane_wave/wave.ts";
import { pulseDuration } from "../../../physics/sources/pulse.ts";
import { placed, showTime } from "../advice/wording.ts";
import type { Model } from "../model.ts";

/** After this share of its duration, a pulse's envelope is down to 1 %. */
const BULK = 0.75;

export function* adviseOnPassage(model: Model): Generator<string> {
  const { sources, domain, scales, end } = model;
  for (const [i, source] of sources.entries()) {
    if (source.kind !== "plane_wave") continue;
    const duration = pulseDuration(source.pulse);
    const delay = delayRange(domain, source.wave).latest;
    // A pulse that outlasts the run even without its delay has a warning of its own.
    if (duration * scales.time > end || (delay + BULK * duration) * scales.time <= end) continue;
    const message = "the plane wave starts at a corner of the mesh, and has crossed the bodies " +
      `only at t = ${showTime(model, delay + duration)}, which is past time.end. Run for longer.`;
    yield placed(model, ["sources", i, "plane_wave"], message);
  }
}
