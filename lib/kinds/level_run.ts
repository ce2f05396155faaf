/** What the runs of convergence, cfl and resonance cases share: one element on one mesh. */
import { formatBytes } from "../base/display.ts";
import { remembered } from "../base/remembered.ts";
import { elementLabel, type ElementSpec, expandElement } from "../case/shared_schema.ts";
import { createElement, type Element } from "../fem/element.ts";
import { buildOwnSystem, unknownsOf } from "../fem/parts/own_system.ts";
import type { System } from "../fem/system.ts";
import type { Row } from "../formats/csv.ts";
import { formatCount, peakMemory } from "../solver/run_size.ts";
import type { Forecast, PlannedRun, RunContext } from "./kind.ts";
import type { Level } from "./levels.ts";

interface LevelRun {
  kind: "convergence" | "cfl";
  mesh: Pick<Level, "key" | "tetrahedra">;
  element: Element;
  /** Not called if another run of the command has the same system. */
  countUnknowns(): number;
  /** The run's steps, in words. */
  steps?: string;
}

/** One line. Such a run writes nothing but its row of a table. */
export function forecastLevel({ memo }: RunContext, run: LevelRun): Forecast {
  const { kind, mesh, element, countUnknowns, steps } = run;
  const unknowns = remembered(memo, `unknowns ${mesh.key} ${element.key}`, countUnknowns);
  const parts = [
    `${formatCount(mesh.tetrahedra)} cells`,
    `${formatCount(unknowns)} unknowns`,
    ...steps ? [steps] : [],
    `about ${formatBytes(peakMemory(mesh.tetrahedra, kind))} of memory`,
  ];
  return { lines: [parts.join(", ")], diskBytes: 0 };
}

/** A run that finds eigenvalues, for each element on each mesh. `cost` is in time steps. */
export function spectralRuns(
  elements: readonly ElementSpec[],
  levels: readonly Level[],
  cost: (element: Element) => number,
  measure: (system: System, context: RunContext, mesh: Level) => Promise<Row>,
): PlannedRun[] {
  return elements.flatMap((spec) => {
    const label = elementLabel(spec);
    const element = createElement(expandElement(spec));
    return levels.map((mesh): PlannedRun => ({
      id: `${label}, level ${mesh.level}`,
      cost: mesh.tetrahedra * cost(element),
      check(context) {
        const countUnknowns = () => unknownsOf(context.engine.team, mesh.domain(), element);
        return Promise.resolve(
          forecastLevel(context, { kind: "cfl", mesh, element, countUnknowns }),
        );
      },
      async execute(context) {
        const system = buildOwnSystem(context.engine.team, mesh.domain(), element);
        const known = { element: label, level: mesh.level, h: mesh.h, dofs: system.unknowns };
        return { values: { ...known, ...await measure(system, context, mesh) }, seconds: {} };
      },
    }));
  });
}
