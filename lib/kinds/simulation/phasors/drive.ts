/** The signal in time that a run's transforms are divided by. All is in the solver's units. */
import type { KeyPath } from "../../../case/source.ts";
import { portPulseTop } from "../../../physics/ports/port_pulse.ts";
import { pulseLevel, pulseTop } from "../../../physics/sources/pulse.ts";
import { endOfPulse } from "../../../physics/sources/source.ts";
import { placed, showFrequency } from "../advice/wording.ts";
import type { Setting } from "./setting.ts";

/** Where the sources have ended in time and in frequency. */
export interface Reach {
  duration: number;
  /** Infinite if the sources may hold any frequency. */
  top: number;
}

/** A spectrum below these shares of its peak gets a warning, or is refused. */
const LEVEL = { weak: 1e-3, empty: 1e-6 };

/** A formula of t, or an initial field, may hold any frequency, and counts as ended from the start. */
export function reachOf({ network, sources, initial, domain }: Setting): Reach {
  if (network) return { duration: network.pulse.duration, top: portPulseTop(network.pulse) };
  const tops = sources.map(({ pulse }) => pulse ? pulseTop(pulse) : Infinity);
  return {
    duration: Math.max(0, ...sources.map((source) => endOfPulse(domain, source))),
    top: initial ? Infinity : Math.max(0, ...tops),
  };
}

/** Refuses sources that do not share one spectrum. `mend` is a further way out. */
export function checkCommonPulse(
  { source, sources, initial, network }: Setting,
  key: string,
  mend = "",
) {
  if (network) return;
  const why = `"${key}" is the answer to a steady source, and is divided by that source's spectrum`;
  if (initial) {
    throw source.refuse(["initial"], `${why}. An initial field has none: use a source.${mend}`);
  }
  if (sources.length === 0) throw source.refuse([key], `${why}. Add "sources" or "ports".`);
  if (sources.length > 1 && sources.some((one) => one.kind === "plane_wave")) {
    throw source.refuse(
      ["sources"],
      `${why}, so a plane wave has to be the only one. Use a case for each.`,
    );
  }
  const first = sources[0].pulse;
  for (const [i, { pulse }] of sources.entries()) {
    if (!pulse) {
      throw source.refuse(["sources", i], `${why}. Give it a "pulse" in place of t.${mend}`);
    }
    if (pulse.frequency === first!.frequency && pulse.bandwidth === first!.bandwidth) continue;
    throw source.refuse(["sources", i, "pulse"], `${why}. Give all sources the same pulse.`);
  }
}

/** Refuses a frequency that no source holds, and warns of one that they hardly hold. */
export function checkSpectrum(model: Setting, path: KeyPath, frequencies: number[]): string[] {
  const { source, network, sources, scales, initial } = model;
  if (network) {
    const [low, high] = [0, -1].map((end) => network.frequencies.at(end)! * scales.time);
    const outside = frequencies.find((frequency) => frequency < low || frequency > high);
    if (outside === undefined) return [];
    throw source.refuse(
      path,
      `${showFrequency(model, outside)} is outside the band that the ports' pulse is made for, ` +
        `${showFrequency(model, low)} to ${
          showFrequency(model, high)
        }. Widen the case's "frequencies".`,
    );
  }
  if (initial || sources.some(({ pulse }) => !pulse)) return [];
  const [{ frequency, level }] = frequencies.map((frequency) => {
    const level = Math.max(0, ...sources.map(({ pulse }) => pulseLevel(pulse!, frequency)));
    return { frequency, level };
  }).sort((a, b) => a.level - b.level);
  if (level >= LEVEL.weak) return [];
  const shown = showFrequency(model, frequency);
  const mend = "Move the pulse's frequency there, or widen its bandwidth.";
  if (level < LEVEL.empty) {
    throw source.refuse(path, `the pulse has no energy at ${shown}. ${mend}`);
  }
  const message = `the pulse has almost no energy at ${shown}: its spectrum there is ` +
    `${level.toExponential(0)} of its peak, so every error is magnified by as much. ${mend}`;
  return [placed(model, path, message)];
}
