/** The mesh of a simulation, filled with the materials and sheets that are the same for every band. */
import { matchIgnoringCase } from "../../../base/suggest.ts";
import {
  bindDomain,
  curveLines,
  curvesNamed,
  type Filling,
  kindOfSurface,
  wireRadius,
} from "../../../case/binding.ts";
import { refuseUnlumped } from "../../../case/poles.ts";
import { expandElement } from "../../../case/shared_schema.ts";
import type { KeyPath } from "../../../case/source.ts";
import { type Conduction, type Domain, withConductions } from "../../../fem/domain.ts";
import { formatExtent, meshBox } from "../../../mesh/extent.ts";
import { locatePoints, type Location } from "../../../mesh/locate.ts";
import type { Mesh, Vector3 } from "../../../mesh/mesh.ts";
import { folded, unfoldedBox } from "../../../mesh/mirrors.ts";
import { withImages } from "../../../mesh/periodic/periodicity.ts";
import { type Metal, staysWhole } from "../../../physics/media/metal.ts";
import type { Pole } from "../../../physics/media/poles.ts";
import { loadPlace, type Wire, wireAlong } from "../../../physics/wires/wire.ts";
import {
  type Admittance,
  type Elements,
  inParallel,
  inSeries,
  scaleBranch,
} from "../../../signal/circuit.ts";
import type {
  CircuitSheetSpec,
  CoreCase,
  MediumSpec,
  MetalSpec,
  PoleSpec,
  Quantity,
} from "./keys.ts";
import { facesInMirrors, mirrorAxes, withMirrorWalls } from "./mirrors.ts";
import type { Model } from "./model.ts";
import type { Reader } from "./reader.ts";

async function readPole({ read }: Reader, path: KeyPath, spec: PoleSpec): Promise<Pole> {
  // Zero is the same in every unit.
  const valueOf = async (key: string, given: Quantity = 0) =>
    given === 0 ? 0 : await read.signed([...path, key], given, key === "time" ? key : "frequency");
  if ("debye" in spec) return { debye: spec.debye, time: await valueOf("time", spec.time) };
  const damping = await valueOf("damping", spec.damping);
  if ("drude" in spec) return { drude: await valueOf("drude", spec.drude), damping };
  return { lorentz: spec.lorentz, frequency: await valueOf("frequency", spec.frequency), damping };
}

async function readMedium(reader: Reader, path: KeyPath, spec: MediumSpec): Promise<Filling> {
  const sigma = typeof spec.sigma === "number"
    ? reader.read.plain(spec.sigma, "conductivity")
    : await reader.read.atLeastZero([...path, "sigma"], spec.sigma, "conductivity");
  const poles: Pole[] = [];
  for (const [i, pole] of (spec.poles ?? []).entries()) {
    poles.push(await readPole(reader, [...path, "poles", i], pole));
  }
  return { epsilon: spec.epsilon, mu: spec.mu, sigma, poles };
}

type SheetKey = Exclude<keyof CircuitSheetSpec, "series"> | "conductivity";

/** Why a value of zero is refused, where it is. */
type Zeros = Partial<Record<SheetKey, string>>;

const shorts = (key: string) =>
  `zero ${key} shorts the sheet. Write "pec" for that, or leave the key out for none.`;

const ZEROS = {
  parallel: { resistance: shorts("resistance"), inductance: shorts("inductance") },
  series: {
    capacitance: "zero capacitance in series passes no current. Leave the key out for none.",
  },
  metal: {
    conductivity: "a conductivity of 0 is no metal. Make it positive, or remove the sheet.",
  },
} satisfies Record<string, Zeros>;

/** A plain resistance or conductivity is in SI units. */
async function readSheetValue(
  { read, refuse }: Reader,
  path: KeyPath,
  key: SheetKey,
  quantity: Quantity,
  zeros: Zeros,
): Promise<number> {
  const mayBePlain = key === "resistance" || key === "conductivity" || quantity === 0;
  const value = typeof quantity === "number" && mayBePlain
    ? read.plain(quantity, key)
    : await read.signed([...path, key], quantity, key);
  const ifNegative = `a negative ${key} gives energy to the field, so the sheet is not passive. ` +
    "Make it positive.";
  const fault = value < 0 ? ifNegative : value === 0 && zeros[key];
  if (fault) throw refuse([...path, key], fault);
  return value;
}

async function readCircuitSheet(reader: Reader, path: KeyPath, spec: CircuitSheetSpec) {
  const { series, ...given } = spec;
  if (Object.keys(given).length === 0) {
    const keys = '"resistance", "inductance" or "capacitance", or a "conductivity"';
    throw reader.refuse(path, `the sheet is empty. Give it a ${keys}.`);
  }
  const zeros = ZEROS[series ? "series" : "parallel"];
  const values: Elements = {};
  for (const key of ["resistance", "inductance", "capacitance"] as const) {
    if (given[key] === undefined) continue;
    values[key] = await readSheetValue(reader, path, key, given[key], zeros);
  }
  if (!series) return inParallel(values);
  if (Object.values(values).some(Boolean)) return inSeries(values);
  throw reader.refuse(path, 'a sheet without any impedance is a short. Write "pec" for that.');
}

export async function readMetal(reader: Reader, name: string, spec: MetalSpec): Promise<Metal> {
  const path = ["boundaries", name];
  const conductivity = await readSheetValue(
    reader,
    path,
    "conductivity",
    spec.conductivity,
    ZEROS.metal,
  );
  const thickness = spec.thickness === undefined
    ? undefined
    : await reader.read.length([...path, "thickness"], spec.thickness);
  return { conductivity, mu: spec.mu ?? 1, thickness };
}

async function findWholeFoils(spec: CoreCase, reader: Reader, top: number): Promise<string[]> {
  const names: string[] = [];
  for (const [name, sheet] of Object.entries(spec.boundaries)) {
    if (typeof sheet === "string" || !("thickness" in sheet)) continue;
    const path = ["boundaries", name, "band"];
    const own = sheet.band && await reader.read.range(path, sheet.band, "frequency");
    if (staysWhole(await readMetal(reader, name, sheet), own?.[1] ?? top)) names.push(name);
  }
  return names;
}

/** The wire that a group is, if it is one. */
export function wireNamed(
  { source }: Reader,
  domain: Domain,
  path: KeyPath,
  group: string | number,
  mayBeCutAway = false,
): Wire | undefined {
  const radius = wireRadius(domain.mesh, group);
  if (radius === undefined) return undefined;
  const [{ lines, strays }] = curvesNamed(source, path, domain.mesh, String(group));
  if (mayBeCutAway && lines.length + strays === 0) return { pieces: [], shorted: 0 };
  return wireAlong(domain, curveLines(source, path, domain.mesh, String(group)), radius);
}

/** By the tag of each surface group that has a condition: whether the field passes through it. */
function sheetsByTag({ boundaries }: CoreCase, { groups }: Mesh, wholeFoils: string[]) {
  const surfaces = groups.filter(({ dimension }) => dimension === 2);
  const names = surfaces.flatMap(({ name }) => name ?? []);
  return new Map(
    Object.entries(boundaries).flatMap(([key, condition]) => {
      const name = matchIgnoringCase(key, names);
      const isPassed = kindOfSurface(condition) === "sheet" || wholeFoils.includes(key);
      return surfaces.filter((one) => name ? one.name === name : one.tag === Number(key))
        .map(({ tag }): [number, boolean] => [tag, isPassed]);
    }),
  );
}

/** A sheet in a mirror has half of its current on each side. */
function sheetConductions(spec: CoreCase, domain: Domain, faces: Uint32Array, whole: Admittance) {
  const inMirror = new Set(facesInMirrors(spec, domain, faces));
  const branches = whole.branches.map((branch) => scaleBranch(branch, 1 / 2));
  const half = { capacitance: whole.capacitance / 2, conductance: whole.conductance / 2, branches };
  return [
    { place: { faces: faces.filter((face) => !inMirror.has(face)) }, admittance: whole },
    { place: { faces: Uint32Array.from(inMirror) }, admittance: half },
  ].filter(({ place }) => place.faces.length > 0);
}

/** `top` is the highest frequency that the case may hold. Loss tangents and metals come later. */
export async function fillMesh(spec: CoreCase, reader: Reader, given: Mesh, top: number) {
  const materials: Record<string, Filling> = {};
  for (const [key, medium] of Object.entries(spec.materials)) {
    const path = ["materials", key];
    materials[key] = medium === "pec" ? medium : await readMedium(reader, path, medium);
    if (medium === "pec" || expandElement(spec.element).name !== "N1") continue;
    if (medium.poles?.length) refuseUnlumped(reader.source, [...path, "poles"]);
    if (medium.loss_tangent) refuseUnlumped(reader.source, [...path, "loss_tangent"]);
  }
  const wholeFoils = await findWholeFoils(spec, reader, top);
  const { mesh, walls } = withMirrorWalls(spec, given, sheetsByTag(spec, given, wholeFoils));
  const mirrors = mirrorAxes(spec);
  const physics = { materials, boundaries: { ...spec.boundaries, ...walls } };
  const options = { rest: "pec", unslit: wholeFoils } as const;
  const { facesOfKey, ...bare } = bindDomain(reader.source, mesh, physics, options);
  const sheets: Conduction[] = [];
  const wiresOfKey = new Map<string, Wire>();
  for (const [key, sheet] of Object.entries(spec.boundaries)) {
    const path = ["boundaries", key];
    const wire = wireNamed(reader, bare, path, key, mirrors.length > 0);
    if (wire && wire.pieces.length + wire.shorted > 0) wiresOfKey.set(key, wire);
    if (typeof sheet === "string" || "conductivity" in sheet) continue;
    const admittance = await readCircuitSheet(reader, path, sheet);
    if (wire && wiresOfKey.has(key)) {
      sheets.push({ place: loadPlace(bare, wire, mirrors), admittance });
    }
    sheets.push(...sheetConductions(spec, bare, facesOfKey[key], admittance));
  }
  const materialNames = Object.keys(materials);
  const domain = withConductions(bare, sheets);
  return { domain, materialNames, facesOfKey, wiresOfKey, wholeFoils };
}

/**
 * Locates the points of a case, and refuses the first that is outside the mesh. One inside a perfect
 * conductor has no location, and one beyond a mirror has its image's.
 */
export function placePoints(
  { spec, domain: { mesh, topology, periodic, cutOut }, refuse }: Model,
  points: readonly { path: KeyPath; position: Vector3 }[],
): Location[][] {
  const mirrors = mirrorAxes(spec);
  const inMesh = points.map(({ position }) => folded(position, mirrors));
  const locations = locatePoints(mesh, inMesh).map((found, i) =>
    periodic ? withImages(mesh, topology, periodic, inMesh[i], found) : found
  );
  const isCutOut = (position: Vector3) => cutOut && locatePoints(cutOut, [position])[0].length > 0;
  const outside = points.find((_, i) => locations[i].length === 0 && !isCutOut(inMesh[i]));
  if (!outside) return locations;
  const extent = formatExtent(unfoldedBox(meshBox(mesh), mirrors));
  throw refuse(
    outside.path,
    `the point (${outside.position.join(", ")}) is outside the mesh, which lies within ` +
      `${extent}. Move it into a tetrahedron; positions are in the mesh's unit.`,
  );
}
