/** The errors of each element against an exact field, and their orders. */
import { parseExpression, parseVector } from "../../case/expression.ts";
import { evaluate, exactSolutionCode } from "../../case/field_code.ts";
import { refuseUnlumped } from "../../case/poles.ts";
import { elementLabel, type ElementSpec, expandElement } from "../../case/shared_schema.ts";
import { at, type CaseSource, type KeyPath } from "../../case/source.ts";
import { buildOwnSystem } from "../../fem/parts/own_system.ts";
import { type ConvergenceCase, convergenceSchema } from "../study_schema.ts";
import { formatSize } from "../../base/display.ts";
import { RunError } from "../../base/errors.ts";
import { createElement } from "../../fem/element.ts";
import type { FieldCode } from "../../fem/field.ts";
import type { System } from "../../fem/system.ts";
import { measuredSize } from "../../mesh/mesh.ts";
import { presentConvergence } from "./figures.ts";
import { concludeConvergence, displayConvergence } from "./tables.ts";
import { checkElements } from "../expectations.ts";
import type { CaseKind, PlannedRun, PlanOptions } from "../kind.ts";
import { forecastLevel } from "../level_run.ts";
import { choosePositions, type Level, planLevels } from "../levels.ts";
import { measureErrors, stepsBefore } from "../../solver/manufactured.ts";
import { formatCount } from "../../solver/run_size.ts";
import { checkStability, MOST_STEPS } from "../../solver/stability.ts";
import { checkTangentialPart } from "./tangential_check.ts";

/** The loads and the projection, counted in time steps. */
const SET_UP_STEPS = 1000;
/** What a step with the exact mass, which solves a system, costs in lumped steps. */
const EXACT_MASS_COST = 20;

/** A mesh with its time step, and the place of that step in the case. */
type Refinement = Level & { step: number; path: KeyPath };

async function withStep(
  source: CaseSource,
  path: KeyPath,
  formula: string | number,
  level: Level,
  end: number,
): Promise<Refinement> {
  const expression = await at(
    source,
    path,
    () => parseExpression(formula, { variables: { h: 1 } }),
  );
  const step = evaluate(expression, { h: level.h });
  const found = `the step is ${step} where h = ${level.h}`;
  if (!(step > 0 && step < Infinity)) throw source.refuse(path, `${found}. Make it positive.`);
  if (end / step > MOST_STEPS) {
    throw source.refuse(path, `${found}, which makes over ${MOST_STEPS} steps. Make it larger.`);
  }
  return { ...level, step, path };
}

async function planRefinements(spec: ConvergenceCase, source: CaseSource, options: PlanOptions) {
  const { step, end } = spec.time;
  const path = ["time", "step"];
  const refinements: Refinement[] = [];
  if (!Array.isArray(step)) {
    const { levels, ...rest } = await planLevels(spec, source, options);
    for (const level of levels) refinements.push(await withStep(source, path, step, level, end));
    return { ...rest, refinements };
  }
  const { levels: meshes, ...rest } = await planLevels(spec, source, { warn: options.warn });
  if (meshes.length > 1) {
    throw source.refuse(path, `a list of steps needs a single mesh, found ${meshes.length}.`);
  }
  for (const level of choosePositions(source, path, step.length, options)) {
    const place = [...path, level - 1];
    const next = await withStep(source, place, step[level - 1], { ...meshes[0], level }, end);
    if (next.step >= (refinements.at(-1)?.step ?? Infinity)) {
      throw source.refuse(place, "the steps must fall. List each once, from large to small.");
    }
    refinements.push(next);
  }
  return { ...rest, refinements };
}

function planRun(
  source: CaseSource,
  problem: { exact: FieldCode; end: number },
  { level, h, step, path, ...mesh }: Refinement,
  elementSpec: ElementSpec,
): PlannedRun {
  const label = elementLabel(elementSpec);
  const element = createElement(expandElement(elementSpec));
  const steps = problem.end / step * (element.lumped ? 1 : EXACT_MASS_COST);
  /** Found by the check. */
  let limit: number | undefined;
  return {
    id: `${label}, level ${level}`,
    cost: mesh.tetrahedra * (SET_UP_STEPS + steps),
    async check(context) {
      const run = {
        key: `${mesh.key} ${element.key}`,
        what: `${label} at level ${level}`,
        step,
        h,
      };
      let system: System | undefined;
      const build = () => {
        system ??= buildOwnSystem(context.engine.team, mesh.domain(), element);
        return system;
      };
      limit = await at(source, path, () => checkStability(context, run, build));
      if (step >= problem.end) {
        const message = `the step ${step} reaches the end time at once. Make it smaller.`;
        throw source.refuse(path, message);
      }
      return forecastLevel(context, {
        kind: "convergence",
        mesh,
        element,
        countUnknowns: () => build().unknowns,
        steps: `${formatCount(stepsBefore(problem.end, step))} steps of ${formatSize(step)}`,
      });
    },
    async execute({ engine, advance, signal }) {
      const start = performance.now();
      const domain = mesh.domain();
      const system = buildOwnSystem(engine.team, domain, element);
      const meshSeconds = (performance.now() - start) / 1000;
      const errors = await measureErrors(
        engine,
        system,
        { ...problem, step, limit },
        advance,
        signal,
      );
      const { l2, curl, curlFourPoint, fieldL2, fieldCurl, steps, projectionIterations } = errors;
      if (!Number.isFinite(l2 + curl)) throw new RunError("the errors are not finite.");
      const values = {
        element: label,
        level,
        h,
        size: measuredSize(domain.mesh),
        dofs: system.unknowns,
        step,
        steps,
        l2,
        curl,
        curl_four_point: Number.isFinite(curlFourPoint) ? curlFourPoint : null,
        field_l2: fieldL2,
        field_curl: fieldCurl,
        projection_iterations: projectionIterations,
      };
      return { values, seconds: { mesh: meshSeconds, ...errors.seconds } };
    },
  };
}

function checkPoles({ elements, materials }: ConvergenceCase, source: CaseSource): void {
  if (elements.every((element) => expandElement(element).name !== "N1")) return;
  for (const [key, { poles }] of Object.entries(materials)) {
    if (poles?.length) refuseUnlumped(source, ["materials", key, "poles"]);
  }
}

export const convergence: CaseKind<ConvergenceCase> = {
  name: "convergence",
  schema: convergenceSchema,
  async plan(spec, source, options) {
    checkElements(spec, source);
    checkPoles(spec, source);
    const exact = exactSolutionCode(await parseVector(source, ["solution"], spec.solution));
    const { refinements, ...resolved } = await planRefinements(spec, source, options);
    const { end } = spec.time;
    if (Object.values(spec.boundaries).includes("pec")) {
      for (const { domain } of new Map(refinements.map((level) => [level.key, level])).values()) {
        await at(source, ["solution"], () => checkTangentialPart(domain(), exact, end));
      }
    }
    const runs = spec.elements.flatMap((element) =>
      refinements.map((refinement) => planRun(source, { exact, end }, refinement, element))
    );
    return { ...resolved, runs, files: ["convergence.csv"] };
  },
  conclude: concludeConvergence,
  display: displayConvergence,
  present: presentConvergence,
};
