/** Whether a run has room for the sums of a budget. No case asks for one, so none is refused for it. */
import { formatBytes } from "../../../../base/display.ts";
import { memoryLimit } from "../../../../base/machine.ts";
import { anywhere, shareOfMachine } from "../../../../base/team.ts";
import { teamOf } from "../../../../fem/parts/whole.ts";
import { sum } from "../../../../linalg/dense.ts";
import { tetrahedronCount } from "../../../../mesh/mesh.ts";
import { extrasOf, peakMemory } from "../../../../solver/run_size.ts";
import type { Feature, Needs } from "../../core/feature.ts";
import type { SetUp } from "../../core/model.ts";

/** Why there is none, if so. The sums may at most double what the run takes without `own`. */
export async function lackOfRoom(setUp: SetUp, own: object, bytes: number) {
  const { model: { domain, states }, system } = setUp;
  const needs: Needs[] = [];
  for (const [feature, state] of states as Map<Feature, unknown>) {
    if (feature !== own) needs.push(await feature.forecast?.(state, setUp) ?? {});
  }
  const others = peakMemory(tetrahedronCount(domain.mesh), "simulation", extrasOf(domain, false)) +
    sum(needs.map(({ memory }) => memory?.bytes ?? 0)) +
    3 * shareOfMachine() * Math.max(...needs.map(({ largestFile = 0 }) => largestFile));
  const room = Math.min(others, (memoryLimit()?.bytes ?? Infinity) - others);
  if (!anywhere(teamOf(system), bytes > room)) return undefined;
  return `it would take about ${formatBytes(bytes)} of memory beside the run's ` +
    `${formatBytes(others)}. List fewer frequencies to get it.`;
}
