/** The sources of a case, in the solver's units. */
import { facesOf, groupMembers } from "../../case/binding.ts";
import { parseVector, type VectorExpression } from "../../case/expression.ts";
import { fieldCode } from "../../case/field_code.ts";
import type { SimulationCase } from "./schema.ts";
import type { KeyPath } from "../../case/source.ts";
import type { Domain } from "../../fem/domain.ts";
import type { LoadForm } from "../../fem/load_form.ts";
import type { Location } from "../../mesh/locate.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { placePoints } from "./geometry.ts";
import type { Pulse } from "../../solver/pulse.ts";
import type { CaseReader } from "./reading.ts";

type SourceSpec = SimulationCase["sources"][number];
type DipoleSpec = Extract<SourceSpec, { dipole: unknown }>;

/** A current J, as the functional v ↦ (J, v). With a pulse, it is this shape times the pulse. */
export type Source =
  | { locations: Location[]; moment: Vector3; pulse: Pulse }
  | { form: LoadForm; formula: VectorExpression; pulse?: Pulse };

async function readPulse(
  read: CaseReader,
  path: KeyPath,
  spec: DipoleSpec["pulse"],
): Promise<Pulse> {
  const scaled = async (key: keyof Pulse) =>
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

async function readForm(
  { source, scales }: CaseReader,
  path: KeyPath,
  spec: Exclude<SourceSpec, DipoleSpec>,
  { mesh, topology }: Domain,
): Promise<{ form: LoadForm; formula: VectorExpression }> {
  const variables = { x: 1, y: 1, z: 1, ...spec.pulse ? {} : { t: scales.time } };
  const parse = (key: string, components: (string | number)[], scale: number) =>
    parseVector(source, [...path, key], components, { variables, factor: 1 / scale });
  const members = (dimension: 2 | 3) =>
    groupMembers(source, [...path, "group"], mesh, dimension, String(spec.group));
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
): Promise<Source[]> {
  const dipoles = specs.flatMap((spec, i) =>
    "dipole" in spec ? [{ path: ["sources", i, "dipole"], position: spec.dipole }] : []
  );
  const placed = placePoints(read.source, domain.mesh, dipoles);
  const sources: Source[] = [];
  for (const [i, spec] of specs.entries()) {
    const path = ["sources", i];
    if ("dipole" in spec) {
      const pulse = await readPulse(read, path, spec.pulse);
      sources.push({
        locations: placed.shift()!,
        moment: await readMoment(read, path, spec),
        pulse,
      });
    } else {
      const pulse = spec.pulse && await readPulse(read, path, spec.pulse);
      sources.push({ ...await readForm(read, path, spec, domain), pulse });
    }
  }
  return sources;
}
