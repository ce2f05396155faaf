/** The runs of a sweep: those of every variant, each with its files in the variant's folder. */
import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { storedName } from "../../case/mesh_file.ts";
import type { SweepSpec } from "../../case/shared_schema.ts";
import { caseFromObject, type CaseSource } from "../../case/source.ts";
import { validate } from "../../case/validate.ts";
import type { RunResult } from "../../results/record.ts";
import type { CaseKind, Plan, PlannedRun, PlanOptions, RunChain, RunContext } from "../kind.ts";
import { checkComparable, checkEnoughValues, withTraces } from "./changes.ts";
import { INDEX_TABLE, joinedName } from "./tables.ts";
import { labelled, shortKey, unlabelled, type Variant, variantsOf } from "./variants.ts";

/** What the ids of a variant's runs start with. */
export const idPrefix = ({ label }: Pick<Variant, "label">) => `${label}: `;

function within<Context extends Pick<RunContext, "folder" | "warn">>(
  variant: Variant,
  context: Context,
): Context {
  return {
    ...context,
    folder: context.folder && join(context.folder, variant.folder),
    warn: (message) => context.warn(labelled(variant, message)),
  };
}

/** A variant's share of a sweep's results, under the ids that its own plan gave. */
export function resultsOf(variant: Variant, results: readonly RunResult[]): RunResult[] {
  const prefix = idPrefix(variant);
  return results.filter(({ id }) => id.startsWith(prefix))
    .map((run) => ({ ...run, id: run.id.slice(prefix.length) }));
}

function runOf(variant: Variant, run: PlannedRun, { expect }: SweepSpec): PlannedRun {
  return {
    id: idPrefix(variant) + run.id,
    cost: run.cost,
    async check(context) {
      const forecast = await run.check?.(within(variant, context));
      if (!forecast) return;
      function* files() {
        for (const file of forecast?.files?.() ?? []) yield `${variant.folder}/${file}`;
      }
      return { ...forecast, files };
    },
    async execute(context) {
      const outcome = await run.execute(within(variant, context)).catch((error) => {
        // The study puts the run's id in front, which has the label.
        if (error instanceof InputError) error.message = unlabelled(variant, error.message);
        throw error;
      });
      return expect ? withTraces(outcome) : outcome;
    },
  };
}

function chainOf(variant: Variant, { runs, further }: RunChain, sweep: SweepSpec): RunChain {
  const own = (group: PlannedRun[]) => group.map((run) => runOf(variant, run, sweep));
  return {
    runs: own(runs),
    further: further &&
      ((results, context) =>
        further(resultsOf(variant, results), within(variant, context)).then(own)),
  };
}

/** A warning that holds for every variant is given once. */
function passWarnings(variants: Variant[], warnings: string[][], warn: PlanOptions["warn"]): void {
  const common = warnings[0].filter((warning) => warnings.every((own) => own.includes(warning)));
  common.forEach((warning) => warn(warning));
  for (const [i, variant] of variants.entries()) {
    const own = warnings[i].filter((warning) => !common.includes(warning));
    own.forEach((warning) => warn(labelled(variant, warning)));
  }
}

/** A number of a script may be used in a branch that is not taken, and a size may be out of reach. */
function warnOfEqualMeshes(
  { key }: SweepSpec,
  variants: Variant[],
  plans: Plan<unknown>[],
  warn: PlanOptions["warn"],
): void {
  if (!/^mesh.*\.(numbers|size)\b/i.test(key)) return;
  const meshes = plans.map(({ inputs }) => JSON.stringify(inputs));
  const second = meshes.findIndex((mesh, i) => meshes.indexOf(mesh) < i);
  if (second < 0) return;
  const first = meshes.indexOf(meshes[second]);
  warn(
    `${variants[first].label} and ${variants[second].label} give the same mesh. Check that ` +
      `${shortKey(key)} has an effect on it.`,
  );
}

/** Results name no absolute path. */
function storedSweep(sweep: SweepSpec): SweepSpec {
  const stored = (key: string, value: unknown): unknown => {
    if (typeof value === "string") return /\bfile$/i.test(key) ? storedName(value) : value;
    if (Array.isArray(value)) return value.map((item) => stored(key, item));
    return typeof value === "object" && value ? storedEntries(value) : value;
  };
  const storedEntries = (object: object) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, stored(key, value)]));
  return { ...storedEntries(sweep), values: stored(sweep.key, sweep.values) } as SweepSpec;
}

export async function planSweep(
  kind: CaseKind,
  sweep: SweepSpec,
  source: CaseSource,
  options: PlanOptions,
): Promise<Plan<unknown>> {
  const stored = storedSweep(sweep);
  const typed = variantsOf(source, sweep);
  const variants = variantsOf(source, stored);
  const warnings = variants.map((): string[] => []);
  const plans = [];
  for (const [i, { label, source: own }] of typed.entries()) {
    const warn = (message: string) => void warnings[i].push(unlabelled({ label }, message));
    try {
      plans.push(await kind.plan(validate(own, kind.schema), own, { ...options, warn }));
    } catch (error) {
      // They may explain the refusal.
      warnings[i].forEach((warning) => options.warn(labelled({ label }, warning)));
      throw error;
    }
  }
  if (sweep.expect) checkComparable(source, plans.map(({ spec }) => spec));
  checkEnoughValues(source, sweep);
  passWarnings(variants, warnings, options.warn);
  warnOfEqualMeshes(sweep, variants, plans, options.warn);

  // Results are concluded from the stored case, so it must give every variant, whatever the levels.
  const spec = { ...plans[0].spec as object, sweep: stored };
  for (const variant of variantsOf(caseFromObject(spec, source.name), stored)) {
    validate(variant.source, kind.schema);
  }
  const inputs = plans.flatMap((plan, i) =>
    Object.entries(plan.inputs).map(([name, hash]) => [`${name} (${variants[i].label})`, hash])
  );
  const ownFiles = plans.flatMap(({ files = [] }, i) =>
    files.map((file) => `${variants[i].folder}/${file}`)
  );
  const tables = plans.flatMap(({ files = [] }) => files.filter((file) => file.endsWith(".csv")));
  return {
    spec,
    inputs: Object.fromEntries(inputs),
    runs: plans.flatMap(({ runs }, i) => runs.map((run) => runOf(variants[i], run, sweep))),
    chains: plans.flatMap(({ chains = [] }, i) =>
      chains.map((chain) => chainOf(variants[i], chain, sweep))
    ),
    files: [`${INDEX_TABLE}.csv`, ...new Set(tables.map(joinedName)), ...ownFiles],
  };
}
