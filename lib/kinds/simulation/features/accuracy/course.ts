/** Whether another pass follows, and how large it is. */
import { rounded } from "../../../../base/display.ts";
import type { Goal } from "./goal.ts";
import { allowedError, type Bar, heldError, type Pass } from "./history.ts";
import { hasFallen, LEAST_WITNESSES } from "./rule.ts";

/** With twice the cells a pass takes longer than all before it. More would miss the worst places. */
const GROWTH = { least: 2, most: 3 };
/** Under a limit, a last pass is worth making from this growth on. */
export const LAST_GROWTH = 1.4;
/** The indicator falls as this power of the cells, which is 4/3 at best. */
const RATES = { least: 0.8, most: 4 / 3 };
/** A pass aims at this share of the bar that is allowed. */
const AIM = 0.8;
/** Where the record and the step take more of it, no mesh is asked to make up for them. */
const MOST_OF_OTHERS = 0.75;
/** Nor is the mesh's error then pushed below this share of theirs. */
const BESIDE_OTHERS = 0.25;
/** Gmsh may make so many times the cells that it is asked for. */
const OVERSHOOT = 1.15;
const LEAST_PASSES = LEAST_WITNESSES + 1;

/** The cells of the next pass, or why there is none although the accuracy is not reached. */
export type Course = { cells?: number; shortfall?: string };

/** The factor by which the indicator has still to fall, if the mesh's share is so large. */
function fallFor(bars: Bar[], key: "ofMesh" | "guess", within: number): number {
  return bars.reduce((most, bar) => {
    const allowed = allowedError(bar, within);
    const others = bar.ofRecord + bar.ofStep;
    const isHopeless = others > MOST_OF_OTHERS * allowed;
    const room = isHopeless ? Math.max(allowed, BESIDE_OTHERS * others) : allowed - others;
    return Math.max(most, (bar[key] / room) ** (1 / bar.power));
  }, 0);
}

/** The passes that are still needed grow alike. */
function growthFor(passes: Pass[], within: number): number {
  const [last, before] = passes.toReversed();
  if (!before) return GROWTH.least;
  const seen = Math.log(before.indicator / last.indicator) / Math.log(last.cells / before.cells);
  const rate = Math.max(RATES.least, Math.min(RATES.most, seen || 0));
  const whole = (fallFor(last.bars, "guess", within) / AIM) ** (1 / rate);
  const count = Math.max(1, Math.ceil(Math.log(whole) / Math.log(GROWTH.most)));
  return Math.max(GROWTH.least, whole ** (1 / count));
}

/** For a bar that is too large although the mesh is fine enough. */
function blameOthers({ bars, error }: Pass): string {
  const { kind, ofRecord, ofStep } = bars.find((bar) => heldError(bar, bar.error) === error)!;
  if (ofStep > ofRecord) {
    return kind === "s"
      ? "Most of it is the echo of a port that is not driven, or the time step's. Drive every port."
      : "Most of it is the time step's.";
  }
  return "The record is too short for it, and no mesh mends that. Make time.end later" +
    (kind === "s" ? ", or leave it out." : ".");
}

export function courseOf(passes: Pass[], goal: Goal): Course {
  const last = passes.at(-1)!;
  const hasEnough = passes.length >= LEAST_PASSES;
  if (last.indicator === 0) return { shortfall: "The field never moves. Check the sources." };
  if (hasEnough && last.error === null) {
    return { shortfall: "The passes have found nothing to hold to it." };
  }
  if (hasEnough && fallFor(last.bars, "ofMesh", goal.within) <= 1) {
    return last.error! <= goal.within ? {} : { shortfall: blameOthers(last) };
  }
  const raise = (key: keyof Goal) => `Raise accuracy.${key}, and --resume goes on from here.`;
  if (passes.length >= goal.passes) {
    const few = hasEnough ? "" : `, and a bar needs ${LEAST_PASSES} to be trusted`;
    return { shortfall: `That is the limit of passes${few}. ${raise("passes")}` };
  }
  if (passes.length > LEAST_PASSES && !hasFallen(passes.at(-3)!.indicator, last.indicator)) {
    const place = last.runs[0].mesh_error?.largest_near;
    return {
      shortfall: `Finer meshes do not lower the indicator. Look at the device near ${place}.`,
    };
  }
  const cells = Math.min(last.cells * growthFor(passes, goal.within), goal.cells / OVERSHOOT);
  // Two digits, so that no rounding in the results changes the next mesh.
  if (cells >= LAST_GROWTH * last.cells) return { cells: rounded(cells, 2) };
  return { shortfall: `A further pass would exceed the limit of cells. ${raise("cells")}` };
}
