import { join, parse, resolve } from "node:path";
import { formatDuration, listed } from "../base/display.ts";
import { InputError } from "../base/errors.ts";
import { exists } from "../base/files.ts";
import { bundledCases, packagePath, PAPER_CASES } from "../base/package_files.ts";
import { needsGmsh } from "../case/mesh_file.ts";
import { whyNoGmsh } from "../mesh/meshing/program.ts";
import {
  compareResults,
  differingInputs,
  type Gap,
  isOlderRelease,
  type StoredResult,
} from "../results/drift.ts";
import { readRecords, type RunRecord } from "../results/record.ts";
import { LIST_FILE } from "../study/case_folder.ts";
import { badFlag, LEVELS_FLAG, parseLevels } from "./flags.ts";
import { type Invocation, userPath, type Verb } from "./verb.ts";

/** The accuracy to which the errors are tested against independent values. */
const TOLERANCE = "1e-4";
const COMMITTED = "results";
const DRIFTS_SHOWN = 10;

interface Rules {
  tolerance: number;
  /** Whether everything must be compared. */
  all: boolean;
  /** With `all`, the only levels that must be. */
  levels?: number[];
}

/** How one case has fared. */
interface Finding {
  status: "AGREES" | "DRIFT" | "NOT COMPARED";
  name: string;
  lines: string[];
  /** Whether something of it was left out, for a reason. */
  hasGaps?: boolean;
  /** What took the place of the tolerance, since the meshes differ. */
  heldTo?: "error bars" | "claims";
}

/** A folder of cases, or one case's own folder. */
interface Folder {
  path: string;
  cases: StoredResult[];
  isOneCase: boolean;
}

function readRules({ values, switches }: Invocation): Rules {
  const { tolerance: typed = TOLERANCE, levels } = values;
  const tolerance = Number(typed);
  if (!(tolerance >= 0 && tolerance < Infinity)) {
    throw badFlag("tolerance", "a number that is not negative, as 1e-6", typed);
  }
  const all = switches.has("all");
  if (levels && !all) throw new InputError("--levels narrows --all. Give both, or neither.");
  return { tolerance, all, levels: levels ? parseLevels(levels) : undefined };
}

async function readFolder(path: string): Promise<Folder> {
  const cases = await readRecords(path);
  return { path, cases, isOneCase: cases[0].folder === path };
}

/** The time of the runs that both results hold. */
function describeTimes(record: RunRecord, reference: RunRecord): string {
  const shared = (own: RunRecord, other: RunRecord) =>
    own.runs.filter((run) => other.runs.some(({ id }) => id === run.id))
      .reduce((sum, run) => sum + run.seconds.total, 0);
  const time = (own: RunRecord, other: RunRecord) =>
    formatDuration(shared(own, other)) + (own.backend.software ? " on a software adapter" : "");
  return `time, for information: ${time(record, reference)} against ${time(reference, record)}`;
}

async function compareCase(
  result: StoredResult,
  reference: StoredResult,
  { tolerance, all, levels }: Rules,
): Promise<Finding> {
  // A run lists its files, and a copy for keeping has no such list.
  const isTrimmed = !await exists(join(reference.folder, LIST_FILE));
  const comparison = await compareResults(result, { ...reference, isTrimmed }, tolerance);
  const { compared, largest, gaps, isByBars, isByClaims } = comparison;
  const heldTo = isByBars ? "error bars" : isByClaims ? "claims" : undefined;
  const isOwed = ({ level }: Gap) =>
    all && (level === undefined || !levels || levels.includes(level));
  const describe = ({ text }: Gap) => `not compared: ${text}`;
  const drifts = [...gaps.filter(isOwed).map(describe), ...comparison.drifts];
  const edited = drifts.length > 0 ? differingInputs(result.record, reference.record) : [];
  const lines = [
    heldTo
      ? `${compared} values, held to their ${heldTo} since the meshes differ; no other is compared`
      : `${compared} values, largest difference ${largest.toExponential(1)}`,
    ...drifts.slice(0, DRIFTS_SHOWN),
    ...drifts.length > DRIFTS_SHOWN ? [`and ${drifts.length - DRIFTS_SHOWN} more`] : [],
    ...edited.length > 0 ? [`the two cases differ in ${edited.join(", ")}`] : [],
    ...gaps.filter((gap) => !isOwed(gap)).map(describe),
    describeTimes(result.record, reference.record),
  ];
  const status = drifts.length > 0 ? "DRIFT" : "AGREES";
  return { status, name: result.record.name, lines, hasGaps: gaps.length > 0, heldTo };
}

/**
 * Cases are paired by name alone, so that no edit of one can take it out of the comparison. The
 * committed results are special: `reproduce` computes only the paper's cases, and the user's own
 * may stand beside them.
 */
async function* compareFolders(results: Folder, references: Folder, rules: Rules) {
  const bundled = (await bundledCases()).map((path) => parse(path).name);
  const isCommitted = resolve(references.path) === packagePath(COMMITTED);
  const namesIn = ({ cases }: Folder) => cases.map(({ record }) => record.name);
  // The npm package has the paper's results alone.
  const kept = namesIn(references).every((name) => PAPER_CASES.includes(name))
    ? PAPER_CASES
    : bundled;
  const unpaired = (name: string, isOwed: boolean, reason: string): Finding => {
    return { status: isOwed || rules.all ? "DRIFT" : "NOT COMPARED", name, lines: [reason] };
  };

  for (const result of results.cases) {
    const { name, case: { kind } } = result.record;
    const reference = references.cases.find(({ record }) => record.name === name);
    if (!reference) {
      const isOlder = references.cases.every(({ record }) => isOlderRelease(record, result.record));
      const isOwed = isCommitted ? kept.includes(name) : !references.isOneCase && !isOlder;
      yield unpaired(name, isOwed, "the reference does not have it");
    } else if (reference.record.case.kind !== kind) {
      const isOwed = !isCommitted || PAPER_CASES.includes(name);
      yield unpaired(name, isOwed, "the reference has a case of another kind by this name");
    } else {
      yield compareCase(result, reference, rules);
    }
  }

  const owed = new Set(isCommitted ? PAPER_CASES : namesIn(references));
  if (rules.all) [...bundled, ...namesIn(references)].forEach((name) => owed.add(name));
  else if (results.isOneCase) owed.clear();
  const present = new Set(namesIn(results));
  // Those that `verify` skips here. It has not run if the results are the paper's alone.
  const isVerified = !results.isOneCase && !present.isSubsetOf(new Set(PAPER_CASES));
  const refining = references.cases.map(({ record }) => record)
    .filter(({ name, case: keys }) => isVerified && needsGmsh(keys) && !present.has(name));
  for (const { name } of refining.length > 0 && await whyNoGmsh() ? refining : []) {
    owed.delete(name);
    yield unpaired(name, false, "skipped, since it needs Gmsh, which is missing");
  }
  for (const name of owed.difference(present)) {
    yield unpaired(name, true, `missing from ${results.path}`);
  }
}

export const compare: Verb = {
  name: "compare",
  summary: "Check a folder of results against the committed ones, or another folder.",
  operands: "DIR [REFERENCE]",
  flags: [
    {
      name: "tolerance",
      value: "X",
      help: `The largest relative difference that is no drift (${TOLERANCE}).`,
    },
    { name: "all", help: "Fail unless every bundled case is compared, and all of it." },
    { ...LEVELS_FLAG, help: "With --all, the levels that must be compared (all)." },
  ],
  examples: [
    ["results/local", "against the committed results"],
    ["cpu --all", "the nightly check, after verify --full"],
    ["two_threads one_thread --tolerance 1e-10", "two folders of your own"],
  ],
  async run(invocation) {
    const rules = readRules(invocation);
    const [directory, reference = packagePath(COMMITTED)] = invocation.operands.map(userPath);
    const results = await readFolder(directory);
    const findings: Finding[] = [];
    for await (const finding of compareFolders(results, await readFolder(reference), rules)) {
      console.log("%s  %s: %s", finding.status, finding.name, finding.lines.join("\n      "));
      findings.push(finding);
    }
    const has = (status: Finding["status"]) => findings.some((one) => one.status === status);
    const agrees = has("AGREES") && !has("DRIFT");
    const isPartial = has("NOT COMPARED") || findings.some(({ hasGaps }) => hasGaps);
    const outcome = agrees ? "agree" : "do not agree";
    const others = new Set(findings.flatMap(({ heldTo }) => heldTo ?? []));
    const scope = [
      rules.tolerance,
      ...others.size > 0 ? [`or the ${listed(others, "or")} where meshes differ`] : [],
      ...agrees && isPartial ? ["as far as they were compared"] : [],
    ].join(", ");
    console.log(`The results ${outcome} with the reference to a relative tolerance of ${scope}.`);
    return agrees ? 0 : 1;
  },
};
