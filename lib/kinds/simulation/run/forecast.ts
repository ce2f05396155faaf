/** What a run is going to take: steps, memory, disk and time. */
import { formatBytes, formatDuration } from "../../../base/display.ts";
import { memoryLimit } from "../../../base/machine.ts";
import { anywhere, greatest, shareOfMachine, sumEach, total } from "../../../base/team.ts";
import { teamOf } from "../../../fem/parts/whole.ts";
import type { System } from "../../../fem/system.ts";
import { sum } from "../../../linalg/dense.ts";
import { tetrahedronCount } from "../../../mesh/mesh.ts";
import { filterSizes } from "../../../scheme/equation.ts";
import type { Engine } from "../../../solver/engine.ts";
import { countDepths } from "../../../solver/local_steps/depths.ts";
import { describeLevels } from "../../../solver/local_steps/describe.ts";
import { formatCount, peakMemory } from "../../../solver/run_size.ts";
import { timeOneStep } from "../../../solver/step_time.ts";
import type { Forecast } from "../../kind.ts";
import type { Needs } from "../core/feature.ts";
import { scheduleFor, type SetUp } from "../core/model.ts";
import { CHECKPOINT_FILE } from "../store/checkpoint.ts";
import { packedBytes } from "../store/packed_state.ts";
import { extrasOfModel, partsOf } from "./read.ts";

/** Bounds a checkpoint's first line without the case in it. */
const HEADER_BYTES = 2048;
/** Below this many tetrahedra × steps, a run takes hardly longer than a trial of its speed. */
const WORTH_TIMING = 2e8;

/** A run that stops by itself is forecast at its usual length, or at what it has reached. */
function likelyRun(setUp: SetUp): SetUp {
  const { model, schedule: { step, writtenStep }, first } = setUp;
  const { end, usualEnd = end } = model.time;
  const until = Math.min(end, Math.max(usualEnd, first * step));
  return { ...setUp, schedule: scheduleFor(model, writtenStep, until) };
}

/** Bounds on the bytes that are still to be written, by what they hold. */
function diskNeeds(setUp: SetUp, needs: Needs[]): [name: string, bytes: number][] {
  const { model, system, schedule, local, folder, resumption } = setUp;
  if (folder === undefined || resumption?.header.finished) return [];
  const header = HEADER_BYTES + 3 * JSON.stringify(model.spec).length +
    2 * (local?.depths.length ?? 0);
  const filters = sumEach(teamOf(system), Float64Array.from(filterSizes(system, schedule.step)));
  const state = resumption?.state?.bytes.length ??
    packedBytes(system.unknowns, [...filters, ...local ? [system.unknowns] : []]);
  const all = new Map([["rows", header]]);
  for (const [name, bytes] of needs.flatMap(({ disk = {} }) => Object.entries(disk))) {
    all.set(name, (all.get(name) ?? 0) + bytes);
  }
  // The next checkpoint is whole before it replaces the last.
  all.set("checkpoints", 2 * (header + state + sum(needs.map(({ stored = 0 }) => stored))));
  return [...all].filter(([, bytes]) => bytes > 0);
}

/** The run's peak memory. Refuses the first need that does not fit. */
function memoryNeeded({ model, folder }: SetUp, needs: Needs[]): number {
  const limit = memoryLimit();
  let bytes = peakMemory(tetrahedronCount(model.domain.mesh), "simulation", extrasOfModel(model));
  for (const memory of needs.flatMap(({ memory }) => memory ?? [])) {
    if (limit && bytes <= limit.bytes && bytes + memory.bytes > limit.bytes) {
      throw memory.refusal(`${limit.phrase} ${formatBytes(limit.bytes)}`, bytes);
    }
    bytes += memory.bytes;
  }
  if (folder === undefined) return bytes;
  // A file is encoded from arrays, as pieces.
  return bytes + 3 * shareOfMachine() * Math.max(...needs.map((need) => need.largestFile ?? 0));
}

/** The needs of all features, less the optional ones that have no room. */
async function needsOf(setUp: SetUp): Promise<Needs[]> {
  const all: Needs[] = [];
  for (const [feature, own] of partsOf(setUp.model)) {
    all.push(await feature.forecast?.(own, setUp) ?? {});
  }
  const others = memoryNeeded(setUp, all.filter(({ optional }) => !optional));
  const room = Math.min(others, (memoryLimit()?.bytes ?? Infinity) - others);
  return all.map((needs) => {
    const bytes = needs.memory?.bytes ?? 0;
    if (!needs.optional || !anywhere(teamOf(setUp.system), bytes > room)) return needs;
    return needs.optional(
      `it would take about ${formatBytes(bytes)} of memory beside the run's ${
        formatBytes(others)
      }.`,
    );
  });
}

function teamLines({ space: { part } }: System): string[] {
  if (!part) return [];
  const { team, cells, halo } = part;
  const bytes = Float64Array.BYTES_PER_ELEMENT * total(team, halo.slots.length);
  return [
    `${team.size} ${team.size === 1 ? "process" : "processes"} of at most ` +
    `${formatCount(greatest(team, cells.length))} cells, with ${formatBytes(bytes)} of halo in all`,
  ];
}

/** The turns of a case share their system, and so one trial of its speed. */
const stepSeconds = new WeakMap<System, number>();

async function timeLines(engine: Engine, { model, system, schedule, local }: SetUp, steps: number) {
  if (steps * tetrahedronCount(model.domain.mesh) < WORTH_TIMING) return [];
  const trial = stepSeconds.get(system) ??
    await timeOneStep(engine, system, schedule.step, local?.substeps);
  stepSeconds.set(system, trial);
  const where = engine.backend.description.software ? " on a software adapter" : "";
  return [`time: roughly ${formatDuration(steps * trial)}${where}`];
}

export async function forecast(engine: Engine, longest: SetUp): Promise<Forecast> {
  const setUp = likelyRun(longest);
  const { model, turn, system, schedule: { step, steps }, local, resumption } = setUp;
  const { show, domain, time } = model;
  const needs = await needsOf(setUp);
  const stepsLeft = Math.max(0, steps - setUp.first);
  const disk = diskNeeds(setUp, needs);
  const diskBytes = sum(disk.map(([, bytes]) => bytes));
  const parts = disk.map(([name, bytes]) => `${name} ${formatBytes(bytes)}`).join(", ");
  const bound = time.usualEnd === undefined ? "at most" : "about";
  const machine = engine.team ? " on this machine" : "";
  // Two features may have the same thing to say.
  const said: string[] = [];
  for (const { lines = [] } of needs) said.push(...lines.filter((line) => !said.includes(line)));
  const lines = [
    `${formatCount(tetrahedronCount(domain.mesh))} cells, ${formatCount(system.unknowns)} unknowns`,
    ...teamLines(system),
    ...said,
    `${formatCount(steps)} steps of ${show.time(step, 4)}, to t = ${show.time(steps * step, 4)}` +
    (resumption ? `; ${formatCount(stepsLeft)} are left` : ""),
    ...local ? [`local steps in ${describeLevels(countDepths(local.depths))}`] : [],
    `memory: about ${formatBytes(memoryNeeded(setUp, needs))}${machine}`,
    diskBytes > 0 ? `disk: ${bound} ${formatBytes(diskBytes)} (${parts})` : "disk: none",
    ...await timeLines(engine, setUp, stepsLeft),
  ];
  // Found now, so that the forecast does not keep the system alive.
  const files = [CHECKPOINT_FILE, ...needs.flatMap(({ files = [] }) => files)]
    .map((name) => turn ? `${turn.folder}/${name}` : name);
  return { lines, diskBytes, files: () => files };
}
