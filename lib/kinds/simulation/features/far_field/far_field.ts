/** The far field, from the transforms of the field in a shell round the device. */
import { z } from "zod";
import { rounded } from "../../../../base/display.ts";
import { isLeader } from "../../../../base/team.ts";
import { teamOf, wholeDot } from "../../../../fem/parts/whole.ts";
import { Radiation } from "../../../../physics/radiation/radiation.ts";
import { sourceWindows } from "../../../../physics/sources/source.ts";
import { formatCount } from "../../../../solver/run_size.ts";
import {
  type Feature,
  type Measure,
  type Needs,
  type Run,
  stateOf,
  type Watch,
} from "../../core/feature.ts";
import { refusingNotFinite } from "../../core/formulas.ts";
import { frequencySpan } from "../../core/measures.ts";
import type { Model, SetUp } from "../../core/model.ts";
import { measured, type RunValues } from "../../core/results.ts";
import { transformOf, watching, watchingCells } from "../../core/sampling.ts";
import { percent } from "../../core/wording.ts";
import { currents } from "../currents/currents.ts";
import {
  type Choice,
  choiceKeys,
  expectedValues,
  readChoice,
  relativeError,
} from "../phasors/results.ts";
import { steadySource } from "../phasors/steady.ts";
import {
  askTransforms,
  ofTurn,
  ROW_BYTES,
  TOLERATED_ERROR,
  transformNeeds,
  unsettled,
  watchSums,
} from "../phasors/transforms.ts";
import { wavesOf } from "../plane_waves/plane_waves.ts";
import { describePattern, type LivePattern } from "./describe.ts";
import {
  beamValues,
  efficiencyOf,
  type FarFieldValues,
  inDecibels,
  listedSamples,
  type Pattern,
  valuesToward,
} from "./pattern.ts";
import { type FarFieldCase, farFieldKeys, type FarPlan, planFar } from "./plan.ts";
import { farFieldReport } from "./report.ts";
import { sphereBytes, sphereFiles, writeSpheres } from "./sphere.ts";

const TOLERATED_IMBALANCE = 0.03;
/** Bounds a pattern's cuts in `run.json`. */
const CUT_BYTES = 48_000;
/** Bounds what the columns of an antenna add to a row. */
const POLARISATION_BYTES = 400;

const hasCurrents = (model: Model) => stateOf(model, currents)!.size > 0;

function forecast(plan: FarPlan, setUp: SetUp): Needs {
  const { frequencies, theta, phi, surroundings, spheres } = plan;
  const { model, system: { space } } = setUp;
  const { cells, cutoff } = surroundings.shell;
  const { materialOf, mesh } = model.domain;
  // Currents lie somewhere inside the shell.
  const enclosed = materialOf.keys().filter((cell) => cutoff[mesh.tetrahedra[4 * cell]] === 1);
  const watched = [cells, ...hasCurrents(model) ? [enclosed] : []].map((part) =>
    watchingCells(space, part)
  );
  const needs = transformNeeds(setUp, "far_field", watched, frequencies);
  needs.lines.push(`far field from a shell of ${formatCount(cells.length)} cells`);
  const rows = theta.length * phi.length * (ROW_BYTES + POLARISATION_BYTES);
  const drawn = spheres.frequencies.length;
  const patterns = frequencies.length * (CUT_BYTES + rows) + drawn * sphereBytes(spheres.rows);
  return { ...needs, files: sphereFiles(drawn), disk: { patterns } };
}

/** [size] The sum of the currents' shapes, which one pulse drives. */
function currentShape({ engine: { host }, model, system, schedule }: Run): Float64Array {
  const span = { step: schedule.step, first: 0, end: 1 };
  const shape = new Float64Array(system.space.size);
  for (const [i, source] of stateOf(model, currents)!) {
    const windows = sourceWindows(host, system, source, span);
    const [load] = refusingNotFinite(model, ["sources", i], () => windows.next()).value!.vectors;
    const { slots, values } = "slots" in load ? load : { slots: undefined, values: load };
    for (let k = 0; k < values.length; k++) shape[slots?.[k] ?? k] += values[k];
  }
  return shape;
}

/** Where the run was too short, that is the cause, and has been named. So these are the others. */
function* imbalances(run: Run, settled: Pattern[]): Generator<string> {
  const { show, read } = run.model;
  const shown = ({ frequency }: Pattern) => show.frequency(read.plain(frequency, "frequency"), 5);
  const imbalance = ({ radiated, flux }: Pattern) => Math.abs(radiated / flux - 1) || 0;
  const [worst] = settled.toSorted((a, b) => imbalance(b) - imbalance(a));
  if (worst && imbalance(worst) > TOLERATED_IMBALANCE) {
    yield `at ${shown(worst)} the power in the far field${ofTurn(run)} differs by ` +
      `${percent(imbalance(worst))} from the flux out of the device, so the pattern is no better ` +
      "than that. Refine the mesh around the device, or lessen the echo of the boundary: use " +
      '"pml", make it thicker, or move it further out.';
  }
  // Near a small source the stored field dwarfs the radiated one, so its power is a small difference.
  const doubtful = settled.find(({ flux, accepted }) =>
    accepted !== null && flux > accepted * (1 + TOLERATED_IMBALANCE)
  );
  if (!doubtful) return;
  yield `at ${shown(doubtful)} the source${ofTurn(run)} seems to give less power than leaves the ` +
    "device, so the gain and the efficiency are wrong. The directivity does not rest on that " +
    "power. Make time.end later, refine the mesh, or use f64.";
}

type Radiating = Watch<FarFieldValues> & { patterns: LivePattern[] };

function start(plan: FarPlan, run: Run): Radiating {
  const { model, system } = run;
  const { frequencies, theta, phi, surroundings, ground } = plan;
  const inShell = watchingCells(system.space, surroundings.shell.cells);
  const shell = transformOf(run, inShell, frequencies);
  // The field where the currents flow tells the power that they give.
  const shape = hasCurrents(model) ? currentShape(run) : undefined;
  const atCurrents = shape &&
    transformOf(run, watching(system.space, (slot) => shape[slot] !== 0), frequencies);
  const transforms = atCurrents ? [shell, atCurrents] : [shell];
  for (const transform of transforms) run.store.sums(null, transform);
  const patterns: LivePattern[] = [];

  async function conclude(values: RunValues & FarFieldValues): Promise<string[]> {
    const steady = steadySource(run);
    const errors = shell.errors();
    for (const [k, frequency] of frequencies.entries()) {
      const { factor, ...supply } = steady(frequency);
      if (atCurrents) {
        supply.accepted = -wholeDot(system, shape, atCurrents.phasor(k, factor).real) / 2;
      }
      const radiation = new Radiation(system, shell.phasor(k, factor), frequency, surroundings);
      patterns.push(
        describePattern(radiation, plan, model, { frequency, error: errors[k], ...supply }),
      );
    }
    const mirrors = surroundings.mirrors.map(({ axis, position, condition }) => {
      const role = axis === ground?.axis ? " ground" : "";
      return `${condition}${role} at ${"xyz"[axis]} = ${rounded(Number(position.toFixed(12)), 6)}`;
    });
    const far = { theta, phi, mirrors, patterns: patterns.map(({ pattern }) => pattern) };
    values.phasors = { ...values.phasors, far, measured: [] };
    if (run.folder !== undefined && isLeader(teamOf(system))) {
      await writeSpheres(run.folder, patterns);
    }
    const settled = far.patterns.filter(({ error }) => error <= TOLERATED_ERROR);
    return [...unsettled(run, "the far field", frequencies, errors), ...imbalances(run, settled)];
  }

  return { ...watchSums(transforms), patterns, conclude };
}

const toward = z.tuple([z.number().min(0).max(180), z.number()])
  .describe("A direction as `[theta, phi]` in degrees; the pattern's peak unless given.");
type OfPattern = Choice & { toward?: z.infer<typeof toward> };
type Quantities = keyof ReturnType<typeof valuesToward>;

/** `valueOf` gets the expectation with one pattern's share of its values. */
function ofPatterns(
  subject: string,
  belongsTo: "antenna" | "port" | "scatterer" | "both",
  valueOf: (live: LivePattern, given: OfPattern, plan: FarPlan) => number | null,
  keys: Pick<Measure, "needs" | "allows"> = { allows: choiceKeys },
): Measure<OfPattern, FarPlan, Radiating> {
  return {
    ...keys,
    subject: ({ toward }) =>
      subject + (toward ? ` toward θ = ${toward[0]}°, φ = ${toward[1]}°` : ""),
    read(given, path, plan, model) {
      const { frequencies, theta, phi } = plan;
      const refuse = (why: string) => model.refuse([...path, "of"], `"${given.of}" ${why}`);
      const isLit = wavesOf(model).length > 0;
      if (belongsTo === "scatterer" && !isLit) {
        throw refuse('needs a plane wave as the source. Test "directivity" or "gain".');
      }
      if ((belongsTo === "antenna" || belongsTo === "port") && isLit) {
        throw refuse('belongs to an antenna. With a plane wave, test "rcs".');
      }
      if (belongsTo === "port" && model.turns.length === 0) {
        throw refuse('needs a port, since a current has no mismatch. Test "gain".');
      }
      const rows = theta.length * phi.length;
      const find = ({ patterns }: Radiating, indices: number[]) =>
        indices.map((k, i) => {
          const own = { ...given, values: given.values?.slice(i * rows, (i + 1) * rows) };
          return measured(model.show.frequency(frequencies[k], 5), valueOf(patterns[k], own, plan));
        });
      return readChoice(given, path, model, { frequencies, rows }, find);
    },
  };
}

const ownerOf = (quantity: Quantities) =>
  quantity === "rcs" ? "scatterer" : quantity === "realised_gain" ? "port" : "antenna";

const asItIs = (value: number) => value;

function inDirection(subject: string, quantity: Quantities, form = asItIs) {
  return ofPatterns(subject, ownerOf(quantity), (live, given) => {
    const sample = given.toward && live.toward(...given.toward);
    return form(valuesToward(live.pattern, sample)[quantity] ?? NaN);
  }, { allows: { ...choiceKeys, toward } });
}

function ofBeam(subject: string, quantity: keyof ReturnType<typeof beamValues>, form = asItIs) {
  return ofPatterns(
    subject,
    "antenna",
    ({ pattern }) => form(beamValues(pattern)[quantity] ?? NaN),
  );
}

function errorOf(name: string, quantity: Quantities, allows: z.ZodRawShape) {
  const subject = `the largest error of ${name}, over the largest expected value`;
  return ofPatterns(subject, ownerOf(quantity), ({ pattern }, { values = [] }, plan) => {
    const found = listedSamples(plan, pattern).map((one) => valuesToward(pattern, one)[quantity]);
    return relativeError(found, values);
  }, { needs: { values: expectedValues }, allows });
}

export const farField = {
  keys: farFieldKeys,
  key: "far_field",
  measures: {
    directivity: inDirection("the directivity", "directivity"),
    directivity_db: inDirection("the directivity in dBi", "directivity", inDecibels),
    gain: inDirection("the gain", "gain"),
    gain_db: inDirection("the gain in dBi", "gain", inDecibels),
    realised_gain: inDirection("the realised gain", "realised_gain"),
    realised_gain_db: inDirection("the realised gain in dBi", "realised_gain", inDecibels),
    directivity_co: inDirection("the co-polar directivity", "directivity_co"),
    directivity_cross: inDirection("the cross-polar directivity", "directivity_cross"),
    directivity_rhcp: inDirection("the right-hand directivity", "directivity_rhcp"),
    directivity_lhcp: inDirection("the left-hand directivity", "directivity_lhcp"),
    axial_ratio: inDirection("the axial ratio", "axial_ratio"),
    axial_ratio_db: inDirection("the axial ratio in dB", "axial_ratio", (x) => inDecibels(x * x)),
    beamwidth_e: ofBeam("the beamwidth in the E-plane, in degrees", "beamwidth_e"),
    beamwidth_h: ofBeam("the beamwidth in the H-plane, in degrees", "beamwidth_h"),
    front_to_back: ofBeam("the ratio of front to back", "front_to_back"),
    front_to_back_db: ofBeam("the ratio of front to back in dB", "front_to_back", inDecibels),
    rcs: inDirection("the radar cross-section", "rcs"),
    efficiency: ofPatterns("the efficiency", "antenna", ({ pattern }) => efficiencyOf(pattern)),
    radiated_power: ofPatterns("the radiated power", "both", ({ pattern }) => pattern.radiated),
    far_over_flux: ofPatterns(
      "the far field's power over the flux",
      "both",
      ({ pattern }) => pattern.radiated / pattern.flux,
    ),
    directivity_error: errorOf("the directivity", "directivity", choiceKeys),
    rcs_error: errorOf("the radar cross-section", "rcs", { at: frequencySpan }),
  },
  ask: (spec, reader) => askTransforms("far_field", spec.far_field.frequencies, reader),
  read: planFar,
  forecast,
  start,
  report: farFieldReport,
} satisfies Feature<FarFieldCase, FarPlan, FarFieldValues>;
