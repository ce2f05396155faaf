/** Asserts the orders, the CFL constants, the ratios and whatever else the cases expect. */
import { assert, AssertionError } from "@std/assert";
import type { RunRecord, Verdict } from "../lib/results/record.ts";
import { describeVerdict } from "../lib/results/verdict.ts";

/** The outcome of one expectation. With neither a failure nor a reason to skip, it passed. */
export interface Assertion {
  name: string;
  failure?: string;
  skipped?: string;
}

/** Decides from the numbers, not from the stored status. Comparisons with NaN are false. */
function assertInRange(verdict: Verdict): void {
  const [low, high] = verdict.between;
  for (const { value, status } of verdict.checks) {
    assert(value !== null, describeVerdict(verdict));
    if (status === "limited by precision") continue;
    assert(low <= value && value <= high, describeVerdict(verdict));
  }
}

/** One assertion for each verdict of a computed case. With `isFull`, no level is left to test one. */
export function assertRecord({ verdicts }: RunRecord, isFull = false): Assertion[] {
  if (verdicts.length === 0) return [{ name: "expectations", skipped: "the case states none" }];
  return verdicts.map((verdict) => {
    const { claim, subject, between: [low, high], status } = verdict;
    const name = `${claim} (${subject} in ${low} to ${high})`;
    try {
      assert(!isFull || verdict.checks.length > 0, describeVerdict(verdict));
      assertInRange(verdict);
    } catch (error) {
      if (!(error instanceof AssertionError)) throw error;
      return { name, failure: error.message };
    }
    return status === "pass"
      ? { name }
      : { name, skipped: `${status}: ${describeVerdict(verdict)}` };
  });
}
