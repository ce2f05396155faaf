/** What a simulation's keys make of the groups of its shapes. */
import { matchIgnoringCase } from "../../../base/suggest.ts";
import { kindOfSurface } from "../../../case/binding.ts";
import { CONDUCTS } from "../../../fem/face_kinds.ts";
import { SIDES } from "../../../linalg/vector3.ts";
import { cubeMesh } from "../../../mesh/cube.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import { type Shape, volumeGroups } from "../../../mesh/shapes/shapes.ts";
import type { Roles } from "../../../mesh/shapes/sizing/metal.ts";
import { refractiveIndex } from "../../../physics/media/refraction.ts";
import { waveDensities } from "../../../physics/media/resolution.ts";
import type { Band } from "../../../signal/spacing.ts";
import { fillMesh } from "./device.ts";
import type { CoreCase, MediumSpec, Quantity } from "./keys.ts";
import type { Reader } from "./reader.ts";

/** With those keys of the features that a mesh must allow for. */
export type DrawnCase = CoreCase & {
  ports?: { wave?: string | number; lumped?: { group: string | number }[]; excite: boolean }[];
  sources?: { dipole?: Vector3; plane_wave?: unknown; pulse?: unknown; group?: string | number }[];
  phasors?: { power: { group: string | number }[] };
  probes?: Record<string, Vector3>;
  far_field?: { ground?: string };
  pml?: { thickness: Quantity; sides?: string[] };
  edge_correction?: boolean | "fitted";
  initial?: unknown;
  accuracy?: unknown;
};

/** Those of the `groups` that the keys name, in any letter case. */
export function namedBy(keys: readonly string[], groups: Iterable<string>): string[] {
  const choices = [...new Set(groups)];
  return [...new Set(keys.flatMap((key) => matchIgnoringCase(key, choices) ?? []))];
}

/** The places in `SIDES` of the walls that some keys name. */
export function sidesIn(keys: readonly string[]): number[] {
  return namedBy(keys, SIDES).map((name) => SIDES.findIndex((side) => side === name));
}

export const wavePortsOf = ({ ports = [] }: DrawnCase) =>
  ports.flatMap(({ wave }) => wave === undefined ? [] : String(wave));

/** The key of each group that has one. */
function keysOf(entries: object, groups: Iterable<string>): Map<string, string> {
  const choices = [...groups];
  return new Map(
    Object.keys(entries).flatMap((key) => namedBy([key], choices).map((group) => [group, key])),
  );
}

/** A sample of the material is read as the whole mesh will be, with its poles and conductivity. */
async function shortestWave(spec: CoreCase, reader: Reader, key: string, band: Band) {
  const cube = cubeMesh("regular", 1);
  const members = new Uint32Array(cube.tetrahedra.length / 4).map((_, cell) => cell);
  const sample = { ...cube, groups: [{ dimension: 3 as const, tag: 0, name: key, members }] };
  const alone = { ...spec, materials: { [key]: spec.materials[key] }, boundaries: {} };
  const { domain } = await fillMesh(alone, reader, sample, band[1]);
  const [density] = waveDensities(domain, band);
  return 1 / (density || band[1] * refractiveIndex(domain.materials[0]));
}

export const VACUUM: MediumSpec = { epsilon: 1, mu: 1, sigma: 0 };

/** `air` is the group of the air that will be added, if any is. */
export async function readRoles(
  spec: DrawnCase,
  reader: Reader,
  { shapes, air, band }: { shapes: readonly Shape[]; air?: string; band?: Band },
): Promise<Roles> {
  const volumes = new Set([...volumeGroups(shapes), ...air ? [air] : []]);
  const materials = keysOf(spec.materials, volumes);
  const surfaces = keysOf(spec.boundaries, [...shapes.map(({ group }) => group), ...SIDES]);
  const isFilled = (group: string) =>
    volumes.has(group) && spec.materials[materials.get(group) ?? "*"] === "pec";
  const wavelengths = new Map<string, number>();
  for (const group of band ? volumes : []) {
    const key = materials.get(group) ?? "*";
    if (isFilled(group) || !(key in spec.materials)) continue;
    wavelengths.set(group, await shortestWave(spec, reader, key, band!));
  }
  const ports = namedBy(wavePortsOf(spec), shapes.map(({ group }) => group));
  return {
    isFilled,
    isMetal: (group) =>
      surfaces.has(group) && CONDUCTS[kindOfSurface(spec.boundaries[surfaces.get(group)!])],
    isWavePort: (group) => ports.includes(group),
    isMagneticWall: (side) => spec.boundaries[surfaces.get(SIDES[side]) ?? "*"] === "pmc",
    wavelength: (group) => wavelengths.get(group) ?? Infinity,
  };
}
