/** The sums over time that one run keeps for its results at chosen frequencies. */
import type { StreamedBytes } from "../../../base/stored_bytes.ts";
import type { Host } from "../../../cpu/host.ts";
import { LOCAL_FUNCTIONS } from "../../../fem/element.ts";
import { spreadOfSlots } from "../../../fem/parts/spread.ts";
import { NOT_HELD } from "../../../fem/parts/subdomain.ts";
import { heldCell } from "../../../fem/parts/whole.ts";
import { cellsAtFace } from "../../../fem/simplices.ts";
import type { Space } from "../../../fem/space.ts";
import { steppedFrequency } from "../../../physics/leapfrog.ts";
import {
  type Accumulator,
  accumulatorMonitor,
  type Watched,
} from "../../../physics/phasors/field_sums.ts";
import { RingingFit, type Stretch } from "../../../physics/phasors/ringing_fit.ts";
import { RunningTransform, strideFor } from "../../../physics/phasors/running_transform.ts";
import { sourceWindows } from "../../../physics/sources/source.ts";
import type { Monitor } from "../../../solver/monitor.ts";
import { refusingNotFinite } from "../not_finite.ts";
import { slotsInMeshOrder } from "../packed_state.ts";
import type { SetUp } from "../set_up.ts";
import { reachOf } from "./drive.ts";
import type { NearPlan } from "./plan.ts";
import { packTransforms, restoreTransforms } from "./spread_transforms.ts";

/** What the time loop and the checkpoint need of them. */
export interface FieldWatch {
  monitors: Monitor[];
  /** Whether a run with ports may stop. */
  isSettled(): boolean;
  /** Called once, when the run has ended. */
  finish(): void;
  pack(): StreamedBytes;
}

/** A run with ports goes on until its transforms are within so many times the tolerance of S. */
const SLACK = 10;
/** They are never asked for more than this, since the prediction leaves a floor. */
const FINEST = 1e-4;
/** A load is a second difference, so it lasts up to so many steps longer than its pulse. */
const LOAD_STEPS = 2;

function watching(space: Space, isWanted: (slot: number) => boolean = () => true): Watched {
  const slots = slotsInMeshOrder(space).filter(isWanted);
  return { slots, size: space.size, spread: space.part && spreadOfSlots(space, slots) };
}

export function watchingCells(space: Space, cells: Iterable<number>): Watched {
  const isWanted = new Uint8Array(space.size);
  for (const inWhole of cells) {
    const cell = heldCell({ space }, inWhole);
    if (cell === NOT_HELD) continue;
    for (let i = 0; i < LOCAL_FUNCTIONS; i++) isWanted[space.slots[LOCAL_FUNCTIONS * cell + i]] = 1;
  }
  return watching(space, (slot) => isWanted[slot] === 1);
}

export function watchedNear(
  { system: { space }, model: { domain } }: SetUp,
  { order, surfaces }: NearPlan,
): Watched {
  if (order) return watching(space);
  const cells = surfaces.flatMap(({ faces }) => [...faces]).flatMap((face) =>
    cellsAtFace(domain, face)
  );
  const beside = surfaces.flatMap(({ sides }) => sides).flatMap(({ shell }) => [...shell.cells]);
  return watchingCells(space, [...cells, ...beside]);
}

/** In cycles a step: where leapfrog does what the exact derivative does at a frequency of the case. */
export function cyclesPerStep({ schedule: { step } }: SetUp, frequency: number): number {
  return steppedFrequency(frequency, step) * step;
}

/** The steps of free ringing, with a stride that serves frequencies up to `highest` of the case. */
function freeStretch(setUp: SetUp, highest: number): Stretch {
  const { model, schedule } = setUp;
  const step = schedule.step / model.scales.time;
  const reach = reachOf(model);
  return {
    first: Math.ceil(reach.duration / step) + LOAD_STEPS,
    end: schedule.end,
    stride: strideFor(reach.top, cyclesPerStep(setUp, highest) / step, step),
  };
}

/** One stride for all transforms, so that they share each state that is fetched. */
export function commonStretch(setUp: SetUp): Stretch {
  const { near, far } = setUp.model.phasors!;
  return freeStretch(setUp, Math.max(near?.frequencies.at(-1) ?? 0, far?.frequencies.at(-1) ?? 0));
}

/** [size] The sum of the currents' shapes, which one pulse drives. */
function currentShape(host: Host, { model, system, schedule }: SetUp): Float64Array {
  const span = { step: schedule.step / model.scales.time, first: 0, end: 1 };
  const shape = new Float64Array(system.space.size);
  for (const [i, source] of model.sources.entries()) {
    if (source.kind === "plane_wave") continue;
    const windows = sourceWindows(host, system, source, span);
    const [load] = refusingNotFinite(model, ["sources", i], () => windows.next()).value!.vectors;
    const { slots, values } = "slots" in load ? load : { slots: undefined, values: load };
    for (let k = 0; k < values.length; k++) shape[slots?.[k] ?? k] += values[k];
  }
  return shape;
}

export class Transforms implements FieldWatch {
  /** For the key "phasors". */
  readonly near?: RunningTransform | RingingFit;
  /** In the far field's shell. */
  readonly shell?: RunningTransform;
  /** Where the currents flow, which tells the power that they give. */
  readonly atCurrents?: { shape: Float64Array; transform: RunningTransform };
  readonly stretch: Stretch;
  readonly monitors: Monitor[];
  readonly #accumulators: Accumulator[];

  constructor(host: Host, private readonly setUp: SetUp) {
    const { model, system: { space }, resumption } = setUp;
    const { near, far } = model.phasors!;
    const stretch = commonStretch(setUp);
    const inSteps = (frequencies: number[]) => frequencies.map((one) => cyclesPerStep(setUp, one));
    const transformOf = (watched: Watched, frequencies: number[]) =>
      new RunningTransform(watched, {
        stride: stretch.stride,
        frequencies: inSteps(frequencies),
        freeFrom: stretch.first,
      });
    this.stretch = stretch;
    if (near?.ringing) {
      const targets = inSteps(near.frequencies).map((frequency) => ({
        tone: { frequency, decay: 0 },
        others: [],
      }));
      this.near = new RingingFit(watchedNear(setUp, near), stretch, targets);
    } else if (near) {
      this.near = transformOf(watchedNear(setUp, near), near.frequencies);
    }
    this.shell = far &&
      transformOf(watchingCells(space, far.surroundings.shell.cells), far.frequencies);
    if (far && model.sources.some((source) => source.kind !== "plane_wave")) {
      const shape = currentShape(host, setUp);
      const watched = watching(space, (slot) => shape[slot] !== 0);
      this.atCurrents = { shape, transform: transformOf(watched, far.frequencies) };
    }
    this.#accumulators = [this.near, this.shell, this.atCurrents?.transform].filter((one) =>
      one !== undefined
    );
    this.monitors = this.#accumulators.map(accumulatorMonitor);
    if (resumption?.transforms) restoreTransforms(this.#accumulators, resumption.transforms);
  }

  isSettled(): boolean {
    const tolerance = Math.max(FINEST, SLACK * this.setUp.model.network!.tolerance);
    return this.#running().every((transform) =>
      transform.errors().every((error) => error <= tolerance)
    );
  }

  finish(): void {
    this.#running().forEach((transform) => transform.finish());
  }

  pack(): StreamedBytes {
    return packTransforms(this.#accumulators);
  }

  #running(): RunningTransform[] {
    return this.#accumulators.filter((one) => one instanceof RunningTransform);
  }
}
