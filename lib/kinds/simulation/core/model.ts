/** A simulation case, read and checked, and the steps of its runs. All is in the solver's units. */
import { rounded } from "../../../base/display.ts";
import type { BoundDomain } from "../../../case/binding.ts";
import type { KeyPath } from "../../../case/source.ts";
import type { Domain } from "../../../fem/domain.ts";
import type { Element } from "../../../fem/element.ts";
import type { System } from "../../../fem/system.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { Reach } from "../../../physics/initial_field/reach.ts";
import type { Wire } from "../../../physics/wires/wire.ts";
import type { Band } from "../../../signal/spacing.ts";
import type { LocalSteps } from "../../../solver/local_steps/plan.ts";
import type { Resumption } from "../store/store.ts";
import type { CoreCase } from "./keys.ts";
import type { Symmetry } from "./mirrors.ts";
import type { Reader } from "./reader.ts";

/** Frequencies that the mesh, the step and the fits of media must hold. */
export interface Demand {
  /** The key that sets them, and what a message calls it, as "the pulse". */
  path: KeyPath;
  name: string;
  /** The highest. */
  frequency: number;
  /** The lowest that matters as much, if that is another. */
  lowest?: number;
  /** All that it excites or asks for to speak of, which media are fitted over. */
  spectrum: Band;
}

/** Something that sets the field going. */
export interface Drive {
  path: KeyPath;
  name: string;
  /** A formula of t has no known end. */
  course: "pulse" | "formula" | "state at the start";
  /** Where it has ended in time and in frequency. Only a pulse tells: else they are 0 and ∞. */
  duration: number;
  top: number;
  /** The first and the last time at which it peaks anywhere, unless that is half way through. */
  peaks?: [first: number, last: number];
  /** Points at which it acts, each with its size there as a share of the peak. */
  spots: Reach[];
  /** Whether some of those points may lie where they have no proper effect. */
  mayOverlap?: boolean;
  /** The tetrahedra in which a current is strongest. */
  cells?: number[];
}

/** One of the runs of a case that has several, as "port 2" in the folder "port_2". */
export interface Turn {
  number: number;
  name: string;
  folder: string;
}

export interface Timing {
  end: number;
  /** A guess at the length of a run that stops by itself. Its `end` is then only a limit. */
  usualEnd?: number;
  /** The case's own. */
  step?: number;
  /** An automatic step is at most this long, and divides the interval, or else the end. */
  longestStep: number;
  interval: number;
  /** Local steps may shift this frequency by no more than this share. */
  tone?: { frequency: number; tolerance: number };
  /** The same for the highest frequency, wherever its field lies. */
  mostShift?: number;
}

/** A feature adds to the domain, the timing and the lists while it is read, and never later. */
export interface Model extends Reader {
  /** The case as it is stored. */
  spec: CoreCase;
  /** The hash of the mesh's file, by its name. */
  inputs: Record<string, string>;
  /** With the "pec" volumes, and without the slits, that tell the domain's mesh from it. */
  uncutMesh: Mesh;
  domain: Domain;
  element: Element;
  /** The keys of the domain's materials, and the faces of each key of "boundaries". */
  materialNames: string[];
  facesOfKey: BoundDomain["facesOfKey"];
  /** Those of these keys that name wires. */
  wiresOfKey: Map<string, Wire>;
  /** Only with mirrors. */
  symmetry?: Symmetry;
  /** The names of the metals that the field passes through, so that the mesh is not slit there. */
  wholeFoils: string[];
  time: Timing;
  /** The most that a matched layer may send back of a wave that its cells resolve. */
  mostEcho?: number;
  demands: Demand[];
  drives: Drive[];
  /** None in a case of a single run. */
  turns: Turn[];
  /** Numbers that a checkpoint stores, and that a run must share to go on from it. */
  settings: { key: string; values?: readonly number[]; ifOther: string }[];
  /** Those that are written beside `run.json` once all runs are done. */
  resultFiles: string[];
  /** What each feature has read. `stateOf` gives it with its type. */
  states: Map<object, unknown>;
}

/** Here leapfrog's error in a frequency is 2.6 %. */
export const LEAST_STEPS_PER_PERIOD = 8;
/** Two is the limit, and a spectrum reaches somewhat past its highest frequency. */
export const LEAST_SAMPLES_PER_PERIOD = 3;
/** Keeps a quotient that is whole but for rounding from being rounded up. */
export const WHOLE = 1 - 1e-12;

/** For frequencies that ascend. */
export function bandDemand(path: KeyPath, name: string, frequencies: readonly number[]): Demand {
  const spectrum: Band = [frequencies[0], frequencies[frequencies.length - 1]];
  return { path, name, lowest: spectrum[0], frequency: spectrum[1], spectrum };
}

/** From the lowest to the highest frequency that the case asks for, if it has any. */
export function demandedBand({ demands }: Model): Band | undefined {
  const ends = demands.flatMap(({ frequency, lowest }) => [frequency, lowest || frequency]);
  return ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : undefined;
}

export const highestFrequency = (model: Model) => demandedBand(model)?.[1];

/** The first that asks for that frequency. */
export function highestDemand(model: Model): Demand | undefined {
  return model.demands.find(({ frequency }) => frequency >= WHOLE * highestFrequency(model)!);
}

/** Where all drives have ended, in time and in frequency. */
export function reachOf({ drives }: Model): Pick<Drive, "duration" | "top"> {
  return {
    duration: Math.max(0, ...drives.map(({ duration }) => duration)),
    top: Math.max(0, ...drives.map(({ top }) => top)),
  };
}

export const hasDrive = ({ drives }: Model, wanted: Drive["course"]) =>
  drives.some(({ course }) => course === wanted);

/** Warns that the step `fails` at something, as it does if it "skips the pulse". */
export function blameStep(
  { show, scales, warn }: Model,
  path: KeyPath,
  step: number,
  fails: string,
) {
  const mend = "Lower the frequency, or make the step shorter with a finer mesh or time.step" +
    (scales.si ? ", and check the mesh's unit." : ".");
  warn(path, `the time step of ${show.time(step)} ${fails}. ${mend}`);
}

export function adviseOnSampling(model: Model, demand: Demand, step: number, least: number): void {
  const { path, name, frequency } = demand;
  if (frequency * step * least <= 1) return;
  const fails = `is too long for ${name}: a period at the frequency ` +
    `${model.show.frequency(frequency)} has ${rounded(1 / (frequency * step), 2)} steps, and ` +
    `${least} are the least`;
  blameStep(model, path, step, fails);
}

export interface Schedule {
  step: number;
  /** The step as checkpoints and results have it, in the case's units. A row's time is a multiple. */
  writtenStep: number;
  /** The field is found at the times 0, step, ..., steps · step, of which the last reaches `until`. */
  steps: number;
  until: number;
  /** Fewer than `steps` if the run is likely to stop by itself. It need not be whole. */
  usualSteps: number;
  /** The time loop's end. A probe is read before a step, so the last time takes one step more. */
  end: number;
}

/** A fresh and a resumed run both start from the written step, so that their digits agree. */
export function scheduleFor(model: Model, writtenStep: number, until = model.time.end): Schedule {
  const step = model.read.plain(writtenStep, "time");
  const steps = Math.ceil(WHOLE * until / step);
  const usualSteps = Math.min(steps, (model.time.usualEnd ?? Infinity) / step);
  return { step, writtenStep, steps, until, usualSteps, end: steps + 1 };
}

/** All that is settled about a run before it steps or writes. */
export interface SetUp {
  model: Model;
  turn?: Turn;
  system: System;
  schedule: Schedule;
  local?: LocalSteps;
  /** The run's own. Without one, nothing is written. */
  folder?: string;
  /** Absent for a run from t = 0. */
  resumption?: Resumption;
  /** The first step that is still to be made. */
  first: number;
}
