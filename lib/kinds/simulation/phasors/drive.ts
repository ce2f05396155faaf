/** The signal in time that a run's transforms are divided by. All is in the solver's units. */
import type { KeyPath } from "../../../case/source.ts";
import type { Domain } from "../../../fem/domain.ts";
import { add, type Complex, complex, fromPolar } from "../../../linalg/complex.ts";
import {
  delayAt,
  type IncidentWave,
  latestDelay,
} from "../../../physics/sources/plane_wave/wave.ts";
import { type Pulse, pulseDuration, pulseLoad } from "../../../physics/sources/pulse.ts";
import { placed, showFrequency } from "../advice/wording.ts";
import type { Source } from "../sources.ts";
import type { Setting } from "./setting.ts";

/** Where the sources have ended in time and in frequency. */
export interface Reach {
  duration: number;
  /** Infinite if the sources may hold any frequency. */
  top: number;
}

/** A Gaussian pulse's spectrum is below 1e-7 from so many bandwidths above its centre. */
const GAUSSIAN_REACH = 2.5;
/** The ports' pulse is below 3e-5 from so many cycles a duration above its carrier. */
const KAISER_REACH = 6;
/** A spectrum below these shares of its peak gets a warning, or is refused. */
const LEVEL = { weak: 1e-3, empty: 1e-6 };
const LEVEL_SAMPLES = 200;

/** A plane wave acts until its pulse has left the cells that hold the total field. */
function durationOf(domain: Domain, source: Source): number {
  if (!("wave" in source)) return source.pulse ? pulseDuration(source.pulse) : 0;
  return latestDelay(domain.mesh, source.wave) + pulseDuration(source.pulse);
}

/** A formula of t, or an initial field, may hold any frequency, and counts as ended from the start. */
export function reachOf({ network, sources, initial, domain }: Setting): Reach {
  if (network) {
    const { duration, carrier } = network.pulse;
    return { duration, top: carrier + KAISER_REACH / duration };
  }
  const tops = sources.map(({ pulse }) =>
    pulse ? pulse.frequency + GAUSSIAN_REACH * pulse.bandwidth : Infinity
  );
  return {
    duration: Math.max(0, ...sources.map((source) => durationOf(domain, source))),
    top: initial ? Infinity : Math.max(0, ...tops),
  };
}

/** The steps between two samples, such that nothing up to `top` folds onto a wanted frequency. */
export function strideFor({ top }: Reach, highest: number, step: number): number {
  return Math.max(1, Math.floor(1 / ((Math.max(top, 2 * highest) + highest) * step)));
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
  if (sources.length > 1 && sources.some((one) => "wave" in one)) {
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

/** A pulse's spectrum at a frequency, as a share of its peak. */
function pulseLevel({ frequency: centre, bandwidth }: Pulse, frequency: number): number {
  const bell = (offset: number) => 2 ** -((2 * offset / bandwidth) ** 2);
  const size = (f: number) => f * (bell(f - centre) - bell(f + centre));
  const near = Array.from(
    { length: LEVEL_SAMPLES },
    (_, k) => centre + k * bandwidth / LEVEL_SAMPLES,
  );
  return size(frequency) / Math.max(...near.map(size));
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

/** Σ signal(n) exp(−2πi · frequency · n) over n < count, with the frequency in cycles a step. */
export function stepSum(signal: (n: number) => number, count: number, frequency: number): Complex {
  let sum = complex(0);
  for (let n = 0; n < count; n++) {
    sum = add(sum, fromPolar(signal(n), -2 * Math.PI * frequency * n));
  }
  return sum;
}

/** That sum of a pulse's load, which is −iω times the current's. */
export function pulseLoadSum(pulse: Pulse, step: number, frequency: number): Complex {
  const count = Math.ceil(pulseDuration(pulse) / step) + 2;
  return stepSum((n) => pulseLoad(pulse, step, n), count, frequency);
}

/** The time that a plane wave takes from the origin to the middle of its total region. */
export function flightFromOrigin({ mesh }: Domain, wave: IncidentWave): number {
  const earliest = mesh.tetrahedra.reduce((least, vertex, at) => {
    if (!wave.isTotal[Math.floor(at / 4)]) return least;
    return Math.min(least, delayAt(wave, mesh.points.subarray(3 * vertex, 3 * vertex + 3)));
  }, Infinity);
  return (earliest + latestDelay(mesh, wave)) / 2 - delayAt(wave, [0, 0, 0]);
}
