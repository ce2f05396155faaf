import { LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { System } from "../fem/system.ts";
import { blockTable, cellTable } from "./connectivity.ts";
import { type Layout, planLayout, toDeviceMetrics } from "./layout.ts";
import type { Kernel, Store, Workspace } from "./workspace.ts";

/** A system on the device: what all of its kernels share. */
export interface Grid {
  system: System;
  layout: Layout;
  cellTable: Store;
  blockTable: Store;
  stiffnessMetric: Store;
  /** Each tetrahedron's own results, which a cell kernel writes and a block kernel adds up. */
  results: Store;
}

export function loadGrid(work: Workspace, system: System): Grid {
  const layout = planLayout(system.space);
  const results = work.zeros(LOCAL_FUNCTIONS * layout.cells);
  const cells = cellTable(layout);
  return {
    system,
    layout,
    results,
    cellTable: work.indices(cells),
    blockTable: work.indices(blockTable(layout, cells)),
    stiffnessMetric: work.reals(toDeviceMetrics(layout, system.metrics.stiffness)),
  };
}

/** The shape of a kernel with one lane for each slot of a vector. */
export function overSlots({ layout: { size, lanes } }: Grid): Pick<Kernel, "groups" | "lanes"> {
  return { groups: size / lanes, lanes };
}
