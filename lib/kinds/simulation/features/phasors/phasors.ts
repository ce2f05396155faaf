/** The field at chosen frequencies, as files and as the power through surfaces. */
import { z } from "zod";
import { quoteAll } from "../../../../base/suggest.ts";
import { facesOf, groupMembers } from "../../../../case/binding.ts";
import { viewFace } from "../../../../fem/face.ts";
import { cellsAtFace } from "../../../../fem/simplices.ts";
import { scale } from "../../../../linalg/complex.ts";
import { dot } from "../../../../linalg/dense.ts";
import { reflected } from "../../../../mesh/mirrors.ts";
import { boundaryFaces } from "../../../../mesh/topology.ts";
import { cyclesPerStep, steppedFrequency } from "../../../../physics/leapfrog.ts";
import type { Watched } from "../../../../physics/phasors/field_sums.ts";
import type { Phasor } from "../../../../physics/phasors/phasor.ts";
import { MAIN_LOBE, RingingFit } from "../../../../physics/phasors/ringing_fit.ts";
import { type OrientedSurface, powerThrough } from "../../../../physics/radiation/surface_power.ts";
import { orientSurface, type SurfaceFault } from "../../../../physics/radiation/surface_sides.ts";
import { missingSpectrum } from "../../../../physics/sources/plane_wave/plane_wave.ts";
import {
  type Feature,
  type Measure,
  type Needs,
  type Report,
  type Run,
  stateOf,
  type Watch,
  watchOf,
} from "../../core/feature.ts";
import { type CaseWith, direction, gridOrder, groupName } from "../../core/keys.ts";
import { copiesOf, facesInMirrors, mirrorsOf, showMirror } from "../../core/mirrors.ts";
import { type Model, reachOf, type SetUp } from "../../core/model.ts";
import {
  displayOf,
  measured,
  overFrequencies,
  type RunValues,
  shownOf,
  tableOf,
} from "../../core/results.ts";
import { commonStretch, transformOf, watching, watchingCells } from "../../core/sampling.ts";
import { describeFrequencies, showPoint } from "../../core/wording.ts";
import { gridBytes } from "../../store/grid_files.ts";
import { wavesOf } from "../plane_waves/plane_waves.ts";
import { resonances } from "../resonances/resonances.ts";
import { sourcesOf } from "../sources/sources.ts";
import { phasorFiles, writePhasorFiles } from "./field_files.ts";
import {
  type Choice,
  choiceKeys,
  chosenRuns,
  type ChosenValues,
  expectedValues,
  headingOf,
  ofPort,
  readChoice,
  relativeError,
} from "./results.ts";
import { checkCommonPulse, checkSpectrum, powerUnit, steadySource } from "./steady.ts";
import {
  askTransforms,
  chosenFrequencies,
  ROW_BYTES,
  transformNeeds,
  unsettled,
  watchSums,
} from "./transforms.ts";

const keys = {
  phasors: z.strictObject({
    frequencies: chosenFrequencies,
    fields: z.boolean().default(true).describe("Writes E and H at each frequency, for ParaView."),
    order: gridOrder,
    power: z.array(z.strictObject({
      group: groupName.describe("A surface group."),
      direction: direction.optional().describe(
        "Power counts as positive this way; outwards unless given.",
      ),
    })).default([]).describe("The surfaces whose power goes to `power.csv`."),
    ringing: z.boolean().default(false).describe(
      "Gives the ringing after the pulses: a resonance's shape.",
    ),
  }).optional().describe(
    "[Fields and powers at chosen frequencies](results.md#fields-at-chosen-frequencies).",
  ),
};
type PhasorsCase = CaseWith<typeof keys, "phasors">;

interface PowerSurface extends OrientedSurface {
  name: string;
  /** The share of the mesh's copies that have the surface. */
  share: number;
}

interface NearPlan {
  frequencies: number[];
  /** The order of the VTU files; absent if none are wanted. */
  order?: number;
  ringing: boolean;
  surfaces: PowerSurface[];
}

type NearValues = {
  frequencies: number[];
  /** [frequencies] As a pattern's; null for the amplitudes of ringing. */
  errors: number[] | null;
  /** The times between which the window of ringing lies; null for steady fields. */
  window: number[] | null;
  /** `power` is [frequencies]. */
  surfaces: { group: string; power: number[] }[];
};
type PhasorValues = ChosenValues<{ near: NearValues }>;

const MOST_FILES = 1000;
const FOR_A_SHAPE = ' For the shape of a resonance, set "ringing": true.';

const FAULTS: Record<SurfaceFault["fault"], (name: string, where: string) => string> = {
  "in layer": (name, where) =>
    `"${name}" reaches into the matched layer at ${where}, where E × H is no power. Keep it out ` +
    "of the layer.",
  "at wire": (name, where) =>
    `at ${where} "${name}" meets a cell that touches a wire, where E × H is not the true power. ` +
    "Keep it a cell away from wires.",
  "two-sided": (name) =>
    `"${name}" holds a port or a sheet inside the mesh, so the power differs between its two ` +
    "sides. Choose a surface beside it or around it.",
  "edge on": (name, where) =>
    `at ${where} the surface "${name}" lies along the direction. Give one that crosses all of ` +
    "it, or none for a closed surface.",
  "no outside": (name) =>
    `"${name}" encloses nothing, so it has no outside. Give it the "direction" in which power ` +
    "counts as positive.",
};

function readSurfaces(spec: PhasorsCase, model: Model): PowerSurface[] {
  const { source, domain } = model;
  const { mesh, topology } = domain;
  const listed = spec.phasors.power;
  const inMirrors = new Set(facesInMirrors(spec, domain, boundaryFaces(topology)));
  return listed.map(({ group, direction }, i) => {
    const path = ["phasors", "power", i];
    const name = String(group);
    const refuse = (message: string) => source.refuse(path, message);
    if (listed.findIndex((other) => String(other.group) === name) < i) {
      throw refuse(`"${name}" is listed twice. Keep one.`);
    }
    const faces = facesOf(mesh, topology, groupMembers(source, [...path, "group"], mesh, 2, name));
    if (faces.length === 0) throw refuse(`"${name}" lies inside a "pec" volume. Remove it.`);
    const surface = orientSurface(domain, sourcesOf(model), faces, direction, inMirrors);
    if ("fault" in surface) {
      throw refuse(FAULTS[surface.fault](name, showPoint(domain, surface.point)));
    }
    const cutting = mirrorsOf(spec).filter(({ axis }) => !model.symmetry!.isOneSided(group, axis));
    const opposed = direction && cutting.find(({ axis }) =>
      faces.some((face) => {
        const { normal } = viewFace(domain, face);
        return dot(normal, direction) * dot(reflected(normal, [axis]), direction) <= 0;
      })
    );
    if (!opposed) return { name, share: 2 ** cutting.length / copiesOf(spec), ...surface };
    throw refuse(
      `along this direction, the powers through "${name}" on the two sides of ` +
        `${showMirror(opposed)} cancel. Draw the surface on the positive side alone.`,
    );
  });
}

function checkRinging(model: Model, lowest: number): void {
  const { show, time, refuse } = model;
  const needed = reachOf(model).duration + MAIN_LOBE / lowest;
  if (time.end >= needed) return;
  const message = `the window needs at least ${MAIN_LOBE} periods of ${show.frequency(lowest)} ` +
    `after the pulses. Make time.end later than ${show.time(needed)}.`;
  throw refuse(["phasors", "ringing"], message);
}

async function read(spec: PhasorsCase, model: Model): Promise<NearPlan> {
  const { fields, order, ringing, power } = spec.phasors;
  const frequencies = await model.read.frequencies(
    ["phasors", "frequencies"],
    spec.phasors.frequencies,
  );
  if (!fields && power.length === 0) {
    throw model.refuse(["phasors"], 'nothing is asked for. Add "power", or remove "fields".');
  }
  if (fields && frequencies.length > MOST_FILES) {
    const message = `that makes over ${MOST_FILES} files. List fewer, or set "fields": false.`;
    throw model.refuse(["phasors", "frequencies"], message);
  }
  if (ringing) checkRinging(model, frequencies[0]);
  else checkCommonPulse(model, "phasors", FOR_A_SHAPE);
  const surfaces = readSurfaces(spec, model);
  checkSpectrum(model, "phasors", frequencies);
  if (surfaces.length > 0) model.resultFiles.push("power.csv");
  return { frequencies, order: fields ? order : undefined, ringing, surfaces };
}

function watchedNear(
  { system: { space }, model: { domain } }: SetUp,
  { order, surfaces }: NearPlan,
): Watched {
  if (order) return watching(space);
  const cells = surfaces.flatMap(({ faces }) => [...faces]).flatMap((face) =>
    cellsAtFace(domain, face)
  );
  const beside = surfaces.flatMap(({ sides }) => sides).flatMap(({ shell }) => [...shell.cells]);
  return watchingCells(space, [...cells, ...beside]);
}

function forecast(plan: NearPlan, setUp: SetUp): Needs {
  const { frequencies, order, surfaces } = plan;
  const largestFile = order ? gridBytes(setUp.model.domain, order, 4) : 0;
  const count = frequencies.length;
  return {
    ...transformNeeds(setUp, "phasors", [watchedNear(setUp, plan)], frequencies),
    files: order ? phasorFiles(frequencies, setUp.system.space.part?.team) : [],
    disk: { phasors: count * largestFile, patterns: count * surfaces.length * ROW_BYTES },
    largestFile,
  };
}

/** Only a case that also finds resonances can be checked like this. `span` is the window's length. */
function* mixedShapes(run: Run, frequencies: number[], span: number): Generator<string> {
  const shown = (frequency: number) => run.model.show.frequency(frequency, 5);
  const [low, high] = stateOf(run.model, resonances) ?? [0, 0];
  for (const frequency of frequencies.filter((f) => low <= f && f <= high)) {
    const passing = watchOf(run, resonances)!.found.map((one) => one.frequency)
      .filter((other) => Math.abs(other - frequency) * span < MAIN_LOBE);
    if (passing.length === 1) continue;
    yield passing.length === 0
      ? `the probes show no resonance at ${shown(frequency)}, so its phasor is not the shape of ` +
        "one. Take a frequency from resonances.csv."
      : `the window cannot tell the resonances at ${passing.map(shown).join(", ")} apart, so the ` +
        `phasor at ${shown(frequency)} mixes their shapes. Make time.end later.`;
  }
}

interface NearField extends Watch<PhasorValues> {
  /** The total E at frequency number k. It is whole only if the case asks for fields. */
  field(k: number): Phasor;
  /** [surfaces][frequencies] As they are stored. */
  powers: number[][];
}

function start(plan: NearPlan, run: Run): NearField {
  const { model, system, schedule: { step, writtenStep, steps } } = run;
  const { frequencies, surfaces } = plan;
  const stretch = commonStretch(run);
  const targetOf = (f: number) => ({
    tone: { frequency: cyclesPerStep(f, step), decay: 0 },
    others: [],
  });
  const sums = plan.ringing
    ? new RingingFit(watchedNear(run, plan), stretch, frequencies.map(targetOf))
    : transformOf(run, watchedNear(run, plan), frequencies);
  run.store.sums(null, sums);
  const steady = steadySource(run);
  const powers = surfaces.map((): number[] => []);

  function field(k: number): Phasor {
    if (sums instanceof RingingFit) return sums.phasor(k);
    const { factor } = steady(frequencies[k]);
    const phasor = sums.phasor(k, factor);
    for (const source of wavesOf(model)) {
      const { re, im } = missingSpectrum(system, source, steppedFrequency(frequencies[k], step));
      // That is an integral over time, and the factor is for a sum over the steps.
      const { re: a, im: b } = scale(1 / step, factor);
      for (let slot = 0; slot < re.length; slot++) {
        phasor.real[slot] += a * re[slot] - b * im[slot];
        phasor.imag[slot] += a * im[slot] + b * re[slot];
      }
    }
    return phasor;
  }

  async function conclude(values: RunValues & PhasorValues): Promise<string[]> {
    for (const [k, frequency] of surfaces.length > 0 ? frequencies.entries() : []) {
      const phasor = field(k);
      for (const [i, surface] of surfaces.entries()) {
        const watts = surface.share * powerUnit(model);
        powers[i].push(powerThrough(system, phasor, frequency, surface) * watts);
      }
    }
    const errors = sums instanceof RingingFit ? null : sums.errors();
    const near = {
      frequencies: frequencies.map(model.write.frequency),
      errors,
      window: errors ? null : [stretch.first * writtenStep, steps * writtenStep],
      surfaces: surfaces.map(({ name }, i) => ({ group: name, power: powers[i] })),
    };
    values.phasors = { near, measured: [] };
    await writePhasorFiles(run, plan, field);
    if (!errors) return [...mixedShapes(run, frequencies, (steps - stretch.first) * step)];
    return unsettled(run, "the phasor", frequencies, errors, run.turn ? "" : FOR_A_SHAPE);
  }

  return { ...watchSums([sums]), field, powers, conclude };
}

type OfPower = Choice & { group: string | number };

function noSurface({ group }: OfPower, names: string[] = []): [key: string, message: string] {
  const known = names.length > 0 ? `Those are ${quoteAll(names)}.` : "Add it there.";
  return ["group", `"${group}" is no surface of phasors.power. ${known}`];
}

/** With `values` it is their error over all frequencies. */
function ofPower(
  subject: string,
  needs: z.ZodRawShape = {},
): Measure<OfPower, NearPlan, NearField> {
  return {
    needs: { group: groupName.describe("A surface of `phasors.power`."), ...needs },
    allows: choiceKeys,
    subject: ({ group }) => `${subject} through ${group}`,
    ifAbsent: noSurface,
    read(given, path, { frequencies, surfaces }, model) {
      const names = surfaces.map(({ name }) => name);
      const surface = names.indexOf(String(given.group));
      const [key, message] = noSurface(given, names);
      if (surface < 0) throw model.refuse([...path, key], message);
      return readChoice(
        given,
        path,
        model,
        { frequencies, rows: 1 },
        ({ powers }: NearField, indices) => {
          const found = indices.map((k) => powers[surface][k]);
          if (given.values) {
            return [
              measured("all frequencies", relativeError(found, given.values)),
            ];
          }
          return indices.map((k, i) => measured(model.show.frequency(frequencies[k], 5), found[i]));
        },
      );
    },
  };
}

const report: Report<PhasorsCase, PhasorValues> = {
  measuredIn: ({ phasors }) => phasors.measured,
  tables(outcome) {
    const rows = chosenRuns(outcome).flatMap(({ near: { frequencies, surfaces }, port }) =>
      frequencies.flatMap((frequency, k) =>
        surfaces.map(({ group, power }) => ({ frequency, group, power: power[k], port }))
      )
    );
    return tableOf("power", rows);
  },
  display: (result) =>
    chosenRuns(result).map(({ near: { frequencies, surfaces, errors, window }, port }) => {
      const { title, show } = result;
      const what = window
        ? `ringing from ${window.map((t) => show.time(t, 4)).join(" to ")}`
        : "phasors";
      const { shown, some } = shownOf(frequencies);
      const powersAt = (k: number) =>
        surfaces.map((
          { group, power },
        ) => [show.label(`power through ${group}`, "W"), power[k].toPrecision(5)]);
      const rows = shown.map((k) => ({
        frequency: show.frequency(frequencies[k], 5),
        ...Object.fromEntries(powersAt(k)),
        "error from stopping, without the mesh's": errors?.[k].toExponential(1),
      }));
      return displayOf(`${title}: ${what}${ofPort(port)}${some}`, rows);
    }),
  present(result) {
    const figures = chosenRuns(result).flatMap(({ near: { frequencies, surfaces }, port }) => {
      if (surfaces.length === 0 || frequencies.length < 2) return [];
      const { name, title } = headingOf(result, port);
      const { label, curve } = overFrequencies(frequencies, result.si);
      return [{
        name: `${name}-power`,
        title: `${title}: power`,
        caption: "The mean power through each surface.",
        x: { label },
        y: { label: result.show.label("power", "W") },
        series: surfaces.map(({ group, power }, i) => curve(group, i, power)),
      }];
    });
    const asked = `Fields or powers at ${describeFrequencies(result.spec.phasors.frequencies)}`;
    return { figures, facts: { "Asked for": [asked] } };
  },
};

export const phasors = {
  keys,
  key: "phasors",
  measures: {
    power: ofPower("the power"),
    power_error: ofPower("the largest error of the power, over the largest expected value,", {
      values: expectedValues,
    }),
  },
  ask: (spec, reader) => askTransforms("phasors", spec.phasors.frequencies, reader),
  read,
  forecast,
  start,
  report,
} satisfies Feature<PhasorsCase, NearPlan, PhasorValues>;
