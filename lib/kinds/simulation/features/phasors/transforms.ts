/** The sums over time that a run keeps for results at chosen frequencies. Other features use them too. */
import { formatBytes } from "../../../../base/display.ts";
import { shareOfMachine } from "../../../../base/team.ts";
import { LOCAL_FUNCTIONS } from "../../../../fem/element.ts";
import { spreadOfSlots } from "../../../../fem/parts/spread.ts";
import { NOT_HELD } from "../../../../fem/parts/subdomain.ts";
import { heldCell } from "../../../../fem/parts/whole.ts";
import type { Space } from "../../../../fem/space.ts";
import { sum } from "../../../../linalg/dense.ts";
import { cyclesPerStep, steppedFrequency } from "../../../../physics/leapfrog.ts";
import {
  type Accumulator,
  accumulatorMonitor,
  type Watched,
} from "../../../../physics/phasors/field_sums.ts";
import type { Stretch } from "../../../../physics/phasors/ringing_fit.ts";
import {
  NO_ESTIMATE,
  RunningTransform,
  strideFor,
  transformSize,
} from "../../../../physics/phasors/running_transform.ts";
import type { Needs, Run, Watch } from "../../core/feature.ts";
import { frequenciesSchema, type FrequenciesSpec } from "../../core/keys.ts";
import { bandDemand, reachOf, type SetUp } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { percent } from "../../core/wording.ts";
import { DOUBLE, slotsInMeshOrder } from "../../store/packed_state.ts";

/** A run with ports goes on until its transforms are within so many times the tolerance of S. */
const SLACK = 10;
/** They are never asked for more than this, since the prediction leaves a floor. */
const FINEST = 1e-4;
/** A load is a second difference, so it lasts up to so many steps longer than its pulse. */
const LOAD_STEPS = 2;
/** An error of the field that moves a power by 1 %. */
export const TOLERATED_ERROR = 5e-3;
/** Bounds a row of a table in its CSV file and in `run.json`. */
export const ROW_BYTES = 900;

export const chosenFrequencies = frequenciesSchema.describe("A range or a list.");

/** The frequencies under a key, as a demand that the transforms' stride must serve. */
export async function askTransforms(key: string, spec: FrequenciesSpec, { read }: Reader) {
  const path = [key, "frequencies"];
  return [{
    ...bandDemand(path, "the band", await read.frequencies(path, spec)),
    isTransformed: true,
  }];
}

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

/** The steps of free ringing. All transforms have one stride, so that they share each state that is fetched. */
export function commonStretch({ model, schedule: { step, end } }: SetUp): Stretch {
  const wanted = model.demands.filter((demand) => "isTransformed" in demand);
  const highest = steppedFrequency(Math.max(...wanted.map(({ frequency }) => frequency)), step);
  const { duration, top } = reachOf(model);
  return {
    first: Math.ceil(duration / step) + LOAD_STEPS,
    end,
    stride: strideFor(top, highest, step),
  };
}

export function transformOf(
  setUp: SetUp,
  watched: Watched,
  frequencies: number[],
): RunningTransform {
  const { stride, first: freeFrom } = commonStretch(setUp);
  const cycles = frequencies.map((frequency) => cyclesPerStep(frequency, setUp.schedule.step));
  return new RunningTransform(watched, { stride, frequencies: cycles, freeFrom });
}

/** Feeds some sums, and continues the transforms among them when the run has ended. */
export function watchSums(all: Accumulator[]): Pick<Watch, "monitors" | "isSettled" | "finish"> {
  const running = all.filter((one) => one instanceof RunningTransform);
  return {
    monitors: () => all.map(accumulatorMonitor),
    isSettled: (tolerance) =>
      running.every((one) =>
        one.errors().every((error) => error <= Math.max(FINEST, SLACK * tolerance))
      ),
    finish: () => running.forEach((transform) => transform.finish()),
  };
}

/** What a transform of each of `watched` takes, at the frequencies under a key. */
export function transformNeeds(
  setUp: SetUp,
  key: string,
  watched: Watched[],
  frequencies: number[],
) {
  const { stride, end } = commonStretch(setUp);
  const sizes = watched.map(({ slots, spread }) =>
    transformSize((spread ?? slots).length, frequencies.length, Math.ceil(end / stride))
  );
  const stored = DOUBLE * sum(sizes);
  // A checkpoint copies them twice.
  const bytes = stored * (setUp.folder === undefined ? 1 : 3) * shareOfMachine();
  const refusal = (limit: string, others: number) => {
    const message = `the transforms need about ${formatBytes(bytes)} of memory beside the run's ` +
      `${formatBytes(others)}, and ${limit}. List fewer frequencies.`;
    return setUp.model.refuse([key, "frequencies"], message);
  };
  const often = stride > 1 ? `every ${stride} steps` : "at every step";
  const lines = [`the field is sampled for its transforms ${often}`];
  return { lines, stored, memory: { bytes, refusal } } satisfies Needs;
}

export const ofTurn = ({ turn }: SetUp) => turn ? ` of ${turn.name}` : "";

/** Warns of the worst of a transform's `errors`. `further` is another way out. */
export function unsettled(
  run: Run,
  what: string,
  frequencies: number[],
  errors: number[],
  further = "",
) {
  const worst = errors.indexOf(errors.reduce((a, b) => Math.max(a, b)));
  if (errors[worst] <= TOLERATED_ERROR) return [];
  const others = errors.filter((error) => error > TOLERATED_ERROR).length - 1;
  const amount = errors[worst] < NO_ESTIMATE ? `about ${percent(errors[worst])}` : "any amount";
  return [
    `the field has not died down at the end, so ${what}${ofTurn(run)} at ` +
    `${run.model.show.frequency(frequencies[worst], 5)} may be off by ${amount}` +
    `${others > 0 ? `, and by over ${percent(TOLERATED_ERROR)} at ${others} more` : ""}. ` +
    `Make time.end later.${further}`,
  ];
}
