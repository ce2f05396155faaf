/** Divides a finished run's transforms by its source, and draws fields, powers and patterns from them. */
import { wholeDot } from "../../../fem/parts/whole.ts";
import { type Complex, complex, divide, fromPolar, scale } from "../../../linalg/complex.ts";
import type { Phasor } from "../../../physics/phasors/phasor.ts";
import { RunningTransform } from "../../../physics/phasors/running_transform.ts";
import { portPowers } from "../../../physics/ports/scattering.ts";
import { Radiation } from "../../../physics/radiation/radiation.ts";
import { powerThrough } from "../../../physics/radiation/surface_power.ts";
import {
  incidentSpectrum,
  missingSpectrum,
} from "../../../physics/sources/plane_wave/plane_wave.ts";
import { flightFromOrigin } from "../../../physics/sources/plane_wave/wave.ts";
import { pulseLoadSum } from "../../../physics/sources/pulse.ts";
import { planeWavesOf } from "../../../physics/sources/source.ts";
import { rounded } from "../advice/wording.ts";
import type { PortDrive } from "../ports/port_drive.ts";
import type { Resonance } from "../resonances.ts";
import type { SetUp } from "../set_up.ts";
import { doubtsAbout } from "./doubts.ts";
import { phasorGrid, writePhasorFiles } from "./field_files.ts";
import { type LivePattern, measurePhasors } from "./measures.ts";
import { describePattern, powerUnit, type Supply } from "./pattern.ts";
import type { FarPlan, NearPlan } from "./plan.ts";
import { cyclesPerStep, type Transforms } from "./transforms.ts";
import type { NearValues, PhasorValues } from "./values.ts";

/** What turns the sum over the steps into the field of a steady source, and what that source gives. */
interface Steady extends Supply {
  factor: Complex;
}

export class PhasorFindings {
  /** That of the plane wave, if there is one. */
  readonly #flight: number;

  constructor(
    private readonly setUp: SetUp,
    private readonly transforms: Transforms,
    private readonly ports?: PortDrive,
  ) {
    const [lighting] = planeWavesOf(setUp.model.sources);
    this.#flight = lighting ? flightFromOrigin(setUp.model.domain, lighting.wave) : 0;
  }

  /**
   * The total E at frequency number k of the key "phasors", in the case's units. It is whole only if
   * the case asks for fields. `PhasorCursor` evaluates it.
   */
  field(k: number): Phasor {
    const near = this.transforms.near!;
    const frequency = this.setUp.model.phasors!.near!.frequencies[k];
    if (!(near instanceof RunningTransform)) return near.phasor(k);
    const { factor } = this.#steady(frequency);
    const field = near.phasor(k, factor);
    for (const source of planeWavesOf(this.setUp.model.sources)) {
      const { re, im } = missingSpectrum(this.setUp.system, source, this.#stepped(frequency));
      // That is an integral over time, and the factor is for a sum over the steps.
      const { re: a, im: b } = scale(1 / this.#step, factor);
      for (let slot = 0; slot < re.length; slot++) {
        field.real[slot] += a * re[slot] - b * im[slot];
        field.imag[slot] += a * im[slot] + b * re[slot];
      }
    }
    return field;
  }

  /** It also writes the fields, if there is a folder. */
  async conclude(
    folder: string | undefined,
    resonances: readonly Resonance[],
  ): Promise<{ values: PhasorValues; warnings: string[] }> {
    const { model, system } = this.setUp;
    const { scales, driven } = model;
    const plan = model.phasors!;
    const near = plan.near && this.#nearValues(plan.near);
    const patterns = plan.far ? this.#patterns(plan.far) : [];
    const far = plan.far && {
      theta: plan.far.theta,
      phi: plan.far.phi,
      mirrors: plan.far.surroundings.mirrors.map(({ axis, position, condition }) => {
        const role = axis === plan.far!.ground?.axis ? " ground" : "";
        return `${condition}${role} at ${"xyz"[axis]} = ${
          rounded(Number(position.toFixed(12)), 6)
        }`;
      }),
      patterns: patterns.map(({ pattern }) => pattern),
    };
    if (folder !== undefined && plan.near?.order) {
      const { frequencies, order } = plan.near;
      await writePhasorFiles(
        folder,
        system.space,
        frequencies,
        (k) => phasorGrid(system, this.field(k), { frequency: frequencies[k], order, scales }),
      );
    }
    const run = {
      near,
      patterns,
      si: scales.si,
      port: driven === undefined ? undefined : driven + 1,
    };
    const measured = plan.measures.map((measure) => measurePhasors(measure, run));
    const values = { ...near && { near }, ...far && { far }, measured };
    return { values, warnings: [...doubtsAbout(model, values, resonances)] };
  }

  /** In the solver's units. */
  get #step(): number {
    return this.setUp.schedule.step / this.setUp.model.scales.time;
  }

  /** The frequency of the steps that stands for one of the case, in the solver's units. */
  #stepped(frequency: number): number {
    return cyclesPerStep(this.setUp, frequency) / this.#step;
  }

  #steady(frequency: number): Steady {
    const { model } = this.setUp;
    const step = this.#step;
    const omega = 2 * Math.PI * frequency * model.scales.time;
    const [lighting] = planeWavesOf(model.sources);
    if (lighting) {
      const { amplitude } = lighting.wave;
      const stepped = this.#stepped(frequency);
      // The steps' wave is a little too short, which must not add up on the way from the origin.
      const lag = (2 * Math.PI * stepped - omega) * this.#flight;
      const spectrum = incidentSpectrum(lighting, stepped);
      return { factor: divide(fromPolar(amplitude * step, lag), spectrum), amplitude };
    }
    const cycles = cyclesPerStep(this.setUp, frequency);
    if (!this.ports) {
      // A current J has the load −iω J.
      return {
        factor: divide(complex(0, -omega), pulseLoadSum(model.sources[0].pulse!, step, cycles)),
      };
    }
    const waves = this.ports.wavesAt(frequency * model.scales.time)[model.driven!];
    const { incident, accepted } = portPowers(waves);
    const oneWatt = 1 / powerUnit(model.scales);
    const factor = scale(
      Math.sqrt(2 * oneWatt),
      this.ports.perIncomingWave(frequency * model.scales.time),
    );
    return { factor, accepted: oneWatt * accepted / incident };
  }

  #nearValues({ frequencies, surfaces }: NearPlan): NearValues {
    const { model: { scales }, system, schedule } = this.setUp;
    const { near, stretch } = this.transforms;
    const powers = surfaces.length === 0 ? [] : frequencies.map((frequency, k) => {
      const field = this.field(k);
      return surfaces.map((surface) =>
        powerThrough(system, field, frequency * scales.time, surface)
      );
    });
    const isSteady = near instanceof RunningTransform;
    return {
      frequencies,
      errors: isSteady ? near.errors() : null,
      window: isSteady ? null : [stretch.first * schedule.step, schedule.steps * schedule.step],
      surfaces: surfaces.map(({ name }, i) => ({
        group: name,
        power: powers.map((row) => row[i] * powerUnit(scales)),
      })),
    };
  }

  #patterns(plan: FarPlan): LivePattern[] {
    const { model: { scales }, system } = this.setUp;
    const { shell, atCurrents } = this.transforms;
    const errors = shell!.errors();
    return plan.frequencies.map((frequency, k) => {
      const { factor, ...supply } = this.#steady(frequency);
      if (atCurrents) {
        supply.accepted =
          -wholeDot(system, atCurrents.shape, atCurrents.transform.phasor(k, factor).real) / 2;
      }
      const radiation = new Radiation(
        system,
        shell!.phasor(k, factor),
        frequency * scales.time,
        plan.surroundings,
      );
      return describePattern(radiation, plan, scales, { frequency, error: errors[k], ...supply });
    });
  }
}
