import type { Batch, Drive, Observations, State, Stepper } from "../scheme/backend.ts";
import { stepMatrices } from "../fem/blocks.ts";
import type { Device, Dispatch } from "./device.ts";
import { type DrivenSteps, driveSteps, MOST_STEPS } from "./drive.ts";
import { exactMassScheme } from "./exact_mass_scheme.ts";
import type { Grid } from "./grid.ts";
import { fromDeviceVector, toDeviceBlocks, toDeviceVector } from "./layout.ts";
import { lumpedScheme } from "./lumped_scheme.ts";
import type { Leapfrog, Scheme } from "./scheme.ts";
import { summation } from "./sums.ts";
import { type Store, Workspace } from "./workspace.ts";

function concatenate(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

export class GpuStepper implements Stepper {
  #driven?: DrivenSteps & Disposable;
  #energy?: Dispatch[];

  private constructor(
    private readonly owned: DisposableStack,
    private readonly state: Leapfrog & { work: Workspace; energies: Store },
    private readonly scheme: Scheme,
  ) {}

  static async open(device: Device, grid: Grid, step: number): Promise<GpuStepper> {
    const { layout, system } = grid;
    const matrices = stepMatrices(system, step);
    using owned = new DisposableStack();
    const state = owned.use(
      await Workspace.build(device, (work) => ({
        ...{ work, grid, step, u: work.zeros(layout.size), v: work.zeros(layout.size) },
        inverse: work.reals(toDeviceBlocks(layout, matrices.inverse)),
        damping: matrices.damping && work.reals(toDeviceBlocks(layout, matrices.damping)),
        energies: work.zeros(2 * MOST_STEPS),
      })),
    );
    const scheme = system.element.lumped
      ? lumpedScheme(state)
      : owned.use(await exactMassScheme(device, state, matrices));
    return new GpuStepper(owned.move(), state, scheme);
  }

  async #steps(drive: Drive = { loads: [], references: [], probes: [] }): Promise<DrivenSteps> {
    const { state, scheme } = this;
    return this.#driven ??= await Workspace.build(
      state.work.device,
      (work) => driveSteps(work, state, scheme, drive),
    );
  }

  /** The sizes of the buffers that a step's kernels read and write, without loads or probes. */
  async bytesPerStep(): Promise<number> {
    return (await this.#steps()).bytes;
  }

  async setDrive(drive: Drive): Promise<void> {
    this.#driven?.[Symbol.dispose]();
    this.#driven = undefined;
    await this.#steps(drive);
  }

  async writeState(given: State): Promise<void> {
    const { work, grid: { layout }, u, v } = this.state;
    await work.device.execute(() => {
      work.write(u, toDeviceVector(layout, given.u));
      work.write(v, toDeviceVector(layout, given.v));
    });
  }

  async readState(): Promise<State> {
    const { work, grid: { layout }, u, v } = this.state;
    const ranges = [u, v].map(({ buffer }) => ({ buffer, length: layout.size }));
    const placed = await work.device.execute(() => {}, ranges);
    return { u: fromDeviceVector(layout, placed[0]), v: fromDeviceVector(layout, placed[1]) };
  }

  /** Built at the first use, since it needs a second matrix as large as the inverse. */
  async #energyDispatches(): Promise<Dispatch[]> {
    const { work, energies } = this.state;
    return this.#energy ??= await work.device.checked(() => {
      const { before, sum } = this.scheme.energy(work);
      const { partial, finish } = summation(work, sum, energies);
      return [...before, partial, finish];
    });
  }

  async advance(batch: Batch): Promise<Observations> {
    const { work: { device }, energies } = this.state;
    const driven = await this.#steps();
    const energy = batch.energySteps.length > 0 ? await this.#energyDispatches() : [];
    const wanted = new Set(batch.energySteps);
    const parts: Float64Array[][] = [];
    for (let first = 0; first < batch.steps; first += driven.rows) {
      const count = Math.min(driven.rows, batch.steps - first);
      const ranges = [...driven.observations(count), {
        buffer: energies.buffer,
        length: 2 * count,
      }];
      const [errors, probes, sums] = await device.execute((run) => {
        driven.setAmplitudes(batch.loadAmplitudes, batch.referenceAmplitudes, first);
        for (let row = 0; row < count; row++) {
          driven.step(run, row);
          if (wanted.has(first + row)) energy.forEach((dispatch) => run(dispatch, row));
        }
        driven.finish(run);
      }, ranges);
      const doubled = sums.filter((_, i) => i % 2 === 0 && wanted.has(first + i / 2));
      parts.push([errors, probes, doubled.map((sum) => sum / 2)]);
    }
    const whole = (k: number) => concatenate(parts.map((part) => part[k]));
    return { squaredErrors: whole(0), probes: whole(1), energies: whole(2) };
  }

  [Symbol.dispose](): void {
    this.#driven?.[Symbol.dispose]();
    this.owned.dispose();
  }
}
