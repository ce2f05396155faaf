/** Samples a run's field on its slices, and stores the scene when the run has ended. */
import { join } from "node:path";
import { exists, writeAtomically } from "../../../base/files.ts";
import { fromLeader, isLeader, sumEach } from "../../../base/team.ts";
import { formatQuantity } from "../../../case/units.ts";
import { fieldFunctionals } from "../../../fem/evaluate.ts";
import { teamOf } from "../../../fem/parts/whole.ts";
import type { SparseVector } from "../../../linalg/sparse.ts";
import { tetrahedronCount } from "../../../mesh/mesh.ts";
import type { Phasor } from "../../../physics/phasors/phasor.ts";
import { IncidentAtProbes } from "../../../physics/sources/plane_wave/plane_wave.ts";
import { planeWavesOf } from "../../../physics/sources/source.ts";
import { encodeScene, type Film } from "../../../results/scene.ts";
import type { SamplingStepper } from "../../../scheme/backend.ts";
import type { Monitor } from "../../../solver/monitor.ts";
import { FILES } from "../folder.ts";
import type { SimulationValues } from "../results.ts";
import type { SetUp } from "../set_up.ts";
import { deviceParts, stageOf } from "./device.ts";
import { filmOf, type Picture } from "./films.ts";
import { entryBytes, SampleLog } from "./sample_log.ts";
import { resonanceShapes } from "./shapes.ts";
import { sampleBudget, type SampledSlice, sampleSlices } from "./slices.ts";
import type { Stage } from "./stage.ts";
import { type Timing, timingOf } from "./timing.ts";

const MOST_FREQUENCIES = 12;
/** What a scene takes at most besides its frames in time: for its parts, and for each sample. */
const SCENE_BYTES = { most: 2e6, aCell: 200, aSample: 50 };

/** A bound on what the samples and the scene take on the disk. */
export function viewBytes(setUp: SetUp): number {
  const { all, frames } = timingOf(setUp);
  const samples = sampleBudget(setUp);
  const parts = Math.min(
    SCENE_BYTES.most,
    SCENE_BYTES.aCell * tetrahedronCount(setUp.model.domain.mesh),
  );
  return all.length * entryBytes(3 * samples) + (frames.length + SCENE_BYTES.aSample) * samples +
    parts;
}

export class ViewRecorder {
  readonly #stage: Stage;
  readonly #slices: SampledSlice[];
  /** [samples × 3] */
  readonly #functionals: SparseVector[];
  readonly #timing: Timing;
  readonly #log: SampleLog;
  #hasLog = false;

  private constructor(private readonly setUp: SetUp, private readonly folder: string) {
    this.#stage = stageOf(setUp.model);
    this.#timing = timingOf(setUp);
    const isShown = this.#timing.all.length > 0 || setUp.model.phasors?.near?.order;
    this.#slices = isShown ? sampleSlices(setUp.model, this.#stage, sampleBudget(setUp)) : [];
    this.#functionals = fieldFunctionals(setUp.system, this.#locations);
    this.#log = new SampleLog(join(folder, FILES.slices), this.#functionals.length);
  }

  static async open(setUp: SetUp, folder: string): Promise<ViewRecorder> {
    const recorder = new ViewRecorder(setUp, folder);
    const { resumption } = setUp;
    if (resumption && isLeader()) {
      recorder.#hasLog = await recorder.#log.restore(resumption.header.next);
    }
    return recorder;
  }

  get #locations() {
    return this.#slices.flatMap(({ locations }) => locations);
  }

  /** The folder must have been made ready. The backend samples, so the state stays where it is. */
  async monitor(stepper: SamplingStepper): Promise<Monitor & Disposable> {
    const { model, system, schedule } = this.setUp;
    const steps = this.#functionals.length > 0 ? this.#timing.all : [];
    const step = schedule.step / model.scales.time;
    const waves = planeWavesOf(model.sources);
    const incident = new IncidentAtProbes(system, waves, this.#locations, step);
    using opened = new DisposableStack();
    // In a team all take the samples, and only the leader keeps them.
    if (isLeader()) opened.use(this.#log).open();
    this.#hasLog = true;
    const sampler = steps.length > 0 && opened.use(await stepper.sampler(this.#functionals));
    const owned = opened.move();
    return {
      nextVisit: (n) => steps.find((due) => due >= n) ?? Infinity,
      visit: async ({ n }) => {
        if (!sampler) return;
        const probes = await sampler.read();
        incident.addTo({ first: n, steps: 1, probes });
        if (isLeader()) this.#log.add(n, probes);
      },
      [Symbol.dispose]: () => owned.dispose(),
    };
  }

  /** Makes the samples outlast a power cut, as a checkpoint does. */
  sync(): void {
    this.#log.sync();
  }

  /** `fieldAt` gives the field at a frequency of the key "phasors", by its number. */
  async store(values: SimulationValues, fieldAt?: (k: number) => Phasor): Promise<void> {
    const path = join(this.folder, FILES.view);
    // A finished run that is resumed has its scene, and no samples any more.
    const isStored = async () => !this.#hasLog && await exists(path);
    if (await fromLeader(teamOf(this.setUp.system), isStored)) return;
    const atFrequencies = fieldAt ? this.#atFrequencies(fieldAt) : [];
    if (!isLeader()) return;
    const scene = this.#stage.scene(deviceParts(this.setUp.model, this.#stage));
    const films = [
      ...this.#inTime(),
      ...atFrequencies,
      ...this.#ofResonances(values),
    ];
    const slices = films.length > 0 ? this.#slices.map(({ slice }) => slice) : [];
    await writeAtomically(path, encodeScene({ ...scene, slices, films }));
    if (this.#hasLog) await Deno.remove(join(this.folder, FILES.slices));
  }

  #film(
    subject: Film["subject"],
    label: string,
    caption: string,
    pictures: Iterable<Picture>,
  ): Film[] {
    const { scales, driven } = this.setUp.model;
    const heading = {
      subject,
      label: driven === undefined ? label : `${label}, port ${driven + 1} driven`,
      quantity: scales.si ? "|E| (V/m)" : "|E|",
      caption,
    };
    return filmOf(heading, this.#slices, pictures);
  }

  #inTime(): Film[] {
    const { model, schedule } = this.setUp;
    const pictures = this.#timing.frames.values().filter((n) => this.#log.has(n)).map((n) => ({
      label: `t = ${formatQuantity(n * schedule.step, "time", model.scales.si, 3)}`,
      parts: [this.#log.valuesAt(n)],
    }));
    return this.#film("time", "in time", "The magnitude of E at one instant.", pictures);
  }

  #atFrequencies(fieldAt: (k: number) => Phasor): Film[] {
    const { phasors, scales } = this.setUp.model;
    if (!phasors?.near?.order) return [];
    const { frequencies, ringing } = phasors.near;
    const sample = (field: Float64Array) =>
      sumEach(
        teamOf(this.setUp.system),
        Float64Array.from(
          this.#functionals,
          ({ slots, values }) => values.reduce((sum, value, i) => sum + value * field[slots[i]], 0),
        ),
      );
    const stride = Math.ceil(frequencies.length / MOST_FREQUENCIES);
    const pictures = frequencies.keys().filter((k) => k % stride === 0).map((k) => {
      const { real, imag } = fieldAt(k);
      const label = `f = ${formatQuantity(frequencies[k], "frequency", scales.si)}`;
      return { label, parts: [sample(real), sample(imag)] };
    });
    const caption = ringing
      ? "The amplitude with which E rings at one frequency."
      : "The amplitude of E under a steady drive at one frequency.";
    return this.#film("frequency", "at frequencies", caption, pictures);
  }

  #ofResonances(values: SimulationValues): Film[] {
    const { ringing } = this.#timing;
    if (!ringing) return [];
    const caption = "The amplitude of E in each of the strongest resonances, the strongest first.";
    const pictures = resonanceShapes(values, this.#log, ringing);
    return this.#film("resonance", "of resonances", caption, pictures);
  }
}
