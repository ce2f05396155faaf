/** Which unknowns a transform over time watches, and at which steps. */
import { LOCAL_FUNCTIONS } from "../../../fem/element.ts";
import { spreadOfSlots } from "../../../fem/parts/spread.ts";
import { NOT_HELD } from "../../../fem/parts/subdomain.ts";
import { heldCell } from "../../../fem/parts/whole.ts";
import type { Space } from "../../../fem/space.ts";
import { cyclesPerStep, steppedFrequency } from "../../../physics/leapfrog.ts";
import type { Watched } from "../../../physics/phasors/field_sums.ts";
import type { Stretch } from "../../../physics/phasors/ringing_fit.ts";
import {
  RunningTransform,
  strideFor,
  transformSize,
} from "../../../physics/phasors/running_transform.ts";
import { DOUBLE, slotsInMeshOrder } from "../store/packed_state.ts";
import { reachOf, type SetUp } from "./model.ts";

/** A load is a second difference, so it lasts up to so many steps longer than its pulse. */
const LOAD_STEPS = 2;

export function watching(space: Space, isWanted: (slot: number) => boolean = () => true): Watched {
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

/** The steps of free ringing, with a stride that serves up to a frequency. */
export function stretchUpTo({ model, schedule: { step, end } }: SetUp, highest: number): Stretch {
  const { duration, top } = reachOf(model);
  const stride = strideFor(top, steppedFrequency(highest, step), step);
  return { first: Math.ceil(duration / step) + LOAD_STEPS, end, stride };
}

/** The transforms that a case asks for have one stride, so that they share each state that is fetched. */
export function commonStretch(setUp: SetUp): Stretch {
  const wanted = setUp.model.demands.filter((demand) => "isTransformed" in demand);
  return stretchUpTo(setUp, Math.max(...wanted.map(({ frequency }) => frequency)));
}

export function transformOf(
  setUp: SetUp,
  watched: Watched,
  frequencies: number[],
  { stride, first: freeFrom } = commonStretch(setUp),
): RunningTransform {
  const cycles = frequencies.map((frequency) => cyclesPerStep(frequency, setUp.schedule.step));
  return new RunningTransform(watched, { stride, frequencies: cycles, freeFrom });
}

export function transformBytes(
  { slots, spread }: Watched,
  frequencies: number[],
  { end, stride }: Stretch,
): number {
  return DOUBLE *
    transformSize((spread ?? slots).length, frequencies.length, Math.ceil(end / stride));
}
