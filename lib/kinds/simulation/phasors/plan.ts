/** What a case asks for at chosen frequencies, read and checked. */
import { MAIN_LOBE } from "../../../physics/phasors/ringing_fit.ts";
import type { Mirror, Surroundings } from "../../../physics/radiation/radiation.ts";
import { findSurroundings } from "../../../physics/radiation/surroundings.ts";
import type { Excitation } from "../advice/excitations.ts";
import { showFrequency, showTime } from "../advice/wording.ts";
import { readFrequencies } from "../ports/sweep.ts";
import type { CaseReader } from "../reading.ts";
import type { SimulationCase } from "../schema.ts";
import { checkCommonPulse, checkSpectrum, reachOf } from "./drive.ts";
import { type PhasorMeasure, readPhasorMeasures } from "./measures.ts";
import type { Setting } from "./setting.ts";
import { type PowerSurface, readSurfaces } from "./surfaces.ts";
import { describeSurroundingsFault } from "./surroundings.ts";

/** Ascending, in the case's units, by the key that asks for them. */
export interface Wanted {
  phasors?: number[];
  far_field?: number[];
}

export interface NearPlan {
  frequencies: number[];
  /** The order of the VTU files; absent if none are wanted. */
  order?: number;
  ringing: boolean;
  surfaces: PowerSurface[];
}

export interface FarPlan {
  frequencies: number[];
  /** In degrees. */
  theta: number[];
  phi: number[];
  surroundings: Surroundings;
  /** The mirror plane that is a real wall. */
  ground?: Mirror;
}

export interface PhasorPlan {
  near?: NearPlan;
  far?: FarPlan;
  /** One for each expectation that is about these. */
  measures: PhasorMeasure[];
  warnings: string[];
}

const KEYS = ["phasors", "far_field"] as const;
const USUAL_DEGREES = 5;
const MOST = { files: 1000, rows: 300_000 };
/** A frequency this near to an end of the ports' band counts as inside. */
const ROUNDING = 1e-12;

export async function readWanted(spec: SimulationCase, read: CaseReader): Promise<Wanted> {
  const wanted: Wanted = {};
  for (const key of KEYS) {
    if (spec[key]) {
      wanted[key] = await readFrequencies(spec[key].frequencies, read, [key, "frequencies"]);
    }
  }
  return wanted;
}

/** What the mesh, the step and the fits of media must hold besides the `others`. */
export function wantedExcitations(
  wanted: Wanted,
  { scales: { time } }: CaseReader,
  others: readonly Excitation[],
): Excitation[] {
  const isCovered = (low: number, high: number) =>
    others.some(({ frequency, lowest = frequency }) =>
      lowest <= low && high <= frequency * (1 + ROUNDING)
    );
  return KEYS.flatMap((key): Excitation[] => {
    if (!wanted[key]) return [];
    const [lowest, frequency] = [0, -1].map((end) => wanted[key]!.at(end)! * time);
    if (isCovered(lowest, frequency)) return [];
    const spectrum = [lowest, frequency] as const;
    return [{
      path: [key, "frequencies"],
      name: "the band",
      frequency,
      lowest,
      spectrum,
      cells: [],
    }];
  });
}

function checkRinging(model: Setting, lowest: number): void {
  const { source, network, end, scales } = model;
  const path = ["phasors", "ringing"];
  if (network) {
    const reason = "a run with ports stops as soon as S is known, which is too early for a window";
    throw source.refuse(
      path,
      `${reason}. Remove it: the steady field at a resonance has its shape.`,
    );
  }
  const needed = reachOf(model).duration + MAIN_LOBE / (lowest * scales.time);
  if (end >= needed * scales.time) return;
  throw source.refuse(
    path,
    `the window needs at least ${MAIN_LOBE} periods of ${
      showFrequency(model, lowest * scales.time)
    } ` +
      `after the pulses. Make time.end later than ${showTime(model, needed)}.`,
  );
}

function planNear(model: Setting, frequencies: number[]): NearPlan {
  const { source, spec } = model;
  const { fields, order, ringing, power } = spec.phasors!;
  if (!fields && power.length === 0) {
    throw source.refuse(["phasors"], 'nothing is asked for. Add "power", or remove "fields".');
  }
  if (fields && frequencies.length > MOST.files) {
    const message = `that makes over ${MOST.files} files. List fewer, or set "fields": false.`;
    throw source.refuse(["phasors", "frequencies"], message);
  }
  if (ringing) checkRinging(model, frequencies[0]);
  else checkCommonPulse(model, "phasors", ' For the shape of a resonance, set "ringing": true.');
  return { frequencies, order: fields ? order : undefined, ringing, surfaces: readSurfaces(model) };
}

function groundOf({ spec, source }: Setting, mirrors: readonly Mirror[]): Mirror | undefined {
  const name = spec.far_field!.ground;
  const ground = mirrors.find((mirror) => mirror.name === name);
  if (ground || !name) return ground;
  const message =
    `the side ${name} is no wall that reaches open space. Name one, or remove this key.`;
  throw source.refuse(["far_field", "ground"], message);
}

function planFar(model: Setting, frequencies: number[]): FarPlan {
  const { source, spec, scales, network, domain, sources } = model;
  const evenly = (count: number) => Array.from({ length: count }, (_, k) => k * USUAL_DEGREES);
  const { theta = evenly(180 / USUAL_DEGREES + 1), phi = evenly(360 / USUAL_DEGREES) } = spec
    .far_field!;
  const rows = frequencies.length * theta.length * phi.length * (network?.driven.length ?? 1);
  if (rows > MOST.rows) {
    const message = `that makes ${rows} rows, and ${MOST.rows} is the most. List fewer ` +
      'frequencies, or the angles that you need under "theta" and "phi".';
    throw source.refuse(["far_field"], message);
  }
  checkCommonPulse(model, "far_field");
  const surroundings = findSurroundings(domain, sources, frequencies.at(-1)! * scales.time);
  if ("fault" in surroundings) {
    throw source.refuse(["far_field"], describeSurroundingsFault(model, surroundings));
  }
  return { frequencies, theta, phi, surroundings, ground: groundOf(model, surroundings.mirrors) };
}

/** Undefined for a case that asks for none of it. */
export async function planPhasors(
  model: Setting,
  wanted: Wanted,
  read: CaseReader,
): Promise<PhasorPlan | undefined> {
  const near = wanted.phasors && planNear(model, wanted.phasors);
  const far = wanted.far_field && planFar(model, wanted.far_field);
  const measures = await readPhasorMeasures(model, read, { near, far });
  const warnings = KEYS.flatMap((key) => {
    const frequencies = wanted[key]?.map((frequency) => frequency * model.scales.time);
    return frequencies ? checkSpectrum(model, [key, "frequencies"], frequencies) : [];
  });
  return near || far ? { near, far, measures, warnings } : undefined;
}
