/** Reads a case into its model. It needs no engine. */
import { expandElement } from "../../../case/shared_schema.ts";
import { at, type CaseSource, type KeyPath } from "../../../case/source.ts";
import { createElement } from "../../../fem/element.ts";
import { tetrahedronCount } from "../../../mesh/mesh.ts";
import { checkMemory } from "../../../solver/memory_check.ts";
import { extrasOf } from "../../../solver/run_size.ts";
import { fillMesh } from "../core/device.ts";
import type { Feature, Run } from "../core/feature.ts";
import type { CoreCase, Expectation } from "../core/keys.ts";
import { loadMesh } from "../core/load_mesh.ts";
import { storedMesh } from "../core/mesh_key.ts";
import { type Demand, hasDrive, type Model, type Timing } from "../core/model.ts";
import { openReader, type Reader } from "../core/reader.ts";
import type { RunValues } from "../core/results.ts";
import { symmetryOf } from "../core/scene.ts";
import { conflictsIn, featuresIn, measuredIn, MEASURES } from "../features.ts";
import type { SimulationCase } from "../schema.ts";

export interface ReadModel extends Model {
  spec: SimulationCase;
  /** What has set the sizes of the cells, if the case has not. */
  sizing?: string;
  /** For each expectation, what finds its values in a finished run and stores them. */
  finders: ((run: Run, values: RunValues) => void)[];
}

async function readTiming({ time = {} }: CoreCase, { read }: Reader): Promise<Timing> {
  const valueOf = async (key: "end" | "step") =>
    time[key] === undefined ? undefined : await read.positive(["time", key], time[key], "time");
  // A feature that lets a case go without an end sets one.
  const end = await valueOf("end") ?? Infinity;
  return { end, step: await valueOf("step"), longestStep: Infinity, interval: Infinity };
}

/** The frequencies that the case names, and the features that have to find theirs on the mesh. */
export async function askFeatures(spec: CoreCase, reader: Reader) {
  const demands: Demand[] = [];
  const withFormulas: Feature[] = [];
  for (const feature of featuresIn(spec)) {
    const asked = await feature.ask?.(spec, reader) ?? [];
    if (asked === "on the mesh") withFormulas.push(feature);
    else demands.push(...asked);
  }
  const tops = demands.map(({ spectrum: [, top] }) => top);
  return { demands, withFormulas, top: withFormulas.length > 0 ? Infinity : Math.max(0, ...tops) };
}

/** Undefined for an expectation that has to wait for the mesh. */
async function readEarly(spec: CoreCase, reader: Reader, given: Expectation, path: KeyPath) {
  const { feature, measure } = MEASURES.get(given.of)!;
  if (featuresIn(spec).includes(feature)) {
    return await measure.readEarly?.(given, path, spec, reader);
  }
  const [key, message] = measure.ifAbsent?.(given) ??
    ["of", `"${given.of}" needs the case's key "${feature.key}". Add it.`];
  throw reader.refuse([...path, key], message);
}

/** Curved cells, dispersive media and the like take memory that the count of cells does not show. */
export function extrasOfModel(model: Model) {
  return extrasOf(model.domain, hasDrive(model, "state at the start"));
}

/** `warn` takes the warnings about the mesh. The others are in the model. */
export async function readModel(
  spec: SimulationCase,
  source: CaseSource,
  warn: (message: string) => void,
): Promise<ReadModel> {
  const reader = await openReader(source, spec.mesh.unit);
  for (const [holds, path, why] of conflictsIn(spec)) if (holds) throw source.refuse(path, why);
  const features = featuresIn(spec);
  const time = await readTiming(spec, reader);
  const { demands, withFormulas, top } = await askFeatures(spec, reader);
  const early = [];
  for (const [i, given] of spec.expect.entries()) {
    early.push(await readEarly(spec, reader, given, ["expect", i]));
  }
  const { mesh: given, inputs, sizing } = await loadMesh(spec, source, warn);
  let mesh = given;
  for (const feature of features) mesh = await feature.reshape?.(spec, reader, mesh) ?? mesh;
  const model: ReadModel = {
    ...reader,
    ...await fillMesh(spec, reader, mesh, top),
    spec: { ...spec, mesh: storedMesh(spec.mesh) },
    inputs,
    sizing,
    symmetry: await symmetryOf(spec, source),
    uncutMesh: mesh,
    element: createElement(expandElement(spec.element)),
    time,
    demands,
    drives: [],
    turns: [],
    settings: [],
    resultFiles: [],
    states: new Map(),
    finders: [],
  };
  for (const feature of new Set([...withFormulas, ...features])) {
    model.states.set(feature, await feature.read?.(spec, model));
  }
  for (const [feature, own] of partsOf(model)) feature.check?.(own, model);
  for (const [i, given] of spec.expect.entries()) {
    const { feature, measure } = MEASURES.get(given.of)!;
    const find = early[i] ??
      await measure.read!(given, ["expect", i], model.states.get(feature), model);
    model.finders.push((run, values) =>
      measuredIn(feature, values)?.push(find(run.watches.get(feature), run))
    );
  }
  const cells = tetrahedronCount(model.domain.mesh);
  await at(source, ["mesh"], () => {
    checkMemory("the mesh with its media", cells, "simulation", extrasOfModel(model));
  });
  return model;
}

/** Each feature that the case uses, with what it has read. */
export function partsOf({ spec, states }: Model): [Feature, unknown][] {
  return featuresIn(spec).map((feature) => [feature, states.get(feature)]);
}
