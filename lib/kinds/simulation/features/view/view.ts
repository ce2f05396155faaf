/** The report's 3D view: it samples a run's field on slices, and stores the scene when the run has ended. */
import { join, posix } from "node:path";
import { exists, readInput, writeAtomically } from "../../../../base/files.ts";
import { fromLeader, isLeader, sumEach } from "../../../../base/team.ts";
import { fieldFunctionals } from "../../../../fem/evaluate.ts";
import { teamOf } from "../../../../fem/parts/whole.ts";
import type { SparseVector } from "../../../../linalg/sparse.ts";
import { tetrahedronCount } from "../../../../mesh/mesh.ts";
import {
  decodeScene,
  encodeScene,
  type Film,
  type Scene,
  type View,
} from "../../../../results/scene.ts";
import {
  type Feature,
  type Needs,
  type Run,
  stateOf,
  type Watch,
  watchOf,
} from "../../core/feature.ts";
import type { CaseWith } from "../../core/keys.ts";
import type { SetUp } from "../../core/model.ts";
import { type Result, type RunValues, SI_UNITS } from "../../core/results.ts";
import { indicator } from "../indicator/indicator.ts";
import { phasors } from "../phasors/phasors.ts";
import { incidentAt } from "../plane_waves/plane_waves.ts";
import type { ResonanceValues } from "../resonances/resonances.ts";
import { stageDevice } from "./device.ts";
import { errorPart } from "./error_part.ts";
import { filmOf, type Picture, resonanceShapes } from "./films.ts";
import { entryBytes, SampleLog } from "./sample_log.ts";
import {
  checkPlanes,
  givenPlanes,
  sampleBudget,
  sampleSlices,
  viewKey,
  type ViewSpec,
} from "./slices.ts";
import { timingOf } from "./timing.ts";

const keys = { view: viewKey };
type ViewCase = CaseWith<typeof keys>;

/** The scene, and the samples on its slices until the run has ended. */
const SCENE_FILE = "view.json.gz";
const SAMPLES_FILE = "slices.bin";
const MOST_FREQUENCIES = 12;
/** What a scene takes at most besides its frames in time: for its parts, and for each sample. */
const SCENE_BYTES = { most: 2e6, aCell: 200, aSample: 50 };

function forecast(spec: ViewSpec, setUp: SetUp): Needs {
  const { all, frames } = timingOf(spec, setUp);
  const samples = sampleBudget(setUp);
  const { most, aCell, aSample } = SCENE_BYTES;
  const parts = Math.min(most, aCell * tetrahedronCount(setUp.model.domain.mesh));
  const slices = all.length * entryBytes(3 * samples) + (frames.length + aSample) * samples + parts;
  return { files: [SCENE_FILE, SAMPLES_FILE], disk: { slices } };
}

async function start(spec: ViewSpec, run: Run): Promise<Watch<ResonanceValues> | undefined> {
  const { model, system, schedule, folder, turn } = run;
  if (folder === undefined) return undefined;
  const team = teamOf(system);
  const near = stateOf(model, phasors);
  const { stage, ...device } = stageDevice(model, givenPlanes(spec));
  const timing = timingOf(spec, run);
  const isShown = timing.all.length > 0 || near?.order;
  const slices = isShown ? sampleSlices(spec, model, stage, sampleBudget(run)) : [];
  const locations = slices.flatMap(({ locations }) => locations);
  /** [samples × 3] */
  const functionals = fieldFunctionals(system, locations);
  const log = new SampleLog(functionals.length);
  // In a team all take the samples, and only the leader keeps them.
  let hasLog = run.resumption && isLeader() &&
    await log.restore(join(folder, SAMPLES_FILE), run.first);
  const file = run.store.scratch(SAMPLES_FILE, log.bytes);

  function film(
    subject: Film["subject"],
    name: string,
    caption: string,
    pictures: Iterable<Picture>,
  ) {
    const label = turn ? `${name}, ${turn.name} driven` : name;
    const quantity = model.show.label("|E|", SI_UNITS.field);
    return filmOf({ subject, label, quantity, caption }, slices, pictures);
  }

  function inTime(): Film[] {
    const pictures = timing.frames.values().filter((n) => log.has(n))
      .map((n) => ({
        label: `t = ${model.show.time(n * schedule.step)}`,
        parts: [log.valuesAt(n)],
      }));
    return film("time", "in time", "The magnitude of E at one instant.", pictures);
  }

  function atFrequencies(): Film[] {
    if (!near?.order) return [];
    const valueIn = (field: Float64Array) => ({ slots, values }: SparseVector) =>
      values.reduce((sum, value, i) => sum + value * field[slots[i]], 0);
    const sample = (field: Float64Array) =>
      sumEach(team, Float64Array.from(functionals, valueIn(field)));
    const stride = Math.ceil(near.frequencies.length / MOST_FREQUENCIES);
    const pictures = near.frequencies.entries().filter(([k]) => k % stride === 0).map(([k, f]) => {
      const { real, imag } = watchOf(run, phasors)!.field(k);
      return { label: `f = ${model.show.frequency(f, 4)}`, parts: [sample(real), sample(imag)] };
    });
    const caption = near.ringing
      ? "The amplitude with which E rings at one frequency."
      : "The amplitude of E under a steady drive at one frequency.";
    return film("frequency", "at frequencies", caption, pictures);
  }

  function ofResonances(values: RunValues & ResonanceValues): Film[] {
    if (!timing.ringing) return [];
    const caption = "The amplitude of E in each of the strongest resonances, the strongest first.";
    const shapes = resonanceShapes(values, log, timing.ringing);
    return film("resonance", "of resonances", caption, shapes);
  }

  return {
    async monitors(samplerOf) {
      hasLog = true;
      if (functionals.length === 0 || timing.all.length === 0) return [];
      const incident = incidentAt(run, locations);
      const sampler = await samplerOf(functionals);
      return [{
        nextVisit: (n) => timing.all.find((due) => due >= n) ?? Infinity,
        async visit({ n }) {
          const probes = await sampler.read();
          incident.addTo({ first: n, steps: 1, probes });
          if (isLeader()) file.append(log.add(n, probes));
        },
      }];
    },
    async conclude(values) {
      const path = join(folder, SCENE_FILE);
      // A finished run that is resumed has its scene, and no samples any more.
      if (await fromLeader(team, async () => !hasLog && await exists(path))) return [];
      const steady = atFrequencies();
      if (!isLeader()) return [];
      const cells = watchOf(run, indicator)?.cells;
      const errors = cells ? [errorPart(run, stage, cells.squares)] : [];
      const scene = stage.scene([...device.parts(), ...errors]);
      const films = [...inTime(), ...steady, ...ofResonances(values)];
      const shown = films.length > 0 ? slices.map(({ slice }) => slice) : [];
      await writeAtomically(path, encodeScene({ ...scene, slices: shown, films }));
      if (hasLog) await Deno.remove(join(folder, SAMPLES_FILE));
      return [];
    },
  };
}

/** The runs of a case share their device. A result of an early release has no scene. */
async function readViews(
  { name, title }: Result,
  folder: string,
  folders: string[],
): Promise<View[]> {
  const scenes: Scene[] = [];
  for (const file of folders.map((inner) => posix.join(inner, SCENE_FILE))) {
    const path = join(folder, file);
    if (!await exists(path)) continue;
    const scene = decodeScene(await readInput(path, "the scene"));
    if (!scene) throw new Error(`${file} is damaged`);
    scenes.push(scene);
  }
  if (scenes.length === 0) return [];
  const shared = scenes.find(({ films }) => films.length > 0) ?? scenes[0];
  const parts = [
    ...shared.parts.filter(({ role }) => role !== "error"),
    ...scenes.flatMap(({ parts }) => parts.filter(({ role }) => role === "error")),
  ];
  const scene = { ...shared, parts, films: scenes.flatMap(({ films }) => films) };
  return [{ name, title, scene }];
}

export const view = {
  keys,
  read({ view = {} }, model) {
    checkPlanes(view, model);
    return view;
  },
  forecast,
  start,
  report: { readViews },
} satisfies Feature<ViewCase, ViewSpec, ResonanceValues>;
