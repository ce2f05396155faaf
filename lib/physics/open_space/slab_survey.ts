/** How many cells each slab of a layer has across it, and what ends inside it. */
import type { Domain } from "../../fem/domain.ts";
import { viewFace } from "../../fem/face.ts";
import { kindOfFace } from "../../fem/face_kinds.ts";
import type { LayerShape } from "../../fem/layer.ts";
import { faceCentre } from "../../fem/simplices.ts";
import { cellVolumes, faceArea } from "../../mesh/measure.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { ON_FACE, type Side, sidesOf } from "./sides.ts";

/** Beyond this share of the thickness a mirror is about as harmless as the outer face. */
const DEEP = 0.9;
/** A face lies across a slab from this cosine on. The facets of a pipe along it stay below. */
const ACROSS = 0.35;

/** The thickness over the mean extent of the slab's tetrahedra along its axis; Infinity if none. */
function cellsAcross(
  { mesh }: Domain,
  volumes: Float64Array,
  { thickness }: LayerShape,
  side: Side,
): number {
  const { points, tetrahedra } = mesh;
  let volume = 0;
  let weighted = 0;
  volumes.forEach((own, cell) => {
    let nearest = Infinity;
    let furthest = -Infinity;
    for (let at = 4 * cell; at < 4 * cell + 4; at++) {
      const depth = side.outwards * (points[3 * tetrahedra[at] + side.axis] - side.position);
      nearest = Math.min(nearest, depth);
      furthest = Math.max(furthest, depth);
    }
    if (furthest <= ON_FACE * thickness) return;
    const inSlab = own * (furthest - Math.max(0, nearest)) / (furthest - nearest);
    volume += inSlab;
    weighted += inSlab * (furthest - nearest);
  });
  return volume > 0 ? thickness * volume / weighted : Infinity;
}

/** A face at which something ends: the mesh, a material or a conductor. */
interface Ending {
  face: number;
  centre: Vector3;
  isBoundary: boolean;
}

function* endingFaces(domain: Domain, cells: Uint32Array): Generator<Ending> {
  const { topology: { cellFaces, faceCells }, materials, materialOf } = domain;
  const kinds = materials.map((material) => JSON.stringify(material));
  for (const cell of cells) {
    for (const face of cellFaces.subarray(4 * cell, 4 * cell + 4)) {
      if (faceCells[2 * face] !== cell) continue;
      const other = faceCells[2 * face + 1];
      const isBoundary = other < 0;
      const isAlike = !isBoundary && kinds[materialOf[cell]] === kinds[materialOf[other]];
      if (isAlike && kindOfFace(domain, face) === "interior") continue;
      yield { face, centre: faceCentre(domain, face), isBoundary };
    }
  }
}

/** The nearest face that lies across a slab before its end, and the share of it that ends early. */
function surveySlab(
  domain: Domain,
  { thickness }: LayerShape,
  side: Side,
  endings: readonly Ending[],
) {
  let point: Vector3 | undefined;
  let nearest = DEEP;
  let early = 0;
  let whole = 0;
  for (const ending of endings) {
    const depth = side.outwards * (ending.centre[side.axis] - side.position) / thickness;
    if (depth <= ON_FACE) continue;
    const cosine = side.outwards * viewFace(domain, ending.face).normal[side.axis];
    if (Math.abs(cosine) < ACROSS) continue;
    if (depth < nearest) point = ending.centre;
    nearest = Math.min(nearest, depth);
    if (!ending.isBoundary || cosine < 0) continue;
    const area = cosine * faceArea(domain.mesh, domain.topology, ending.face);
    whole += area;
    if (depth < DEEP) early += area;
  }
  return point && { side, point, unfilled: early / whole || 0 };
}

/** The side whose slab has the fewest cells across it. */
export function thinnestSlab(domain: Domain, layer: LayerShape): { side: Side; count: number } {
  const volumes = cellVolumes(domain.mesh);
  return sidesOf(layer.inner)
    .map((side) => ({ side, count: cellsAcross(domain, volumes, layer, side) }))
    .reduce((least, slab) => slab.count < least.count ? slab : least);
}

/** The slabs that have an obstacle. `cells` are those of the layer. */
export function obstructedSlabs(domain: Domain, layer: LayerShape, cells: Uint32Array) {
  const endings = [...endingFaces(domain, cells)];
  return sidesOf(layer.inner).flatMap((side) => surveySlab(domain, layer, side, endings) ?? []);
}
