import { resolve } from "node:path";
import { formatDuration } from "../base/display.ts";
import { compareResults, isSameCase, type StoredResult } from "../results/drift.ts";
import { readRecords, type RunRecord } from "../results/record.ts";
import { packagePath, PAPER_CASES } from "../base/package_files.ts";
import { badFlag } from "./flags.ts";
import { userPath, type Verb } from "./verb.ts";

/** The accuracy to which the errors are tested against independent values. */
const TOLERANCE = "1e-4";
const COMMITTED = "results";
const DRIFTS_SHOWN = 10;

/** The time of the runs that both results hold. */
function describeTimes(record: RunRecord, reference: RunRecord): string {
  const shared = (own: RunRecord, other: RunRecord) =>
    own.runs.filter((run) => other.runs.some(({ id }) => id === run.id))
      .reduce((sum, run) => sum + run.seconds.total, 0);
  const time = (own: RunRecord, other: RunRecord) =>
    formatDuration(shared(own, other)) + (own.backend.software ? " on a software adapter" : "");
  return `time, for information: ${time(record, reference)} against ${time(reference, record)}`;
}

/** Prints how one case compares, and returns whether it agrees. */
async function compareCase(result: StoredResult, reference: StoredResult, tolerance: number) {
  const { compared, largest, drifts, skipped } = await compareResults(result, reference, tolerance);
  const lines = [
    `${drifts.length > 0 ? "DRIFT" : "AGREES"}  ${result.record.name}: ${compared} values, ` +
    `largest difference ${largest.toExponential(1)}`,
    ...drifts.slice(0, DRIFTS_SHOWN),
    drifts.length > DRIFTS_SHOWN && `and ${drifts.length - DRIFTS_SHOWN} more`,
    skipped > 0 && `not compared: ${skipped} rows of levels that only the reference has`,
    describeTimes(result.record, reference.record),
  ];
  console.log("%s", lines.filter(Boolean).join("\n      "));
  return drifts.length === 0;
}

/**
 * The committed results hold every bundled case. Only the paper's are a must, since `reproduce`
 * computes no others, and a user's own case may have the name of one.
 */
function committedFor(results: readonly StoredResult[], committed: StoredResult[]): StoredResult[] {
  const isSame = (a: RunRecord, b: RunRecord) => a.name === b.name && isSameCase(a, b);
  return committed.filter(({ record }) =>
    PAPER_CASES.includes(record.name) || results.some((result) => isSame(result.record, record))
  );
}

export const compare: Verb = {
  name: "compare",
  summary: "Check a folder of results against the committed ones, or another folder.",
  operands: "DIR [REFERENCE]",
  flags: [{
    name: "tolerance",
    value: "X",
    help: `The largest relative difference that is no drift (${TOLERANCE}).`,
  }],
  examples: [
    ["results/local", "against the committed results"],
    ["two_threads one_thread --tolerance 1e-10", "two folders of your own"],
  ],
  async run({ operands, values: { tolerance: typed = TOLERANCE } }) {
    const tolerance = Number(typed);
    if (!(tolerance >= 0 && tolerance < Infinity)) {
      throw badFlag("tolerance", "a number that is not negative, as 1e-6", typed);
    }
    const [directory, referenceDirectory = packagePath(COMMITTED)] = operands.map(userPath);
    const results = await readRecords(directory);
    const stored = await readRecords(referenceDirectory);
    const isCommitted = resolve(referenceDirectory) === packagePath(COMMITTED);
    const references = isCommitted ? committedFor(results, stored) : stored;
    // A case's own folder is compared alone; a folder of cases must hold all of the reference's.
    const isOneCase = results[0].folder === directory;
    const agreements = [];
    for (const reference of references) {
      const result = results.find(({ record }) => record.name === reference.record.name);
      if (result) agreements.push(await compareCase(result, reference, tolerance));
      else if (!isOneCase) {
        console.log("DRIFT  %s: missing from %s", reference.record.name, directory);
        agreements.push(false);
      }
    }
    for (const { record: { name } } of results) {
      if (references.some(({ record }) => record.name === name)) continue;
      console.log("NOT COMPARED  %s: the reference does not have it", name);
    }
    const agrees = agreements.length > 0 && !agreements.includes(false);
    const verdict = agrees ? "agree with" : "do not agree with";
    console.log(`The results ${verdict} the reference to a relative tolerance of ${tolerance}.`);
    return agrees ? 0 : 1;
  },
};
