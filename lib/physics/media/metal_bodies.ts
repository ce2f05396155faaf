/** What lies behind the faces of a metal: more field, a body of a known size, or a plain wall. */
import type { Domain } from "../../fem/domain.ts";
import { viewFace } from "../../fem/face.ts";
import { isInnerFace, verticesOfFace } from "../../fem/simplices.ts";
import { connected } from "../../linalg/connected.ts";
import { dot, sum } from "../../linalg/dense.ts";
import { AXES, cross } from "../../linalg/vector3.ts";
import { cellVolumes } from "../../mesh/measure.ts";
import { type Geometry, isCurved, type Vector3 } from "../../mesh/mesh.ts";
import { simplexRule } from "../../mesh/simplex_rule.ts";
import { boundaryFaces, edgesOfFace, LOCAL_FACES, ownerOf } from "../../mesh/topology.ts";

/**
 * A "pec" volume or a hole. Its `depth` is its volume over the area of its metal faces: half the
 * thickness of a plate, or half the radius of a wire. A mirror through it does not change that.
 */
export interface Body {
  depth: number;
}

/** A face that is absent is a wall, of which the mesh shows one side only. */
export type Backing = Map<number, Body | "foil">;

interface Patch {
  position: Vector3;
  /** Of unit length, out of the mesh. */
  normal: Vector3;
  area: number;
}

const RULES = { flat: simplexRule(2, 1), curved: simplexRule(2, 4) };
/** Of a cosine, and of a length over a body's size. */
const TOLERANCE = 1e-6;
/** The mesh of a hole's curved surface closes no better than this share of its area. */
const TOLERATED_GAP = 1e-3;
/** A hole whose rim lies in more planes ends on a curved wall. */
const MOST_PLANES = 12;

const areaOf = (patches: Patch[]) => sum(patches.map(({ area }) => area));

/** The same for triangles at the same place. */
function placeKey({ points }: Geometry, vertices: Iterable<number>): string {
  return [...vertices].map((at) => points.subarray(3 * at, 3 * at + 3).join()).sort().join(" ");
}

function patchesOf(domain: Domain, faces: number[]): Patch[] {
  return faces.flatMap((face) => {
    const { cell } = ownerOf(domain.topology, face);
    const { points, weights } = RULES[isCurved(domain.mesh, cell) ? "curved" : "flat"];
    return points.map((point, q) => {
      const { position, normal, area } = viewFace(domain, face, point);
      return { position, normal, area: weights[q] * area };
    });
  });
}

/** Gives each face on a "pec" volume its body. `faceAt` holds the faces by their place. */
function backWithVolumes(domain: Domain, faceAt: Map<string, number>, backing: Backing): void {
  const { cutOut } = domain;
  if (!cutOut || faceAt.size === 0) return;
  const volumes = cellVolumes(cutOut);
  const cornersOf = (cell: number) => [...cutOut.tetrahedra.subarray(4 * cell, 4 * cell + 4)];
  for (const cells of connected([...volumes.keys()], cornersOf)) {
    const faces = cells.map(cornersOf).flatMap((corners) =>
      LOCAL_FACES.flatMap((local) =>
        faceAt.get(placeKey(cutOut, local.map((corner) => corners[corner]))) ?? []
      )
    );
    const body = {
      depth: sum(cells.map((cell) => volumes[cell])) / areaOf(patchesOf(domain, faces)),
    };
    for (const face of faces) backing.set(face, body);
  }
}

/**
 * The depth of the hole that a surface encloses together with the planes of the faces at its `rim`.
 * By Gauss, the volume is the flux of the field (a · x) a, for a direction a in which that field
 * crosses none of the planes. Undefined for an open surface, and for one that encloses the mesh.
 */
function depthOfHole(surface: Patch[], rim: Patch[]): number | undefined {
  const area = areaOf(surface);
  const least = TOLERANCE * Math.sqrt(area);
  const planes: Patch[] = [];
  for (const patch of rim) {
    const holdsIt = ({ position, normal }: Patch) =>
      Math.hypot(...cross(normal, patch.normal)) < TOLERANCE &&
      Math.abs(dot(normal, position) - dot(normal, patch.position)) < least;
    if (!planes.some(holdsIt)) planes.push(patch);
    if (planes.length > MOST_PLANES) return undefined;
  }
  const normals = [...planes.map(({ normal }) => normal), ...AXES];
  const directions = [...normals, ...normals.flatMap((a) => normals.map((b) => cross(a, b)))]
    .filter((a) => Math.hypot(...a) > TOLERANCE).map((a) => a.map((x) => x / Math.hypot(...a)));
  for (const a of directions) {
    const crossed = planes.filter(({ normal }) => Math.abs(dot(normal, a)) > TOLERANCE);
    const isAskew = ({ normal }: Patch) => Math.hypot(...cross(normal, a)) > TOLERANCE;
    if (crossed.length > 1 || crossed.some(isAskew)) continue;
    const fluxes = surface.map(({ normal, area }) => area * dot(normal, a));
    if (crossed.length === 0 && Math.abs(sum(fluxes)) > TOLERATED_GAP * area) return undefined;
    const origin = dot(a, (crossed[0] ?? surface[0]).position);
    // The mesh's outward normals point into a hole.
    const volume = -sum(surface.map(({ position }, i) => fluxes[i] * (dot(a, position) - origin)));
    if (Math.abs(volume) > least * area) return volume > 0 ? volume / area : undefined;
  }
}

function backWithHoles(domain: Domain, faces: number[], backing: Backing): void {
  const { topology } = domain;
  const edgesOf = (face: number) => edgesOfFace(topology, face);
  const own = new Set(faces);
  const othersAt = new Map<number, number>();
  for (const face of boundaryFaces(topology).filter((face) => !own.has(face))) {
    for (const edge of edgesOf(face)) othersAt.set(edge, face);
  }
  const enclose = (surface: number[]): boolean => {
    const rim = surface.flatMap(edgesOf).flatMap((edge) => othersAt.get(edge) ?? []);
    const depth = depthOfHole(patchesOf(domain, surface), rim.map((at) => viewFace(domain, at)));
    const body = depth && { depth };
    if (body) surface.forEach((face) => backing.set(face, body));
    return Boolean(body);
  };
  const open = connected(faces, edgesOf).filter((surface) => !enclose(surface));
  // The two sides of a plate that reaches across the whole mesh do not touch.
  if (open.length > 1) enclose(open.flat());
}

/** What backs each of the `faces`, which are all that are metal. */
export function backingOf(domain: Domain, faces: Uint32Array): Backing {
  const backing: Backing = new Map();
  const faceAt = new Map<string, number>();
  for (const face of faces) {
    const key = placeKey(domain.mesh, verticesOfFace(domain, face));
    const twin = isInnerFace(domain, face) ? face : faceAt.get(key);
    if (twin === undefined) faceAt.set(key, face);
    else backing.set(face, "foil").set(twin, "foil");
  }
  backWithVolumes(domain, faceAt, backing);
  const rest = [...faces].filter((face) => !backing.has(face));
  if (rest.length > 0) backWithHoles(domain, rest, backing);
  return backing;
}
