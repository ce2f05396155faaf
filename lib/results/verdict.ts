import { counted } from "../base/counted.ts";
import { rounded } from "../base/display.ts";
import type { Status, Verdict } from "./record.ts";

/** A number to hold against a range. */
export interface Observation {
  /** Where it was taken, as in "level 4". */
  where: string;
  value: number | null | undefined;
  /** Whether rounding hides it. */
  limited?: boolean;
}

const WEIGHTIEST_FIRST: Status[] = ["fail", "limited by precision", "pass"];

/** One failure fails the whole, and a whole that rounding partly hides is not a pass. */
export function overallStatus(parts: readonly { status: Status }[]): Status {
  const found = WEIGHTIEST_FIRST.find((status) => parts.some((part) => part.status === status));
  return found ?? "not checked";
}

/** Holds values against a closed range. NaN or a missing value fails; no values is "not checked". */
export function judge(
  expectation: {
    claim?: string;
    subject: string;
    scope?: string;
    between: readonly [number, number];
  },
  observations: readonly Observation[],
): Verdict {
  const { subject, scope, between: [low, high] } = expectation;
  const checks = observations.map(({ where, value, limited }): Verdict["checks"][number] => {
    if (typeof value !== "number" || !Number.isFinite(value)) {
      return { where, value: null, status: "fail" };
    }
    if (limited) return { where, value, status: "limited by precision" };
    return { where, value, status: low <= value && value <= high ? "pass" : "fail" };
  });
  const claim = expectation.claim ??
    `${subject} is between ${low} and ${high} ${scope ?? ""}`.trim();
  const status = overallStatus(checks);
  return { claim, subject, ...(scope ? { scope } : {}), status, between: [low, high], checks };
}

/** Four digits, or as many more as it takes to show a value on the right side of a bound. */
function formatAgainst(value: number, [low, high]: readonly [number, number]): string {
  const inside = (v: number) => low <= v && v <= high;
  let digits = 4;
  while (inside(rounded(value, digits)) !== inside(value)) digits++;
  return value.toPrecision(digits);
}

/** The values and the range, as in "l2_eoc of EJ1: 0.9612 at level 4; expected 2.8 to 3.2". */
export function describeVerdict({ subject, scope, between, checks, status }: Verdict): string {
  const values = checks.map((check) => {
    const value = check.value === null ? "no finite value" : formatAgainst(check.value, between);
    return `${value} at ${check.where}${check.status === status ? "" : ` (${check.status})`}`;
  });
  const found = values.join(", ") || `not checked ${scope ?? "by these runs"}`;
  return `${subject}: ${found}; expected ${between[0]} to ${between[1]}`;
}

/** The verdicts on one claim. */
export interface Claim {
  claim: string;
  status: Status;
  verdicts: Verdict[];
}

export function groupByClaim(verdicts: readonly Verdict[]): Claim[] {
  return [...Map.groupBy(verdicts, (verdict) => verdict.claim)]
    .map(([claim, verdicts]) => ({ claim, status: overallStatus(verdicts), verdicts }));
}

/** How the claims of some cases fared, as in "7 claims: 6 pass, 1 not checked". */
export function tallyClaims(records: readonly { verdicts: readonly Verdict[] }[]): string {
  const claims = records.flatMap((record) => groupByClaim(record.verdicts));
  const counts = [...Map.groupBy(claims, (claim) => claim.status)]
    .map(([status, { length }]) => `${length} ${status}`);
  if (claims.length === 0) return "No claims are stated";
  return `${counted(claims.length, "claim")}: ${counts.join(", ")}`;
}
