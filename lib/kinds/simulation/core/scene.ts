/** A simulation's shapes, with what its other keys ask of them, and what they imply for those. */
import { extentOfFiles } from "../../../case/shapes/mesh.ts";
import { readScene } from "../../../case/shapes/read.ts";
import type { CaseSource } from "../../../case/source.ts";
import { minus, norm } from "../../../linalg/vector3.ts";
import { type Box, longestSide } from "../../../mesh/extent.ts";
import { EDGES_ACROSS } from "../../../mesh/shapes/script/sizes.ts";
import {
  isSheet,
  isSolid,
  type Scene,
  type Shape,
  volumeGroups,
} from "../../../mesh/shapes/shapes.ts";
import type { Roles } from "../../../mesh/shapes/sizing/metal.ts";
import { type Reason, sizeForWave, withSizes } from "../../../mesh/shapes/sizing/rules.ts";
import {
  ALL_SIDES,
  axisOf,
  endedAt,
  finiteExtent,
  prismOf,
  runsTo,
} from "../../../mesh/shapes/surround.ts";
import type { Band } from "../../../signal/spacing.ts";
import type { MeshOfShapes } from "./mesh_key.ts";
import { mirrorAxes, type Symmetry } from "./mirrors.ts";
import { checkWalls, type Device, surround } from "./open.ts";
import { openReader, type Reader } from "./reader.ts";
import { type DrawnCase, namedBy, readRoles, sidesIn, VACUUM } from "./roles.ts";
import { checkSymmetry } from "./symmetry.ts";

/** The keys in which no surface or curve is named. */
const WITHOUT_GROUPS = [
  "$schema",
  "kind",
  "title",
  "mesh",
  "materials",
  "element",
  "expect",
  "pml",
];
const AIR = "air";
/** So many sizes span the diagonal of a device that is small beside its wavelength. */
const LEAST_ACROSS = 4;
const MOST_REASONS = 4;

/** All that a case's shapes come to. */
export interface Draft {
  scene: Scene;
  /** The keys that the case gains, or has with more in them. */
  implied: object;
  /** What has set the cells' sizes, as a line of the plan. */
  sizing: string;
  warnings: string[];
  /** Only with mirrors. */
  symmetry?: Symmetry;
}

/** Every text and number within a value. Any may name a group. */
function wordsIn(value: unknown): string[] {
  if (typeof value !== "object" || value === null) return [String(value)];
  return Object.values(value).flatMap(wordsIn);
}

/** Such a sheet would be an opening, where the user may well mean metal. */
function refuseMetalOpenings({ refuse }: Reader, { shapes, skins }: Scene, roles: Roles): void {
  const sheet = shapes.filter(isSheet)
    .find(({ group }) => roles.isFilled(group) || skins?.includes(group));
  if (!sheet) return;
  const message =
    `a sheet of a volume's group is an opening, but "${sheet.group}" is a conductor ` +
    'or has a condition. Give the sheet a group of its own, and name that in "boundaries" unless ' +
    "it is to be an opening.";
  throw refuse(["mesh", "shapes", sheet.origin, "group"], message);
}

/** A warning for each group of sheets or wires that none of the case's `words` names. */
function warnOfIdleShapes(shapes: Shape[], words: string[]): string[] {
  const volumes = volumeGroups(shapes);
  const named = namedBy(words, shapes.map(({ group }) => group));
  const idle = shapes.filter((shape) =>
    !isSolid(shape) && !named.includes(shape.group) && !(isSheet(shape) && volumes.has(shape.group))
  );
  return [...Map.groupBy(idle, ({ group }) => group)].map(([group, [{ origin }]]) =>
    `mesh.shapes[${origin}]: no boundary, port or source names "${group}", so it is no ` +
    'conductor. If it is metal, name it in "boundaries".'
  );
}

async function readBand({ band, open }: MeshOfShapes, { read, refuse }: Reader) {
  const ends = band && await read.frequencyList(["mesh", "band"], band);
  if (ends) return [Math.min(...ends), Math.max(...ends)] satisfies Band;
  if (!open) return undefined;
  const message = "the air and the layer are made for a band, and the case names no frequency. " +
    'Give the lowest and the highest as "band" beside "open".';
  throw refuse(["mesh", "open"], message);
}

const isEndless = (shape: Shape) => ALL_SIDES.some((side) => runsTo(shape, side));
const isFile = ({ type }: Shape) => type === "model";

/** Gmsh is asked for the extent of files only where walls depend on it. */
async function extentOf(shapes: Shape[], source: CaseSource, isOpen: boolean): Promise<Box> {
  const files = isOpen || shapes.some(isEndless) ? shapes.filter(isFile) : [];
  const measured = files.length > 0 ? [prismOf(await extentOfFiles(source, files))] : [];
  return finiteExtent([...shapes, ...measured]);
}

/** The bounds on the largest cells of a device whose own volumes are the domain. */
function boundsWithin({ shapes, extent, roles }: Device, length: number, hasSize: boolean) {
  const waves = [...volumeGroups(shapes)].map(roles.wavelength).filter(Number.isFinite);
  const bounds: Reason[] = [];
  if (waves.length > 0) {
    bounds.push({ size: sizeForWave(Math.max(...waves), length), cause: "the wavelength" });
  }
  if (hasSize || shapes.some(isFile)) return bounds;
  const diagonal = norm(minus(extent.max, extent.min));
  if (waves.length > 0) return [...bounds, { size: diagonal / LEAST_ACROSS, cause: "the extent" }];
  const cause = "the extent, as the case names no band: give mesh.size or mesh.band";
  return [{ size: diagonal / EDGES_ACROSS, cause }];
}

const finestOf = (reasons: Reason[]) => reasons.reduce((a, b) => b.size < a.size ? b : a);

/** The largest size, and the finest ones. */
function describeSizes({ show }: Reader, largest: Reason | undefined, reasons: Reason[]): string {
  const finest = [...Map.groupBy(reasons, ({ cause }) => cause).values()].map(finestOf)
    .sort((a, b) => b.size - a.size).slice(1 - MOST_REASONS);
  const each = [...largest ? [largest] : [], ...finest]
    .map(({ size, cause }) => `${show.length(size, 2)} for ${cause}`);
  return `sizes: ${each.join("; ") || "by the files' extent and curvature"}`;
}

async function makeDraft(given: DrawnCase, mesh: MeshOfShapes, source: CaseSource): Promise<Draft> {
  const reader = await openReader(source, mesh.unit);
  const mirrors = mirrorAxes({ mesh });
  const millimetre = reader.scales.si ? 1e-3 / reader.scales.length : 1;
  const drawn = await readScene(source, mesh, millimetre, mirrors);
  const band = await readBand(mesh, reader);
  const air = mesh.open
    ? namedBy([AIR], drawn.shapes.map(({ group }) => group))[0] ?? AIR
    : undefined;
  const lacksAir = air && namedBy(Object.keys(given.materials), [air]).length === 0;
  const materials = { ...given.materials, ...lacksAir && { [air]: VACUUM } };
  const spec = { ...given, materials };
  const roles = await readRoles(spec, reader, { shapes: drawn.shapes, air, band });
  const extent = await extentOf(drawn.shapes, source, Boolean(air));
  const device = { shapes: drawn.shapes, extent, roles };
  const length = Math.max(0, longestSide(extent));

  const conditions = Object.keys(spec.boundaries);
  const others = Object.entries(spec).filter(([key]) => !WITHOUT_GROUPS.includes(key));
  const words = [...conditions, ...others.flatMap(([, value]) => wordsIn(value))];
  const walls = sidesIn(words);
  const periodicAxes = [...new Set(sidesIn(wordsIn(spec.periodic)).map(axisOf))];

  const bounds = air
    ? [{ size: sizeForWave(roles.wavelength(air), length), cause: "the wavelength" }]
    : boundsWithin(device, length, drawn.size !== undefined);
  if (drawn.size !== undefined) bounds.push({ size: drawn.size, cause: "mesh.size" });
  let largest = bounds.length > 0 ? finestOf(bounds) : undefined;
  const room = typeof mesh.open === "number" ? mesh.open : undefined;
  const opening = air && { air, size: largest!.size, band: band!, room, walls, periodicAxes };
  const open = opening ? await surround(spec, reader, device, opening) : undefined;
  if (open && open.size < largest!.size) {
    largest = { size: open.size, cause: "the layer or the period" };
  }
  const shapes = open?.shapes ??
    drawn.shapes.map((one) => isEndless(one) ? endedAt(checkWalls(reader, extent), one) : one);

  const skins = namedBy(conditions, volumeGroups(shapes));
  const usedWalls = open ? ALL_SIDES : [...walls, ...sidesIn(spec.pml?.sides ?? [])];
  const unsized = { shapes, size: largest?.size, skins, usedWalls, periodicAxes };
  refuseMetalOpenings(reader, unsized, roles);
  const symmetry = mirrors.length > 0 ? await checkSymmetry(spec, reader, shapes) : undefined;
  const dipoles = spec.sources?.flatMap(({ dipole }) => dipole ? [dipole] : []) ?? [];
  const sources = spec.far_field ? dipoles : [];
  const { scene, reasons, hasRims } = withSizes(unsized, roles, { length, sources });
  const isCorrected = hasRims && !spec.initial && spec.edge_correction === undefined;
  // The whole is sized, so that the rules see true widths and no edges at the cuts.
  const foci = scene.foci.filter(({ from, to, size }) =>
    mirrors.every((axis) => Math.max(from[axis], to[axis]) > -size)
  );
  return {
    scene: { ...scene, foci, mirrors },
    symmetry,
    implied: { materials, ...open?.implied, ...isCorrected && { edge_correction: true } },
    sizing: describeSizes(reader, largest, reasons),
    warnings: warnOfIdleShapes(shapes, words),
  };
}

/** By the key "mesh", which a case shares with its passes, and keeps when it gains other keys. */
const drafts = new WeakMap<MeshOfShapes, Draft>();

export async function draftOf(spec: DrawnCase, mesh: MeshOfShapes, source: CaseSource) {
  if (!drafts.has(mesh)) drafts.set(mesh, await makeDraft(spec, mesh, source));
  return drafts.get(mesh)!;
}

/** Undefined for a case without mirrors. */
export async function symmetryOf(spec: DrawnCase, source: CaseSource) {
  const { mesh } = spec;
  if (!("shapes" in mesh) || mirrorAxes(spec).length === 0) return undefined;
  return (await draftOf(spec, mesh, source)).symmetry;
}
