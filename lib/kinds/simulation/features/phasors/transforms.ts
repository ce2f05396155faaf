/** The sums over time that a run keeps for results at chosen frequencies. Other features use them too. */
import { formatBytes } from "../../../../base/display.ts";
import { shareOfMachine } from "../../../../base/team.ts";
import { sum } from "../../../../linalg/dense.ts";
import {
  type Accumulator,
  accumulatorMonitor,
  type Watched,
} from "../../../../physics/phasors/field_sums.ts";
import { NO_ESTIMATE, RunningTransform } from "../../../../physics/phasors/running_transform.ts";
import type { Needs, Run, Watch } from "../../core/feature.ts";
import { frequenciesSchema, type FrequenciesSpec } from "../../core/keys.ts";
import { bandDemand, type SetUp } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { commonStretch, transformBytes } from "../../core/sampling.ts";
import { percent } from "../../core/wording.ts";

/** A run with ports goes on until its transforms are within so many times the tolerance of S. */
const SLACK = 10;
/** They are never asked for more than this, since the prediction leaves a floor. */
const FINEST = 1e-4;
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
  const stretch = commonStretch(setUp);
  const stored = sum(watched.map((one) => transformBytes(one, frequencies, stretch)));
  // A checkpoint copies them twice.
  const bytes = stored * (setUp.folder === undefined ? 1 : 3) * shareOfMachine();
  const refusal = (limit: string, others: number) => {
    const message = `the transforms need about ${formatBytes(bytes)} of memory beside the run's ` +
      `${formatBytes(others)}, and ${limit}. List fewer frequencies.`;
    return setUp.model.refuse([key, "frequencies"], message);
  };
  const often = stretch.stride > 1 ? `every ${stretch.stride} steps` : "at every step";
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
