/** The entries of "sources" that are plane waves. The stepper's field lacks them in open space. */
import { z } from "zod";
import type { KeyPath } from "../../../../case/source.ts";
import { dot } from "../../../../linalg/dense.ts";
import { across, norm, unit } from "../../../../linalg/vector3.ts";
import type { Location } from "../../../../mesh/locate.ts";
import {
  incidentAtPoints,
  type PlaneWave,
} from "../../../../physics/sources/plane_wave/plane_wave.ts";
import { delayRange, type GivenWave } from "../../../../physics/sources/plane_wave/wave.ts";
import { pulseDuration, pulseTop } from "../../../../physics/sources/pulse.ts";
import { type Feature, stateOf } from "../../core/feature.ts";
import { type CoreCase, direction, quantity } from "../../core/keys.ts";
import type { Model, SetUp } from "../../core/model.ts";
import { pulseSchema, readPulse } from "../../core/pulse.ts";
import type { Reader, Show } from "../../core/reader.ts";
import { tuple } from "../../core/wording.ts";
import { placeWave } from "./placing.ts";

export const waveForm = z.strictObject({
  plane_wave: direction
    .describe("The direction in which a [plane wave](sources.md#plane-waves) travels."),
  polarization: direction.describe("The direction of its E."),
  amplitude: quantity.optional().describe("The peak of its E: 1 V/m, or 1, unless given."),
  pulse: pulseSchema.describe("The Gaussian pulse that its E follows."),
});
type WaveSpec = z.infer<typeof waveForm>;
type WavesCase = CoreCase & { sources: object[] };

/** By their place in "sources". */
type PlaneWaves = Map<number, PlaneWave>;

const isWave = (spec: object): spec is WaveSpec => "plane_wave" in spec;

/** Vectors that are typed with three digits are perpendicular to within this cosine. */
const TYPED_ROUNDING = 3e-3;
/** After this share of its duration, a pulse's envelope is down to 1 %. */
const BULK = 0.75;

async function readWave(
  { read, refuse }: Reader,
  path: KeyPath,
  spec: WaveSpec,
): Promise<GivenWave> {
  const direction = unit(spec.plane_wave);
  const given = unit(spec.polarization);
  const cosine = dot(given, direction);
  const transverse = across(given, direction);
  if (Math.abs(cosine) > TYPED_ROUNDING) {
    const suggested = unit(transverse).map((part) => Number(part.toFixed(6)));
    const finding = norm(transverse) < TYPED_ROUNDING
      ? "this lies along it. Give a vector at a right angle to it."
      : `this is at ${(Math.acos(cosine) * 180 / Math.PI).toFixed(1)}° to it. The nearest ` +
        `vector at a right angle is [${suggested.join(", ")}].`;
    throw refuse(
      [...path, "polarization"],
      `a plane wave's E is perpendicular to its direction, and ${finding}`,
    );
  }
  const amplitude = spec.amplitude === undefined
    ? 1
    : await read.signed([...path, "amplitude"], spec.amplitude, "field strength");
  return { direction, polarization: unit(transverse), amplitude };
}

async function read({ sources }: WavesCase, model: Model): Promise<PlaneWaves> {
  const found: PlaneWaves = new Map();
  for (const [i, spec] of sources.entries()) {
    if (!isWave(spec)) continue;
    const pulse = await readPulse(model, ["sources", i], spec.pulse);
    const path = ["sources", i, "plane_wave"];
    const wave = placeWave(model, path, await readWave(model, ["sources", i], spec));
    // The pulse must leave the total region.
    const { earliest, latest: delay } = delayRange(model.domain, wave);
    const lasts = pulseDuration(pulse);
    const reach = { duration: delay + lasts, top: pulseTop(pulse) };
    model.drives.push({
      path,
      name: "the plane wave",
      course: "pulse",
      ...reach,
      peaks: [earliest + lasts / 2, delay + lasts / 2],
      spots: [],
    });
    found.set(i, { kind: "plane_wave", wave, pulse });
    // A pulse that outlasts the run even without its delay has a warning of its own.
    if (lasts > model.time.end || delay + BULK * lasts <= model.time.end) continue;
    const message = "the plane wave starts at a corner of the mesh, and has crossed the bodies " +
      `only at t = ${model.show.time(reach.duration)}, which is past time.end. Run for longer.`;
    model.warn(path, message);
  }
  return found;
}

export function describeWave(spec: WaveSpec, { unit }: Show): string {
  return `a plane wave of ${spec.amplitude ?? `1${unit("V/m")}`} that travels along ` +
    `${tuple(spec.plane_wave)}, with E along ${tuple(spec.polarization)}`;
}

export const planeWaves = { read } satisfies Feature<WavesCase, PlaneWaves>;

export const wavesOf = (model: Model) => [...stateOf(model, planeWaves)!.values()];

/** What makes the samples of E at some points those of the total field. */
export function incidentAt({ model, system, schedule }: SetUp, points: Location[][]) {
  return incidentAtPoints(system, wavesOf(model), points, schedule.step);
}
