/** Whether the mesh resolves the decay of a field into a conducting material. */
import type { Domain, Material } from "../../../fem/domain.ts";
import { meanValue } from "../../../fem/tensor.ts";
import { outwardGradient } from "../../../mesh/measure.ts";
import { barycentricGradients, jacobian } from "../../../mesh/mesh.ts";
import type { Model } from "../model.ts";
import { Region } from "./region.ts";
import { highestDemand } from "./waves.ts";
import { placed, showFrequency, showLength, showPoint } from "./wording.ts";

/** A face through which the field enters a tetrahedron. */
interface Entry {
  cell: number;
  area: number;
  /** Of the tetrahedron, above the face. */
  height: number;
}

/** The share of a conductor's surface that may lie on cells deeper than the skin. */
const TOLERATED_AREA = 0.05;

/** The depth over which a plane wave falls by 1/e: 1 / Im k, with k² = ω²εμ + iωσμ. */
export function skinDepth({ epsilon, mu, sigma }: Material, frequency: number): number {
  const displacement = 2 * Math.PI * frequency * meanValue(epsilon);
  const excess = sigma ** 2 / (Math.hypot(displacement, sigma) + displacement);
  return 1 / Math.sqrt(Math.PI * frequency * meanValue(mu) * excess);
}

function entryThrough({ mesh }: Domain, cell: number, localFace: number): Entry {
  const j = new Float64Array(9);
  const g = new Float64Array(9);
  const determinant = jacobian(mesh.points, mesh.tetrahedra, cell, j);
  barycentricGradients(j, determinant, g);
  const height = 1 / Math.hypot(...outwardGradient(g, localFace));
  return { cell, height, area: Math.abs(determinant) / (2 * height) };
}

/** For each material, its open faces towards materials in which the field reaches further. */
function surfaceEntries(domain: Domain, depths: number[]): Entry[][] {
  const { topology: { faceCells, cellFaces }, materialOf } = domain;
  const shielded = new Set(domain.conductingFaces);
  const entries = depths.map((): Entry[] => []);
  for (let face = 0; 2 * face < faceCells.length; face++) {
    const first = faceCells[2 * face];
    const second = faceCells[2 * face + 1];
    if (second < 0 || depths[materialOf[first]] === depths[materialOf[second]]) continue;
    if (shielded.has(face)) continue;
    const cell = depths[materialOf[first]] < depths[materialOf[second]] ? first : second;
    const localFace = cellFaces.indexOf(face, 4 * cell) - 4 * cell;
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

/** One warning for each material whose skin depth is below its cells where the field enters it. */
export function* adviseOnSkinDepth(model: Model): Generator<string> {
  const { domain, excitations, spec } = model;
  const frequency = highestDemand(model)?.frequency;
  if (!frequency || domain.materials.every(({ sigma }) => sigma === 0)) return;
  const depths = domain.materials.map((material) => skinDepth(material, frequency));
  const surfaces = surfaceEntries(domain, depths);
  const driven = excitations.flatMap(({ cells }) => cells);
  for (const [material, name] of Object.keys(spec.materials).entries()) {
    const inside = driven.filter((cell) => domain.materialOf[cell] === material)
      .flatMap((cell) => [0, 1, 2, 3].map((face) => entryThrough(domain, cell, face)));
    const depth = depths[material];
    const worst = tooDeep(surfaces[material], depth) ?? tooDeep(inside, depth);
    if (!worst) continue;
    const { point } = Region.ofCells(domain, Uint32Array.of(worst.cell)).centre(worst.cell);
    yield placed(
      model,
      ["materials", name, "sigma"],
      `the mesh does not resolve the skin depth in "${name}": it is ${showLength(model, depth)} ` +
        `at ${showFrequency(model, frequency)}, and the cell near ${showPoint(domain, point)} is ` +
        `${showLength(model, worst.height)} deep. The loss, and so every Q, will be wrong. Make ` +
        "the cells there thinner than the skin depth, or make the conductor's surface a boundary.",
    );
  }
}
