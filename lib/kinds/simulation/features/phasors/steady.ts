/** The steady source that a run's transforms stand for: the one pulse that they are divided by. */
import { type Complex, complex, divide, fromPolar, scale } from "../../../../linalg/complex.ts";
import { cyclesPerStep, steppedFrequency } from "../../../../physics/leapfrog.ts";
import { referred } from "../../../../physics/ports/referral.ts";
import { portPowers } from "../../../../physics/ports/scattering.ts";
import { incidentSpectrum } from "../../../../physics/sources/plane_wave/plane_wave.ts";
import { flightFromOrigin } from "../../../../physics/sources/plane_wave/wave.ts";
import { pulseLevel, pulseLoadSum } from "../../../../physics/sources/pulse.ts";
import { type Run, stateOf, watchOf } from "../../core/feature.ts";
import { copiesOf } from "../../core/mirrors.ts";
import { hasDrive, type Model } from "../../core/model.ts";
import { wavesOf } from "../plane_waves/plane_waves.ts";
import { referralsAt } from "../ports/network.ts";
import { ports } from "../ports/ports.ts";
import { lineOf } from "../ports/referral.ts";
import { sourcesOf } from "../sources/sources.ts";

/** A spectrum below these shares of its peak gets a warning, or is refused. */
const LEVEL = { weak: 1e-3, empty: 1e-6 };

/** The whole device's power, in the case's units, for one of the solver's in the mesh. */
export const powerUnit = ({ spec, scales }: Model) =>
  copiesOf(spec) * scales.length ** 2 / scales.impedance;

/** What turns the sum over the steps into the field of a steady source, and what that source gives. */
export interface Steady {
  factor: Complex;
  /** What comes to the driven port as S refers it, and what enters the mesh, without its images. */
  offered?: number;
  accepted?: number;
  /** Of a plane wave. */
  amplitude?: number;
}

/** Refuses sources that do not share one spectrum. `mend` is a further way out. */
export function checkCommonPulse(
  model: Model,
  key: string,
  mend = "",
) {
  if (stateOf(model, ports)) return;
  const { refuse } = model;
  const sources = sourcesOf(model);
  const why = `"${key}" is the answer to a steady source, and is divided by that source's spectrum`;
  if (hasDrive(model, "state at the start")) {
    throw refuse(["initial"], `${why}. An initial field has none: use a source.${mend}`);
  }
  if (sources.length === 0) throw refuse([key], `${why}. Add "sources" or "ports".`);
  if (sources.length > 1 && sources.some((one) => one.kind === "plane_wave")) {
    throw refuse(
      ["sources"],
      `${why}, so a plane wave has to be the only one. Use a case for each.`,
    );
  }
  const first = sources[0].pulse;
  for (const [i, { pulse }] of sources.entries()) {
    if (!pulse) {
      throw refuse(["sources", i], `${why}. Give it a "pulse" in place of t.${mend}`);
    }
    if (pulse.frequency === first!.frequency && pulse.bandwidth === first!.bandwidth) continue;
    throw refuse(["sources", i, "pulse"], `${why}. Give all sources the same pulse.`);
  }
}

/** Refuses a frequency under a key that no source holds, and warns of a weak one. */
export function checkSpectrum(model: Model, key: string, frequencies: number[]): void {
  const { show, refuse, warn, drives } = model;
  const path = [key, "frequencies"];
  const network = stateOf(model, ports);
  if (network) {
    const [low, high] = [0, -1].map((end) => network.frequencies.at(end)!);
    const outside = frequencies.find((frequency) => frequency < low || frequency > high);
    if (outside === undefined) return;
    const message =
      `${show.frequency(outside)} is outside the band that the ports' pulse is made ` +
      `for, ${show.frequency(low)} to ${show.frequency(high)}. Widen the case's "frequencies".`;
    throw refuse(path, message);
  }
  if (drives.some(({ course }) => course !== "pulse")) return;
  const [{ frequency, level }] = frequencies.map((frequency) => {
    const level = Math.max(
      0,
      ...sourcesOf(model).map(({ pulse }) => pulseLevel(pulse!, frequency)),
    );
    return { frequency, level };
  }).sort((a, b) => a.level - b.level);
  if (level >= LEVEL.weak) return;
  const shown = show.frequency(frequency);
  const mend = "Move the pulse's frequency there, or widen its bandwidth.";
  if (level < LEVEL.empty) throw refuse(path, `the pulse has no energy at ${shown}. ${mend}`);
  const message = `the pulse has almost no energy at ${shown}: its spectrum there is ` +
    `${level.toExponential(0)} of its peak, so every error is magnified by as much. ${mend}`;
  warn(path, message);
}

/** For a run that has ended, at any frequency. */
export function steadySource(run: Run): (frequency: number) => Steady {
  const { model, schedule: { step }, turn } = run;
  const [lighting] = wavesOf(model);
  if (lighting) {
    const { amplitude } = lighting.wave;
    const flight = flightFromOrigin(model.domain, lighting.wave);
    return (frequency) => {
      const stepped = steppedFrequency(frequency, step);
      // The steps' wave is a little too short, which must not add up on the way from the origin.
      const lag = 2 * Math.PI * (stepped - frequency) * flight;
      const factor = divide(fromPolar(amplitude * step, lag), incidentSpectrum(lighting, stepped));
      return { factor, amplitude };
    };
  }
  const drive = watchOf(run, ports);
  return (frequency) => {
    if (!drive) {
      const load = pulseLoadSum(sourcesOf(model)[0].pulse!, step, cyclesPerStep(frequency, step));
      // A current J has the load −iω J.
      return { factor: divide(complex(0, -2 * Math.PI * frequency), load) };
    }
    const waves = drive.wavesAt(frequency)[turn!.number - 1];
    const { incident, accepted } = portPowers(waves);
    const line = lineOf(stateOf(model, ports)!.ports[turn!.number - 1], [frequency], model);
    const offered = portPowers(referred(waves, referralsAt([line], 0)[0])).incident;
    const oneWatt = 1 / powerUnit(model);
    const factor = scale(Math.sqrt(2 * oneWatt), drive.perIncomingWave(frequency));
    return {
      factor,
      offered: oneWatt * offered / incident,
      accepted: oneWatt * accepted / incident,
    };
  };
}
