/** The forecast of a run on one mesh of a convergence or cfl case. */
import { formatBytes } from "../base/display.ts";
import type { Element } from "../fem/element.ts";
import { formatCount, peakMemory } from "../solver/run_size.ts";
import type { Forecast, RunContext } from "./kind.ts";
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
  const key = `unknowns ${mesh.key} ${element.key}`;
  const unknowns = memo.get(key) ?? countUnknowns();
  memo.set(key, unknowns);
  const parts = [
    `${formatCount(mesh.tetrahedra)} cells`,
    `${formatCount(unknowns)} unknowns`,
    ...steps ? [steps] : [],
    `about ${formatBytes(peakMemory(mesh.tetrahedra, kind))} of memory`,
  ];
  return { lines: [parts.join(", ")], diskBytes: 0 };
}
