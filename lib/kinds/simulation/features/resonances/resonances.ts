/** The resonances of a band: their frequencies and Q, from the probes' signals. */
import { z } from "zod";
import { expandElement } from "../../../../case/shared_schema.ts";
import { dispersiveCorrection } from "../../../../physics/media/dispersive_ringing.ts";
import { edgeCrossingTimes } from "../../../../physics/media/refraction.ts";
import { meshError } from "../../../../physics/media/resolution.ts";
import type { Band } from "../../../../signal/spacing.ts";
import {
  type Feature,
  type Measure,
  type Report,
  type Run,
  stateOf,
  type Watch,
  watchOf,
} from "../../core/feature.ts";
import { type CaseWith, type Quantity, range } from "../../core/keys.ts";
import { expectedFrequencies, nearest } from "../../core/measures.ts";
import { mirrorsOf, showKinds } from "../../core/mirrors.ts";
import {
  adviseOnSampling,
  bandDemand,
  LEAST_SAMPLES_PER_PERIOD,
  type Model,
} from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { measured, type RunValues, SI_UNITS } from "../../core/results.ts";
import { skinsOf } from "../media/advice.ts";
import { probes } from "../probes/probes.ts";
import { answerOf, gistOf } from "./answer.ts";
import { findResonances, type Resonance, showResonance } from "./finding.ts";

const keys = {
  resonances: z.strictObject({ between: range.describe("The band.") }).optional()
    .describe("Finds resonances in the probes' signals."),
};
type ResonancesCase = CaseWith<typeof keys, "resonances"> & { probes: object };
export type ResonanceValues = { resonances: Resonance[] };

const PATH = ["resonances", "between"];
/** Local steps may shift a resonance by this share of the mesh's error, or by the floor. */
const ADDED_ERROR = { share: 0.1, floor: 2e-6 };

const demandOf = (band: Band) => bandDemand(PATH, "the band of resonances", band);

async function readBand(spec: ResonancesCase, { read, refuse }: Reader): Promise<Band> {
  const band = await read.range(PATH, spec.resonances.between, "frequency");
  if (Object.keys(spec.probes).length > 0) return band;
  const message = 'resonances are found in the signals of probes. Add one under "probes".';
  throw refuse(["resonances"], message);
}

async function read(spec: ResonancesCase, model: Model): Promise<Band> {
  stateOf(model, probes)!.analysis = "on a copy";
  const band = await readBand(spec, model);
  const frequency = (band[0] + band[1]) / 2;
  const error = meshError(frequency, Math.max(...edgeCrossingTimes(model.domain)));
  model.time.tone = {
    frequency,
    tolerance: Math.max(ADDED_ERROR.floor, ADDED_ERROR.share * error),
  };
  model.resultFiles.push("resonances.csv");
  return band;
}

function advise(_: Band, { spec, warn }: Model): void {
  const { name, gamma } = expandElement(spec.element);
  const message = "EJ1* has one spurious mode for each tetrahedron, at frequencies among the " +
    'true resonances. Use "EJ1" or "EJ1+" for resonances.';
  if (name === "EJ1*" && gamma !== 0) warn(["element"], message);
}

class Ringing implements Watch<ResonanceValues> {
  found: Resonance[] = [];

  constructor(private readonly band: Band, private readonly run: Run) {}

  conclude(values: RunValues & ResonanceValues): string[] {
    const { model, schedule, activity } = this.run;
    const { columns } = watchOf(this.run, probes)!.signals!;
    const free = columns.map((signal) => signal.subarray(activity.quietFrom));
    const [low, high] = this.band.map(model.write.frequency);
    const { resonances, warnings } = findResonances(free, schedule.step, this.band, {
      show: model.show,
      written: { step: schedule.writtenStep, band: [low, high] },
      isLossResolved: skinsOf(model).length === 0,
      mayGrow: model.domain.layer !== undefined,
      correct: dispersiveCorrection(model.domain),
    });
    this.record(resonances, values);
    return warnings;
  }

  /** A later feature that knows more of them records them anew. */
  record(found: Resonance[], values: ResonanceValues): void {
    const { write } = this.run.model;
    this.found = found;
    values.resonances = found.map((one) => ({ ...one, frequency: write.frequency(one.frequency) }));
  }
}

/** A measure of the resonance that is nearest to each of some frequencies, and of any `others`. */
function nearEach(
  subject: string,
  valueOf: (match: Resonance, target: number) => number | null,
  { hasOthers = false } = {},
): Measure<{ near: Quantity[] }, Band, Ringing> {
  return {
    needs: { near: expectedFrequencies },
    subject: () => subject,
    async readEarly({ near }, path, _, { read, show }) {
      const targets = await read.frequencyList([...path, "near"], near);
      return ({ found }) => {
        const matches = targets.map((f) => nearest(found, ({ frequency }) => frequency - f));
        const others = found.filter((one) => hasOthers && !matches.includes(one)).map((one) => {
          const value = valueOf(one, nearest(targets, (f) => one.frequency - f)!);
          return measured(`the further resonance ${show.frequency(one.frequency, 5)}`, value);
        });
        const listed = matches.map((match, i) =>
          measured(show.frequency(targets[i], 5), match && valueOf(match, targets[i]))
        );
        return [...listed, ...others];
      };
    },
  };
}

const measures = {
  frequency: nearEach("frequency over the expected one", (one, f) => one.frequency / f, {
    hasOthers: true,
  }),
  // A Q beyond what the record resolves is at least that bound. An unresolved loss gives no Q.
  q: nearEach("q", ({ q, resolvable_q }) => resolvable_q === null ? null : q ?? resolvable_q),
};

function ofSymmetry(spec: ResonancesCase): string[] {
  const mirrors = mirrorsOf(spec);
  if (mirrors.length === 0) return [];
  return [
    `Only resonances with the symmetry of the mirrors, ${showKinds(mirrors)}, can show. Other ` +
    "kinds of wall give the rest.",
  ];
}

const report: Report<ResonancesCase, ResonanceValues> = {
  tables({ runs: [{ resonances }] }) {
    // JSON has no infinite number, and as text it reads as one from the CSV file.
    const rows = resonances.map(({ frequency, q, resolvable_q, amplitude }) => (
      { frequency, q: q ?? (resolvable_q === null ? "NaN" : "Infinity"), amplitude }
    ));
    return [{ name: "resonances", columns: ["frequency", "q", "amplitude"], rows }];
  },
  display: ({ title, show, runs: [values] }) => [{
    title: `${title}: resonances`,
    header: [
      "frequency",
      "Q",
      show.label("amplitude", SI_UNITS.field),
      values.mesh_error ? "estimated error" : "error, without the mesh's corners",
      "error of Q",
    ],
    rows: values.resonances.map((resonance) => {
      const { frequency, q, error, errorOfQ } = showResonance(resonance, values);
      return [frequency, q, resonance.amplitude.toExponential(1), error, errorOfQ];
    }),
  }],
  present: (result) => ({
    answer: [
      ...answerOf(result.runs[0], result.spec.resonances.between),
      ...ofSymmetry(result.spec),
    ],
    gist: gistOf(result.runs[0]),
    facts: { "Asked for": [`Resonances between ${result.spec.resonances.between.join(" and ")}`] },
  }),
};

export const resonances = {
  keys,
  key: "resonances",
  onlyAnalyses: true,
  measures,
  ask: async (spec, reader) => [demandOf(await readBand(spec, reader))],
  read,
  advise,
  // The step's error is taken out of a resonance, so it only has to be sampled.
  adviseOnStep: (band, model, step) =>
    adviseOnSampling(model, demandOf(band), step, LEAST_SAMPLES_PER_PERIOD),
  start: (band, run) => new Ringing(band, run),
  report,
} satisfies Feature<ResonancesCase, Band, ResonanceValues>;
