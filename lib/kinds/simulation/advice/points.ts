/** Probes and dipoles that lie on a conducting face, or in a conductor. */
import { conductorTests } from "../../../physics/sources/on_conductors.ts";
import type { Model } from "../model.ts";
import { placed } from "./wording.ts";

export function* adviseOnPoints(model: Model): Generator<string> {
  const { domain, probes, sources, spec } = model;
  const { isOnSheet, isShorted } = conductorTests(domain);
  const mend = "Move it slightly off the sheet, to the side that you mean.";
  for (const [i, name] of Object.keys(spec.probes).entries()) {
    if (probes[i].length === 0) {
      const message =
        'the probe lies inside a "pec" volume, where the field is zero. Move it out ' +
        "of the conductor.";
      yield placed(model, ["probes", name], message);
      continue;
    }
    if (!isOnSheet(probes[i])) continue;
    const message =
      "the probe lies on a conducting sheet, where the field jumps. It reads a mean " +
      `of the two sides, or whichever side rounding picks. ${mend}`;
    yield placed(model, ["probes", name], message);
  }
  for (const [i, source] of sources.entries()) {
    if (source.kind !== "dipole") continue;
    const path = ["sources", i, "dipole"];
    if (isOnSheet(source.locations)) {
      const message = "the dipole lies on a conducting sheet. It drives both sides, or whichever " +
        `side rounding picks, and its part along the sheet is shorted. ${mend}`;
      yield placed(model, path, message);
    } else if (isShorted(source)) {
      const message = "the dipole lies along a conducting wall, which shorts it, so it has no " +
        "effect. Move it off the wall, or turn it to stand on the wall.";
      yield placed(model, path, message);
    }
  }
}
