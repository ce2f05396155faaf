/** Whether the mesh in each slab has enough cells, fills it, and is uniform across it. */
import type { Domain } from "../../../fem/domain.ts";
import { viewFace } from "../../../fem/face.ts";
import { cellVolumes, faceArea } from "../../../mesh/measure.ts";
import { pointIn, type Vector3 } from "../../../mesh/mesh.ts";
import { placed, rounded, showLength, showPoint } from "../advice/wording.ts";
import type { CaseReader } from "../reading.ts";
import { depthInSlab, ON_FACE, type Slab, type Slabs } from "./slabs.ts";

/** A layer reflects about 8 % with one cell across it, 1.2 % with two and 0.3 % with three. */
const CELLS_ACROSS = { least: 0.9, enough: 1.8, usual: 3 };
/** Beyond this share of the thickness a mirror is about as harmless as the outer face. */
const DEEP = 0.9;
/** A face lies across a slab from this cosine on. The facets of a pipe along it stay below. */
const ACROSS = 0.35;
/** The share of a slab's cross-section in which the mesh may end early. */
const MOST_UNFILLED = 0.25;
const FACE_CENTRE = [1 / 3, 1 / 3, 1 / 3];

/** The thickness over the mean extent of the slab's tetrahedra along its axis; Infinity if none. */
function cellsAcross({ mesh }: Domain, volumes: Float64Array, slabs: Slabs, slab: Slab): number {
  const { points, tetrahedra } = mesh;
  let volume = 0;
  let weighted = 0;
  volumes.forEach((own, cell) => {
    let nearest = Infinity;
    let furthest = -Infinity;
    for (let at = 4 * cell; at < 4 * cell + 4; at++) {
      const depth = slab.outwards * (points[3 * tetrahedra[at] + slab.axis] - slab.start);
      nearest = Math.min(nearest, depth);
      furthest = Math.max(furthest, depth);
    }
    if (furthest <= ON_FACE * slabs.thickness) return;
    const inSlab = own * (furthest - Math.max(0, nearest)) / (furthest - nearest);
    volume += inSlab;
    weighted += inSlab * (furthest - nearest);
  });
  return volume > 0 ? slabs.thickness * volume / weighted : Infinity;
}

/** The fewest cells across any slab. Refuses too few, and warns of few. */
export function countCellsAcross(read: CaseReader, domain: Domain, slabs: Slabs) {
  const volumes = cellVolumes(domain.mesh);
  const counts = slabs.slabs.map((slab) => cellsAcross(domain, volumes, slabs, slab));
  const count = Math.min(...counts);
  if (count >= CELLS_ACROSS.enough) return { count, warnings: [] };
  const path = ["pml", "thickness"];
  const { thickness } = slabs;
  const { usual, least } = CELLS_ACROSS;
  const finding =
    `the layer is too thin for its cells: at ${slabs.slabs[counts.indexOf(count)].side} ` +
    `it has ${rounded(count, 2)} across it`;
  const mend = `For ${usual} cells make it ${showLength(read, thickness * usual / count)} thick, ` +
    `or give its cells a size of ${showLength(read, thickness / usual)}.`;
  if (count < least) throw read.source.refuse(path, `${finding}, and would be a mirror. ${mend}`);
  const message = `${finding}, and reflects several per cent. ${mend}`;
  return { count, warnings: [placed(read, path, message)] };
}

/** A face at which something ends: the mesh, a material or a conductor. */
interface Ending {
  face: number;
  centre: Vector3;
  isBoundary: boolean;
}

function* endingFaces(domain: Domain, cells: Uint32Array): Generator<Ending> {
  const { mesh, topology: { cellFaces, faceCells, faces }, materials, materialOf } = domain;
  const sheets = (domain.conductions ?? []).flatMap(({ place }) =>
    "faces" in place ? [...place.faces] : []
  );
  const isSheet = new Set([...domain.conductingFaces, ...sheets]);
  const kinds = materials.map((material) => JSON.stringify(material));
  for (const cell of cells) {
    for (const face of cellFaces.subarray(4 * cell, 4 * cell + 4)) {
      if (faceCells[2 * face] !== cell) continue;
      const other = faceCells[2 * face + 1];
      const isBoundary = other < 0;
      const isAlike = !isBoundary && kinds[materialOf[cell]] === kinds[materialOf[other]];
      if (isAlike && !isSheet.has(face)) continue;
      yield { face, centre: pointIn(mesh.points, faces, face, FACE_CENTRE), isBoundary };
    }
  }
}

/** The faces that lie across a slab before its end, and the share of it that ends early. */
function surveySlab(domain: Domain, slabs: Slabs, slab: Slab, endings: readonly Ending[]) {
  const obstacles: (Ending & { depth: number })[] = [];
  let early = 0;
  let whole = 0;
  for (const ending of endings) {
    const depth = depthInSlab(slabs, slab, ending.centre);
    if (depth <= ON_FACE) continue;
    const cosine = slab.outwards * viewFace(domain, ending.face).normal[slab.axis];
    if (Math.abs(cosine) < ACROSS) continue;
    if (depth < DEEP) obstacles.push({ ...ending, depth });
    if (!ending.isBoundary || cosine < 0) continue;
    const area = cosine * faceArea(domain.mesh, domain.topology, ending.face);
    whole += area;
    if (depth < DEEP) early += area;
  }
  return { obstacles, unfilled: early / whole || 0 };
}

/** Refuses a mesh that does not fill a slab, and warns of the first thing that ends in one. */
export function checkSlabs(
  read: CaseReader,
  domain: Domain,
  slabs: Slabs,
  cells: Uint32Array,
): string[] {
  const endings = [...endingFaces(domain, cells)];
  const warnings: string[] = [];
  for (const slab of slabs.slabs) {
    const { obstacles, unfilled } = surveySlab(domain, slabs, slab, endings);
    if (obstacles.length === 0) continue;
    const nearest = obstacles.reduce((best, one) => one.depth < best.depth ? one : best);
    const where = showPoint(domain, nearest.centre);
    if (unfilled > MOST_UNFILLED) {
      throw read.source.refuse(
        ["pml"],
        `the mesh does not fill the layer at ${slab.side}: ${rounded(100 * unfilled, 2)} % of ` +
          `its cross-section ends early, as near ${where}, and would reflect. Make the mesh a ` +
          `box there, or leave ${slab.side} out of "sides". A round mesh takes an "absorbing" ` +
          "boundary.",
      );
    }
    const message = `a material, a conductor or a wall ends inside the layer at ${slab.side}, ` +
      `near ${where}. The layer lies within the mesh, and what is in it is not seen as it is. ` +
      `Let it run straight through to the outer face, end it before the layer, or leave ` +
      `${slab.side} out of "sides".`;
    warnings.push(placed(read, ["pml"], message));
  }
  return warnings.slice(0, 1);
}
