/** What a simulation is going to take: steps, memory, disk and time. */
import { formatBytes, formatDuration } from "../../base/display.ts";
import { memoryLimit } from "../../base/machine.ts";
import { greatest, shareOfMachine, sumEach, total } from "../../base/team.ts";
import { formatQuantity } from "../../case/units.ts";
import { teamOf } from "../../fem/parts/whole.ts";
import type { System } from "../../fem/system.ts";
import { tetrahedronCount } from "../../mesh/mesh.ts";
import { WITNESSES } from "../../physics/ports/witnesses.ts";
import { filterSizes } from "../../scheme/equation.ts";
import type { Engine } from "../../solver/engine.ts";
import { countDepths } from "../../solver/local_steps/depths.ts";
import { describeLevels } from "../../solver/local_steps/describe.ts";
import { extrasOf, formatCount, peakMemory } from "../../solver/run_size.ts";
import { timeOneStep } from "../../solver/step_time.ts";
import type { Forecast, RunContext } from "../kind.ts";
import { correctedCellCount } from "./advice/edges.ts";
import { placed, rounded } from "./advice/wording.ts";
import { portFolder, simulationFiles } from "./folder.ts";
import { describeSamples } from "./medium_samples.ts";
import type { Model } from "./model.ts";
import { packedBytes } from "./packed_state.ts";
import { phasorFiles } from "./phasors/field_files.ts";
import {
  patternBytes,
  phasorFileBytes,
  phasorLines,
  transformBytes,
  transformMemory,
} from "./phasors/needs.ts";
import { echoBytes } from "./pml/echo_watch.ts";
import { analysesProbes, needsSamplesFile, probesInMemory } from "./recording.ts";
import { rowsBefore, type Schedule, scheduleFor } from "./schedule.ts";
import { type SetUp, snapshotFiles } from "./set_up.ts";
import { viewBytes } from "./view/recorder.ts";

/** A run beyond either of these more likely has a wrong unit than a patient user. */
const USUAL = { steps: 1e7, periods: 1e5 };
/** The longest number in a CSV file, "-0.0000012345678901234567", and its separator. */
const NUMBER_BYTES = 26;
/** Bounds the XML of a snapshot with its line in the index, and a header without the case in it. */
const FRAME_BYTES = 2048;
/** Below this many tetrahedra × steps, a run takes hardly longer than a trial of its speed. */
const WORTH_TIMING = 2e8;

/** Warns of a span that is absurdly long, as "5 ms" typed for "5 ns" is. */
export function* adviseOnLength(model: Model, { step, steps }: Schedule): Generator<string> {
  // A run with ports stops by itself.
  if (model.network) return;
  const { end, highestFrequency: frequency = 0, scales } = model;
  // A frequency that the step cannot follow is a fault of its own.
  const periods = 2 * frequency * step < 1 ? frequency * end : 0;
  if (steps <= USUAL.steps && periods <= USUAL.periods) return;
  const time = (t: number) => formatQuantity(t, "time", scales.si);
  const inPeriods = periods > 0
    ? `, or ${formatCount(periods)} periods at ${formatQuantity(frequency, "frequency", scales.si)}`
    : "";
  const message =
    `time.end is ${time(end)}, which takes ${formatCount(steps)} steps of ${time(step)}` +
    `${inPeriods}. That is unusually long: check its unit and the mesh's.`;
  yield placed(model, ["time", "end"], message);
}

/** Each point has its place, E, curl E and an index, each cell 9 bytes more, and all is base64. */
function snapshotBytes({ domain, fields }: Model): number {
  if (!fields) return 0;
  const points = fields.order === 1 ? 4 : 10;
  const cellBytes = points * (9 * 8 + 4) + 9;
  return FRAME_BYTES + Math.ceil(4 / 3 * cellBytes * tetrahedronCount(domain.mesh));
}

function hasSamplesFile({ model, schedule, resumption }: SetUp): boolean {
  return needsSamplesFile(model, schedule) || resumption?.header.samples !== undefined;
}

function wholeFilterSizes(system: System, step: number): Float64Array {
  return sumEach(teamOf(system), Float64Array.from(filterSizes(system, step)));
}

/** Bounds on the bytes that are still to be written, by what they hold. */
function diskNeeds(setUp: SetUp): Record<string, number> {
  const { model, system, schedule, local, resumption } = setUp;
  if (resumption?.header.finished) return {};
  const { end, rowStride, snapshots, mostEnergies } = schedule;
  const first = resumption?.header.next ?? 0;
  const width = model.columns.length;
  const rows = rowsBefore(end, rowStride) - rowsBefore(first, rowStride);
  const portWidth = model.network ? model.network.ports.length + WITNESSES : 0;
  const samples = (end - first) * (portWidth + (hasSamplesFile(setUp) ? width : 0));
  const headerBytes = FRAME_BYTES + 3 * JSON.stringify(model.spec).length +
    2 * (local?.depths.length ?? 0);
  const stateBytes = resumption?.state?.bytes.length ??
    packedBytes(system.unknowns, [
      ...wholeFilterSizes(system, schedule.step / model.scales.time),
      ...local ? [system.unknowns] : [],
    ]);
  return {
    rows: headerBytes + NUMBER_BYTES * (rows * (1 + width) + 2 * mostEnergies) + 8 * samples +
      echoBytes(setUp),
    fields: snapshots.filter((n) => n >= first).length * snapshotBytes(model),
    phasors: (model.phasors?.near?.frequencies.length ?? 0) * phasorFileBytes(model),
    patterns: patternBytes(model),
    slices: viewBytes(setUp),
    // The next checkpoint is whole before it replaces the last.
    checkpoints: 2 * (headerBytes + stateBytes + transformBytes(setUp)),
  };
}

/** The run's peak memory. Refuses a run whose signals do not fit. */
function memoryNeeded(setUp: SetUp, hasFolder: boolean): number {
  const { model, schedule } = setUp;
  const solver = peakMemory(
    tetrahedronCount(model.domain.mesh),
    "simulation",
    extrasOf(model.domain, model.initial !== undefined),
  );
  // The search for resonances works on a copy, and a snapshot is encoded from arrays, as pieces.
  const signals = (probesInMemory(model, schedule, hasFolder)?.bytes ?? 0) * (model.band ? 2 : 1);
  const snapshot = hasFolder
    ? 3 * shareOfMachine() * Math.max(snapshotBytes(model), phasorFileBytes(model))
    : 0;
  const limit = memoryLimit();
  if (limit && solver <= limit.bytes && solver + signals > limit.bytes) {
    const mend = analysesProbes(model) ? "use fewer probes" : "thin the rows with rows.every";
    throw model.source.refuse(
      ["time", "end"],
      `the signals of ${formatCount(schedule.steps)} steps need about ${formatBytes(signals)} of ` +
        `memory, and ${limit.phrase} ${formatBytes(limit.bytes)}. Check its unit, or ${mend}.`,
    );
  }
  return solver + signals + snapshot + transformMemory(setUp, solver + signals, hasFolder);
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

function localLines({ local }: SetUp): string[] {
  return local ? [`local steps in ${describeLevels(countDepths(local.depths))}`] : [];
}

function edgeLines(model: Model): string[] {
  const cells = correctedCellCount(model);
  return cells ? [`edge correction: ${formatCount(cells)} cells`] : [];
}

function layerLines({ pml }: Model): string[] {
  if (!pml) return [];
  const across = rounded(pml.cellsAcross, 2);
  return [`matched layer: ${formatCount(pml.cellCount)} cells, ${across} or more across it`];
}

/** They are the same for every port. */
function mediumLines({ media, scales, network, driven }: Model): string[] {
  return driven === network?.driven[0] ? describeSamples(media.samples, scales.si) : [];
}

/** The ports of a case share their system, and so one trial of its speed. */
const stepSeconds = new WeakMap<System, number>();

async function timeLines(engine: Engine, { model, system, schedule, local }: SetUp, steps: number) {
  if (steps * tetrahedronCount(model.domain.mesh) < WORTH_TIMING) return [];
  const trial = stepSeconds.get(system) ??
    await timeOneStep(engine, system, schedule.step / model.scales.time, local?.substeps);
  stepSeconds.set(system, trial);
  const seconds = steps * trial;
  const { software } = engine.backend.description;
  return [`time: roughly ${formatDuration(seconds)}${software ? " on a software adapter" : ""}`];
}

/** A run with ports is forecast at its usual length, or at what it has reached. */
function likelyRun(setUp: SetUp): SetUp {
  const { model, schedule, resumption } = setUp;
  if (!model.network) return setUp;
  const reached = (resumption?.header.next ?? 0) * schedule.step;
  const end = Math.min(model.end, Math.max(model.network.usualEnd, reached));
  return { ...setUp, schedule: scheduleFor({ ...model, end }, schedule.step) };
}

function portLines({ network, driven, spec, scales, end }: Model): string[] {
  if (!network) return [];
  const time = (t: number) => formatQuantity(t, "time", scales.si);
  return [
    `port ${driven! + 1}: ${network.ports[driven!].description}`,
    `a pulse of ${
      time(network.pulse.duration * scales.time)
    }; the run stops when S has converged ` +
    `to ${network.tolerance.toExponential()}, or ${spec.time?.end ? "" : "gives up "}at t = ${
      time(end)
    }`,
    "its length is a guess, and a device that rings takes longer",
  ];
}

export async function forecast({ engine, folder }: RunContext, longest: SetUp): Promise<Forecast> {
  const setUp = likelyRun(longest);
  const { model, system, schedule, resumption } = setUp;
  const { step, steps } = schedule;
  const time = (t: number) => formatQuantity(t, "time", model.scales.si);
  const hasFolder = folder !== undefined;
  const stepsLeft = Math.max(0, steps - (resumption?.header.next ?? 0));
  const disk = Object.entries(hasFolder ? diskNeeds(setUp) : {}).filter(([, bytes]) => bytes > 0);
  const diskBytes = disk.reduce((sum, [, bytes]) => sum + bytes, 0);
  const parts = disk.map(([name, bytes]) => `${name} ${formatBytes(bytes)}`).join(", ");
  const lines = [
    `${formatCount(tetrahedronCount(model.domain.mesh))} cells, ` +
    `${formatCount(system.unknowns)} unknowns`,
    ...teamLines(system),
    ...edgeLines(model),
    ...layerLines(model),
    ...mediumLines(model),
    ...portLines(model),
    `${formatCount(steps)} steps of ${time(step)}, to t = ${time(steps * step)}` +
    (resumption ? `; ${formatCount(stepsLeft)} are left` : ""),
    ...localLines(setUp),
    ...phasorLines(setUp),
    `memory: about ${formatBytes(memoryNeeded(setUp, hasFolder))}${
      engine.team ? " on this machine" : ""
    }`,
    diskBytes > 0
      ? `disk: ${model.network ? "about" : "at most"} ${formatBytes(diskBytes)} (${parts})`
      : "disk: none",
    ...await timeLines(engine, setUp, stepsLeft),
  ];
  // Found now, so that the forecast does not keep the system alive.
  const has = {
    samples: hasSamplesFile(setUp),
    ports: model.network !== undefined,
    echoes: model.pml !== undefined,
  };
  const inner = model.driven === undefined ? "" : `${portFolder(model.driven + 1)}/`;
  const files = [
    ...simulationFiles(longest.schedule.snapshots.length, has, snapshotFiles(setUp)),
    ...phasorFiles(model, engine.team),
  ]
    .map((name) => inner + name);
  return { lines, diskBytes, files: () => files };
}
