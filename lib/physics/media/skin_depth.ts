/** Whether the mesh resolves the decay of a field into a conducting material. */
import type { Domain } from "../../fem/domain.ts";
import { CONDUCTS, kindOfFace } from "../../fem/face_kinds.ts";
import { meanValue } from "../../fem/tensor.ts";
import { scale, squareRoot } from "../../linalg/complex.ts";
import { distance, outwardGradient } from "../../mesh/measure.ts";
import { barycentricGradients, jacobian } from "../../mesh/mesh.ts";
import { LOCAL_FACES } from "../../mesh/topology.ts";
import type { Band } from "../../signal/spacing.ts";
import { judgedFrequencies, meanPermittivity } from "./permittivity.ts";

/** A face through which the field enters a tetrahedron. */
interface Entry {
  cell: number;
  /** The cell's own number for the face, which is that of the vertex opposite. */
  localFace: number;
  area: number;
  /** Of the tetrahedron, above the face. */
  height: number;
}

/** The share of a conductor's surface that may lie on cells deeper than the skin. */
const TOLERATED_AREA = 0.05;
/** How many skin depths thick a cell may be that starts within the skin, behind a thin layer. */
const DEEPEST_BEHIND = 3;
/** Each sweep over the edges reaches at least one more layer of cells. */
const MOST_SWEEPS = 12;

/** The least depth in a band over which a plane wave falls by 1/e: 1 / |Im k|, with k² = ω²εμ. */
function thinnestSkin(domain: Domain, material: number, band: Band) {
  const mu = meanValue(domain.materials[material].mu);
  const skins = judgedFrequencies(domain, material, band).map((frequency) => {
    const omega = 2 * Math.PI * frequency;
    const epsilon = meanPermittivity(domain, material, omega);
    return { frequency, depth: 1 / Math.abs(omega * squareRoot(scale(mu, epsilon)).im) };
  });
  return skins.reduce((thinnest, skin) => skin.depth < thinnest.depth ? skin : thinnest);
}

function entryThrough({ mesh }: Domain, cell: number, localFace: number): Entry {
  const j = new Float64Array(9);
  const g = new Float64Array(9);
  const determinant = jacobian(mesh.points, mesh.tetrahedra, cell, j);
  barycentricGradients(j, determinant, g);
  const height = 1 / Math.hypot(...outwardGradient(g, localFace));
  return { cell, localFace, height, area: Math.abs(determinant) / (2 * height) };
}

function allEntries(domain: Domain, cell: number): Entry[] {
  return LOCAL_FACES.map((_, localFace) => entryThrough(domain, cell, localFace));
}

/** For each material, its open faces towards materials in which the field reaches further. */
function surfaceEntries(domain: Domain, depths: number[]): Entry[][] {
  const { topology: { faceCells, cellFaces }, materialOf, periodic } = domain;
  const entries = depths.map((): Entry[] => []);
  for (let face = 0; 2 * face < faceCells.length; face++) {
    const first = faceCells[2 * face];
    const twin = periodic?.twinOf[face] ?? -1;
    const second = twin > face ? faceCells[2 * twin] : faceCells[2 * face + 1];
    if (second < 0 || depths[materialOf[first]] === depths[materialOf[second]]) continue;
    if (CONDUCTS[kindOfFace(domain, face)]) continue;
    const cell = depths[materialOf[first]] < depths[materialOf[second]] ? first : second;
    const ownFace = cell === second && twin > face ? twin : face;
    const localFace = cellFaces.indexOf(ownFace, 4 * cell) - 4 * cell;
    entries[materialOf[cell]].push(entryThrough(domain, cell, localFace));
  }
  return entries;
}

/** The deepest of the entries, if too many of them are deeper than the skin. */
function tooDeep(entries: Entry[], depth: number): Entry | undefined {
  const areaOf = (some: Entry[]) => some.reduce((sum, { area }) => sum + area, 0);
  const deep = entries.filter(({ height }) => height > depth);
  if (areaOf(deep) <= TOLERATED_AREA * areaOf(entries)) return undefined;
  return deep.reduce((worst, entry) => entry.height > worst.height ? entry : worst);
}

/** For each vertex, its distance along edges from the entries; `depth` if it is further. */
function distancesFrom({ mesh, topology: { edges } }: Domain, entries: Entry[], depth: number) {
  const distances = new Float64Array(mesh.points.length / 3).fill(depth);
  for (const { cell, localFace } of entries) {
    for (const corner of LOCAL_FACES[localFace]) distances[mesh.tetrahedra[4 * cell + corner]] = 0;
  }
  for (let sweep = 0, changed = true; changed && sweep < MOST_SWEEPS; sweep++) {
    changed = false;
    for (let end = 0; end < edges.length; end += 2) {
      const isAscending = distances[edges[end]] < distances[edges[end + 1]];
      const near = edges[isAscending ? end : end + 1];
      const far = edges[isAscending ? end + 1 : end];
      if (distances[near] === depth) continue;
      const through = distances[near] + distance(mesh.points, near, far);
      if (through >= distances[far]) continue;
      distances[far] = through;
      changed = true;
    }
  }
  return distances;
}

/** A thick cell within the skin: a first layer may be thin, and yet end before the field does. */
function thickBehind(domain: Domain, entries: Entry[], depth: number): Entry | undefined {
  if (entries.length === 0 || depth === Infinity) return undefined;
  const { mesh: { tetrahedra }, materialOf } = domain;
  const material = materialOf[entries[0].cell];
  const distances = distancesFrom(domain, entries, depth);
  const isInSkin = (vertex: number) => 0 < distances[vertex] && distances[vertex] < depth;
  for (let cell = 0; cell < materialOf.length; cell++) {
    if (materialOf[cell] !== material) continue;
    if (!tetrahedra.subarray(4 * cell, 4 * cell + 4).some(isInSkin)) continue;
    const [thinnest] = allEntries(domain, cell).sort((a, b) => a.height - b.height);
    if (thinnest.height > DEEPEST_BEHIND * depth) return thinnest;
  }
}

/** For each material whose skin is thinner than its cells, the worst one. Sources lie in `driven`. */
export function unresolvedSkins(domain: Domain, band: Band, driven: readonly number[]) {
  const skins = domain.materials.map((_, material) => thinnestSkin(domain, material, band));
  const depths = skins.map(({ depth }) => depth);
  if (depths.every((depth) => depth === Infinity)) return [];
  const surfaces = surfaceEntries(domain, depths);
  return skins.flatMap(({ depth, frequency }, material) => {
    const inside = driven.filter((cell) => domain.materialOf[cell] === material)
      .flatMap((cell) => allEntries(domain, cell));
    const worst = tooDeep(surfaces[material], depth) ?? tooDeep(inside, depth) ??
      thickBehind(domain, surfaces[material], depth);
    return worst ? [{ material, depth, frequency, cell: worst.cell, height: worst.height }] : [];
  });
}
