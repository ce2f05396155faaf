/** The sources of a case, in the solver's units. */
import { curveLines, facesOf, groupMembers } from "../../case/binding.ts";
import { parseExpression, parseVector, type VectorExpression } from "../../case/expression.ts";
import { fieldCode } from "../../case/field_code.ts";
import { at, type KeyPath } from "../../case/source.ts";
import type { Domain } from "../../fem/domain.ts";
import type { LoadForm } from "../../fem/load_form.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { findEdge } from "../../mesh/topology.ts";
import type { Current, Dipole } from "../../physics/sources/currents.ts";
import { placeWave } from "../../physics/sources/plane_wave/placing.ts";
import type { PlaneWave } from "../../physics/sources/plane_wave/plane_wave.ts";
import type { GivenWave } from "../../physics/sources/plane_wave/wave.ts";
import type { Pulse } from "../../physics/sources/pulse.ts";
import { placePoints } from "./geometry.ts";
import { describeWaveFault } from "./plane_wave/place.ts";
import { readWave } from "./plane_wave/read.ts";
import type { CaseReader } from "./reading.ts";
import type { SimulationCase } from "./schema.ts";

type SourceSpec = SimulationCase["sources"][number];
type DipoleSpec = Extract<SourceSpec, { dipole: unknown }>;

/** The checks of a current look at its formula. */
type GivenCurrent = Current & { formula: VectorExpression };

/** A source before its plane wave has been placed, which needs the finished domain. */
export type GivenSource = Dipole | GivenCurrent | Omit<PlaneWave, "wave"> & { wave: GivenWave };
export type PlacedSource = Dipole | GivenCurrent | PlaneWave;

const IN_CONDUCTOR = 'lies inside a "pec" volume, which shorts it. Move it out of the conductor.';

async function readPulse(
  read: CaseReader,
  path: KeyPath,
  spec: DipoleSpec["pulse"],
): Promise<Pulse> {
  const scaled = async (key: "frequency" | "bandwidth") =>
    await read.positive([...path, "pulse", key], spec[key], "frequency") * read.scales.time;
  return { frequency: await scaled("frequency"), bandwidth: await scaled("bandwidth") };
}

async function readMoment(read: CaseReader, path: KeyPath, spec: DipoleSpec): Promise<Vector3> {
  const { amplitude, direction: [x, y, z] } = spec;
  const peak = amplitude === undefined
    ? 1
    : await read.signed([...path, "amplitude"], amplitude, "current moment");
  const scale = peak / read.scales.currentMoment / Math.hypot(x, y, z);
  return [scale * x, scale * y, scale * z];
}

/** `lines` is [lines × 2]. */
function directedEdges(topology: Domain["topology"], lines: Uint32Array): LoadForm["line"] {
  const edges = new Uint32Array(lines.length / 2)
    .map((_, i) => findEdge(topology, lines[2 * i], lines[2 * i + 1]));
  return {
    edges,
    signs: Int8Array.from(edges, (_, i) => lines[2 * i] < lines[2 * i + 1] ? 1 : -1),
  };
}

async function readForm(
  { source, scales }: CaseReader,
  path: KeyPath,
  spec: Exclude<SourceSpec, DipoleSpec | { plane_wave: unknown }>,
  { mesh, topology, cutOut }: Domain,
): Promise<{ form: LoadForm; formula: VectorExpression }> {
  const variables = { x: 1, y: 1, z: 1, ...spec.pulse ? {} : { t: scales.time } };
  const parse = (key: string, components: (string | number)[], scale: number) =>
    parseVector(source, [...path, key], components, { variables, factor: 1 / scale });
  const groupPath = [...path, "group"];
  const members = (dimension: 2 | 3) => {
    const found = groupMembers(source, groupPath, mesh, dimension, String(spec.group));
    if (found.length > 0 || !cutOut) return found;
    throw source.refuse(groupPath, `the group ${IN_CONDUCTOR}`);
  };
  if ("line_current" in spec) {
    const line = directedEdges(topology, curveLines(source, groupPath, mesh, String(spec.group)));
    const scaling = { variables, factor: 1 / scales.current };
    const current = await at(
      source,
      [...path, "line_current"],
      () => parseExpression(spec.line_current, scaling),
    );
    const zero = await parseExpression(0);
    const formula = [current, zero, zero];
    return { form: { field: fieldCode([formula]), line }, formula };
  }
  if ("current" in spec) {
    const cells = spec.group === "*" ? undefined : members(3);
    const formula = await parse("current", spec.current, scales.currentDensity);
    const volume: LoadForm["volume"] = { terms: [{ vector: 0, pairing: "plain" }], cells };
    return { form: { field: fieldCode([formula]), volume }, formula };
  }
  const faces = facesOf(mesh, topology, members(2));
  const formula = await parse("surface_current", spec.surface_current, scales.surfaceCurrent);
  const surface = { vector: 0, faces, admittance: false };
  return { form: { field: fieldCode([formula]), surface }, formula };
}

export async function readSources(
  { sources: specs }: SimulationCase,
  read: CaseReader,
  domain: Domain,
): Promise<GivenSource[]> {
  const dipoles = specs.flatMap((spec, i) =>
    "dipole" in spec ? [{ path: ["sources", i, "dipole"], position: spec.dipole }] : []
  );
  const placed = placePoints(read.source, domain, dipoles);
  const shorted = dipoles.find((_, i) => placed[i].length === 0);
  if (shorted) throw read.source.refuse(shorted.path, `the dipole ${IN_CONDUCTOR}`);
  const sources: GivenSource[] = [];
  for (const [i, spec] of specs.entries()) {
    const path = ["sources", i];
    if ("dipole" in spec) {
      const pulse = await readPulse(read, path, spec.pulse);
      const moment = await readMoment(read, path, spec);
      const locations = placed.shift()!;
      sources.push({ kind: "dipole", position: spec.dipole, locations, moment, pulse });
    } else if ("plane_wave" in spec) {
      const pulse = await readPulse(read, path, spec.pulse);
      sources.push({ kind: "plane_wave", wave: await readWave(read, path, spec), pulse });
    } else {
      const pulse = spec.pulse && await readPulse(read, path, spec.pulse);
      sources.push({ kind: "current", ...await readForm(read, path, spec, domain), pulse });
    }
  }
  return sources;
}

export function placeSources(
  spec: SimulationCase,
  { source }: CaseReader,
  domain: Domain,
  sources: readonly GivenSource[],
): PlacedSource[] {
  const names = Object.keys(spec.materials);
  return sources.map((one, i) => {
    if (one.kind !== "plane_wave") return one;
    const wave = placeWave(domain, one.wave);
    if (!("fault" in wave)) return { ...one, wave };
    throw source.refuse(["sources", i, "plane_wave"], describeWaveFault(domain, wave, names));
  });
}
