/** Plans the passes of a case: a first mesh that holds the waves, and each next one from the last. */
import { join } from "node:path";
import { formatDuration, rounded } from "../../../../base/display.ts";
import { InputError, RunError } from "../../../../base/errors.ts";
import { exists, readInput } from "../../../../base/files.ts";
import { sha256 } from "../../../../base/hash.ts";
import { ALONE, fromLeader } from "../../../../base/team.ts";
import { joinPairs } from "../../../../case/periodic.ts";
import type { SceneMeshOptions } from "../../../../case/shapes/mesh.ts";
import { readGmsh } from "../../../../mesh/gmsh/read.ts";
import { watchMeshing } from "../../../../mesh/meshing/watcher.ts";
import { PASS_TABLES } from "../../../../results/pass_drift.ts";
import { formatCount } from "../../../../solver/run_size.ts";
import type { Plan, PlanOptions, RunChain, RunContext } from "../../../kind.ts";
import { checkSize, readGmshMesh } from "../../core/load_mesh.ts";
import { nameOfMesh, storedMesh } from "../../core/mesh_key.ts";
import { CoarseMeshError } from "../../core/reader.ts";
import { courseOf, LAST_GROWTH } from "./course.ts";
import { MESH_FILE, passFolder, RESULT_ID, resultRun } from "./files.ts";
import { type AccuracyCase, goalOf } from "./goal.ts";
import { type Pass, passesOf } from "./history.ts";
import { type PassMesh, PlannedPass, type Subject } from "./pass.ts";
import { describeShortfall, showBar } from "./report.ts";

type Context = Omit<RunContext, "advance">;

/** A start that is too coarse is refined so often, and by this factor where it is refused. */
const START = { tries: 3, growth: 3 };
/** A pass's time goes with about this power of its cells, since its step shrinks too. */
const TIME_POWER = 1.7;

async function makeMesh({ spec, source }: Subject, options?: SceneMeshOptions): Promise<PassMesh> {
  const warnings: string[] = [];
  const { mesh, hash, bytes, sizing } = await watchMeshing(
    { onWarning: (_, portable) => warnings.push(portable) },
    () => readGmshMesh(spec, spec.mesh, source, { ...options, isAdaptive: true }),
  );
  return { mesh, hash, bytes: bytes!, warnings, sizing };
}

function refine(subject: Subject, pass: PlannedPass, errors: ArrayLike<number>, cells: number) {
  const { domain, limits, leastCells } = pass.survey!;
  const joined = joinPairs(subject.source, pass.mesh.mesh, subject.spec.periodic);
  // The wires of a file get their radii from the case.
  const radii = new Map(domain.mesh.curves?.map(({ tag, radius }) => [tag, radius]));
  const curves = joined.curves?.map((curve) => ({ ...curve, radius: radii.get(curve.tag) }));
  const whole = curves?.some(({ radius }) => radius) ? { ...joined, curves } : joined;
  const wish = Math.max(cells, leastCells);
  const refinement = { whole, part: domain.mesh, errors, limits, cells: wish };
  return makeMesh(subject, { refinement });
}

/** Refuses a band that takes more cells than the case or the machine allows. */
function checkStart({ spec, source }: Subject, cells: number): void {
  const what = "a mesh that resolves the waves";
  try {
    if (cells <= goalOf(spec).cells) return checkSize(what, Math.round(cells));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const count = cells < 1e9 ? formatCount(rounded(cells, 2)) : cells.toExponential(0);
  const limit = cells > goalOf(spec).cells ? "accuracy.cells allows" : "the memory holds";
  const message = `${what} has about ${count} cells, which is more than ${limit}. Check the ` +
    "frequencies, their unit and the mesh's.";
  throw source.refuse(["accuracy"], message);
}

async function firstPass(subject: Subject, start: PassMesh, begun: number, options: PlanOptions) {
  for (let mesh = start, tries = START.tries;; tries--) {
    const pass = new PlannedPass(subject, 1, mesh);
    const refusal = await pass.plan(begun).catch((error) => error);
    const { survey } = pass;
    const isRefusedAsCoarse = refusal instanceof CoarseMeshError;
    if (!survey || tries === 0 || !survey.isCoarse && !isRefusedAsCoarse) {
      if (!refusal) return pass;
      // They may explain the refusal.
      pass.doubts.forEach((doubt) => options.warn(doubt));
      throw refusal;
    }
    const cells = survey.limits.length * (survey.isCoarse ? LAST_GROWTH : START.growth);
    checkStart(subject, survey.leastCells);
    mesh = await refine(subject, pass, survey.limits.map(() => 1), cells);
  }
}

/** The mesh that an earlier command has made for a pass. The first pass clears any other case's. */
async function keptMesh(subject: Subject, number: number, { folder, engine }: Context) {
  if (folder === undefined) return undefined;
  const path = join(folder, passFolder(number), MESH_FILE);
  if (!await fromLeader(engine.team ?? ALONE, () => exists(path))) return undefined;
  const bytes = await readInput(path, "the mesh");
  const { mesh: given } = subject.spec;
  if ("shapes" in given) return { ...await makeMesh(subject, { kept: bytes }), isKept: true };
  const { mesh, warnings } = readGmsh(bytes, path);
  const portable = warnings.map((one) => one.replace(path, () => nameOfMesh(given)));
  return { mesh, bytes, hash: sha256(bytes), warnings: portable, isKept: true };
}

/** The most that a shift of the highest frequency changes any result by, over that shift. */
function leverageOf({ runs, bars }: Pass): number {
  const steepest = bars.reduce((most, { kind, run, index, frequency }) => {
    const { top, slopes } = runs[run]?.sensitivity ?? runs[0].sensitivity;
    return Math.max(most, (kind === "s" ? slopes![index] : 1) * (frequency / top) ** 2);
  }, 0);
  return rounded(steepest, 2) || 1;
}

/** Makes and checks the next pass. One that does not fit or cannot be meshed is tried smaller. */
async function nextPass(
  subject: Subject,
  { planned, last, errors }: { planned: PlannedPass; last: Pass; errors: Float64Array },
  cells: number,
  context: Context,
): Promise<PlannedPass | { shortfall: string }> {
  const begun = performance.now();
  const number = last.number + 1;
  const kept = await keptMesh(subject, number, context);
  if (kept) {
    const pass = new PlannedPass(subject, number, kept, leverageOf(last));
    await pass.plan(begun);
    return pass;
  }
  const time = formatDuration(last.seconds * (cells / last.cells) ** TIME_POWER);
  const bar = last.error === null ? "no error bar" : `the error bar ${showBar(last.error)}`;
  context.note(
    `${subject.source.name}: pass ${last.number} has ${bar}; pass ` +
      `${number} will have about ${formatCount(cells)} cells, and take roughly ${time}`,
  );
  // Gmsh would turn the last digits, which depend on the backend, into another mesh.
  const coarsened = errors.map((error) => rounded(error, 2));
  let reason = "";
  for (const wish of new Set([cells, Math.min(cells, LAST_GROWTH * last.cells)])) {
    try {
      const mesh = await refine(subject, planned, coarsened, wish);
      const pass = new PlannedPass(subject, number, mesh, leverageOf(last));
      await pass.plan(begun);
      const made = pass.survey!.limits.length;
      if (made > goalOf(subject.spec).cells) {
        throw new InputError(`its ${formatCount(made)} cells exceed the limit of cells.`);
      }
      for (const run of pass.runs) await run.check!({ ...context, advance() {} });
      return pass;
    } catch (error) {
      const isExplained = error instanceof InputError || error instanceof RunError;
      if (!isExplained || context.signal?.aborted) throw error;
      // That mend is for a user who has chosen the mesh.
      reason = error.message.replace(/ Use a coarser mesh\.$/, "");
    }
  }
  return { shortfall: `A further pass cannot be made: ${reason}` };
}

function chainFrom(subject: Subject, first: PlannedPass): RunChain {
  const { spec, source } = subject;
  const goal = goalOf(spec);
  let planned = first;
  return {
    runs: first.runs,
    async further(results, context) {
      if (results.at(-1)!.id === RESULT_ID) return [];
      const passes = passesOf(results);
      const last = passes.at(-1)!;
      const errors = await planned.cellErrors(last.runs, context.folder);
      const course = courseOf(passes, goal);
      const next = course.cells === undefined
        ? course
        : await nextPass(subject, { planned, last, errors }, course.cells, context);
      if (next instanceof PlannedPass) {
        planned = next;
        return next.runs;
      }
      const shortfall = next.shortfall ? describeShortfall(last, goal, next.shortfall) : null;
      const standing = new Set(last.runs.flatMap(({ warnings }) => warnings));
      const warnings = [...standing, ...shortfall ? [shortfall] : []]
        .map((warning) => `${source.name}, pass ${last.number}: ${warning}`);
      return [resultRun(last.number, { shortfall }, warnings)];
    },
  };
}

export async function planPasses(
  subject: Subject,
  options: PlanOptions,
): Promise<Plan<AccuracyCase>> {
  const { spec } = subject;
  const begun = performance.now();
  const start = await makeMesh(subject);
  const first = await firstPass(subject, start, begun, options);
  return {
    spec: { ...spec, mesh: storedMesh(spec.mesh) },
    inputs: { [nameOfMesh(spec.mesh)]: start.hash },
    runs: [],
    chains: [chainFrom(subject, first)],
    files: [
      ...first.resultFiles,
      MESH_FILE,
      ...Object.values(PASS_TABLES).map((name) => `${name}.csv`),
    ],
  };
}
