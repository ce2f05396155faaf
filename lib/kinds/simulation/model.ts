/** A simulation case, read and checked as far as that needs no engine. */
import { curl, parseVector, timeDerivative } from "../../case/expression.ts";
import { fieldCode } from "../../case/field_code.ts";
import { expandElement } from "../../case/shared_schema.ts";
import type { CaseSource } from "../../case/source.ts";
import type { Scales } from "../../case/units.ts";
import type { Domain } from "../../fem/domain.ts";
import { createElement, type Element } from "../../fem/element.ts";
import type { Location } from "../../mesh/locate.ts";
import type { InitialCode } from "../../physics/initial_field/initial_state.ts";
import {
  type Excitation,
  type InitialSurveys,
  sourceExcitation,
  surveyInitial,
} from "./advice/excitations.ts";
import { refuseInitialInMedia } from "./advice/initial_field.ts";
import { correctEdges } from "./edge_correction.ts";
import { fitMedia, type Media } from "./fitted_media.ts";
import { checkDomainMemory, loadMesh, placePoints } from "./geometry.ts";
import { type Measure, readMeasures } from "./measures.ts";
import { fillMesh } from "./media.ts";
import { type PhasorPlan, planPhasors, readWanted, wantedExcitations } from "./phasors/plan.ts";
import { addLayer, type Pml } from "./pml/add_layer.ts";
import { readSlabs } from "./pml/slabs.ts";
import { straightenInLayer } from "./pml/straighten.ts";
import {
  bandExcitation,
  checkPortKeys,
  checkTimes,
  type Network,
  readNetwork,
} from "./ports/network.ts";
import { readFrequencies } from "./ports/sweep.ts";
import { CaseReader, type Range } from "./reading.ts";
import type { SimulationCase } from "./schema.ts";
import { type PlacedSource, placeSources, readSources } from "./sources.ts";

/** Times and frequencies here are in the case's units; the domain and the fields in the solver's. */
export interface Model {
  /** The case as it is stored. */
  spec: SimulationCase;
  source: CaseSource;
  /** The hash of the mesh's file, by its name. */
  inputs: Record<string, string>;
  scales: Scales;
  domain: Domain;
  media: Media;
  pml?: Pml;
  element: Element;
  sources: PlacedSource[];
  initial?: { code: InitialCode; surveys: InitialSurveys };
  /** One for each source, then for the initial field, the ports' band and further chosen frequencies. */
  excitations: Excitation[];
  probes: Location[][];
  /** The columns of `probes.csv` after t. */
  columns: string[];
  /** With ports it is only a limit. */
  end: number;
  step?: number;
  fields?: { every: number; order: number };
  /** The least time between two rows of `probes.csv`; a step unless given. */
  rowsEvery?: number;
  band?: Range;
  /** The highest frequency of the sources, the initial field and the band, if it is known. */
  highestFrequency?: number;
  /** One for each expectation about the signals. */
  measures: Measure[];
  phasors?: PhasorPlan;
  /** Present in a case with ports, each of whose runs has a model with its `driven` port, from 0. */
  network?: Network;
  driven?: number;
}

const MOST_SNAPSHOTS = 10000;

async function readTimes(spec: SimulationCase, read: CaseReader) {
  const { time, fields, rows, resonances, probes } = spec;
  const span = (path: string[], quantity: string | number) => read.positive(path, quantity, "time");
  const end = time?.end === undefined ? undefined : await span(["time", "end"], time.end);
  const step = time?.step === undefined ? undefined : await span(["time", "step"], time.step);
  const snapshots = fields && { ...fields, every: await span(["fields", "every"], fields.every) };
  if (snapshots && end && end / snapshots.every > MOST_SNAPSHOTS) {
    const message = `that makes over ${MOST_SNAPSHOTS} files before time.end. Make it longer.`;
    throw read.source.refuse(["fields", "every"], message);
  }
  const band = resonances &&
    await read.range(["resonances", "between"], resonances.between, "frequency");
  if (band && Object.keys(probes).length === 0) {
    const message = 'resonances are found in the signals of probes. Add one under "probes".';
    throw read.source.refuse(["resonances"], message);
  }
  const rowsEvery = rows && await span(["rows", "every"], rows.every);
  return { end, step, fields: snapshots, rowsEvery, band };
}

/** Reads the three formulas of the key `initial`, and surveys them on the domain. */
export async function readInitial(
  components: readonly (string | number)[],
  { source, scales }: Pick<CaseReader, "source" | "scales">,
  domain: Domain,
) {
  const variables = { x: 1, y: 1, z: 1, t: scales.time };
  const field = await parseVector(source, ["initial"], components, { variables });
  const rate = timeDerivative(field);
  const code = { field: fieldCode([field, curl(field)]), rate: fieldCode([rate, curl(rate)]) };
  return { code, ...surveyInitial(domain, field, rate) };
}

export function probeColumns(names: readonly string[]): string[] {
  return names.flatMap((name) => [..."xyz"].map((axis) => `${name}_e${axis}`));
}

export async function readModel(
  spec: SimulationCase,
  source: CaseSource,
  warn: (message: string) => void,
): Promise<Model> {
  const read = await CaseReader.open(source, spec.mesh.unit);
  checkPortKeys(spec, read);
  const times = await readTimes(spec, read);
  const sweep = spec.frequencies && await readFrequencies(spec.frequencies, read);
  const wanted = await readWanted(spec, read);
  const columns = probeColumns(Object.keys(spec.probes));
  const measures = sweep ? [] : await readMeasures(spec, read, columns);
  const { mesh: given, name, hash } = await loadMesh(spec, source, warn);
  const slabs = await readSlabs(spec, read, given);
  const { mesh, warnings = [] } = slabs ? straightenInLayer(read, given, slabs) : { mesh: given };
  const filled = await fillMesh(spec, read, mesh);
  const points = Object.entries(spec.probes)
    .map(([probe, position]) => ({ path: ["probes", probe], position }));
  const sources = await readSources(spec, read, filled);
  const probes = placePoints(source, filled, points);
  const initial = spec.initial && await readInitial(spec.initial, read, filled);
  const { scales } = read;
  const span = times.end! / scales.time;
  const excitations = sources.map((one, i) => sourceExcitation(filled, one, i, span));
  if (initial) excitations.push(initial.excitation);
  const portBand: Range | undefined = sweep && [sweep[0], sweep[sweep.length - 1]];
  if (portBand) excitations.push(bandExcitation(portBand, scales));
  excitations.push(...wantedExcitations(wanted, read, excitations));
  const bands = [times.band, portBand].filter((band) => band !== undefined);
  const asked = { excitations, bands };
  const { domain: closed, media } = await fitMedia(spec, read, filled, asked);
  const { domain: fitted, pml } = slabs
    ? addLayer(spec, read, closed, { slabs, asked, warnings, facesOfKey: filled.facesOfKey })
    : { domain: closed };
  const { domain: terminated, network } = sweep
    ? await readNetwork(spec, read, { mesh, domain: fitted }, sweep)
    : { domain: fitted, network: undefined };
  await checkDomainMemory(source, terminated, initial !== undefined);
  const domain = correctEdges(spec, read, terminated);
  network?.warnings.push(...checkTimes(read, network, times));
  if (initial) refuseInitialInMedia({ source, spec, domain }, initial.surveys);
  const frequencies = excitations.map(({ frequency }) => frequency / scales.time);
  const model: Model = {
    spec: name ? { ...spec, mesh: { ...spec.mesh, file: name } } : spec,
    source,
    inputs: name && hash ? { [name]: hash } : {},
    scales,
    domain,
    media,
    pml,
    element: createElement(expandElement(spec.element)),
    sources: placeSources(spec, read, domain, sources),
    initial,
    excitations,
    highestFrequency: Math.max(...frequencies, times.band?.[1] ?? 0) || undefined,
    probes,
    columns,
    measures,
    network,
    ...times,
    end: times.end ?? network!.lastEnd,
  };
  return { ...model, phasors: await planPhasors(model, wanted, read) };
}
