/** A pulsed plane wave: its loads, and what turns the scattered field into the total one. */
import { remembered } from "../../../base/remembered.ts";
import { anywhere, greatest, least } from "../../../base/team.ts";
import { teamOf } from "../../../fem/parts/whole.ts";
import type { System } from "../../../fem/system.ts";
import { type Complex, fromPolar, multiply, scale } from "../../../linalg/complex.ts";
import type { Location } from "../../../mesh/locate.ts";
import type { Samples } from "../../../solver/monitor.ts";
import type { Load, Window } from "../../../solver/series.ts";
import type { Span } from "../currents.ts";
import { type Pulse, pulseDuration, pulseTransform, pulseValue } from "../pulse.ts";
import { lackingAtPoints } from "./at_points.ts";
import { delayPanels } from "./delay_panels.ts";
import { Rim } from "./rim.ts";
import { addIncident, delayAt, type IncidentWave } from "./wave.ts";

/** E = amplitude · polarization · pulse(t − delay) */
export interface PlaneWave {
  kind: "plane_wave";
  wave: IncidentWave;
  pulse: Pulse;
}

/** This many bandwidths above its centre, a pulse's spectrum is down to 2e-3. */
const SPECTRUM_REACH = 1.5;
/** A mesh carries no wave of more periods than this across one cell. */
const MOST_PERIODS_IN_A_CELL = 2;

function signalOf({ wave, pulse }: PlaneWave, t: number): number {
  return wave.amplitude * pulseValue(pulse, t);
}

/** The load is the sum of these vectors, each times a signal at its delay, up to the frequency `reach`. */
function delayedLoads(system: System, wave: IncidentWave, reach: number) {
  const rim = new Rim(system, wave);
  let from = Infinity;
  let to = -Infinity;
  let shortest = Infinity;
  for (const cell of rim.cells) {
    from = Math.min(from, cell.from);
    to = Math.max(to, cell.to);
    shortest = Math.min(shortest, cell.to - cell.from);
  }
  const team = teamOf(system);
  from = least(team, from);
  to = greatest(team, to);
  shortest = least(team, shortest);
  // A pulse with a wrong unit gets its warning, and must not ask for millions of vectors.
  const highest = Math.min(reach, MOST_PERIODS_IN_A_CELL / shortest);
  return delayPanels(from, to, highest).flatMap((panel) => panel.atNodes(rim.loads(panel)))
    .filter(({ load }) => anywhere(team, load.slots.length > 0));
}

type DelayedLoads = ReturnType<typeof delayedLoads>;

/** The step and the power budget both need them, and only the step's pulse may be tapered. */
const knownLoads = new WeakMap<System, Map<IncidentWave, Map<number, DelayedLoads>>>();

function loadsOf(system: System, { wave, pulse }: PlaneWave): DelayedLoads {
  const reach = pulse.frequency + SPECTRUM_REACH * pulse.bandwidth;
  const byWave = remembered(knownLoads, system, () => new Map());
  const byReach = remembered(byWave, wave, () => new Map());
  return remembered(byReach, reach, () => delayedLoads(system, wave, reach));
}

/** The signal at one delay, as the amplitude of each of the steps before `end`. */
function sampledSignal(source: PlaneWave, delay: number, { step, end }: Span) {
  const first = Math.max(0, Math.ceil(delay / step));
  const past = Math.ceil((delay + pulseDuration(source.pulse)) / step);
  let sum = 0;
  let peak = 0;
  for (let n = first; n < Math.min(past, end); n++) {
    const value = signalOf(source, n * step - delay);
    sum += value;
    peak = Math.max(peak, Math.abs(value));
  }
  // The cut of the envelope leaves a tiny sum, which would be a current that flows for ever.
  const mean = past <= end ? sum / (past - first) : 0;
  const at = (n: number) => first <= n && n < past ? signalOf(source, n * step - delay) - mean : 0;
  return { at, peak, past };
}

/** One window while the pulse crosses the total region, and then one that costs nothing. */
export function* planeWaveWindows(
  system: System,
  source: PlaneWave,
  span: Span,
): Generator<Window<Load>, void> {
  const loads = loadsOf(system, source);
  const signals = loads.map(({ delay }) => sampledSignal(source, delay, span));
  yield {
    end: Math.min(span.end, Math.max(0, ...signals.map(({ past }) => past))),
    vectors: loads.map(({ load }) => load),
    peaks: signals.map(({ peak }) => peak),
    amplitude: (n, k) => signals[k].at(n),
  };
  yield { end: span.end, vectors: [], peaks: [], amplitude: () => 0 };
}

/** Makes the samples of E at some points total. From the step `quietFrom` on it adds nothing. */
export function incidentAtPoints(
  system: System,
  sources: readonly PlaneWave[],
  points: readonly (readonly Location[])[],
  step: number,
) {
  const terms = sources.flatMap((source) =>
    lackingAtPoints(system, source.wave, points)
      .flatMap((echoes, point) => echoes.map((echo) => ({ ...echo, source, point })))
  );
  const ends = terms.map(({ source, delay }) => (delay + pulseDuration(source.pulse)) / step);
  const quietFrom = Math.ceil(ends.reduce((a, b) => Math.max(a, b), 0));

  /** `probes` is [steps × points × 3]. */
  function addTo({ first, steps, probes }: Pick<Samples, "first" | "steps" | "probes">): void {
    const width = probes.length / steps;
    for (let row = 0; row < Math.min(steps, quietFrom - first); row++) {
      for (const { source, point, delay, weight } of terms) {
        const value = signalOf(source, (first + row) * step - delay);
        const at = row * width + 3 * point;
        for (let axis = 0; axis < 3; axis++) probes[at + axis] += weight[axis] * value;
      }
    }
  }
  return { quietFrom, addTo };
}

/** The total field at time t, given the stepper's u. */
export function totalField(
  system: System,
  sources: readonly PlaneWave[],
  u: Float64Array,
  t: number,
): Float64Array {
  const total = sources.length > 0 ? u.slice() : u;
  for (const source of sources) {
    addIncident(system, source.wave, (delay) => signalOf(source, t - delay), total);
  }
  return total;
}

function spectrumAtDelay({ wave, pulse }: PlaneWave, frequency: number) {
  const undelayed = scale(wave.amplitude, pulseTransform(pulse, frequency));
  return (delay: number) => multiply(undelayed, fromPolar(1, -2 * Math.PI * frequency * delay));
}

/** The wave's Fourier transform at x is this times polarization · e^(−ik direction · x). */
export function incidentSpectrum(source: PlaneWave, frequency: number): Complex {
  return spectrumAtDelay(source, frequency)(delayAt(source.wave, [0, 0, 0]));
}

/** [size] What the Fourier transform of the stepper's u lacks of that of the total field. */
export function missingSpectrum(system: System, source: PlaneWave, frequency: number) {
  const spectrum = spectrumAtDelay(source, frequency);
  const re = new Float64Array(system.space.size);
  const im = new Float64Array(system.space.size);
  addIncident(system, source.wave, (delay) => spectrum(delay).re, re);
  addIncident(system, source.wave, (delay) => spectrum(delay).im, im);
  return { re, im };
}
