/** The targets that the error bar and the passes are held to. */
import { spreadOf } from "../../lib/base/spread.ts";
import type { Trial } from "../../lib/results/accuracy_record.ts";
import type { Ratio } from "../../lib/results/bench_record.ts";
import { ratio } from "../ratios.ts";

const shareOf = (holds: boolean[]) => holds.filter(Boolean).length / holds.length;

function barRatios(trials: Trial[], scope: string, isJudged: boolean): Ratio[] {
  if (trials.length === 0) return [];
  const ratios = trials.map(({ bar, error }) => bar / error);
  const covered = shareOf(ratios.map((one) => one >= 1));
  return [
    ratio(`${scope}: share that the bar covers`, covered, "at least", 0.95, isJudged),
    ratio(`${scope}: least bar over error`, Math.min(...ratios), "at least", 0.5, isJudged),
    ratio(`${scope}: median bar over error`, spreadOf(ratios).median, "at most", 4, isJudged),
  ];
}

/** The targets are for all devices, so with fewer nothing `isJudged`. */
export function trialRatios(trials: Trial[], isJudged: boolean): Ratio[] {
  if (trials.length === 0) return [];
  const later = trials.filter(({ added }) => added === "after");
  const withQ = trials.filter(({ q_error }) => q_error !== null);
  const coversQ = shareOf(withQ.map(({ q_bar, q_error }) => (q_bar ?? 0) >= q_error!));
  const times = trials.map(({ all_over_last }) => all_over_last);
  return [
    ...barRatios(trials, "all runs", isJudged),
    ...barRatios(later, "later devices", isJudged),
    ...withQ.length > 0 ? [ratio("Q: share covered", coversQ, "at least", 0.95, isJudged)] : [],
    ratio("all passes over the last: median", spreadOf(times).median, "at most", 2, isJudged),
    ratio("all passes over the last: most", Math.max(...times), "at most", 2, isJudged),
  ];
}
